"""A slip anywhere in a file, as a finger makes it, does not bring its secrets into an error."""

from random import Random

import pytest

SCRIPT = """type record Account { charstring user, charstring password }
modulepar charstring px_host := "example.com";
modulepar charstring px_password := "Xanadu7Quixote";
modulepar Account px_account;
function f_login(charstring p_user, charstring p_password) {}
type component C {}
testcase tc() runs on C { f_login(p_user := "alice", p_password := "Xanadu7Quixote") }
"""
CONFIGURATION = """[DEFINE]
SECRET := "Xanadu7Quixote"
[MODULE_PARAMETERS]
px_host := "example.com"
px_password := "Xanadu7Quixote"
px_account := { user := "alice", password := "Xanadu7Quixote" }
[TESTPORT_PARAMETERS]
*.*.password := "Xanadu7Quixote"
"""


def slips(text, count):
    """A character is left out, doubled, or put in."""
    random = Random(1)
    for _ in range(count):
        at = random.randrange(len(text))
        put = random.choice(["", "", text[at] * 2, random.choice("\"';,:={}()x ") + text[at]])
        yield text[:at] + put + text[at + 1 :]


@pytest.mark.parametrize("count", [40, pytest.param(500, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", ["m.ttcn", "m.cfg"])
def test_no_slip_shows_a_password(ttcn, name, count):
    files = {"m.ttcn": SCRIPT, "m.cfg": CONFIGURATION}
    command = ("check", name) if name == "m.ttcn" else ("run", "m.ttcn", "-c", name)
    outcomes = [ttcn(*command, files=files | {name: each}) for each in slips(files[name], count)]
    assert {each.status for each in outcomes} <= {0, 1, 2}
    assert sum("*******" in each.stderr for each in outcomes) > count / 10
    assert [e.stderr for e in outcomes if "Xanadu" in e.stderr or "Quixote" in e.stderr] == []
