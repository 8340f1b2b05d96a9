"""SIP over WebSocket in whole runs: simulated, on sockets, and with another program's client."""

import re
import time
from concurrent.futures import ThreadPoolExecutor

import pytest
import websocket

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.settings import Settings
from pyttcn.stdlib.sip.transport.hops import Upgrade
from pyttcn.stdlib.sip.transport.websocket import WebSocket
from support.certificates import write_certificate
from support.loopback_peers import PATIENCE
from support.sip_bench import HERE, Bench, request, response
from support.sip_scripts import free_address

SCRIPT = """import from SIP all;
modulepar charstring px_at := "127.0.0.1:8080", px_transport := "ws", px_path := "/sip";
modulepar charstring px_target := "sip:bob@example.test";
function f_listen() runs on UserAgent {
  if (px_transport == "wss") { f_set("certificate", "peer.pem"); f_set("key", "peer.key") }
  f_open(p_local := px_transport & "://" & px_at & "/sip");
}
function f_server() runs on UserAgent {
  f_listen();
  var Dialog dialog := f_accept_call();
  f_hold(dialog);
  f_await_bye(dialog);
}
function f_connect() runs on UserAgent {
  f_open(p_proxy := px_at, p_transport := px_transport);
  f_set("websocket_path", px_path);
  f_set("ca_file", "peer.pem");
}
testcase tc_call() runs on UserAgent {
  f_connect();
  var Dialog dialog := f_establish(px_target);
  f_await_hold(dialog);
  f_bye(dialog);
}
function f_forgetful() runs on UserAgent {
  f_listen();
  var Dialog dialog := f_accept_call();
  f_close();
  f_listen();
  f_adopt(dialog);
  f_await_bye(dialog);
}
testcase tc_reconnect() runs on UserAgent {
  f_connect();
  var Dialog dialog := f_establish(px_target);
  timer pause := 1.0;
  pause.start;
  pause.timeout;
  f_bye(dialog);
}
testcase tc_registrar() runs on UserAgent {
  f_listen();
  f_accept_new(REGISTER_E);
  f_options("sip:alice@Browser.invalid;transport=ws");
}
"""


@pytest.fixture(scope="module")
def run(module_ttcn):
    write_certificate(module_ttcn.folder)
    module_ttcn.write({"a.ttcn": SCRIPT})

    def run(name, *options, sut="a.f_server", **parameters):
        options += tuple(f"-ppx_{key}={value}" for key, value in parameters.items())
        outcome = module_ttcn("run", "a.ttcn", "-k", name, "--sut", sut, *options)
        assert outcome.report, outcome.stderr
        return outcome.verdicts[f"a.{name}"], outcome.reasons[f"a.{name}"]

    run.folder = module_ttcn.folder
    return run


@pytest.mark.parametrize("transport", ["ws", "wss"])
def test_a_call_on_sockets(run, transport):
    assert run("tc_call", at=free_address(), transport=transport) == ("pass", "")


@pytest.mark.parametrize(("transport", "scheme"), [("ws", "sip"), ("wss", "sip"), ("wss", "sips")])
def test_the_client_has_a_name_under_invalid(run, transport, scheme):
    options = "--simulate", "--pcap", "a.pcap", "-ppx_sip_monitor=fail"
    target = f"{scheme}:bob@example.test"
    assert run("tc_call", *options, transport=transport, target=target) == ("pass", "")
    text = (run.folder / "a.pcap").read_bytes().decode("latin-1")
    name = re.search(rf"Via: SIP/2.0/{transport.upper()} (\w+\.invalid);", text)[1]
    assert f"Contact: <{scheme}:ttcn@{name};transport=ws>" in text
    assert f"Contact: <{scheme}:ttcn@127.0.0.1:8080;transport=ws>" in text
    assert set(re.findall(r"c=IN IP4 (\S+)", text)) == {"127.0.0.1"}


def test_the_client_connects_again(run):
    assert run("tc_reconnect", "--simulate", sut="a.f_forgetful") == ("pass", "")


def test_a_refused_handshake_is_explained(run):
    verdict, reason = run("tc_call", "--simulate", path="/other")
    assert verdict == "fail" and "127.0.0.1:8080 over WS: the WebSocket handshake failed" in reason
    assert "GET /other was answered with '404 Not Found'" in reason


@pytest.mark.parametrize(
    ("rule", "verdict"),
    [
        ("[re.sub(rb'Content-Length.*\\n', b'', data)]", "pass"),
        ("[b'\\r\\n\\r\\n', (0.1, data), (0.2, data)]", "pass"),
        ("[data.replace(b'200 OK', b'486 Busy')]", "fail"),
    ],
)
def test_tampering_sees_each_message_without_its_frame(run, rule, verdict):
    (run.folder / "t.py").write_text(
        "import re\ndef tamper(data, from_stand_in):\n"
        "    assert b'SIP/2.0' in data.split(b'\\r')[0] or not data.strip()\n"
        f"    return {rule} if from_stand_in and data.strip() else None\n"
    )
    options = "--simulate", "--tamper", "t.py", "-ppx_sip_monitor=fail"
    assert run("tc_call", *options)[0] == verdict


