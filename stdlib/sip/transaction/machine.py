"""Runs one of the state tables on the clock."""

from collections.abc import Callable
from math import inf
from typing import Any, NamedTuple, Protocol

from pyttcn.interpreter.plugin import Alarm, Clock, SocketAddress
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.fields import Identity
from pyttcn.stdlib.sip.recent import Recent
from pyttcn.stdlib.sip.transaction.tables import Action, Machine, State, Timers
from pyttcn.stdlib.sip.transport.flows import Flow

MOST_FINISHED = 16384
"""Transactions that only wait for repeats. Under heavy load the oldest go before their time."""

Key = tuple[Any, ...]


class Wire(NamedTuple):
    """A message that is ready to go, and to go again."""

    data: bytes
    label: str
    flow: Flow
    identity: Identity | None = None
    """None for bytes that need not be SIP."""
    is_raw: bool = False
    tried: tuple[SocketAddress, ...] = ()
    """Where it has been sent since its first way failed."""
    fall_back: Callable[[], object] | None = None
    """Sends a request over another transport, if nothing takes it over this one."""


class Owner(Protocol):
    """The transaction user."""

    @property
    def timers(self) -> Timers: ...

    def transmit(self, wire: Wire, remark: str = "") -> Wire: ...

    def gave_up(self, wire: Wire, reason: str, *, is_unsent: bool) -> None: ...

    def advice(self, wire: Wire) -> str: ...

    def note_owned(self, transaction: "Transaction", /) -> None: ...


class Failover(Protocol):
    """The other servers that a request may go to (RFC 3263 clause 4.3)."""

    @property
    def has_next(self) -> bool: ...

    def fail_over(self, cause: str) -> bool: ...

    def refused(self, response: Record) -> None: ...

    def history(self) -> str: ...


class Table:
    """Transactions by key. One that only absorbs repeats needs no alarm: it is found expired."""

    def __init__(self, clock: Clock) -> None:
        self.clock = clock
        self.active: dict[Key, Transaction] = {}
        self.finished: Recent[Key, Transaction] = Recent(MOST_FINISHED)

    def find(self, key: Key) -> "Transaction | None":
        found = self.active.get(key)
        if found is None:
            found = self.finished.get(key)
            if found is not None and found.deadline <= self.clock.now():
                del self.finished[key]
                return None
        return found


