from itertools import product
from random import Random

import pytest

from pyttcn.interpreter.plugin import DecodeError, PluginError
from pyttcn.stdlib.ipsec import tcp, udp
from pyttcn.stdlib.ipsec.esp import Association, DuplicateError
from pyttcn.stdlib.ipsec.keys import Keys

KEYS = Keys("hmac-sha-1-96", "aes-cbc", bytes(range(16)), bytes(range(16, 32)))

COMBINED = [("null", "aes-gcm"), ("aes-gmac", "null")]
ALGORITHMS = [
    *product(("hmac-md5-96", "hmac-sha-1-96"), ("null", "aes-cbc", "des-ede3-cbc")),
    *COMBINED,
]


def sealed(keys, *payloads):
    sender, random = Association(256, keys), Random(1)
    return [sender.seal(each, 17, random.randbytes) for each in payloads]


@pytest.mark.parametrize(("integrity", "cipher"), ALGORITHMS)
def test_every_length_survives(integrity, cipher):
    keys = KEYS._replace(integrity=integrity, cipher=cipher)
    payloads = [b"x" * size for size in range(40)]
    receiver, packets = Association(256, keys), sealed(keys, *payloads)
    assert [receiver.open(each) for each in packets] == [(each, 17) for each in payloads]
    assert (payloads[-1] in packets[-1]) == (cipher == "null")


@pytest.mark.parametrize(("integrity", "cipher"), [KEYS[:2], *COMBINED])
def test_no_changed_or_cut_packet_passes_or_moves_the_window(integrity, cipher):
    keys = KEYS._replace(integrity=integrity, cipher=cipher)
    (packet,), receiver = sealed(keys, b"hello"), Association(256, keys)
    for index in range(len(packet)):
        with pytest.raises(DecodeError, match="integrity check"):
            receiver.open(packet[:index] + bytes([packet[index] ^ 1]) + packet[index + 1 :])
        with pytest.raises(DecodeError):
            receiver.open(packet[:index])
    assert receiver.open(packet) == (b"hello", 17)


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"ik": bytes(16)}, "key IK"),
        ({"integrity": "hmac-md5-96"}, "key IK or the algorithm"),
        ({"ck": bytes(16)}, "key CK"),
        ({"cipher": "null"}, "key CK or the algorithm"),
    ],
)
def test_a_wrong_key_is_named(change, words):
    with pytest.raises(DecodeError, match=words):
        Association(256, KEYS).open(*sealed(KEYS._replace(**change), b"x" * 32))


@pytest.mark.parametrize(("integrity", "cipher"), COMBINED)
@pytest.mark.parametrize("key", ["ck", "ik"])
def test_both_keys_go_into_the_salt(integrity, cipher, key):
    keys = KEYS._replace(integrity=integrity, cipher=cipher)
    with pytest.raises(DecodeError, match="key CK or IK"):
        Association(256, keys).open(*sealed(keys._replace(**{key: bytes(16)}), b"x"))


@pytest.mark.parametrize(
    "pair", ["null null", "null aes-cbc", "aes-gmac aes-cbc", "hmac-md5-96 aes-gcm"]
)
def test_algorithms_that_do_not_go_together(pair):
    with pytest.raises(PluginError, match="cannot go with"):
        Association(256, Keys(*pair.split(), KEYS.ik, KEYS.ck))


def test_the_replay_window():
    packets, receiver = [b"", *sealed(KEYS, *[b"x"] * 70)], Association(256, KEYS)
    receiver.open(packets[70])
    receiver.open(packets[7])
    with pytest.raises(DecodeError, match="6 is behind the replay window"):
        receiver.open(packets[6])
    with pytest.raises(DuplicateError):
        receiver.open(packets[7])
    with pytest.raises(DecodeError, match="sequence number 7 again"):
        receiver.open(sealed(KEYS, *[b"y"] * 7)[-1])


@pytest.mark.parametrize(
    ("spi", "change"), [(255, {}), (1 << 32, {}), (256, {"ik": b""}), (256, {"cipher": "rc4"})]
)
def test_a_wrong_set_up(spi, change):
    with pytest.raises(PluginError):
        Association(spi, KEYS._replace(**change))


@pytest.mark.parametrize("host", ["127.0.0.1", "::1"])
def test_the_udp_header(host):
    ends = (host, 1), (host, 2)
    datagram = udp.wrap(b"odd", *ends)
    assert udp.unwrap(datagram, *ends) == b"odd"
    with pytest.raises(DecodeError, match="checksum"):
        udp.unwrap(datagram[:-1] + b"?", *ends)
    with pytest.raises(DecodeError, match="from port 1 to 2, but its association is from 2 to 1"):
        udp.unwrap(datagram, *reversed(ends))
    for size in range(len(datagram)):
        with pytest.raises(DecodeError):
            udp.unwrap(datagram[:size], *ends)


@pytest.mark.parametrize(("host", "checksum"), [("127.0.0.1", "3fd5"), ("::1", "3dd6")])
def test_the_tcp_header(host, checksum):
    ends = (host, 1), (host, 2)
    segment = bytes.fromhex(f"0001 0002 00000007 00000000 5002 ffff {checksum} 0000") + b"r"
    tcp.check(segment, *ends)
    with pytest.raises(DecodeError, match="checksum"):
        tcp.check(segment[:-1] + b"?", *ends)
    with pytest.raises(DecodeError, match="from port 1 to 2, but its association is from 2 to 1"):
        tcp.check(segment, *reversed(ends))
    with pytest.raises(DecodeError, match="claims 60 of 21"):
        tcp.check(segment[:12] + b"\xf0" + segment[13:], *ends)
    for size in range(len(segment)):
        with pytest.raises(DecodeError):
            tcp.check(segment[:size], *ends)
