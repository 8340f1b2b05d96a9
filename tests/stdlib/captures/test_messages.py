"""Finding the SIP in datagrams, TCP streams and WebSocket frames."""

import gzip
import io
import random
import zlib
from struct import pack

import pytest

from pyttcn.stdlib.captures.messages import limits, trace
from pyttcn.stdlib.captures.messages.captured import Fidelity
from pyttcn.stdlib.captures.messages.sources import source_of
from pyttcn.stdlib.captures.packets.files import Content
from support import capture_files as c
from support import captured_calls as calls
from support.captured_calls import INVITE, request

NOTIFY = request("NOTIFY", 2, "Content-Type: message/sipfrag", body="SIP/2.0 200 OK\n")
BYE = request("BYE", 3)


def read(frames, **options):
    content = Content(io.BytesIO(c.pcap(frames, **options)))
    return sorted(source_of(content, lambda *_: None), key=lambda each: each.place)


def segments(data, size, first=1):
    return [c.tcp(data[at : at + size], first + at) for at in range(0, len(data), size)]


def test_sip_is_found_on_any_port_among_keep_alives_and_other_text():
    others = [b"\r\n\r\n", b"\0\0\0\0", b"jaK\0", b"NOTIFY * HTTP/1.1\r\nHost: a\r\n\r\n", b""]
    frames = [c.udp(each, ("192.0.2.1", 80), ("192.0.2.2", 53)) for each in (*others, INVITE)]
    assert [each.data for each in read(frames)] == [INVITE]


@pytest.mark.parametrize("size", [1, 7, 300, 5000])
def test_a_stream_is_cut_into_messages_however_it_arrives(size):
    stream = INVITE + b"\r\n\r\n" + NOTIFY + b"\r\n" + BYE
    assert [each.data for each in read([c.syn(0), *segments(stream, size)])] == [
        INVITE,
        NOTIFY,
        BYE,
    ]


def test_a_stream_may_be_joined_anywhere():
    for at in range(8, len(NOTIFY) + 1, 3):
        found = read(segments((NOTIFY + INVITE + BYE)[at:], 400))
        assert [each.data for each in found] == [INVITE, BYE], at


def test_a_lost_segment_costs_only_its_message():
    frames = segments(INVITE + NOTIFY + BYE, 100)
    found = read([c.syn(0), *frames[:2], *frames[3:]])
    assert [each.fidelity for each in found] == [Fidelity.HEADERS_LOST, 0, 0]
    assert [each.call_id for each in found] == [b"c1"] * 3


def test_a_wrong_content_length_costs_only_its_message():
    wrong = INVITE.replace(b"Length: 8", b"Length: 3")
    assert [each.data for each in read(segments(wrong + BYE, 5000))][1:] == [BYE]


def test_a_call_id_that_the_snap_length_has_cut_is_not_believed():
    size = 28 + INVITE.index(b"Call-ID: c1")
    assert [it.call_id for more in (10, 13) for it in read([c.udp(INVITE)], snap=size + more)] == [
        b"",
        b"c1",
    ]


def frame(data, first=0x81, mask=b"\1\2\3\4"):
    size = bytes([len(data)]) if len(data) < 126 else pack("!BH", 126, len(data))
    masked = bytes(each ^ mask[at % 4] for at, each in enumerate(data)) if mask else data
    return bytes([first, size[0] | 0x80 * bool(mask)]) + size[1:] + mask + masked


HANDSHAKE = b"GET / HTTP/1.1\r\nUpgrade: WebSocket\r\n\r\n"


@pytest.mark.parametrize("mask", [b"", b"\1\2\3\4"])
@pytest.mark.parametrize(("start", "size"), [(HANDSHAKE, 13), (HANDSHAKE, 5000), (b"", 200)])
def test_websocket_with_and_without_its_handshake(start, size, mask):
    parts = frame(BYE[:50], 0x02, mask), frame(b"ping", 0x89, mask), frame(BYE[50:], 0x80, mask)
    found = read(segments(start + frame(INVITE, mask=mask) + b"".join(parts), size))
    assert [(each.transport, each.data) for each in found] == [("WS", INVITE), ("WS", BYE)]


def test_compressed_websocket():
    packer = zlib.compressobj(wbits=-15)
    packed = [packer.compress(e) + packer.flush(zlib.Z_SYNC_FLUSH)[:-4] for e in (INVITE, BYE)]
    stream = HANDSHAKE + b"".join(frame(each, 0xC1) for each in packed)
    assert [each.data for each in read(segments(stream, 100))] == [INVITE, BYE]


def test_an_export_of_decrypted_tls():
    tags = pack("!HH4sHH4sHHIHHIHH", 12, 4, b"sip", 20, 4, b"\1\2\3\4", 24, 4, 2, 25, 4, 5061, 0, 0)
    [it] = read([tags + INVITE], link=252)
    assert (it.source, it.data) == (("1.2.3.4", 5061), INVITE)


def test_unfinished_messages_do_not_pile_up(monkeypatch):
    monkeypatch.setattr(limits, "STREAM_BYTES", 1000)
    ends = [("192.0.2.1", port) for port in range(1, 9)]
    frames = [f for e in ends for f in (c.syn(0, e), c.tcp(INVITE[:300], 1, e))]
    frames += [c.tcp(INVITE[300:], 301, each) for each in reversed(ends)]
    assert sorted(each.fidelity == 0 for each in read(frames)) == [False] * 5 + [True] * 3


def test_progress_counts_the_bytes_of_the_file_as_it_is_stored(tmp_path):
    noise = [c.udp(random.Random(seed).randbytes(1000)) for seed in range(200)]
    size = (tmp_path / "a").write_bytes(gzip.compress(calls.capture(calls.plain_call(), *noise)))
    steps = []
    with trace.read(str(tmp_path / "a"), print, lambda *step: steps.append(step)) as whole:
        assert whole.size == 1
    assert len(set(steps)) > 3 and steps == sorted(steps) and steps[-1] == (size, size)


def test_only_the_start_of_a_huge_call_is_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "CALL_MESSAGES", 4)
    (tmp_path / "a").write_bytes(calls.capture(calls.plain_call()))
    warnings = []
    with trace.read(str(tmp_path / "a"), lambda text, _: warnings.append(text), max) as whole:
        [call] = whole.calls()
    assert (call.total, len(call.messages)) == (6, 4)
    assert warnings == ["call 1 has 6 messages, and only the first 4 are looked at"]


def test_calls_come_in_the_order_of_time_whatever_that_of_the_frames(tmp_path):
    frames = [(0, at, c.udp(*each)) for at, each in enumerate(calls.plain_call())]
    random.Random(1).shuffle(frames)
    (tmp_path / "a").write_bytes(c.pcapng([(c.RAW, 6)], frames))
    with trace.read(str(tmp_path / "a"), print, max) as whole:
        assert [it.data for it in whole.call("c1").messages] == [e[0] for e in calls.plain_call()]