def browse(address, transport, authority):
    deadline = time.monotonic() + PATIENCE
    while True:
        try:
            options = {"subprotocols": ["sip"], "sslopt": {"ca_certs": authority}}
            client = websocket.create_connection(
                f"{transport}://{address}/sip", PATIENCE, http_no_proxy=["*"], **options
            )
            break
        except ConnectionRefusedError:
            assert time.monotonic() < deadline
            time.sleep(0.02)
    client.send("\r\n\r\n")
    assert client.recv() == "\r\n"
    client.ping("p")
    assert client.recv_data(control_frame=True) == (websocket.ABNF.OPCODE_PONG, b"p")
    lines = "Max-Forwards: 70", "Contact: <sip:alice@browser.invalid;transport=ws>"
    register = request("REGISTER", *lines, via=f"{transport.upper()} other.invalid")
    register = register.replace(b"REGISTER sip:bob@", b"REGISTER sip:")
    client.send_frame(websocket.ABNF.create_frame(register[:30], websocket.ABNF.OPCODE_TEXT, 0))
    client.send_frame(websocket.ABNF.create_frame(register[30:], websocket.ABNF.OPCODE_CONT))
    assert client.recv().startswith("SIP/2.0 200 ")
    client.send_binary(response(client.recv().encode(), 200))
    closing = client.recv_frame()
    client.shutdown()
    return closing.opcode, closing.data


@pytest.mark.parametrize("transport", ["ws", "wss"])
def test_a_foreign_client_registers_and_is_reached(run, transport):
    address = free_address()
    with ThreadPoolExecutor() as pool:
        client = pool.submit(browse, address, transport, str(run.folder / "peer.pem"))
        outcome = run("tc_registrar", sut="none", at=address, transport=transport)
        assert client.result() == (websocket.ABNF.OPCODE_CLOSE, (1000).to_bytes(2))
    assert outcome == ("pass", "")


class Silent:
    def received(self, data):
        pass

    def closed(self, cause):
        pass


def test_a_handshake_has_a_time_limit():
    bench = Bench(proxy="ws://127.0.0.1:5070")
    bench.network.listen(("127.0.0.1", 5070), lambda _: Silent())
    bench.send(request("OPTIONS"))
    assert "the WebSocket handshake is not over" in bench.adapter.explain_silence()
    bench.wait(31)
    assert "the WebSocket handshake was not over within 30 s" in bench.delivered()[0]


class Client(Silent):
    def __init__(self, bench, path="/"):
        self.bench, self.heard = bench, []
        self.end = WebSocket(Upgrade("a.test", path), is_client=True)
        self.stream = bench.network.connect(("127.0.0.1", 0), HERE, self)
        self.stream.send(self.end.take_output())
        bench.wait(0)

    def received(self, data):
        self.heard += self.end.feed(data)

    def send(self, message):
        self.stream.send(self.end.frame(message))
        self.bench.wait(0)


def test_the_server_says_why_it_refused():
    bench = Bench(transport="ws", websocket_path="/sip")
    Client(bench, "/other")
    assert "the client asked for /other, not for /sip" in bench.adapter.explain_silence()


def test_a_message_beyond_the_limit_is_undecodable():
    bench = Bench(transport="ws")
    client = Client(bench)
    client.send(request("OPTIONS").replace(b"Content-Length: 0\r\n", b"") + bytes(1 << 20))
    assert "limit of 1048576 bytes" in bench.queue[0]["reason"] and "1009" in client.end.ended


@pytest.mark.parametrize("comes_back", [False, True])
def test_a_client_that_has_gone_is_reached_only_if_it_comes_back(comes_back):
    bench, contact = Bench(transport="ws"), "Contact: <sip:alice@x.invalid;transport=ws>"
    client = Client(bench)
    client.send(request("INVITE", contact, via="WS x.invalid"))
    bench.respond(200)
    client.send(request("ACK", to_tag="b", branch="z9hG4bK2", via="WS x.invalid"))
    client.stream.close()
    bench.wait(1)
    if comes_back:
        client = Client(bench)
        client.send(request("REGISTER", contact, branch="z9hG4bK3", via="WS x.invalid"))
    bench.send(
        b"BYE sip:alice@x.invalid;transport=ws SIP/2.0\r\nFrom: <sip:bob@127.0.0.1>;tag=b\r\n"
        b"To: <sip:alice@127.0.0.1>;tag=a\r\nCall-ID: c\r\nCSeq: 1 BYE\r\n\r\n"
    )
    assert client.heard[-1].startswith(b"BYE ") == comes_back
    assert ("over WS: closed by the peer" in bench.delivered()[-1]) != comes_back


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("websocket_path", "sip"),
        ("websocket_path", "/a b"),
        ("websocket_origin", "a\r\nb: c"),
        ("proxy", "ws://"),
        ("proxy", "wss://a.test/é"),
    ],
)
def test_a_bad_setting_is_refused(name, text):
    with pytest.raises(PluginError, match=f"the SIP port's {name}"):
        Settings().updated({name: text})
