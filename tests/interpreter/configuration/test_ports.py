import re

SUITE = """
type port P message { inout integer }
type component Base { port P signalling }
type component Unused extends Base { port P lines[1 .. 2] }
testcase tc() runs on Base { setverdict(pass) }
"""
CONFIGURATION = """[TESTPORT_PARAMETERS]
*.signalling.a := "1"  *.*.a := "1"  mtc.lines.a := "1"  system.lines[2].a := "1"
*.signaling.password := "open sesame"
*.signaling.b := "1"
*.lines[0].a := "1"
*.*.pin := "open sesame"  *.signalling[0].a := "1"
[MODULE_PARAMETERS]
Absent.px_password := "open sesame"
"""


def test_each_port_that_no_component_has_gets_one_warning_that_quotes_no_value(ttcn):
    outcome = ttcn("run", ".", files={"a.ttcn": SUITE, "ttcn.cfg": CONFIGURATION})
    found = re.findall(r"cfg:(\S+): warning: no component type has a port (\S+),", outcome.stderr)
    assert found == [("3:3", "signaling"), ("5:3", "lines[0]"), ("6:29", "signalling[0]")]
    assert outcome.stderr.count("did you mean signalling?") == 1
    assert "Absent is not loaded" in outcome.stderr
    assert (outcome.status, "sesame" in outcome.stderr) == (0, False)


def test_each_near_miss_of_mtc_or_system_gets_one_warning_that_quotes_no_value(ttcn):
    misspelt = ["sytem", "sytsem", "System", '"systen"', "MTC", "mtcc"]
    plausible = ["*", "mtc", "system", "sut", "mt", "msc", '"ue-1"', "3"]
    entries = [f'{name}.signalling.a := "open sesame"' for name in 2 * (misspelt + plausible)]
    files = {"a.ttcn": SUITE, "ttcn.cfg": "\n".join(["[TESTPORT_PARAMETERS]", *entries])}
    outcome = ttcn("run", ".", files=files)
    found = re.findall(r"cfg:(\d+):1: warning: .* did you mean (\w+)\?", outcome.stderr)
    assert found == list(zip("234567", 4 * ["system"] + 2 * ["mtc"], strict=True))
    assert (outcome.status, "sesame" in outcome.stderr) == (0, False)
