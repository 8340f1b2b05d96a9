"""Digest in HTTP's headers (RFC 7616). The computation is the SIP library's. No I/O."""

import re

from pyttcn.stdlib.http.messages import Record, body_of, header_lines, origin_form
from pyttcn.stdlib.sip.authentication import digest

_TOKEN = r"[-!#$%&'*+.^_`|~0-9A-Za-z]++"
# auth-scheme, or auth-param = token BWS "=" BWS ( token / quoted-string ); RFC 9110 clause 11
_ITEM = re.compile(rf'({_TOKEN})(?:[ \t]*+=[ \t]*+("(?:[^"\\]|\\.)*+"|[^,\s]*+))?')


def _read(line: str) -> list[dict[str, str]]:
    """The parameters of each Digest among the schemes of a line."""
    schemes: list[tuple[str, list[Record]]] = []
    for found in _ITEM.finditer(line):
        if found[2] is None:
            schemes.append((found[1].lower(), []))
        elif schemes:
            schemes[-1][1].append({"id": found[1], "paramValue": found[2]})
    return [digest.read_fields(parameters) for name, parameters in schemes if name == "digest"]


def _write(written: Record) -> str:
    (parameters,) = written.values()
    return ", ".join(f"{each['id']}={each['paramValue']}" for each in parameters)


def write_challenge(fields: digest.Fields) -> str:
    return f"Digest {_write(digest.write_challenge(fields))}"


def write_credentials(fields: digest.Fields) -> str:
    return f"Digest {_write(digest.write_credentials(fields))}"


def given_in(request: Record) -> dict[str, str]:
    lines = header_lines(request["headers"], "authorization")
    return next((fields for line in lines for fields in _read(line)), {})


def challenge_in(response: Record) -> dict[str, str]:
    """The first one that can be answered."""
    lines = header_lines(response["headers"], "www-authenticate")
    for fields in (fields for line in lines for fields in _read(line)):
        if digest.is_answerable(fields):
            return fields if response["status"] == 401 else {}
    return {}


def answer(
    request: Record, challenge: digest.Fields, user: str, password: bytes, cnonce: str
) -> dict[str, str]:
    fields = {"username": user, "realm": challenge["realm"], "nonce": challenge["nonce"]}
    fields["uri"] = origin_form(request["target"])
    fields |= {name: challenge[name] for name in ("algorithm", "opaque") if name in challenge}
    if qops := digest.offered_qops(challenge):
        fields |= {"qop": "auth" if "auth" in qops else "auth-int", "nc": "00000001"}
    if qops or digest.is_session(challenge):
        fields["cnonce"] = cnonce
    response = digest.response(fields, user, password, request["method"], body_of(request))
    return {**fields, "response": response}


def proof(given: digest.Fields, user: str, password: bytes, response: Record) -> str:
    """`rspauth`: the same digest with no method, over the response's body (clause 3.5)."""
    return digest.response(given, user, password, "", body_of(response))


def write_proof(given: digest.Fields, rspauth: str) -> str:
    echoed = {name: given[name] for name in ("qop", "cnonce", "nc") if name in given}
    return f'rspauth="{rspauth}", {_write(digest.write_credentials(echoed))}'.removesuffix(", ")


def proof_in(response: Record) -> str | None:
    line = ", ".join(header_lines(response["headers"], "authentication-info"))
    return _read(f"Digest {line}")[0].get("rspauth")
