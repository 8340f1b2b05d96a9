"""ESP, and the UDP and TCP inside it.

The input is a choice of algorithms, and packets in the clear with `_BETWEEN` between them. Each is
ciphered and signed here, as by a peer that has the keys, so that it passes the integrity check.
"""

from contextlib import suppress

import pytest
from fuzz.codec_rules import samples_of

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.ipsec import tcp, udp
from pyttcn.stdlib.ipsec.esp import Association
from pyttcn.stdlib.ipsec.transforms import transform_for

_BETWEEN = b"|ESP|"
WORDS = [_BETWEEN]
_SAMPLES = samples_of("ipsec/test_esp.py")
_CHOICES = [(*pair, host) for pair in _SAMPLES["ALGORITHMS"] for host in ("127.0.0.1", "::1")]


def seeds():
    for choice, (_, _, host) in enumerate(_CHOICES):
        datagram = udp.wrap(b"SIP/2.0 200 OK\r\n\r\n", (host, 1), (host, 2))
        inside = datagram + bytes([1, 2, 3, 4, 4, udp.PROTOCOL])
        packets = [number.to_bytes(4) + inside for number in (1, 1, 70, 2)]
        yield bytes([choice]) + _BETWEEN.join(packets)


def check(data):
    integrity, cipher, host = _CHOICES[sum(data[:1]) % len(_CHOICES)]
    keys = _SAMPLES["KEYS"]._replace(integrity=integrity, cipher=cipher)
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
        inside = inside[: len(inside) - len(inside) % transform_for(keys).alignment]
        padding = len(inside) - len(payload) - 2
        assert inside == payload + bytes([*range(1, padding + 1), padding, protocol])
        sealed = Association(256, keys).seal(payload, protocol, bytes)
        assert Association(256, keys).open(sealed) == (payload, protocol)
        with suppress(DecodeError):
            tcp.check(payload, *ends)
            assert payload[:4] == bytes([0, 1, 0, 2]) and len(payload) >= 20
        message = None
        with suppress(DecodeError):
            message = udp.unwrap(payload, *ends)
        if message is not None:
            assert payload[8:].startswith(message)
            assert udp.unwrap(udp.wrap(message, *ends), *ends) == message


def _protected(keys, number, inside):
    """Octets that fill no block of the cipher are left out."""
    transform = transform_for(keys)
    header, iv = (256).to_bytes(4) + number, bytes(transform.iv_size)
    return header + iv + transform.protect(header, iv, inside)
