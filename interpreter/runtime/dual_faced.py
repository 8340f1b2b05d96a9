"""A dual-faced port of Titan: each message is converted as it leaves, and before it is queued."""

from __future__ import annotations

from collections.abc import Iterator
from typing import Any

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.plugins.contract import DecodeError, IncompleteError
from pyttcn.interpreter.runtime import prototypes
from pyttcn.interpreter.runtime.component import Component
from pyttcn.interpreter.runtime.messages import Message
from pyttcn.interpreter.runtime.ports import Port, Receivers
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import UNBOUND

LONGEST_REST = 16 << 20
_DONE, _FAILED, _INCOMPLETE = range(3)


class DualFacedPort(Port):
    def __init__(self, owner: Component, name: str, of: Type) -> None:
        super().__init__(owner, name, of)
        self._is_watched = True
        self._rests: dict[tuple[str, str], Any] = {}
        """What a sliding function has left, and gets again in front of the next message."""

    def _route(self, message: Message, to: Receivers) -> None:
        for each in self._converted("out", message):
            super()._route(each, to)

    def enqueue(self, message: Message) -> None:
        if self.state == "Started":
            for each in self.owner.run_aside(list, self._converted("in", message)):
                super().enqueue(each)

    def _converted(self, direction: str, message: Message) -> Iterator[Message]:
        """By the first conversion that takes the message."""
        names = self.owner.scheduler.names
        for its_direction, source, target, way, name in self.type.conversions:
            if its_direction != direction or names[source].names.isdisjoint(message.names):
                continue
            if target is None:
                return
            value, key, has_made = message.value, (direction, source), False
            if key in self._rests:
                value = self._rests.pop(key) + value
            while True:
                outcome, made, value = self._attempt(way, name, value, names[source], names[target])
                if outcome != _DONE:
                    break
                converted, has_made = Message(made, names[target], message.sender), True
                converted.packet = message.packet
                yield converted
                if not value:
                    return
            if outcome == _INCOMPLETE:
                if len(value) > LONGEST_REST:
                    raise RunError(f"an unfinished message at {self} exceeds {LONGEST_REST} bytes")
                self._rests[key] = value
            if outcome == _INCOMPLETE or has_made:
                return
        raise RunError(f"the port {self} has no conversion that takes {message}")

    def _attempt(
        self, way: str, name: str, value: Any, source: Type, target: Type
    ) -> tuple[int, Any, Any]:
        """The outcome, the new value, and what is left of the old one."""
        if way == "simple":
            return _DONE, value, None
        if way == "encode":
            return _DONE, prototypes.encode(value, source, target, name), None
        if way == "decode":
            try:
                return _DONE, *prototypes.decode(value, source, target, name)
            except DecodeError as error:
                return _INCOMPLETE if isinstance(error, IncompleteError) else _FAILED, None, value
        function, given, made = self.owner.scheduler.names[name], [value], [UNBOUND]
        if way == "convert":
            return _DONE, function(value), None
        outcome = function(given if way == "sliding" else value, made)
        if way != "fast" and outcome != _DONE:
            return outcome if way == "sliding" else _FAILED, None, given[0]
        if made[0] is UNBOUND:
            raise RunError(f"{name} gave the port {self} no message")
        if way == "sliding" and len(given[0]) >= len(value):
            raise RunError(f"{name} made a message, and took nothing from its first argument")
        return _DONE, made[0], given[0] if way == "sliding" else None
