"""The library promises that its requests are complete, but not for what a test puts in them."""

import pytest

SCRIPT = """import from SIP all;
testcase tc() runs on UserAgent {
  var Dialog dialog := f_new_dialog("127.0.0.1:5062");
  var Subject subject := { fieldName := SUBJECT_E, summary := - };
  var MessageBody body := { mimeMessageBody := { boundary := "b" } };
  var Request request;
  STATEMENTS
}
"""


@pytest.mark.parametrize(
    "statements",
    [
        "sip.send(f_request(dialog, OPTIONS_E, { headers := { subject := subject, ... } }));",
        "sip.send(f_request(dialog, INVITE_E, { headers := { subject := subject, ... } }, *));",
        'sip.send(f_request(dialog, MESSAGE_E, "", body));',
        "request := f_request(dialog, OPTIONS_E); request.msgHeader.subject := subject;"
        " sip.send(request);",
        'request := f_request(dialog, INVITE_E, "", *); request.messageBody := body;'
        " sip.send(request);",
    ],
)
def test_an_unbound_part_is_refused_by_its_name(ttcn, statements):
    files = {"a.ttcn": SCRIPT.replace("STATEMENTS", statements)}
    outcome = ttcn("run", "--simulate", "a.ttcn", files=files)
    assert outcome.status == 1 and "a complete value is needed here" in outcome.stdout
