"""The digest computation of RFC 7616, with SIP's algorithms (RFC 8760, RFC 3310).

A password is bytes throughout: AKA's RES may hold any octet, zero too.
"""

import hashlib
import re
from collections.abc import Iterable, Mapping
from typing import Any

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.codec.syntax import quote, unquote

_HASHES = {"MD5": "md5", "SHA-256": "sha256", "SHA-512-256": "sha512_256", "AKAV1-MD5": "md5"}
_QOPS = frozenset({"auth", "auth-int"})
_QUOTED_IN_CREDENTIALS = frozenset(
    {"username", "realm", "nonce", "uri", "response", "cnonce", "opaque", "auts"}
)
_QUOTED_IN_CHALLENGE = frozenset({"realm", "nonce", "opaque", "qop", "domain"})

Fields = Mapping[str, str]
"""A challenge's or credentials' parameters: names in lower case, values without quotes."""


def hash_name(fields: Fields) -> str | None:
    """hashlib's name for the algorithm, or None if it is unknown."""
    return _HASHES.get(fields.get("algorithm", "MD5").upper().removesuffix("-SESS"))


def is_aka(fields: Fields) -> bool:
    return fields.get("algorithm", "").upper().startswith("AKAV1-")


def is_session(fields: Fields) -> bool:
    return fields.get("algorithm", "").lower().endswith("-sess")


def offered_qops(challenge: Fields) -> list[str]:
    return re.findall(r"[^,\s]+", challenge.get("qop", "").lower())


def new_challenge(realm: str, nonce: str, algorithm: str, qop: str) -> Fields:
    fields = {"realm": realm, "nonce": nonce, "algorithm": algorithm}
    fields |= {"qop": qop} if qop else {}
    if hash_name(fields) is None:
        raise PluginError(f"not supported: the digest algorithm {algorithm}")
    if set(offered_qops(fields)) - _QOPS:
        raise PluginError(f"not supported: the qop {qop}")
    return fields


def is_answerable(challenge: Fields) -> bool:
    has_qop = "qop" not in challenge or not _QOPS.isdisjoint(offered_qops(challenge))
    return has_qop and {"realm", "nonce"} <= challenge.keys() and hash_name(challenge) is not None


def digest(fields: Fields, *parts: str | bytes) -> str:
    data = b":".join(p if isinstance(p, bytes) else p.encode(errors="replace") for p in parts)
    return hashlib.new(hash_name(fields) or "", data, usedforsecurity=False).hexdigest()


def response(credentials: Fields, user: str, password: bytes, method: str, body: bytes) -> str:
    """The `response` that belongs to the other parameters (RFC 7616 clause 3.4.1)."""
    nonce, qop = credentials["nonce"], credentials.get("qop")
    secret = digest(credentials, user, credentials["realm"], password)
    if is_session(credentials):
        secret = digest(credentials, secret, nonce, credentials["cnonce"])
    request = [method, credentials["uri"]]
    if qop is not None and qop.lower() == "auth-int":
        request.append(digest(credentials, body))
    protection = [] if qop is None else [credentials["nc"], credentials["cnonce"], qop]
    return digest(credentials, secret, nonce, *protection, digest(credentials, *request))


def read_fields(parameters: Iterable[Mapping[str, Any]]) -> dict[str, str]:
    return {each["id"].lower(): unquote(each.get("paramValue", "")) for each in parameters}


def write_credentials(fields: Fields) -> dict[str, Any]:
    return {"digestResponse": _write(fields, _QUOTED_IN_CREDENTIALS)}


def write_challenge(fields: Fields) -> dict[str, Any]:
    return {"digestCln": _write(fields, _QUOTED_IN_CHALLENGE)}


def _write(fields: Fields, quoted: frozenset[str]) -> list[dict[str, str]]:
    return [
        {"id": name, "paramValue": quote(text) if name in quoted else text}
        for name, text in fields.items()
    ]
