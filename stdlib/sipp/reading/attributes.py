"""The attributes of one element, by type. It knows which of them nobody has asked for."""

import math
import re
from collections.abc import Iterable

from pyttcn.interpreter.plugin import InputError
from pyttcn.stdlib.sipp.reading.markup import Element, Warn, without_entities

_INTEGER = re.compile(r"\s*([-+]?)(?:0[xX]([0-9A-Fa-f]{1,15})|(0[0-7]{0,18})|([1-9][0-9]{0,17}))")
_NUMBER = re.compile(r"\s*[-+]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+]?[0-9]+)?")


def integer_of(text: str) -> int | None:
    """As C reads one, so `010` is 8."""
    if found := _INTEGER.fullmatch(text):
        sign, sixteen, eight, ten = found.groups()
        return int(sign + (sixteen or eight or ten), 16 if sixteen else 8 if eight else 10)
    return None if text else 0


def number_of(text: str) -> float | None:
    number = float(text) if _NUMBER.fullmatch(text) else integer_of(text)
    return float(number) if number is not None and math.isfinite(number) else None


class Attributes:
    def __init__(self, element: Element) -> None:
        self.element = element
        self.line = element.line
        self._given = element.attributes
        self._unasked = dict.fromkeys(element.attributes)

    def __contains__(self, name: str) -> bool:
        return name in self._given

    def fault(self, message: str) -> InputError:
        return InputError(message, self.line)

    def get(self, name: str) -> str | None:
        self._unasked.pop(name, None)
        return self._given.get(name)

    def required(self, name: str) -> str:
        if (text := self.get(name)) is None:
            raise self.fault(f"<{self.element.name}> needs the attribute {name}")
        return text

    def text(self, name: str) -> str:
        """A required one in which SIPp replaces entities."""
        return without_entities(self.required(name))

    def integer(self, name: str) -> int:
        if (number := integer_of(self.get(name) or "")) is None:
            raise self.fault(f"{name} must be a whole number, not {self._given[name][:40]!r}")
        return number

    def number(self, name: str) -> float:
        if (number := number_of(self.required(name))) is None:
            raise self.fault(f"{name} must be a number, not {self._given[name][:40]!r}")
        return number

    def switch(self, name: str, usual: bool = False) -> bool:
        text = self.get(name)
        if text is None or text.lower() in ("true", "false"):
            return usual if text is None else text.lower() == "true"
        if (number := integer_of(text)) is None:
            raise self.fault(f"{name} must be true or false, not {text[:40]!r}")
        return bool(number)

    def choice(self, name: str, words: Iterable[str], usual: str | None = None) -> str:
        text = self.required(name) if usual is None or name in self else usual
        if text not in words:
            raise self.fault(f"{name} must be one of {', '.join(words)}, not {text[:40]!r}")
        return text

    def either(self, first: str, second: str) -> str:
        """The name of the one that is given."""
        if (first in self) == (second in self):
            raise self.fault(f"<{self.element.name}> needs either {first} or {second}")
        return first if first in self else second

    def warn_of_the_rest(self, warn: Warn) -> None:
        for name in self._unasked:
            warn(f"{name} has no effect on this <{self.element.name}>, in SIPp or here", self.line)
