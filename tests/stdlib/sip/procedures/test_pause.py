"""`f_pause` lets time pass while the library answers, and loses no message."""

SCRIPT = """import from SIP all;
function f_phone() runs on UserAgent {
  f_open(p_local := "127.0.0.1:5062");
  var Dialog dialog := f_accept_call();
  timer t_clock := 100.0;
  t_clock.start;
  f_pause(10.0);
  if (t_clock.read < 10.0 or t_clock.read > 10.1) { setverdict(fail, t_clock.read) }
  var Request request;
  expect sip.receive(mw_request(dialog, INFO_E)) -> value request within 0.1;
  f_respond(request);
  expect sip.receive(mw_request(dialog, MESSAGE_E)) -> value request within 0.1;
  f_respond(request);
  f_await_bye(dialog);
}
testcase tc() runs on UserAgent {
  var UserAgent phone := UserAgent.create;
  phone.start(f_phone());
  f_pause(1.0);
  var Dialog dialog := f_establish("127.0.0.1:5062");
  sip.send(f_request(dialog, INFO_E));
  sip.send(f_request(dialog, MESSAGE_E));
  sip.send(f_request(dialog, UPDATE_E));
  f_await_response(dialog, p_method := UPDATE_E, p_limit := 1.0);
  f_await_response(dialog, p_method := INFO_E);
  f_await_response(dialog, p_method := MESSAGE_E);
  f_bye(dialog);
  phone.done;
}
testcase tc_alone() runs on UserAgent { f_pause(0.0) }
"""


def test_it_answers_meanwhile_keeps_the_rest_in_order_and_sets_no_verdict(ttcn):
    outcome = ttcn("run", "a.ttcn", "--simulate", files={"a.ttcn": SCRIPT})
    assert outcome.verdicts == {"a.tc": "pass", "a.tc_alone": "none"}, outcome.stdout
