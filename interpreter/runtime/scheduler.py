"""Runs components one at a time, each on a greenlet, in the order in which they became ready.

A component runs until it waits, so nothing changes under it while it tries its alternatives:
that is the snapshot of clause 20.1.
"""

from __future__ import annotations

import time
from collections import deque
from collections.abc import Callable
from typing import TYPE_CHECKING, Any

from greenlet import getcurrent, greenlet

from pyttcn.interpreter.network.clock import Clock, VirtualClock

if TYPE_CHECKING:
    from pyttcn.interpreter.network.contract import Network
    from pyttcn.interpreter.runtime.component import Component

_TURNS_BETWEEN_POLLS = 64
_BUSY_TURNS_A_TICK = 1024
_BUSY_TICK = 0.001
"""The virtual time that a long stretch of work takes, so that a busy test meets its timers."""
_MOST_SPARE_GREENLETS = 128


def _serve() -> None:
    """While it is spare it refers to nothing, so it ends as soon as its scheduler lets go of it."""
    while vars(getcurrent()).pop("task")():
        getcurrent().parent.switch()  # type: ignore[union-attr]


class Scheduler:
    longest_sleep = 3600.0

    def __init__(self, clock: Clock, names: dict[str, Any]) -> None:
        self.clock = clock
        self.names = names
        """The globals of generated code, in which `me` and `own` follow the running component."""
        self.hub = getcurrent()
        self.ready: deque[Component] = deque()
        self.network: Network | None = None
        self.finished = False
        self.polled = 0.0
        """The duration of a timer that a busy loop asks about; it ends within a hundred ticks."""
        self.is_busy = False
        """Set by a component that pauses in a long loop."""
        self.deadline: float | None = None
        """On the wall clock."""
        self.on_deadline: Callable[[], None] = self.finish
        self.on_deadlock: Callable[[], None] = self.finish
        self.spare_turns = 0
        """How often a component that waits may still switch straight to the next one."""
        self.after_turn: Callable[[], None] | None = None
        """For a debugger."""
        self.spare_greenlets: list[greenlet] = []
        """A new one costs more than all the rest of a component, since Python maps its stack."""

    def greenlet_for(self, component: Component, task: Callable[[], bool]) -> greenlet:
        """The task runs in the component's first turn, and ends with a call of `release`."""
        found = self.spare_greenlets.pop() if self.spare_greenlets else greenlet(_serve, self.hub)
        vars(found).update(component=component, task=task)
        return found

    def release(self) -> bool:
        """Whether the current greenlet is kept for another task."""
        current, spare = getcurrent(), self.spare_greenlets
        is_kept = current.parent is self.hub and len(spare) < _MOST_SPARE_GREENLETS
        if is_kept and not self.finished:
            del vars(current)["component"]
            spare.append(current)
            return True
        return False

    def finish(self) -> None:
        self.finished = True

    def run(self) -> None:
        """Until `finish`."""
        while not self.finished:
            self.run_ready()
            if not self.finished and not self.ready:
                self._idle()

    def run_ready(self, most_turns: int | None = None) -> None:
        """Until every component waits."""
        ready, names, after_turn, turns = self.ready, self.names, self.after_turn, 0
        while ready and not self.finished and turns != most_turns:
            component = ready.popleft()
            names["me"] = component
            names["own"] = component.own
            if not after_turn and most_turns is None:
                self.spare_turns = _TURNS_BETWEEN_POLLS - 1 - turns % _TURNS_BETWEEN_POLLS
            turns += 1 + self.spare_turns
            try:
                component.greenlet.switch()  # type: ignore[union-attr]
            finally:
                turns, self.spare_turns = turns - self.spare_turns, 0
            if after_turn:
                after_turn()
            if self.is_busy or not turns % _TURNS_BETWEEN_POLLS:
                self._poll(self.is_busy or not turns % _BUSY_TURNS_A_TICK)

    def _poll(self, takes_time: bool) -> None:
        """Let time and the network act, without waiting for either."""
        self.is_busy = False
        if takes_time and isinstance(self.clock, VirtualClock):
            self.clock.move_to(self.clock.now() + max(_BUSY_TICK, self.polled / 100))
            self.polled = 0.0
        if self.network:
            self.network.wait(0)
        self.clock.ring_due()
        self.check_deadline()

    def check_deadline(self) -> None:
        if self.deadline is not None and time.monotonic() >= self.deadline:
            self.on_deadline()

    def _idle(self) -> None:
        clock, network = self.clock, self.network
        due, self.polled = clock.next_due(), 0.0
        if due is None and not (network and network.can_wake):
            self.on_deadlock()
            return
        if isinstance(clock, VirtualClock) and due is not None:
            clock.move_to(due)
        else:
            now = clock.now()
            limits = [each - now for each in (due, self.deadline) if each is not None]
            seconds = max(0.0, min([*limits, self.longest_sleep]))
            if network:
                network.wait(seconds)
            else:
                time.sleep(seconds)
        clock.ring_due()
        self.check_deadline()
