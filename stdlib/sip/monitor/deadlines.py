"""The messages that one side owes the other, and by when."""

from collections import OrderedDict
from collections.abc import Hashable, Iterator
from typing import NamedTuple

from pyttcn.stdlib.sip.monitor.message import Message
from pyttcn.stdlib.sip.monitor.state import Call

_MOST = 20_000
_TIMEOUT = 64
"""In units of T1 (RFC 3261 clause 17.1.1.2)."""
_LONG_ENOUGH = 8
"""When the watch ends sooner, this many T1 count as never: a message is sent four times by then."""


class Deadline(NamedTuple):
    call: Call
    rule: str
    message: Message
    """The one that calls for another."""
    debtor: bool
    """The side that owes it."""
    missing: str
    t1: float
    is_presumed: bool = False
    """Whether it counts as missing however soon the watch ends."""

    @property
    def due(self) -> float:
        return self.message.time + _TIMEOUT * self.t1

    def is_overdue(self, now: float) -> bool:
        return self.is_presumed or now >= self.message.time + _LONG_ENOUGH * self.t1


class Deadlines:
    def __init__(self) -> None:
        self.t1 = 0.5
        self._open: OrderedDict[Hashable, Deadline] = OrderedDict()

    def set(
        self, key: Hashable, call: Call, rule: str, message: Message, debtor: bool, missing: str
    ) -> None:
        if key not in self._open:
            self._open[key] = Deadline(call, rule, message, debtor, missing, self.t1)
            if len(self._open) > _MOST:
                self._open.popitem(last=False)

    def presume(self, key: Hashable, call: Call, rule: str, message: Message, missing: str) -> None:
        """The message breaks the rule, unless one that it has overtaken still comes."""
        if key not in self._open and len(self._open) < _MOST:
            self._open[key] = Deadline(call, rule, message, message.sent, missing, self.t1, True)

    def meet(self, key: Hashable) -> None:
        self._open.pop(key, None)

    def excuse(self, key: Hashable, later: Message) -> None:
        """A later message ends the wait, unless the peer owes the message and has had its time.

        A test that has failed may end its calls in any state.
        """
        each = self._open.get(key)
        if each is None:
            return
        # A back-to-back user agent may be waiting for the other side's message on its far leg.
        has_given_up = later.time >= each.due - each.t1
        if each.debtor or not (has_given_up if later.sent else each.is_overdue(later.time)):
            del self._open[key]

    def take_missed(self, now: float) -> Deadline | None:
        for key in self._open:
            return self._open.pop(key) if self._open[key].due <= now else None
        return None

    def missed_at_end(self, now: float) -> Iterator[Deadline]:
        while self._open:
            each = self._open.popitem(last=False)[1]
            if each.is_overdue(now):
                yield each

    def __iter__(self) -> Iterator[Deadline]:
        return iter(self._open.values())
