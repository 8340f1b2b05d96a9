"""Answers challenges (RFC 3261 clause 22, RFC 7616, RFC 8760, RFC 3310)."""

import base64
import binascii
from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple

from pyttcn.stdlib.sip.authentication import digest
from pyttcn.stdlib.sip.authentication.aka import Algorithm
from pyttcn.stdlib.sip.codec.bodies import body_bytes
from pyttcn.stdlib.sip.codec.start_lines import method_name
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.codec.uris import write_uri
from pyttcn.stdlib.sip.dialog.state import Attempt, DialogSet
from pyttcn.stdlib.sip.recent import Recent

_ANSWERED_IN = {"wwwAuthenticate": "authorization", "proxyAuthenticate": "proxyAuthorization"}
_FIELD_NAMES = {"authorization": "AUTHORIZATION_E", "proxyAuthorization": "PROXY_AUTHORIZATION_E"}
_MOST_CHALLENGES = 4

Realm = tuple[str, str]
"""The header field that credentials go in, and the realm's name."""


class Session(NamedTuple):
    """A challenge that later requests of the dialog go on answering."""

    challenge: digest.Fields
    password: bytes | None
    """None when the network failed AKA's check: the response is then empty."""
    auts: bytes | None = None


class Credentials:
    def __init__(self, token: Callable[[int], str]) -> None:
        self.user: str | None = None
        self.password: str | None = None
        self.aka: Algorithm | None = None
        self.sqn = 0
        """The highest AKA sequence number accepted."""
        self._token = token

    @cached_property
    def _counts(self) -> Recent[str, int]:
        return Recent(64)

    def answerable(self, attempt: Attempt, response: Record) -> dict[Realm, digest.Fields]:
        """For each realm its first usable challenge, unless it has refused our password."""
        found: dict[Realm, digest.Fields] = {}
        if self.user is None or attempt.challenges >= _MOST_CHALLENGES:
            return found
        for asked_in, field in _ANSWERED_IN.items():
            for each in response["msgHeader"].get(asked_in, {}).get("challenges", ()):
                challenge = digest.read_fields(each.get("digestCln", ()))
                if self._can_answer(challenge):
                    realm = field, challenge["realm"]
                    if realm not in attempt.realms or challenge.get("stale", "").lower() == "true":
                        found.setdefault(realm, challenge)
        return found

    def _can_answer(self, challenge: digest.Fields) -> bool:
        if not digest.is_answerable(challenge):
            return False
        if digest.is_aka(challenge):
            return self.aka is not None and len(_octets(challenge["nonce"])) >= 32
        return self.password is not None

    def accept(self, dialogs: DialogSet, attempt: Attempt, response: Record) -> None:
        sessions = dialogs.sessions = dialogs.sessions or {}
        for realm, challenge in self.answerable(attempt, response).items():
            session = sessions[realm] = self._session(challenge)
            # A challenge that we refuse has not tried our password, so another may follow.
            if session.auts is None and session.password is not None:
                attempt.realms += (realm,)
        attempt.challenges += 1

    def _session(self, challenge: digest.Fields) -> Session:
        if self.aka is None or not digest.is_aka(challenge):
            return Session(challenge, (self.password or "").encode(errors="replace"))
        nonce = _octets(challenge["nonce"])
        opened = self.aka.open_autn(nonce[:16], nonce[16:32])
        if opened is None:
            return Session(challenge, None)  # TS 24.229 clause 5.1.1.5.3
        if opened[0] <= self.sqn:
            return Session(challenge, b"", self.aka.auts(nonce[:16], self.sqn))
        self.sqn = opened[0]
        return Session(challenge, opened[1].res)

    def sign(self, dialogs: DialogSet, request: Record, *, keep_given: bool = False) -> Record:
        """Add credentials for each realm that has challenged the dialog."""
        signed: dict[str, Record] = {}
        for (field, _), session in (dialogs.sessions or {}).items():
            if not (keep_given and field in request["msgHeader"]):
                header = signed.setdefault(field, {"fieldName": _FIELD_NAMES[field], "body": []})
                header["body"].append(digest.write_credentials(self._fields(session, request)))
        return {**request, "msgHeader": {**request["msgHeader"], **signed}}

    def _fields(self, session: Session, request: Record) -> digest.Fields:
        challenge, user = session.challenge, self.user or ""
        realm, nonce = challenge["realm"], challenge["nonce"]
        uri = write_uri(request["requestLine"]["requestUri"])
        fields = {"username": user, "realm": realm, "nonce": nonce, "uri": uri}
        fields |= {name: challenge[name] for name in ("algorithm", "opaque") if name in challenge}
        if challenge.get("userhash", "").lower() == "true":  # RFC 7616 clause 3.4.4
            fields |= {"username": digest.digest(fields, user, realm), "userhash": "true"}
        if qops := digest.offered_qops(challenge):
            self._counts.add(nonce, self._counts.get(nonce, 0) + 1)
            fields["qop"] = "auth" if "auth" in qops else "auth-int"
            fields["nc"] = f"{self._counts[nonce]:08x}"
        if qops or digest.is_session(challenge):
            fields["cnonce"] = self._token(64)
        if session.auts is not None:
            fields["auts"] = base64.b64encode(session.auts).decode()
        fields["response"] = ""
        if session.password is not None:
            method, body = method_name(request), body_bytes(request)
            fields["response"] = digest.response(fields, user, session.password, method, body)
        return fields


def follow_next_nonce(dialogs: DialogSet, headers: Record) -> None:
    """RFC 7616 clause 3.5. With AKA a new nonce is a new password, so it needs a challenge."""
    nonce = digest.read_fields(headers["authenticationInfo"]["ainfo"]).get("nextnonce")
    for realm, session in (dialogs.sessions or {}).items():
        if nonce and realm[0] == "authorization" and not digest.is_aka(session.challenge):
            assert dialogs.sessions is not None
            dialogs.sessions[realm] = Session(
                {**session.challenge, "nonce": nonce}, session.password
            )


def _octets(nonce: str) -> bytes:
    try:
        return base64.b64decode(nonce)
    except (binascii.Error, ValueError):
        return b""
