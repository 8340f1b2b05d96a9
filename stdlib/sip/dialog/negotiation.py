"""Which session description is an offer and which an answer (RFC 6337 table 1).

Only a completed exchange changes the session. A refused or failed request leaves it as it was.
"""

from typing import NamedTuple

from pyttcn.stdlib.sip.dialog.session import NO_SESSION, Exchange, Request, Session
from pyttcn.stdlib.sip.fields import Identity

NEGOTIATING = frozenset({"INVITE", "ACK", "PRACK", "UPDATE"})


class Offer(NamedTuple):
    request: Request
    """The request that it came in, or in a response to."""
    sdp: str
    is_given: bool = False
    answered_by: str = ""
    """ACK or PRACK, if it came in a response."""


class Invite:
    """An INVITE that has had no final response."""

    __slots__ = ("before", "has_body", "is_settled", "shown")

    def __init__(self, before: Session, has_body: bool) -> None:
        self.before = before
        self.has_body = has_body
        self.is_settled = False
        """Whether a reliable response has had SDP, so that later ones add nothing."""
        self.shown: str | None = None
        """What an unreliable response of ours said; the 2xx must say the same."""


class Negotiation:
    __slots__ = (
        *("answered", "answered_in", "invites", "last_sent", "local", "offering", "owed"),
        *("remote", "session", "written"),
    )  # fmt: skip

    def __init__(self) -> None:
        self.session = NO_SESSION
        self.local: str | None = None
        self.remote: str | None = None
        """Those of the session, or newer ones whose exchange is under way."""
        self.last_sent: str | None = None
        self.written: str | None = None
        """What the library wrote last. Any other description that is sent is the test's."""
        self.offering: Offer | None = None
        """Our offer that has no answer yet."""
        self.owed: Offer | None = None
        """An offer that came in a response: the next PRACK or ACK answers it."""
        self.answered: tuple[int, Offer] | None = None
        """The CSeq of our PRACK that answered one, in case that is challenged."""
        self.answered_in = -1
        """The CSeq of the peer's PRACK that held an answer."""
        self.invites: dict[Request, Invite] = {}

    def fork(self) -> "Negotiation":
        copy = Negotiation()
        copy.local, copy.last_sent, copy.offering = self.local, self.last_sent, self.offering
        for key, invite in self.invites.items():
            copy.invites[key] = Invite(NO_SESSION, invite.has_body)
        return copy

    def sent_request(self, request: Identity, sdp: str | None, has_body: bool) -> None:
        method, owed = request.method, self.owed
        key = True, method, request.number
        if method == "INVITE":
            self.invites[key], self.owed = Invite(self.session, has_body), None
        if owed is not None and (method == "ACK" or (method == "PRACK" and sdp is not None)):
            self.owed, self.answered = None, (request.number, owed)
            self._complete(Exchange(owed.request, owed.sdp, sdp, False, self._note_sent(sdp)))
        elif sdp is not None and method in NEGOTIATING and method != "ACK":
            self.offering = Offer(key, sdp, self._note_sent(sdp))

    def received_response(self, response: Identity, sdp: str | None, reliable: bool) -> None:
        key, is_final = (True, response.method, response.number), response.status >= 200
        if response.status >= 300:
            self.failed(key)
            return
        invite = self.invites.pop(key, None) if is_final else self.invites.get(key)
        if not self.invites:
            self.invites.clear()  # That frees its table, for as long as the call is held.
        ours = self.offering if self.offering and self.offering.request == key else None
        if not (is_final or (reliable and sdp is not None and invite)):
            if ours and sdp is not None:
                self.remote = sdp  # only a preview (clause 3.1.1)
            return
        if ours:
            self.offering = None
            self._complete(Exchange(key, ours.sdp, sdp, True, ours.is_given))
        elif invite and not invite.is_settled and sdp is None:
            self._complete(Exchange(key, None, None, False, invite.has_body))
        elif invite and not invite.is_settled and sdp is not None:
            self.owed, self.remote = Offer(key, sdp), sdp
        if invite:
            invite.is_settled = True

    def received_request(self, request: Identity, sdp: str | None) -> None:
        method, ours = request.method, self.offering
        if method == "INVITE":
            self.invites[False, method, request.number] = Invite(self.session, sdp is not None)
        if ours and ours.answered_by == method:
            if method == "PRACK" or request.number == ours.request[2]:
                self.offering, self.answered_in = None, request.number
                self._complete(Exchange(ours.request, ours.sdp, sdp, True, ours.is_given))
        elif sdp is not None and method in NEGOTIATING and method != "ACK":
            self.remote = sdp

    def sent_response(
        self, response: Identity, sdp: str | None, reliable: bool, offer: str | None
    ) -> None:
        method, is_final = response.method, response.status >= 200
        key = False, method, response.number
        if method not in NEGOTIATING:
            return
        if response.status >= 300:
            self.failed(key)
            return
        if method != "INVITE":
            is_offer = offer is not None and (method, self.answered_in) != ("PRACK", key[2])
            if is_final and is_offer:
                self._complete(Exchange(key, offer, sdp, False, self._note_sent(sdp)))
            return
        invite = self.invites.pop(key, None) if is_final else self.invites.get(key)
        if (invite and invite.is_settled) or (sdp is None and not is_final):
            return
        is_given = self._note_sent(sdp)
        if invite:
            invite.shown, invite.is_settled = sdp, reliable
        if reliable and offer is None and sdp is not None:
            self.offering = Offer(key, sdp, is_given, "ACK" if is_final else "PRACK")
        elif reliable:
            self._complete(Exchange(key, offer, sdp, offer is None, is_given))

    def failed(self, request: Request) -> None:
        """Clauses 3.3 and 3.4: a failed re-INVITE also undoes what was agreed while it ran."""
        is_ours, method, number = request
        if method not in NEGOTIATING:
            return
        invite = self.invites.pop(request, None)
        if invite and invite.is_settled:
            self.session = invite.before
        if self.offering and self.offering.request == request:
            self.offering = None
        if self.owed and self.owed.request == request:
            self.owed = None
        if is_ours and method == "PRACK" and self.answered and self.answered[0] == number:
            self.owed = self.answered[1]
        # With no session to go back to, what was offered can still be read.
        if self.session.exchanges:
            self.local = self.offering.sdp if self.offering else self.session.local
            self.remote = self.owed.sdp if self.owed else self.session.remote

    def is_overlapped(self) -> bool:
        """Whether an offer of the peer still lacks our answer (RFC 3311 clause 5.2)."""
        return self.owed is not None or any(
            not key[0] and each.has_body and each.shown is None
            for key, each in self.invites.items()
        )

    def _note_sent(self, sdp: str | None) -> bool:
        """Returns whether it is the test's own."""
        if sdp is not None:
            self.local = self.last_sent = sdp
        return sdp is None or sdp != self.written

    def _complete(self, exchange: Exchange) -> None:
        self.session = self.session.after(exchange)
        if (remote := exchange.remote) is not None:
            self.remote = remote
