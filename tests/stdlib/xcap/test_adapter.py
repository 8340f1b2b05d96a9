SCRIPT = """
import from XCAP all;
type component Tester { port XCAP_PORT xcap }
testcase tc() runs on Tester {
  map(self:xcap, system:xcap);
  xcap.send(XCAP_REQ:{ "PUT", "http://server/d.xml", omit, "<r on='no'/>" });
  expect xcap.receive(XCAP_RSP:{ omit, omit, omit });
  f_xcap_put("/d.xml/~~/r/@on", "yes");
  xcap.send(XCAP_REQ:{ "GET", "/d.xml/~~/r/%40on", omit, omit });
  expect xcap.receive(XCAP_RSP:{ omit, "application/xcap-att+xml", "yes" });
  xcap.send(XCAP_REQ:{ "RESET", "", omit, omit });
  expect xcap.receive(XCAP_RSP:{ omit, omit, omit });
  xcap.send(XCAP_REQ:{ "DELETE", "/d.xml", omit, omit });
  expect xcap.receive(XCAP_RSP:{ pattern "404 *", omit, omit });
}
testcase tc_bad() runs on Tester { f_xcap_put("/d.xml", "<r>") }
"""


def test_the_port_and_the_functions_share_the_documents(ttcn):
    run = ttcn("run", "t.ttcn", "--simulate", files={"t.ttcn": SCRIPT})
    assert run.verdicts == {"t.tc": "pass", "t.tc_bad": "error"}, run.stdout + run.stderr
    assert "not-well-formed" in run.reasons["t.tc_bad"]
