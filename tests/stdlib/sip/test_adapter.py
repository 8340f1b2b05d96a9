import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.adapter import SipAdapter
from pyttcn.stdlib.sip.codec.messages import decode
from support.sip_bench import HERE, PEER, Bench, request, response

TO_PEER = {"host": PEER[0], "portField": PEER[1]}


class Client:
    """The peer's end of a TCP connection to the port."""

    def __init__(self, bench):
        self.data, self.cause = b"", None
        self.stream = bench.network.connect(("127.0.0.1", 0), HERE, self)

    def received(self, data):
        self.data += data

    def closed(self, cause):
        self.cause = cause


@pytest.mark.parametrize("size", [1, 7, 10_000])
def test_a_stream_decodes_alike_however_it_is_cut(size):
    bench = Bench()
    client = Client(bench)
    data = request("OPTIONS") + b"\r\n\r\n" + request("INFO", number=2) + request("BYE", number=3)
    for start in range(0, len(data), size):
        client.stream.send(data[start : start + size])
    bench.wait(0)
    assert bench.delivered() == ["OPTIONS", "INFO", "BYE"]
    assert client.data == b"\r\n"


def test_a_response_returns_the_way_its_request_came():
    bench = Bench()
    client = Client(bench)
    client.stream.send(request("OPTIONS", via="TCP 127.0.0.9:9"))
    bench.peer_sends(request("INFO", via="UDP 127.0.0.9:9;rport"))
    for received in list(bench.queue):
        bench.respond(200, received)
    assert b"CSeq: 1 OPTIONS" in client.data
    assert b"branch=z9hG4bK1;rport=5070;received=127.0.0.1" in bench.heard[0][1]


def test_a_response_can_follow_the_via_instead():
    bench = Bench(follow_via="true")
    other = bench.network.bind(("127.0.0.1", 0), print, print)
    other.send(request("INFO"), HERE)
    bench.wait(0)
    bench.respond(200)
    assert bench.times("SIP/2.0 200") == [0]


def test_a_request_reuses_the_connection_that_the_peer_made():
    bench = Bench(transport="tcp")
    client = Client(bench)
    client.stream.send(request("REGISTER", via="TCP 127.0.0.1:5070"))
    bench.wait(0)
    bench.send(request("INVITE"))
    bench.wait(10)
    assert client.data.count(b"INVITE sip:") == 1
    client.stream.close()
    bench.wait(22)
    assert bench.delivered()[1].endswith("(Timer B; sent once): closed by the peer")


def test_a_stream_that_cannot_be_framed_is_reported_and_closed():
    bench = Bench()
    client = Client(bench)
    client.stream.send(request("INFO").replace(b"Length: 0", b"Length: many"))
    bench.wait(0)
    assert bench.queue[0]["reason"] == "Content-Length is not a number"
    assert client.cause == "closed by the peer"


def test_what_is_not_sip_is_delivered_with_its_reason():
    bench = Bench()
    bench.peer_sends(b"\x00\x01\x00\x00\x21\x12\xa4\x42stun-binding")
    bench.peer_sends(b"\r\n\r\n")
    assert bench.delivered() == ["20 undecodable bytes"]
    assert bench.remarks() == ["keep-alive"]


def test_only_raw_mode_sends_any_bytes():
    with pytest.raises(PluginError, match="only raw mode"):
        Bench().adapter.send({"data": b"x"}, None, TO_PEER)
    bench = Bench(raw="true")
    bench.adapter.send({"data": bytes(range(256))}, None, TO_PEER)
    bench.wait(0)
    assert bench.heard == [(0, bytes(range(256)))]


def test_a_request_with_no_via_gets_one_except_in_raw_mode():
    for raw, count in (("false", 1), ("true", 0)):
        bench, message = Bench(raw=raw), decode(request("INFO")).value
        headers = {field: value for field, value in message["msgHeader"].items() if field != "via"}
        bench.adapter.send({**message, "msgHeader": headers}, None, None)
        bench.wait(0)
        assert bench.heard[0][1].count(b"Via: SIP/2.0/UDP 127.0.0.1:5060;branch=z9hG4bK") == count


@pytest.mark.parametrize(
    "place",
    ["a.invalid", "127.0.0.9;maddr=a.invalid", "999.0.0.1", "1..2.3", "127.0.0.09", "[1:2]"],
)
def test_what_a_peer_gives_is_never_looked_up(place):
    bench = Bench()
    bench.send(request("INVITE"))
    bench.peer_sends(response(bench.heard[0][1], 200, f"Contact: <sip:b@{place}>"))
    bye = request("BYE", number=2, to_tag="b")
    bench.send(bye.replace(b"bob@127.0.0.1:5070", f"b@{place}".encode()))
    assert bench.times("BYE") == [0]


def test_tls_is_refused_at_an_address_that_listens_for_tcp():
    bench = Bench()
    bench.settings |= {"transport": "tls", "certificate": "a.pem", "key": "a.key"}
    with pytest.raises(PluginError, match=r"127\.0\.0\.1:5060 already listens for TCP"):
        SipAdapter(bench).map()


def test_a_message_too_large_for_udp_says_so():
    message = {**decode(request("INFO")).value, "messageBody": {"commonBinary": bytes(65400)}}
    with pytest.raises(PluginError, match="a UDP datagram holds 65507; use TCP"):
        Bench().adapter.send(message, None, None)


@pytest.mark.parametrize(
    ("name", "text", "complaint"),
    [
        ("colour", "red", "no setting 'colour'; it has local, proxy"),
        ("transport", "sctp", "must be udp, tcp, tls, ws or wss"),
        ("t1", "0", "0.001 seconds or more"),
        ("verify", "maybe", "true or false"),
        ("local", "127.0.0.1:x", "no URI or HOST:PORT"),
        ("local", "127.0.0.1:70000", "no valid port number"),
    ],
)
def test_a_bad_setting_is_named(name, text, complaint):
    with pytest.raises(PluginError, match=complaint):
        Bench(**{name: text})


_LINES = ("Contact: <sip:b@127.0.0.1:5070>", "Require: 100rel", "RSeq: 1", "RAck: 1 1 INVITE")
_LINES += ("Event: refer", "Subscription-State: active", "Record-Route: <tel:1>")
_METHODS = ("INVITE", "ACK", "CANCEL", "BYE", "PRACK", "NOTIFY", "REFER", "UPDATE", "ODD")
_SAMPLES = [response(request("INVITE"), status, *_LINES) for status in (100, 183, 199, 200, 401)]
_SAMPLES += [request(method, *_LINES, to_tag=tag) for method in _METHODS for tag in ("", "a")]


@seed(1)
@settings(max_examples=300, deadline=None, database=None)
@given(st.lists(st.tuples(st.sampled_from(_SAMPLES), st.sets(st.integers(1, 12))), max_size=8))
def test_no_order_of_messages_with_missing_headers_breaks_the_stack(messages):
    bench = Bench()
    bench.send(request("INVITE"))
    for data, left_out in messages:
        lines = [line for index, line in enumerate(data.split(b"\r\n")) if index not in left_out]
        bench.peer_sends(b"\r\n".join(lines))
    bench.wait(70)
    assert sum(not packet.sent for packet in bench.packets) == len(messages)
