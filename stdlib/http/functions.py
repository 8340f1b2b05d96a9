"""The external functions of HTTP, where each is described."""

from typing import Any

from pyttcn.interpreter.plugin import (
    Matcher,
    PluginError,
    Reference,
    Type,
    environment,
    trusted,
    with_types,
)
from pyttcn.stdlib.http import credentials
from pyttcn.stdlib.http.messages import Record, body_of, header, origin_form, with_header
from pyttcn.stdlib.sip.authentication import digest, server
from pyttcn.stdlib.sip.recent import Recent

LISTENING = "http addresses"
"""The key under which a side shares the addresses that it has listened at."""


class _Authority:
    """What the servers of one side remember."""

    def __init__(self) -> None:
        self.challenges: Recent[str, digest.Fields] = Recent(1024)
        self.counts: Recent[str, int] = Recent(4096)
        self.admitted: Recent[str, tuple[str, bytes]] = Recent(1024)
        """The user and password behind each Authorization that has passed."""


def _authority() -> _Authority:
    authority: _Authority = environment().shared.setdefault("http authority", _Authority())
    return authority


def _token() -> str:
    return environment().random.randbytes(16).hex()


def f_http_header(headers: list[Record], name: str) -> str:
    return header(headers, name)


def f_http_challenge(realm: str, algorithm: str, qop: str, nonce: str) -> Record:
    fields = digest.new_challenge(realm, nonce or _token(), algorithm, qop)
    _authority().challenges.add(fields["nonce"], fields)
    response = {"status": 401, "reason": "", "headers": []}
    return with_header(response, "WWW-Authenticate", credentials.write_challenge(fields))


def f_http_answers_challenge(request: Record, realm: str) -> bool:
    challenge = _authority().challenges.get(f_http_credential(request, "nonce"))
    return challenge is not None and challenge["realm"] == realm


def f_http_credential(request: Record, name: str) -> str:
    return credentials.given_in(request).get(name.lower(), "")


def f_http_challenge_field(response: Record, name: str) -> str:
    return credentials.challenge_in(response).get(name.lower(), "")


def fx_last_bound() -> str:
    addresses: list[str] = environment().shared.get(LISTENING, [])
    if not addresses:
        raise PluginError("the port http has no HTTP adapter")
    return addresses[-1]


def fx_silence(awaited: str, seconds: float) -> str:
    addresses = ", ".join(environment().shared.get(LISTENING, ()))
    where = f"; this side has listened at {addresses}" if addresses else ""
    return f"no {awaited} within {seconds:g} s{where}"


def fx_credentials_fault(request: Record, user: str, password: bytes) -> str:
    authority, given = _authority(), credentials.given_in(request)
    challenge = authority.challenges.get(given.get("nonce", ""))
    if challenge is None:
        return "it answers no challenge of ours"
    if given.get("realm") != challenge["realm"]:
        return f"the realm is not {challenge['realm']}"
    if origin_form(given.get("uri", "")) != origin_form(request["target"]):  # clause 3.4.6
        return "the uri of the credentials is not the request's target"
    content = request["method"], body_of(request)
    fault = server.fault_in(given, content, challenge, user, password, authority.counts)
    if not fault:
        authority.admitted.add(header(request["headers"], "authorization"), (user, password))
    return fault


def fx_with_proof(request: Record, response: Record) -> Record:
    given = credentials.given_in(request)
    secrets = _authority().admitted.pop(header(request["headers"], "authorization"), None)
    if secrets is None or credentials.proof_in(response) is not None:
        return response
    rspauth = credentials.proof(given, *secrets, response)
    return with_header(response, "Authentication-Info", credentials.write_proof(given, rspauth))


def fx_authorize(
    request: Record, response: Record, user: str, password: bytes, auts: str
) -> Record:
    challenge = credentials.challenge_in(response)
    if not challenge:
        raise PluginError("the response is no 401 with a digest challenge that can be answered")
    fields = credentials.answer(request, challenge, user, password, _token())
    fields |= {"auts": auts} if auts else {}
    return with_header(request, "Authorization", credentials.write_credentials(fields))


def fx_is_proof_right(request: Record, response: Record, password: bytes) -> bool:
    given, rspauth = credentials.given_in(request), credentials.proof_in(response)
    return rspauth in (None, credentials.proof(given, given["username"], password, response))


def _documents(body: Any) -> list[str | bytes]:
    return list(body.values()) if isinstance(body, dict) else []


@trusted
@with_types
def mw_http_xml(template: Any, of: Type) -> Matcher:
    from pyttcn.stdlib.xml.typed_documents import LikeXml

    return LikeXml(template, of, _documents)


@with_types
def f_http_xml(body: Any, result: Reference, of: Type) -> bool:
    from pyttcn.stdlib.xml.typed_documents import decode_first

    return decode_first(_documents(body), result, of)
