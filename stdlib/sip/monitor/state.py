"""What the monitor remembers of a call: its transactions, dialogs, offers and subscriptions."""

from dataclasses import dataclass, field
from typing import NamedTuple

from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.monitor.message import Message
from pyttcn.stdlib.sip.monitor.sdp import Description


class Hop(NamedTuple):
    """An entry of a route set."""

    uri: Record
    is_local: bool
    """Whether the watched user agent recorded it, as a tester does that also plays a proxy."""


@dataclass(slots=True, eq=False)
class Negotiation:
    """One offer and its answer."""

    offer: Message
    baseline: Description | None
    """What the answerer had said when the offer was made."""
    answer: Description | None = None
    """It may have come in an unreliable response, which settles nothing."""
    is_settled: bool = False


@dataclass(slots=True, eq=False)
class Party:
    """One end of a dialog."""

    uri: Record | None
    targets: list[Record | None] = field(default_factory=list)
    """The Contacts that the other end may believe in, the newest last. None is not readable."""
    route_sets: list[list[Hop]] = field(default_factory=list)
    """The ones that its own requests may follow."""
    requests: dict[int, Message] = field(default_factory=dict)
    """Its recent requests by their sequence number, which rises."""
    invite: "Transaction | None" = None
    bye: "Transaction | None" = None
    description: Description | None = None
    """Its part of the last offer and answer."""
    highest_version: int = 0
    contents: list[int] = field(default_factory=list)
    """Of its recent descriptions."""
    codecs: dict[tuple[int, str], str] = field(default_factory=dict)
    """By stream and dynamic payload type."""
    offer: Negotiation | None = None
    """Its offer that is neither answered nor refused."""


@dataclass(slots=True, eq=False)
class Dialog:
    first: "Transaction"
    """The one that made it."""
    parties: tuple[Party, Party]
    """Indexed by `Message.sent`: the remote one, then the local one."""
    success: Message | None = None
    """The 2xx that confirmed it."""
    is_acknowledged: bool = False
    has_ended: bool = False
    has_hidden_sdp: bool = False
    may_change_uris: bool = False


@dataclass(slots=True, eq=False)
class Fork:
    """The responses to one request that have the same tag."""

    dialog: Dialog | None = None
    final: Message | None = None
    is_acknowledged: bool = False
    reliable: dict[int, Message] = field(default_factory=dict)
    """By RSeq."""
    pracks: dict[int, "Transaction"] = field(default_factory=dict)
    negotiation: Negotiation | None = None
    answered_in: Message | None = None


@dataclass(slots=True, eq=False)
class Transaction:
    request: Message
    dialog: Dialog | None = None
    """The one that the request was sent in."""
    is_late: bool = False
    """Whether a later request of its dialog overtook it."""
    seen: set[int] = field(default_factory=set)
    """The hashes of its responses."""
    status: int = 0
    """Of its first final response."""
    forks: dict[str, Fork] = field(default_factory=dict)
    negotiation: Negotiation | None = None
    """Of the request's offer, if it is in a dialog."""


@dataclass(slots=True, eq=False)
class Subscription:
    ids: set[str] = field(default_factory=set)
    is_notified: bool = False
    """Since the last SUBSCRIBE or REFER."""
    ends: dict[str, int] = field(default_factory=dict)
    """The sequence number of each notifier's last NOTIFY, by its tag."""


@dataclass(slots=True, eq=False)
class Call:
    """All that has one Call-ID. Tables have the side of a request's sender in their keys."""

    id: str
    transactions: dict[tuple[bool, str, int, str], Transaction] = field(default_factory=dict)
    """By side, branch, sequence number and method."""
    dialogs: dict[tuple[str, str], Dialog] = field(default_factory=dict)
    """By the local and the remote tag."""
    series: dict[tuple[bool, str], Transaction] = field(default_factory=dict)
    """The last request outside a dialog, by side and From tag."""
    subscriptions: dict[tuple[bool, str, str], Subscription] = field(default_factory=dict)
    """By the subscriber's side and tag, and the event."""
    is_partial: bool = False
    """Some of it was unreadable, forgotten or unseen, so what matches nothing may be right."""
    is_exempt: bool = False
    excused: tuple[set[str], set[str]] = field(default_factory=lambda: (set(), set()))
    """By side, the fields that its requests have lacked or garbled."""
    local_faults: set[tuple[str, int, str]] = field(default_factory=set)
    """The rules that the local side broke, with the sequence number and the message's name."""
    size: int = 0


def tags_of(message: Message) -> tuple[str, str]:
    """The local and the remote tag."""
    if message.sent == message.is_request:
        return message.from_tag, message.to_tag
    return message.to_tag, message.from_tag
