"""The timers that a component has started and that are still in scope."""

from __future__ import annotations

from typing import TYPE_CHECKING
from weakref import ref

if TYPE_CHECKING:
    from pyttcn.interpreter.runtime.timers import Timer

_FEW = 16


class TimerTable:
    """A WeakValueDictionary would do, but each SIP procedure would pay several Python calls."""

    __slots__ = ("_most", "_references")

    def __init__(self) -> None:
        self._references: dict[int, ref[Timer]] = {}
        self._most = _FEW

    def __setitem__(self, key: int, timer: Timer) -> None:
        references = self._references
        if key in references and references[key]() is not timer:
            del references[key]  # It belongs at the end, whichever timer had its key before.
        references[key] = ref(timer)
        if len(references) > self._most:
            self._references = {key: each for key, each in references.items() if each()}
            self._most = _FEW + 2 * len(self._references)

    def __len__(self) -> int:
        return len(self._references)

    def get(self, key: int) -> Timer | None:
        reference = self._references.get(key)
        return None if reference is None else reference()

    def items(self) -> list[tuple[int, Timer]]:
        return [(key, timer) for key, each in self._references.items() if (timer := each())]

    def values(self) -> list[Timer]:
        return [timer for _, timer in self.items()]
