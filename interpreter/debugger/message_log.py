"""The messages of a run, numbered as they pass."""

from collections import deque
from collections.abc import Callable
from typing import NamedTuple

from pyttcn.interpreter.events import Events, MessageMoved
from pyttcn.interpreter.reports.steps import Messages, Step
from pyttcn.interpreter.runtime.program import Program

MOST_KEPT = 10_000


class Signal(NamedTuple):
    number: int
    step: Step

    @property
    def component(self) -> str:
        """The one that sent it, or else the one that it reached."""
        return self.step.target if self.step.is_incoming else self.step.source

    @property
    def is_absorbed(self) -> bool:
        """Whether it is only the adapter's business, as a retransmission is."""
        return bool(self.step.packet and self.step.packet.remark)


class MessageLog:
    def __init__(self, events: Events, program: Program) -> None:
        self.signals: deque[Signal] = deque(maxlen=MOST_KEPT)
        self.count = 0
        self.on_signal: list[Callable[[Signal], None]] = []
        self.on_value: list[Callable[[Signal, frozenset[str]], None]] = []
        """Told once a message has a value, with the types that it can be received as."""
        self._awaiting_value: Signal | None = None
        self._messages = Messages(events, program, self._add)
        events.on(MessageMoved, self._moved)

    def numbered(self, number: int) -> Signal | None:
        return next((each for each in self.signals if each.number == number), None)

    def queued(self, message: object, component: str) -> Signal | None:
        step = self._messages.step_of(message, component)
        return next((each for each in reversed(self.signals) if each.step is step), None)

    def end_statement(self) -> None:
        self._messages.flush()

    def _add(self, step: Step) -> None:
        self.count += 1
        signal = Signal(self.count, step)
        self.signals.append(signal)
        for observer in self.on_signal:
            observer(signal)
        if step.type:
            self._tell_of_value(signal, step.type.names)
        else:
            self._awaiting_value = signal

    def _moved(self, event: MessageMoved) -> None:
        # An adapter traces a packet, and then delivers its value.
        signal = self._awaiting_value
        if signal and signal.step is self._messages.step_of(event.message, event.moment.component):
            self._awaiting_value = None
            self._tell_of_value(signal, event.message.names)

    def _tell_of_value(self, signal: Signal, type_names: frozenset[str]) -> None:
        for observer in self.on_value:
            observer(signal, type_names)
