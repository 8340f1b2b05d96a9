"""The settings `symmetric` and `public_address`, and what a failure says without them."""

import pytest

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.settings import Settings
from pyttcn.stdlib.sip.transport import nat

# The phone's public_address is one that nobody reaches, as if it were its address behind a NAT.
SCRIPT = """import from SIP all;
modulepar charstring px_given := "192.168.1.20:5999", px_symmetric := "", px_transport := "";
modulepar charstring px_changes := "";
function f_hidden() runs on UserAgent { f_set("public_address", px_given) }
function f_callee() runs on UserAgent {
  f_open(p_local := "127.0.0.1:5062");
  f_hidden();
  var Dialog dialog := f_await_invite();
  f_progress(dialog, p_reliable := true, p_changes := px_changes);
  f_await_prack(dialog);
  f_answer(dialog, px_changes);
  f_await_hold(dialog);
  f_await_bye(dialog);
}
function f_caller() runs on UserAgent {
  f_open(p_transport := px_transport);
  f_hidden();
  var Dialog dialog := f_establish("127.0.0.1:5060", px_changes);
  f_await_hold(dialog);
  f_await_bye(dialog);
}
function f_prepare() runs on UserAgent {
  f_open(p_local := "127.0.0.1:5060", p_transport := px_transport);
  f_set("symmetric", px_symmetric);
}
testcase tc_callee() runs on UserAgent {
  f_prepare();
  var Dialog dialog := f_establish("127.0.0.1:5062", "Supported: 100rel");
  f_hold(dialog);
  f_bye(dialog);
}
testcase tc_caller() runs on UserAgent {
  f_prepare();
  var Dialog dialog := f_accept_call();
  f_hold(dialog);
  f_bye(dialog);
}
"""


@pytest.fixture
def ttcn(module_ttcn):
    """With one folder, the script is compiled once."""
    return module_ttcn


each_peer = pytest.mark.parametrize("peer", ["callee", "caller"])
each_transport = pytest.mark.parametrize("transport", ["udp", "tcp"])


def run(ttcn, peer, *options, **parameters):
    options += tuple(f"-ppx_{name}={value}" for name, value in parameters.items())
    words = "run", "a.ttcn", "--simulate", "--sut", f"a.f_{peer}", "-k", f"tc_{peer}", *options
    outcome = ttcn(*words, files={"a.ttcn": SCRIPT})
    return outcome.verdicts[f"a.tc_{peer}"], outcome.reasons[f"a.tc_{peer}"]


@each_peer
@each_transport
def test_symmetric_requests_go_where_the_peers_messages_came_from(ttcn, peer, transport):
    assert run(ttcn, peer, transport=transport, symmetric="true")[0] == "pass"


def test_they_pass_over_a_record_route_too(ttcn):
    route = "Record-Route: <sip:10.0.0.1;lr>"
    assert run(ttcn, "callee", symmetric="true", changes=route)[0] == "pass"
    assert "the private address 10.0.0.1," in run(ttcn, "callee", changes=route)[1]


@each_peer
@each_transport
def test_without_it_the_failure_names_the_address_and_the_setting(ttcn, peer, transport):
    verdict, reason = run(ttcn, peer, transport=transport)
    assert verdict == "fail"
    assert "the private address 192.168.1.20, but its messages came from 127.0.0.1:" in reason
    assert "symmetric" in reason


@pytest.mark.parametrize("given", ["192.0.2.20:5999", "127.0.0.1:5999"])
def test_a_public_address_or_another_port_is_not_blamed_on_a_nat(ttcn, given):
    verdict, reason = run(ttcn, "callee", given=given)
    assert verdict == "fail" and "NAT" not in reason


@pytest.mark.parametrize(
    ("public", "shown", "host"),
    [
        ("192.0.2.9", "192.0.2.9:5060", "192.0.2.9"),
        ("192.0.2.9:7000", "192.0.2.9:7000", "192.0.2.9"),
        ("gate.example.test", "gate.example.test:5060", "gate.example.test"),
        ("2001:db8::9", "127.0.0.1:5060", "127.0.0.1"),
    ],
)
def test_the_public_address_is_in_via_contact_and_sdp(ttcn, public, shown, host):
    peer = "caller" if public == "192.0.2.9" else "callee"
    files = {"a.cfg": f'[TESTPORT_PARAMETERS]\nmtc.sip.public_address := "{public}"\n'}
    ttcn.write(files)
    run(ttcn, peer, "-c", "a.cfg", "--pcap", "a.pcap", symmetric="true")
    sent = (ttcn.folder / "a.pcap").read_bytes().decode("latin-1")
    assert f"Contact: <sip:ttcn@{shown}>" in sent and f"c=IN IP4 {host}\r\n" in sent
    assert peer == "caller" or f"Via: SIP/2.0/UDP {shown};" in sent


@pytest.mark.parametrize(
    "text", ["a b", "10.0.0.1:0", "10.0.0.1:70000", "10.0.0.256", "[x]:5", "sip:a@b", ":5060", "é"]
)
def test_a_bad_public_address_is_refused(text):
    with pytest.raises(PluginError, match="public_address must be HOST or HOST:PORT"):
        Settings().updated({"public_address": text})


def test_an_ipv6_public_address():
    for text, port in [("[2001:db8::1]:5070", 5070), ("[2001:db8::1]", 0), ("2001:db8::1", 0)]:
        assert Settings().updated({"public_address": text}).public_address == ("2001:db8::1", port)


def test_our_own_private_contact_is_named_only_towards_a_public_peer():
    assert "10.1.1.1" in nat.about_us("10.1.1.1", "192.0.2.1")
    assert not nat.about_us("10.1.1.1", "10.1.1.2") and not nat.about_us("192.0.2.2", "192.0.2.1")
