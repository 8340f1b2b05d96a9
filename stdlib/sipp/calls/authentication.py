"""Credentials for `[authentication]`, laid out as SIPp does, and the check of `verifyauth`."""

import base64
import binascii
import re
from collections.abc import Mapping
from typing import NamedTuple

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.authentication import digest
from pyttcn.stdlib.sipp.calls.messages import Message
from pyttcn.stdlib.sipp.reading.keywords import to_bytes, to_text

_PARAMETER = re.compile(r'(?<![\w-])([\w-]++)\s*+=\s*+(?:"([^"]*+)"|([^\s,"]*+))')


class Challenge(NamedTuple):
    header: bytes
    """The name of the one that answers it."""
    fields: dict[str, str]


def challenge_in(response: Message) -> Challenge | str:
    """Or else what is wrong with it."""
    text = response.header(b"proxy-authenticate:") or response.header(b"www-authenticate:")
    if not text:
        return f"{response.label} has neither WWW-Authenticate nor Proxy-Authenticate"
    header = b"Authorization" if response.status == 401 else b"Proxy-Authorization"
    return Challenge(header, _fields(text))


def _fields(text: bytes) -> dict[str, str]:
    """Of several with one name the first, and so those of the first challenge."""
    found = _PARAMETER.findall(to_text(text)) if b"digest" in text.lower() else []
    return {name.lower(): quoted or plain for name, quoted, plain in reversed(found)}


def credentials(
    challenge: Challenge, given: Mapping[str, bytes], request: Message, uri: str, nc: int, salt: int
) -> bytes:
    """`given` has the parameters of the keyword."""
    asked = challenge.fields
    if not digest.is_answerable(asked):
        raise PluginError("[authentication] needs a Digest challenge that pyttcn can answer")
    fields = {"realm": asked["realm"]}
    if qops := digest.offered_qops(asked):
        qop = "auth-int" if "auth-int" in qops else "auth"
        fields |= {"cnonce": f"{salt:x}", "nc": f"{nc:08x}", "qop": qop}
    fields |= {"uri": uri, "nonce": asked["nonce"], "response": ""}
    fields["algorithm"] = asked.get("algorithm", "MD5")
    if digest.is_session(fields):
        fields.setdefault("cnonce", f"{salt:x}")
    if asked.get("opaque"):
        fields["opaque"] = asked["opaque"]
    user = to_text(given["username"])
    password = _aka_result(asked["nonce"], given) if digest.is_aka(asked) else given["password"]
    method = to_text(request.method)
    fields["response"] = digest.response(fields, user, password, method, request.body)
    written = (
        f"{name}={text}" if name in ("nc", "qop", "algorithm") else f'{name}="{text}"'
        for name, text in {"username": user, **fields}.items()
    )
    return challenge.header + b": Digest " + to_bytes(",".join(written))


def _aka_result(nonce: str, given: Mapping[str, bytes]) -> bytes:
    from pyttcn.stdlib.sip.authentication.milenage import Milenage

    try:
        octets = base64.b64decode(nonce + "==")
    except (binascii.Error, ValueError):
        octets = b""
    if len(octets) < 32:
        raise PluginError("the nonce of the AKA challenge does not hold RAND and AUTN")
    key, operator = given["aka_K"] or given["password"], given["aka_OP"]
    milenage = Milenage(key[:16].ljust(16, b"\0"), op=operator[:16].ljust(16, b"\0"))
    opened = milenage.open_autn(octets[:16], octets[16:32])
    if opened is None:
        raise PluginError("the MAC of the AKA challenge does not fit aka_K and aka_OP")
    return opened[1].res


def is_authorized(request: Message, user: bytes, password: bytes) -> bool:
    fields = _fields(request.header(b"authorization:"))
    if not fields.get("cnonce"):
        fields.pop("qop", None)
    if digest.hash_name(fields) is None or digest.is_aka(fields) or "response" not in fields:
        return False
    fields = dict.fromkeys(("realm", "nonce", "uri", "nc", "cnonce"), "") | fields
    method = to_text(request.method)
    right = digest.response(fields, to_text(user), password, method, request.body)
    return right == fields["response"]
