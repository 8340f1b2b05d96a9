"""What is known about a dialog, and about the set of dialogs that one request forked into."""

from typing import TYPE_CHECKING, Literal

from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.dialog.negotiation import Negotiation
from pyttcn.stdlib.sip.fields import contact_uri, to_tag
from pyttcn.stdlib.sip.malformed import fault_in
from pyttcn.stdlib.sip.transport.flows import Flow

if TYPE_CHECKING:
    from pyttcn.stdlib.sip.agent import Agent
    from pyttcn.stdlib.sip.authentication.client import Session
    from pyttcn.stdlib.sip.dialog.session_timers import SessionTimer

MOST_FORKS = 64
_NO_PACKAGES: frozenset[str] = frozenset()

Phase = Literal["INITIAL_E", "EARLY_E", "CONFIRMED_E", "TERMINATED_E"]


class Dialog:
    """With no remote tag, it is only where the first request goes."""

    __slots__ = (
        *("acknowledged", "answered", "flow", "in_call", "is_dismissed", "negotiation", "number"),
        *("peer_hung_up", "phase", "refused", "remote_tag", "routes", "rseq", "target", "to"),
        *("contact_fault", "route_fault", "source", "unacknowledged", "verbatim"),
        *("allows_update", "refreshes", "timer"),
    )  # fmt: skip

    def __init__(
        self, remote_tag: str | None, to: Record, target: Record, begun: Negotiation | None = None
    ) -> None:
        self.remote_tag = remote_tag
        self.to = to
        """The To header of our requests."""
        self.target = target
        self.routes: list[Record] = []
        self.contact_fault = self.route_fault = ""
        """What is wrong with the header that was to give the target, and the routes."""
        self.verbatim: Record | None = None
        """From and To of our requests, where the peer's were malformed."""
        self.number = 0
        """The CSeq of our last request."""
        self.flow: Flow | None = None
        self.source: Flow | None = None
        """The way that the peer's last message came."""
        self.phase: Phase = "INITIAL_E"
        self.in_call = self.peer_hung_up = False
        self.is_dismissed = False
        """Whether it is a late fork that the library has hung up."""
        self.negotiation = begun or Negotiation()
        self.unacknowledged: Record | None = None
        """Our INVITE, from its 2xx until our ACK."""
        self.answered = -1
        """The CSeq of the peer's INVITE that we last gave a final response."""
        self.refused = -1
        """The same, if that response was not a 2xx."""
        self.acknowledged = -1
        """The CSeq of the peer's last ACK."""
        self.rseq: tuple[int, int] | None = None
        """The RSeq and CSeq of our last reliable provisional response."""
        self.timer: SessionTimer | None = None
        self.allows_update = False
        """Whether the peer's Allow has named UPDATE."""
        self.refreshes: tuple[int, ...] = ()
        """The CSeq of the peer's last requests that only refresh the session."""

    def refresh_target(self, headers: Record) -> None:
        if target := contact_uri(headers):
            self.target, self.contact_fault = target, ""
        elif "contact" in headers:
            self.contact_fault = "Contact is *, which is no target"
        elif fault := fault_in(headers, "contact"):
            self.contact_fault = fault

    def end_call(self) -> None:
        self.phase, self.in_call = "TERMINATED_E", False


class Attempt:
    """One request of ours. Sent again after a refusal, it stays the same attempt."""

    __slots__ = (
        *("challenges", "final", "heard", "intervals", "number", "realms", "refusal", "request"),
        *("began", "to_tag", "tried", "untried"),
    )  # fmt: skip

    def __init__(self, request: Record, number: int, to_tag: str | None, began: float) -> None:
        self.request = request
        self.began = began
        self.number = number
        self.to_tag = to_tag
        self.heard = False
        """Whether a provisional response has come."""
        self.final: str | None = None
        """How it ended, in words."""
        self.refusal: Record | None = None
        """Its final response other than a 2xx, until it is sent again."""
        self.challenges = self.intervals = 0
        """How many challenges, and how many 422, it has been sent again after."""
        self.tried: tuple[str, ...] = ()
        self.untried: tuple[Record, ...] = ()
        """The targets of redirections."""
        self.realms: tuple[tuple[str, str], ...] = ()
        """Those that have had our password."""