class Transaction:
    __slots__ = (
        *("_alarm", "_interval", "_machine", "_reliable", "_sent_at", "_table", "_timers"),
        *("acks", "deadline", "flow", "identity", "key", "owner", "provisionals", "request"),
        *("failover", "rseqs", "size", "source", "state", "times_sent", "wire"),
    )  # fmt: skip

    def __init__(self, table: Table, key: Key, machine: Machine, owner: Owner, flow: Flow) -> None:
        self.key = key
        self.owner = owner
        self.flow = flow
        self.source = flow.remote
        self.state = machine.first
        self.deadline = inf
        self.times_sent = 1
        self.size = 0
        """Of the peer's request, in bytes."""
        self.wire: Wire | None = None
        """What "send again" sends."""
        self.identity: Identity | None = None
        """Of the message that awaits an answer; None once the transaction has finished."""
        self.request: Record | None = None
        self.failover: Failover | None = None
        self.provisionals: tuple[Record, ...] = ()
        self.rseqs: dict[str | None, int] | None = None
        """For each To tag, the RSeq of the last reliable provisional response."""
        self.acks: dict[str | None, Wire | None] | None = None
        """For each To tag that came with a 2xx, its ACK once that is sent."""
        self._table = table
        self._machine = machine
        self._timers = ("", "")
        self._alarm: Alarm | None = None
        self._interval = self._sent_at = 0.0
        self._reliable = flow.reliable
        table.active[key] = self
        owner.note_owned(self)

    @property
    def is_active(self) -> bool:
        return self._table.active.get(self.key) is self

    def start(self, wire: Wire, identity: Identity, *, on_any_transport: bool = False) -> None:
        self.wire, self.identity = wire, identity
        self._reliable = self._reliable and not on_any_transport
        self._enter(self.state)

    def allows(self, event: str) -> bool:
        return (self.state, event) in self._machine.rows

    def handle(self, event: str) -> Action | None:
        """Make the transition. The caller carries out any action but "send again"."""
        row = self._machine.rows.get((self.state, event))
        if row is None:
            return None
        state, action = row
        if action == "send again" and self.wire is not None:
            self.follow(self.owner.transmit(self.wire, "repeat"))
        if state != self.state:
            self._enter(state)
        return action

    def follow(self, wire: Wire) -> None:
        """Its message has taken this way, and so does whatever comes after it."""
        self.flow = wire.flow
        if self.wire is not None and self.wire.data is wire.data:
            self.wire = wire._replace(tried=()) if wire.tried else wire

    def set_alarm(self, alarm: Alarm | None) -> None:
        if self._alarm is not None:
            self._alarm.cancel()
        self._alarm = alarm

    def drop(self) -> None:
        self._enter("terminated")

    def break_off(self, cause: str) -> None:
        self._give_up("transport error", f": {cause}")

    def unreachable(self) -> str | None:
        """Why a request that has had no response did not arrive when it was last sent."""
        is_unheard = self.state in ("calling", "trying") and not self.flow.reliable
        return self.flow.trouble(self._sent_at) if is_unheard else None

    def _enter(self, state: State) -> None:
        self.state = state
        timers = self._machine.timers.get(state, ("", ""))
        if timers == self._timers and state != "terminated":
            return
        self._timers = repeating, ending = timers
        if self._alarm is not None:
            self.set_alarm(None)
        table, values = self._table, self.owner.timers
        self._sent_at = now = table.clock.now()
        self.deadline = now + values.duration(ending, self._reliable) if ending else inf
        if repeating:
            self._interval = values.duration(repeating, self._reliable) or inf
            self._alarm = table.clock.call_at(min(now + self._interval, self.deadline), self._ring)
        elif ending or state == "terminated":
            self.identity = self.request = self.rseqs = self.failover = None
            self.provisionals = ()
            table.active.pop(self.key, None)
            if ending and self.deadline > now:
                table.finished.add(self.key, self, self._shrink())
            else:
                table.finished.pop(self.key, None)

    def _shrink(self) -> int:
        """Keep only what a repeat needs. Returns how many bytes of a peer's that is."""
        if self.wire is None:
            return sum(len(each) for each in self.key if isinstance(each, str)) if self.size else 0
        self.wire = Wire(*self.wire[:3])
        return len(self.wire.data)

    def _ring(self) -> None:
        repeating, ending = self._timers
        clock, values = self._table.clock, self.owner.timers
        due = self._sent_at + self._interval
        trouble = self.flow.trouble(self._sent_at)
        if due >= self.deadline:
            limit = "64*T1" if self.allows("stop") else f"Timer {ending}"
            times = "once" if self.times_sent == 1 else f"{self.times_sent} times"
            detail = f" within {64 * values.t1:g} s ({limit}; sent {times})"
            self._give_up(ending, f"{detail}: {trouble}" if trouble else detail)
        elif trouble and self.times_sent > 1 and self._ends_on_icmp_error():
            # Clause 18.4 would give up at the first ICMP error, but the peer may be starting.
            self.break_off(trouble)
        else:
            self._sent_at = due
            self._interval = values.next_interval(repeating, self.state, self._interval)
            self._alarm = clock.call_at(min(due + self._interval, self.deadline), self._ring)
            self.times_sent += 1
            self.handle(repeating)

    def _ends_on_icmp_error(self) -> bool:
        return not self.flow.reliable and self.allows("transport error")

    def _give_up(self, event: str, detail: str) -> None:
        identity, wire, heard = self.identity, self.wire, self.state == "proceeding"
        failover = self.failover
        if identity is None or wire is None or self.handle(event) != "give up":
            return
        if failover is not None:
            cause = detail.removeprefix(": ") if detail[0] == ":" else f"no response{detail}"
            if not heard and failover.fail_over(cause):
                return
            detail += failover.history()
        if identity.status:
            awaited = "PRACK for" if identity.status < 200 else "ACK for"
        else:
            awaited = "final response to" if heard else "response to"
        reason = f"no {awaited} {wire.label} from {self.flow}{detail}"
        self.owner.gave_up(wire, reason, is_unsent=event == "transport error")
