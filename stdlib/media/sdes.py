"""SRTP keys in SDP: the attribute `crypto` (RFC 4568)."""

import re
from base64 import b64decode, b64encode
from typing import NamedTuple

from pyttcn.stdlib.media.streams.agreement import Key
from pyttcn.stdlib.sdp.attributes import Record

SUITES = ("AES_CM_128_HMAC_SHA1_80", "AES_CM_128_HMAC_SHA1_32")
SECRET_SIZE = 30
_MOST_KEYS = 8

# "inline:" key-salt ["|" lifetime] ["|" mki-value ":" mki-length]
_key = re.compile(
    r"(?i:inline):([A-Za-z0-9+/]{40})(?:\|(?:2\^)?[0-9]+)?(?:\|([0-9]{1,40}):([0-9]{1,3}))?"
).fullmatch


class Crypto(NamedTuple):
    tag: str
    keys: tuple[Key, ...]

    @property
    def suite(self) -> str:
        return self.keys[0].suite


def is_crypto(line: Record) -> bool:
    return "unknown" in line and line["unknown"]["name"] == "crypto"


def usable_in(media: Record) -> list[Crypto]:
    lines = (
        e["unknown"].get("attr_value", "") for e in media.get("attributes", ()) if is_crypto(e)
    )
    return [each for each in map(read, lines) if each]


def read(text: str) -> Crypto | None:
    """None if it is malformed, or asks for something that is not implemented."""
    words = text.split()
    if len(words) < 3 or not re.fullmatch("[0-9]{1,9}", words[0]) or words[1].upper() not in SUITES:
        return None
    # Clause 6.3: only a parameter that begins with a dash, and the window hint, may be ignored.
    if not all(each.upper().startswith(("-", "WSH=", "KDR=0")) for each in words[3:]):
        return None
    keys = []
    for found in map(_key, words[2].split(";")[:_MOST_KEYS]):
        if not found or int(found[2] or 0) >> 8 * int(found[3] or 0) or int(found[3] or 0) > 128:
            return None
        identifier = int(found[2] or 0).to_bytes(int(found[3] or 0))
        keys.append(Key(words[1].upper(), b64decode(found[1]), identifier))
    return Crypto(words[0], tuple(keys))


def attribute(tag: str, key: Key) -> Record:
    value = f"{tag} {key.suite} inline:{b64encode(key.secret).decode()}"
    return {"unknown": {"name": "crypto", "attr_value": value}}
