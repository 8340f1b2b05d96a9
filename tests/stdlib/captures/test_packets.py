"""From the bytes of a capture file to datagrams and TCP data."""

import bz2
import gzip
import io
import lzma
import random
from struct import pack

import pytest

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.captures.packets import limits
from pyttcn.stdlib.captures.packets.reader import PayloadReader
from support import capture_files as c
from support.capture_files import A6, B6, A, B

DATA = bytes(range(200))
PACKET = c.udp(DATA)
OUTER = ("198.51.100.1", 40000), ("198.51.100.2", 0)


def read(file, warnings=None):
    seen = []
    found = list(PayloadReader(io.BytesIO(file), seen.append))
    if warnings is None:
        assert seen == []
    else:
        warnings += seen
    return found


def data_of(frames, **options):
    return [each.data for each in read(c.pcap(frames, **options))]


@pytest.mark.parametrize("compress", [bytes, gzip.compress, bz2.compress, lzma.compress])
@pytest.mark.parametrize(("order", "units"), [("<", 10**6), (">", 10**6), ("<", 10**9)])
def test_a_datagram_comes_with_its_frame_time_and_addresses(compress, order, units):
    frames = [c.ip(1, bytes(8)), (1.25, c.udp(DATA, A6, B6))]
    [it] = read(compress(c.pcap(frames, order=order, units=units)))
    assert it[:7] == (2, c.START + 1.25, "UDP", A6, B6, DATA, 0)


def test_each_interface_and_section_of_pcapng_has_its_own_link_and_clock():
    first = c.pcapng([(1, 6), (c.RAW, 9)], [(1, 0.5, PACKET), (0, 1.5, c.ethernet(PACKET))])
    second = c.pcapng([(0, 3)], [(0, 2.5, bytes(4) + PACKET)], order=">")
    found = read(first + c.block(5, bytes(12)) + second + c.block(3, bytes(8) + PACKET, ">"))
    assert [(each.frame, each.time - c.START, each.data) for each in found] == [
        (1, 0.5, DATA),
        (2, 1.5, DATA),
        (3, 2.5, DATA),
        (4, 2.5, DATA),
    ]


SNAP = b"\xaa\xaa\x03\0\0\0\x08\0"
WIFI = b"\x88\x01" + bytes(24) + SNAP + PACKET
LINKS = {
    "padded Ethernet": (1, c.ethernet(PACKET) + bytes(6)),
    "two VLAN tags": (1, c.ethernet(b"\0\1\x81\0\0\2\x08\0" + PACKET, b"\x88\xa8")),
    "PPPoE": (1, c.ethernet(b"\x11\0\0\1\0\0\0\x21" + PACKET, b"\x88\x64")),
    "MPLS": (1, c.ethernet(b"\0\1\0\x40\0\2\1\x40" + PACKET, b"\x88\x47")),
    "SNAP": (1, c.ethernet(SNAP + PACKET, b"\0\xf0")),
    "loopback": (0, b"\2\0\0\0" + PACKET),
    "PPP": (9, b"\xff\x03\0\x21" + PACKET),
    "Linux cooked": (113, bytes(14) + b"\x08\0" + PACKET),
    "Linux cooked 2": (276, b"\x08\0" + bytes(18) + PACKET),
    "radiotap": (127, b"\0\0\x08\0\0\0\0\0" + WIFI),
    "PPI": (192, pack("<HHI", 0, 8, 105) + WIFI),
    "NFLOG": (239, b"\2\0\0\0" + pack("<HH4xHH", 5, 10, 4 + len(PACKET), 9) + PACKET),
}


@pytest.mark.parametrize(("link", "frame"), LINKS.values(), ids=LINKS)
def test_links(link, frame):
    assert data_of([frame], link=link) == [DATA]


def in_udp(port, data):
    return c.udp(data, OUTER[0], (OUTER[1][0], port))


def hep_chunk(kind, data):
    return pack("!HHH", 0, kind, 6 + len(data)) + data


HEP = {3: bytes([192, 0, 2, 1]), 4: bytes([192, 0, 2, 2]), 7: b"\x13\xc4", 8: b"\x13\xc4", 15: DATA}
FRAME = c.ethernet(PACKET)
TUNNELS = {
    "IP in IP": c.ip(4, PACKET, *OUTER),
    "IP in IPv6": c.ip(4, PACKET, A6, B6),
    "GRE with a key": c.ip(47, b"\x20\0\x08\0" + bytes(4) + PACKET, *OUTER),
    "ERSPAN": c.ip(47, b"\x10\0\x88\xbe" + bytes(12) + FRAME, *OUTER),
    "GTP-U": in_udp(2152, b"\x30\xff" + bytes(6) + PACKET),
    "GTP-U of 5G": in_udp(2152, b"\x34\xff" + bytes(9) + b"\x85\1\0\1\0" + PACKET),
    "VXLAN": in_udp(4789, b"\x08" + bytes(7) + FRAME),
    "Geneve": in_udp(6081, b"\1\0\x65\x58" + bytes(8) + FRAME),
    "L2TP": in_udp(1701, b"\0\2\0\1\0\1\xff\x03\0\x21" + PACKET),
    "TZSP": in_udp(37008, b"\1\0\0\1\0\x0a\1\0\1" + FRAME),
    "HEP": in_udp(9060, b"HEP3\0\0" + b"".join(hep_chunk(*each) for each in HEP.items())),
    "AH": c.ip(51, b"\x11\4" + bytes(22) + c.udp_header(DATA)),
    "ESP": c.ip(50, c.esp(17, c.udp_header(DATA))),
    "ESP with TCP": c.ip(50, c.esp(6, c.tcp_header(DATA, 1), icv=16)),
    "ESP in UDP": in_udp(4500, c.esp(4, PACKET)),
    "SCTP": c.ip(132, pack("!HH8xBBH12x", 5060, 5060, 0, 3, 16 + len(DATA)) + DATA),
}


