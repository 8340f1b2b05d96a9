"""Which session description is an offer and which an answer (RFC 6337 table 1)."""

from pyttcn.stdlib.sip.fields import Identity


class Negotiation:
    __slots__ = ("answered_in", "local", "offer", "offering", "owed", "remote", "settled", "shown")

    def __init__(self) -> None:
        self.local: str | None = None
        self.remote: str | None = None
        self.offer: str | None = None
        """Our last offer that was not refused."""
        self.offering: tuple[str, int, str | None] | None = None
        """The method and CSeq of our offer that has no answer yet, and the offer before it."""
        self.owed: str | None = None
        """An offer that came in a response: the next PRACK or ACK answers it."""
        self.settled = False
        """Whether the latest INVITE's exchange is over, so that its responses add nothing."""
        self.shown: str | None = None
        """What an unreliable response said; the 2xx must say the same."""
        self.answered_in = -1
        """The CSeq of the peer's PRACK that held an answer."""

    def fork(self) -> "Negotiation":
        copy = Negotiation()
        copy.local, copy.offer, copy.offering = self.local, self.offer, self.offering
        return copy

    def sent_request(self, request: Identity, sdp: str | None) -> None:
        if request.method == "INVITE":
            self.settled, self.owed = False, None
        if sdp is None or request.method not in _NEGOTIATING:
            return
        self.local = sdp
        if self.owed is not None and request.method in ("PRACK", "ACK"):
            self.owed = None
        elif request.method != "ACK":
            self._make_offer(request, sdp)

    def received_response(self, response: Identity, sdp: str | None, reliable: bool) -> None:
        ours = self.offering is not None and self.offering[:2] == (response.method, response.number)
        if response.status >= 300:
            if ours and self.offering is not None:
                self.offer = self.offering[2]
        elif sdp is not None and ours:
            self.remote = sdp
        elif sdp is not None and reliable and response.method == "INVITE" and not self.settled:
            self.remote = self.owed = sdp
        if response.status >= 200 or (reliable and sdp is not None):
            self.offering = None if ours else self.offering
            self.settled = self.settled or response.method == "INVITE"

    def received_request(self, request: Identity, sdp: str | None) -> None:
        if request.method == "INVITE":
            self.settled, self.shown = False, None
        elif (
            self.offering and self.offering[0] == "response" and request.method in ("PRACK", "ACK")
        ):
            self.offering, self.answered_in = None, request.number
        if sdp is not None and request.method in _NEGOTIATING:
            self.remote = sdp

    def sent_response(
        self, response: Identity, sdp: str | None, reliable: bool, was_offered: bool
    ) -> None:
        if sdp is None or response.status >= 300 or response.method not in _NEGOTIATING:
            return
        if response.method != "INVITE":
            self.local = sdp
        elif not self.settled:
            self.local, self.shown, self.settled = sdp, sdp, reliable
            if reliable and not was_offered:
                self.offering, self.offer = ("response", response.number, self.offer), sdp

    def _make_offer(self, request: Identity, sdp: str) -> None:
        self.offering, self.offer = (request.method, request.number, self.offer), sdp


_NEGOTIATING = frozenset({"INVITE", "ACK", "PRACK", "UPDATE"})
