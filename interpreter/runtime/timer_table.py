"""The timers that a component has started and that are still in scope."""

from __future__ import annotations

from heapq import heappop, heappush
from math import inf
from typing import TYPE_CHECKING
from weakref import ref

if TYPE_CHECKING:
    from pyttcn.interpreter.runtime.timers import Timer

_FEW = 16


class TimerTable:
    """A WeakSet would do, but each SIP procedure would pay several Python calls."""

    __slots__ = ("_references", "_room", "_serial", "deadlines")

    def __init__(self) -> None:
        self._references: list[ref[Timer]] = []
        self._room = _FEW
        """How many may be added before those that are gone are dropped."""
        self.deadlines: list[tuple[float, int, ref[Timer]]] | None = None
        """A heap, which is kept once `any timer` is used."""
        self._serial = 0

    def add(self, timer: Timer) -> None:
        self._references.append(ref(timer))
        self._room -= 1
        if self._room < 0:
            self._references = list(filter(ref.__call__, self._references))
            self._room = _FEW + len(self._references)

    def __len__(self) -> int:
        return len(self._references)

    def values(self) -> list[Timer]:
        return [timer for each in self._references if (timer := each())]

    def note_deadline(self, timer: Timer) -> None:
        assert self.deadlines is not None
        self._serial += 1
        heappush(self.deadlines, (timer.deadline, self._serial, ref(timer)))

    def first_to_expire(self) -> Timer | None:
        if self.deadlines is None or len(self.deadlines) > 2 * len(self._references) + 64:
            self.deadlines = []
            for each in self.values():
                each.is_just_a_deadline = False
                self.note_deadline(each)
        while self.deadlines:
            deadline, _, reference = self.deadlines[0]
            timer = reference()
            if timer is not None and timer.deadline == deadline < inf:
                return timer
            heappop(self.deadlines)
        return None
