import pytest

from pyttcn.interpreter.frontends.repl.completion import suggestions

SUITE = """
type enumerated Colour { red, green }
type record Msg { Colour colour, integer count }
type port P message { inout Msg }
type component Phone { port P line }
testcase tc_one() runs on Phone { var Msg local_message := { red, 1 }; log(1) }
"""


def offered(desk, text):
    return [each.text for each in suggestions(desk.shell, text)]


@pytest.mark.parametrize(
    ("typed", "first"),
    [
        (":co", ["continue", "components"]),
        (":use P", ["Phone"]),
        (":debug ", ["tc_one"]),
        (":debug suite.", ["suite.tc_one"]),
        (":load su", ["suite.ttcn"]),
        (":break fa", ["fail"]),
        ("my_", ["my_message"]),
        ("my_message.", ["colour", "count"]),
        ("my_message.colour := ", ["red", "green"]),
        ("line.se", ["send", "setencode"]),
        ("line.send(Msg:{ colour := red, ", ["count"]),
        (":why Msg:{ col", ["colour"]),
        ("import from SIP_Ty", ["SIP_Types"]),
    ],
)
def test_offers_follow_the_type(sit, typed, first):
    desk = sit(SUITE)
    desk(":use Phone\nvar Msg my_message")
    assert offered(desk, typed)[: len(first)] == first


def test_a_stopped_call_offers_its_locals(sit):
    desk = sit(SUITE)
    desk(":debug tc_one\n:next")
    assert offered(desk, "local_message.cou") == ["count"]
