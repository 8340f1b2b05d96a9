"""The session that the completed offers and answers have made (RFC 3264)."""

import re
from typing import NamedTuple

from pyttcn.stdlib.sdp.streams import RECEIVE, SEND, SENDRECV, streams_in
from pyttcn.stdlib.sip.recent import remembering

_MOST_EXCHANGES = 16
_may_restrict = remembering(
    re.compile(r"a=(?:sendonly|recvonly|inactive)| 0\.0\.0\.0| ::\s").search
)

Request = tuple[bool, str, int]
"""Whether a request is ours, its method and its CSeq."""


class Exchange(NamedTuple):
    """An offer and its answer. Either is None if the message that owed it had none."""

    request: Request
    offer: str | None
    answer: str | None
    is_ours: bool
    """Whether the offer was ours to make."""
    is_given: bool
    """Whether the test wrote our part itself."""

    @property
    def local(self) -> str | None:
        return self.offer if self.is_ours else self.answer

    @property
    def remote(self) -> str | None:
        return self.answer if self.is_ours else self.offer


class Session(NamedTuple):
    local: str | None = None
    remote: str | None = None
    wishes: dict[int, int] | None = None
    """The direction that we want of each stream, or None if that is sendrecv for all."""
    is_given: bool = False
    """Whether the test has written a description of ours."""
    exchanges: tuple[Exchange, ...] = ()

    def wish(self, place: int) -> int:
        """While we hold the call, we hold a new stream too."""
        if not self.wishes:
            return SENDRECV
        holds = not any(each & RECEIVE for each in self.wishes.values())
        return self.wishes.get(place, SEND if holds else SENDRECV)

    def after(self, exchange: Exchange) -> "Session":
        local, remote, wishes = exchange.local, exchange.remote, self.wishes
        if local and (wishes or _may_restrict(local)):
            wishes = self._wishes_after(exchange)
        return Session(
            self.local if local is None else local,
            self.remote if remote is None else remote,
            wishes,
            self.is_given or (exchange.is_given and local is not None),
            (*self.exchanges[1 - _MOST_EXCHANGES :], exchange),
        )

    def _wishes_after(self, exchange: Exchange) -> dict[int, int]:
        """RFC 6337 clause 5.3: what the peer's hold makes us say is no wish of ours."""
        theirs = streams_in(self.remote if exchange.is_ours else exchange.offer)
        wishes = {}
        for place, stream in enumerate(streams_in(exchange.local)):
            if not stream.is_live:
                continue
            said = stream.direction & SEND | (RECEIVE if stream.receives() else 0)
            free = opposite(theirs[place].direction) if place < len(theirs) else SENDRECV
            if exchange.is_ours:
                free |= RECEIVE | said
            wishes[place] = said & free | self.wish(place) & ~free
        return wishes


def opposite(direction: int) -> int:
    """The most that an answer to this direction may say."""
    return (SEND if direction & RECEIVE else 0) | (RECEIVE if direction & SEND else 0)


NO_SESSION = Session()
