"""Checks credentials against the challenge that asked for them."""

import base64
import hmac

from pyttcn.stdlib.sip.authentication import digest
from pyttcn.stdlib.sip.authentication.aka import Algorithm
from pyttcn.stdlib.sip.codec.bodies import body_bytes
from pyttcn.stdlib.sip.codec.headers import BY_FIELD
from pyttcn.stdlib.sip.codec.start_lines import method_name
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.recent import Recent


def credentials_for(request: Record, challenge: digest.Fields, field: str) -> digest.Fields | None:
    for each in request["msgHeader"].get(field, {}).get("body", ()):
        fields = digest.read_fields(each.get("digestResponse", ()))
        if fields.get("realm") == challenge.get("realm"):
            return fields
    return None


def fault(
    request: Record,
    field: str,
    challenge: digest.Fields,
    user: str,
    password: bytes,
    counts: Recent[str, int],
) -> str:
    """What is wrong with the field's credentials, or nothing. `counts` has each nonce's last."""
    given = credentials_for(request, challenge, field)
    if given is None:
        realm = challenge.get("realm")
        return f"there are no credentials for the realm {realm} in {BY_FIELD[field].name}"
    content = method_name(request), body_bytes(request)
    return fault_in(given, content, challenge, user, password, counts)


def fault_in(
    given: digest.Fields,
    content: tuple[str, bytes],
    challenge: digest.Fields,
    user: str,
    password: bytes,
    counts: Recent[str, int],
) -> str:
    """The same for the credentials of any protocol. `content` is the method and the body."""
    if problem := _fault_in_form(given, challenge, user):
        return problem
    wanted = digest.response(given, user, password, *content)
    if not hmac.compare_digest(wanted.encode(), given["response"].encode(errors="replace")):
        return "the response is not the one that the password gives"
    if "qop" in given:
        count, last = int(given["nc"], 16), counts.get(given["nonce"], 0)
        if count <= last:
            return f"the nonce count {given['nc']} is not above the last one, {last:08x}"
        counts.add(given["nonce"], count)
    return ""


def _fault_in_form(given: digest.Fields, challenge: digest.Fields, user: str) -> str:
    needed = ["username", "nonce", "uri", "response"]
    needed += ["qop", "nc", "cnonce"] if "qop" in challenge or "qop" in given else []
    needed += ["cnonce"] if digest.is_session(challenge) else []
    for name in needed:
        if not given.get(name):
            return f"the credentials have no {name}"
    algorithm, asked = given.get("algorithm", "MD5"), challenge.get("algorithm", "MD5")
    if algorithm.upper() != asked.upper():
        return f"the algorithm is {algorithm}, not {asked}"
    if given.get("userhash", "").lower() == "true":
        user = digest.digest(given, user, given["realm"])
    if given["username"] != user:
        return f"the username is {given['username']}, not {user}"
    for name in ("nonce", "opaque"):
        if name in challenge and given.get(name) != challenge[name]:
            return f"the {name} is not the challenge's"
    if "qop" in given:
        if given["qop"].lower() not in digest.offered_qops(challenge):
            return f"the qop {given['qop']} was not offered"
        if len(given["nc"]) != 8 or given["nc"].lower().strip("0123456789abcdef"):
            return f"the nonce count {given['nc']} is not 8 hexadecimal digits"
    return ""


def resynchronised(request: Record, challenge: digest.Fields, aka: Algorithm) -> int | None:
    """The subscriber's SQN, if the request holds an AUTS that is right (RFC 3310 clause 3.4)."""
    given = credentials_for(request, challenge, "authorization") or {}
    try:
        rand = base64.b64decode(challenge["nonce"])[:16]
        auts = base64.b64decode(given.get("auts", ""))
    except ValueError:
        return None
    return aka.open_auts(rand, auts) if len(auts) == 14 else None
