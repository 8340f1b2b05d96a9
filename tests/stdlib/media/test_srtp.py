"""SRTP by the test vectors of RFC 3711, and its keys in SDP. tests/peers has real phones."""

import struct

import pytest

from pyttcn.stdlib.media import sdes
from pyttcn.stdlib.media.streams.agreement import Key
from pyttcn.stdlib.media.streams.srtp import Context, CounterMode, derive

SECRET = bytes.fromhex("E1F97A0D3E018BE0D64FA32C06DE4139 0EC675AD498AFEEBB6960B3AABE6")
KEY = Key(sdes.SUITES[0], SECRET)
INLINE = "inline:" + "A" * 40


def packet(number):
    return struct.pack("!BBHII", 0x80, 0, number % 65536, 0, 7) + b"some audio"


def test_the_key_stream_of_appendix_b2():
    key, salt = "2B7E151628AED2A6ABF7158809CF4F3C", "F0F1F2F3F4F5F6F7F8F9FAFBFCFD"
    stream = CounterMode(bytes.fromhex(key), bytes.fromhex(salt)).apply(bytes(40), 0, 0)
    assert stream == bytes.fromhex(
        "E03EAD0935C95E80E166B16DD92B4EB4 D23513162B02D0F72A43A2FE4A5F97AB 41E95B3BB0A2E8DD"
    )


def test_the_session_keys_of_appendix_b3():
    assert derive(SECRET, 0, 16).hex().upper() == "C61E7A93744F39EE10734AFE3FF7A087"
    assert derive(SECRET, 1, 20).hex().upper() == "CEBE321F6FF7716B6FD4AB49AF256A156D38BAA4"
    assert derive(SECRET, 2, 14).hex().upper() == "30CBBC08863D8C85D49DB34A9AE1"


def test_packets_may_be_reordered_across_the_rollover_but_not_replayed():
    sender, receiver = Context(KEY), Context(KEY)
    sent = {n: sender.protect(packet(n)) for n in range(65530, 65800)}
    assert Context(KEY).unprotect(sent[65536]) is None  # The rollover counter is authenticated.
    for number in (65530, 65537, 65535, 65536, 65799):
        assert receiver.unprotect(sent[number]) == packet(number)
    assert receiver.unprotect(sent[65537]) == b""


@pytest.mark.parametrize("way", ["", "_report"])
def test_no_changed_or_shortened_packet_is_taken(way):
    data = getattr(Context(KEY), f"protect{way}")(packet(1))
    unprotect = getattr(Context(KEY), f"unprotect{way}")
    assert b"audio" not in data
    for at in range(len(data)):
        assert unprotect(data[:at] + bytes([data[at] ^ 1]) + data[at + 1 :]) is None
        assert unprotect(data[:at]) is None
    assert unprotect(data) == packet(1)


@pytest.mark.parametrize(
    ("rest", "identifiers"),
    [
        (INLINE, [b""]),
        (f"{INLINE}|2^20", [b""]),
        (f"{INLINE}|1048576|1:4 WSH=64 -x", [b"\0\0\0\1"]),
        (f"{INLINE}|1:1;{INLINE}|2:1", [b"\1", b"\2"]),
        (f"{INLINE}|256:1", None),
        (f"{INLINE} UNENCRYPTED_SRTP", None),
        (f"{INLINE} KDR=1", None),
        (INLINE[:-4], None),
        ("", None),
    ],
)
def test_a_crypto_line_is_used_only_if_all_of_it_is_understood(rest, identifiers):
    found = sdes.read(f"1 {KEY.suite} {rest}")
    assert (found and [each.identifier for each in found.keys]) == identifiers
