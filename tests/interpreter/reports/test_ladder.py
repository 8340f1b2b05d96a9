from hypothesis import given, settings
from hypothesis import strategies as st

from pyttcn.interpreter.events import Moment, PacketSeen
from pyttcn.interpreter.plugin import Packet
from pyttcn.interpreter.reports.ladder import Arrow, arrows_of, draw

HERE, THERE = ("::1", 1), ("::1", 2)


def test_the_tests_own_lane_is_on_the_left():
    arrows = [
        Arrow(0, "phone", "mtc", "hello", True, 9),
        Arrow(1.5, "mtc", "phone", "bye", False, 10),
    ]
    assert draw(arrows) == [
        "            mtc            phone",
        " #9   0.000  |<--- hello ----|",
        "#10   1.500  |---- bye ----->|",
    ]


def test_too_many_lanes_give_a_list():
    lines = draw([Arrow(0, "mtc", f"phone({n})", "hello") for n in range(9)])
    assert lines[8] == "  0.000  mtc -> phone(8): hello"


def test_a_packet_between_two_components_is_drawn_once():
    sent = Packet(True, "UDP", HERE, THERE, b"x", "hello")
    events = [
        PacketSeen(Moment(0, "a", False), sent),
        PacketSeen(Moment(1, "b", False), sent._replace(sent=False)),
        PacketSeen(Moment(2, "a", False), sent._replace(remark="repeat")),
    ]
    assert arrows_of(events) == [
        Arrow(0, "a", "b", "hello"),
        Arrow(2, "a", "[::1]:2", "hello (repeat)"),
    ]


lanes = st.text(max_size=60)


@settings(derandomize=True, deadline=None, max_examples=60, database=None)
@given(
    st.lists(st.builds(Arrow, st.floats(0, 1e6), lanes, lanes, st.text(), st.booleans(), st.none()))
)
def test_any_text_gives_a_printable_line_an_arrow(arrows):
    lines = draw(arrows)
    assert len(lines) - len(arrows) in (0, 1)
    assert all(each.isprintable() for each in lines)
