"""ESP and the UDP inside it.

The input is a choice of algorithms, and packets in the clear with `_BETWEEN` between them. Each is
ciphered and signed here, as by a peer that has the keys, so that it passes the integrity check.
"""

import hmac
from contextlib import suppress
from itertools import product

import pytest
from cryptography.hazmat.primitives.ciphers import Cipher, modes
from fuzz.codec_rules import samples_of

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.ipsec import udp
from pyttcn.stdlib.ipsec.esp import Association

_BETWEEN = b"|ESP|"
WORDS = [_BETWEEN]
_CHOICES = list(
    product(
        ("hmac-md5-96", "hmac-sha-1-96"), ("null", "aes-cbc", "des-ede3-cbc"), ("127.0.0.1", "::1")
    )
)


def seeds():
    for choice, (_, _, host) in enumerate(_CHOICES):
        datagram = udp.wrap(b"SIP/2.0 200 OK\r\n\r\n", (host, 1), (host, 2))
        inside = datagram + bytes([1, 2, 3, 4, 4, udp.PROTOCOL])
        packets = [number.to_bytes(4) + inside for number in (1, 1, 70, 2)]
        yield bytes([choice]) + _BETWEEN.join(packets)


def check(data):
    integrity, cipher, host = _CHOICES[sum(data[:1]) % len(_CHOICES)]
    keys = samples_of("ipsec/test_esp.py")["KEYS"]._replace(integrity=integrity, cipher=cipher)
    receiver, ends, accepted = Association(256, keys), ((host, 1), (host, 2)), set()
    with pytest.raises(DecodeError):
        receiver.open(data)
    for clear in data[1:].split(_BETWEEN):
        number, inside = clear[:4], clear[4:]
        try:
            payload, protocol = receiver.open(_protected(keys, number, inside))
        except DecodeError:
            continue
        assert number not in accepted, "a replay passed"
        accepted.add(number)
        padding = len(inside) - len(payload) - 2
        assert inside == payload + bytes([*range(1, padding + 1), padding, protocol])
        sealed = Association(256, keys).seal(payload, protocol, bytes)
        assert Association(256, keys).open(sealed) == (payload, protocol)
        message = None
        with suppress(DecodeError):
            message = udp.unwrap(payload, *ends)
        if message is not None:
            assert payload[8:].startswith(message)
            assert udp.unwrap(udp.wrap(message, *ends), *ends) == message


def _protected(keys, number, inside):
    if algorithm := keys.for_ciphering():
        iv = bytes(algorithm.block_size // 8)
        whole = Cipher(algorithm, modes.CBC(iv)).encryptor().update(inside)
        inside = iv + whole + inside[len(whole) :]
    covered = (256).to_bytes(4) + number + inside
    digest, key = keys.for_integrity()
    return covered + hmac.digest(key, covered, digest)[:12]
