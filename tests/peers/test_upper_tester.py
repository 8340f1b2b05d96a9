import json

import pytest

pytestmark = pytest.mark.peer

RC = """
[sip]
sip_port=5200
sip_tcp_port=0
sip_tls_port=0
bind_address=127.0.0.1
use_ipv6=0
guess_hostname=0
contact=sip:lin@127.0.0.1
auto_net_state_mon=0
register_only_when_network_is_up=0
default_proxy=0
[rtp]
bind_address=127.0.0.1
nortp_timeout=0
[net]
dns_srv_enabled=0
[proxy_0]
reg_proxy=<sip:127.0.0.1:5060;transport=udp>
reg_identity=sip:lin@127.0.0.1
reg_sendregister=1
"""


def test_linphonec_does_what_the_commands_say(lab):
    (lab.folder / "rc").write_text(RC)
    settings = '[TESTPORT_PARAMETERS]\n*.ut.adapter := "ut_linphonec"\n*.ut.config := "rc"\n'
    (lab.folder / "ut.cfg").write_text(settings)
    run = lab.ttcn(lab.files / "linphonec_user.ttcn", "-c", "ut.cfg", "--json", "report.json")
    output = run.ends_with(1)
    cases = json.loads((lab.folder / "report.json").read_text())["testcases"]
    assert [each["verdict"] for each in cases] == ["pass", "inconc", "inconc", "inconc"], output
    reasons = "linphonec said", "only one word", "not supported"
    assert all(words in each["reason"] for words, each in zip(reasons, cases[1:], strict=True))
    assert (lab.folder / "rc").read_text() == RC