class DialogSet:
    """Everything under one Call-ID and local tag. It also numbers requests outside any dialog."""

    __slots__ = (
        *("attempts", "call_id", "contact", "crossed", "current", "dialogs", "event"),
        *("expiry", "first_tag", "least_interval", "opening", "overlapping"),
        *("is_decided", "key", "latest", "local", "origin", "owner", "provisionals", "registered"),
        *("media", "sessions", "subscriptions", "unanswered", "uri_headers"),
    )  # fmt: skip

    def __init__(self, key: tuple[str, str], local: Record, origin: Dialog, owner: "Agent") -> None:
        self.key = key
        self.call_id = {"fieldName": "CALL_ID_E", "callid": key[0]}
        self.local = local
        """The From header of our requests."""
        self.origin = self.current = origin
        self.is_decided = False
        """Whether a fork has won, and so stays the current dialog."""
        self.owner = owner
        owner.note_owned(self)
        self.first_tag = key[1]
        """The tag that the peer's first request, and its CANCEL, are filed under."""
        self.dialogs: dict[str, Dialog] = {}
        self.contact: Record | None = None
        self.attempts: dict[str, Attempt] = {}
        """Our last request of each method."""
        self.opening: Attempt | None = None
        """The INVITE that began the call; a fork may answer it long after the others."""
        self.latest = ""
        """The method of our last request, PRACK and CANCEL aside."""
        self.unanswered: dict[tuple[str, int], Record] = {}
        """The peer's requests with no final response, by method and CSeq."""
        self.crossed: tuple[tuple[str, int], ...] = ()
        """Those of them that crossed an offer or INVITE of ours."""
        self.overlapping: tuple[int, ...] = ()
        """The CSeq of each UPDATE whose offer came before we had answered the last."""
        self.provisionals: tuple[Record, ...] = ()
        """Reliable ones that we have sent no PRACK for."""
        self.subscriptions = _NO_PACKAGES
        self.event: Record | None = None
        """The Event header of the last subscription."""
        self.expiry: float | None = None
        """When the subscription that we last granted runs out."""
        self.registered = False
        self.least_interval = 0
        """The Min-SE of the last 422."""
        self.media: object = None
        """What the `MediaHandler` keeps about the call."""
        self.uri_headers: list[Record] | None = None
        """What the target's URI asks of the first request, as values of `SipSetting`."""
        self.sessions: dict[tuple[str, str], Session] | None = None

    def fork(self, remote_tag: str, to: Record) -> Dialog:
        origin = self.origin
        dialog = self.dialogs[remote_tag] = Dialog(
            remote_tag, to, origin.target, origin.negotiation.fork()
        )
        dialog.number, dialog.flow = origin.number, origin.flow
        return dialog

    def next_number(self, dialog: Dialog) -> int:
        """A request outside the dialogs comes after those of its early dialogs too."""
        if dialog is self.origin:
            for fork in self.dialogs.values():
                dialog.number = max(dialog.number, fork.number)
        dialog.number += 1
        return dialog.number

    def unacknowledged(self, remote_tag: str | None) -> Record | None:
        """The oldest provisional response that lacks its PRACK, of one fork or of any."""
        for response in self.provisionals:
            if remote_tag in (None, to_tag(response["msgHeader"])):
                return response
        return None

    def is_in_use(self) -> bool:
        if self.unanswered or self.subscriptions or self.registered:
            return True
        for dialog in self.dialogs.values():
            if dialog.in_call:
                return True
        for attempt in self.attempts.values():  # noqa: SIM110 (this runs for every response)
            if attempt.final is None:
                return True
        return False

    def handle(self, remote_tag: str | None = None) -> Record:
        """The TTCN-3 `Dialog`."""
        handle = {"callId": self.key[0], "localTag": self.key[1]}
        return handle if remote_tag is None else {**handle, "remoteTag": remote_tag}