@pytest.mark.parametrize("packet", TUNNELS.values(), ids=TUNNELS)
def test_tunnels(packet):
    assert [each[3:6] for each in read(c.pcap([packet]))] == [(A, B, DATA)]


@pytest.mark.parametrize("port", [1701, 2152, 4500, 4789, 6081, 37008])
def test_other_data_may_use_the_port_of_a_tunnel(port):
    rtp = b"\x80\0" + DATA
    assert data_of([in_udp(port, rtp), in_udp(port, b"")]) == [rtp, b""]


def test_what_is_not_read_is_counted():
    ciphered = c.ip(50, random.Random(1).randbytes(200))
    frames = [c.ethernet(ciphered), c.ethernet(bytes(28), b"\x08\x06"), FRAME[:20]]
    reader = PayloadReader(io.BytesIO(c.pcap(frames, link=1)), print)
    assert list(reader) == []
    assert reader.skipped == {"encrypted ESP": 1, "ARP": 1, "damaged or cut-off packets": 1}


def test_tunnels_end_at_their_limit():
    packets = [PACKET]
    for _ in range(limits.TUNNEL_DEPTH + 1):
        packets.append(c.ip(4, packets[-1]))
    assert data_of(packets[-2:]) == [DATA]


@pytest.mark.parametrize("ends", [(A, B), (A6, B6)])
def test_fragments_in_any_order_and_twice(ends):
    for seed in range(20):
        parts = c.fragments(DATA, 48, *ends)
        random.Random(seed).shuffle(parts)
        assert data_of(parts) == [DATA]
        assert data_of([each for each in parts for _ in "12"]) == [DATA]


def test_a_datagram_that_lost_a_fragment_gives_its_start():
    first, _, third = c.fragments(DATA, 80)
    [it] = read(c.pcap([first, third]))
    assert (it.frame, it.data, it.missing) == (1, DATA[:72], 128)


def test_an_identification_that_is_used_again_starts_another_datagram():
    other = DATA[::-1]
    assert data_of([c.fragments(DATA, 80)[0], *c.fragments(other, 80)]) == [DATA[:72], other]


def test_the_snap_length_shows_as_missing_bytes():
    found = read(c.pcap([PACKET, c.syn(0), c.tcp(DATA, 1), c.tcp(b"next", 201)], snap=100))
    assert [(len(each.data), each.missing) for each in found] == [(72, 128), (60, 140), (4, 0)]
    assert found[2].after_gap


@pytest.mark.parametrize("first", [1, 2**32 - 90])
@pytest.mark.parametrize("has_syn", [True, False])
def test_segments_that_are_reordered_repeated_and_overlapping(first, has_syn):
    for seed in range(20):
        chance = random.Random(seed)
        parts = [
            c.tcp(DATA[at : at + chance.randint(20, 50)], first + at) for at in range(0, 200, 20)
        ]
        parts += chance.sample(parts, 3)
        chance.shuffle(parts)
        found = read(c.pcap([c.syn(first - 1)] * has_syn + parts))
        assert b"".join(each.data for each in found) == DATA
        assert not any(each.after_gap for each in found[1:])


def test_data_after_a_lost_segment_keeps_its_frame():
    found = read(c.pcap([c.syn(0), c.tcp(b"ab", 1), c.tcp(b"ef", 5), c.tcp(b"gh", 7)]))
    assert [(each.frame, each.data, each.after_gap) for each in found[1:]] == [
        (3, b"ef", True),
        (4, b"gh", False),
    ]


@pytest.mark.parametrize(
    "later",
    [[c.syn(50), c.tcp(b"two", 51)], [c.tcp(b"two", 2**30)], [c.tcp(b"two", 101)]],
    ids=["new SYN", "far number", "same number"],
)
def test_ports_that_are_used_again(later):
    assert data_of([c.syn(100), c.tcp(b"one", 101), *later]) == [b"one", b"two"]


@pytest.mark.parametrize(
    "file",
    [c.pcap([PACKET] * 3), c.pcapng([(c.RAW, 6)], [(0, 0, PACKET)] * 3)],
    ids=["pcap", "pcapng"],
)
def test_a_file_that_is_cut_off_gives_what_it_holds(file):
    for lost in range(1, 240):
        warnings = []
        assert len(read(file[:-lost], warnings)) == 2
        assert warnings == ["the capture is cut off after frame 2; what comes before was read"]


def test_a_compressed_file_that_is_cut_off_gives_what_it_holds():
    chance, warnings = random.Random(1), []
    file = gzip.compress(c.pcap([c.udp(chance.randbytes(500)) for _ in range(20)]))
    assert len(read(file[:-800], warnings)) == 18
    assert "compressed file is cut off after frame 18" in warnings[0]


def test_a_damaged_length_is_not_believed():
    warnings = []
    assert len(read(c.pcap([PACKET]) + b"\xff" * 99, warnings)) == 1
    assert "damaged after frame 1" in warnings[0]


def test_another_kind_of_file_is_refused():
    with pytest.raises(DecodeError, match="not a pcap or pcapng file"):
        read(b"hello")
