"""One execution among many. It has its own components and verdict, and shares the scheduler."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from pyttcn.interpreter.events import Judgement, Moment, PacketSeen
from pyttcn.interpreter.runtime.component import Component
from pyttcn.interpreter.runtime.program import Routine
from pyttcn.interpreter.runtime.side import Side
from pyttcn.interpreter.runtime.testcase import Run

if TYPE_CHECKING:
    from pyttcn.interpreter.load.engine import Engine
    from pyttcn.interpreter.network.clock import Alarm
    from pyttcn.interpreter.plugins.contract import Packet

MOST_PACKETS = 24
"""The last ones are kept, for the ladder of a failure."""


class Execution(Run):
    traces_packets = True
    is_over = False
    is_counted = True
    seconds = 0.0
    response_time: float | None = None
    alarm: Alarm | None = None

    def __init__(self, engine: Engine, routine: Routine, number: int) -> None:
        self._engine = engine
        host = engine.host
        super().__init__(host.program, host.settings, host.events, routine.name, host)
        self.routine, self.number = routine, number
        self.series = f"{routine.name} {number}"
        self.packets: list[tuple[float, str, Packet]] = []

    def new_side(self, role: str, main: Any, system: Any) -> Side:
        side = Side(self, role, main, system)
        side.load = self._engine
        return side

    def trace(self, component: Component, packet: Packet, adapter: type) -> None:
        packets = self.packets
        if packet.remark == "repeat":
            self._engine.repeats += 1
        if len(packets) >= MOST_PACKETS:
            del packets[0]
        packets.append((self.scheduler.clock.now(), component.name, packet))
        self._engine.last_traced = self

    def seen(self) -> list[PacketSeen]:
        return [
            PacketSeen(Moment(when - self._started, name, False), packet)
            for when, name, packet in self.packets
        ]

    def note_root_ended(self, side: Side) -> None:
        self.finish()

    def finish(self) -> None:
        if not self.is_over:
            self.is_over = True
            self.seconds = self.elapsed()
            self._engine.retire(self)

    def end_with(self, reason: str) -> None:
        """The verdict is error, and says who waits for what."""
        if not self.is_over:
            self._stuck(reason)

    def close(self) -> Judgement:
        """Called outside its components, once those that were ready have had their turn."""
        if self.alarm:
            self.alarm.cancel()
        (side,) = self.sides
        for callback in side.callbacks_at_end:
            self._guarded(callback)
        side.close()
        if self.judgement.verdict != "pass":
            for _, _, packet in self.packets:
                self.program.secret_patterns.look_at(packet.data)
        return self._with_remarks(self.judgement)

    def discard(self) -> None:
        """Break its cycles. Otherwise it would wait for the collector, and that is slow to come."""
        (side,) = self.sides
        for component in (side.root, side.system):
            component.own.clear()
            component.ports.clear()
        # An adapter may still log, or trace a repeat.
        side.root = side.system = self._engine.environment.root
        side.callbacks_at_end.clear()
        self.sides.clear()
        self.packets.clear()
        self._spared.clear()
        self._first_failure = self.alarm = None
