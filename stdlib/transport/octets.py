"""Fields laid end to end (TS 34.229-3 clause 7.2). Every fault names its field."""

import ipaddress
from collections.abc import Callable, Mapping
from typing import Any, TypeVar

from pyttcn.interpreter.plugin import DecodeError, IncompleteError, PluginError

Record = dict[str, Any]
Layout = Mapping[str, int]
"""Field names with their widths in bits, filling whole octets.

A field of one bit is a boolean. A name that starts with `_` is spare: sent as 0, and not read.
"""
_Item = TypeVar("_Item")


class Reader:
    def __init__(self, data: bytes, start: int = 0) -> None:
        self._data = data
        self._start = start
        self.used = 0

    @property
    def left(self) -> int:
        return len(self._data) - self.used

    def take(self, count: int, what: str) -> bytes:
        if count > self.left:
            raise IncompleteError(
                f"{what} at offset {self._start + self.used} is cut short: "
                f"it has {self.left} of {count} octets"
            )
        self.used += count
        return self._data[self.used - count : self.used]

    def rest(self) -> bytes:
        return self.take(self.left, "the rest")

    def part(self, count: int, what: str) -> "Reader":
        """A reader of the next octets, whose faults give offsets in the whole message."""
        start = self._start + self.used
        return Reader(self.take(count, what), start)

    def number(self, octets: int, what: str) -> int:
        return int.from_bytes(self.take(octets, what))

    def counted(self, what: str) -> "Reader":
        return self.part(self.number(1, f"the length of {what}"), what)

    def fields(self, layout: Layout, what: str) -> Record:
        below = sum(layout.values())
        bits = self.number(below // 8, what)
        value: Record = {}
        for name, width in layout.items():
            below -= width
            if not name.startswith("_"):
                number = bits >> below & (1 << width) - 1
                value[name] = bool(number) if width == 1 else number
        return value

    def ipv4(self, what: str = "an IPv4 address") -> str:
        return str(ipaddress.IPv4Address(self.take(4, what)))

    def ipv6(self, what: str = "an IPv6 address") -> str:
        return str(ipaddress.IPv6Address(self.take(16, what)))

    def each(self, read: Callable[["Reader"], _Item]) -> list[_Item]:
        items = []
        while self.left:
            items.append(read(self))
        return items

    def finish(self, what: str) -> None:
        if self.left:
            raise DecodeError(
                f"{what} ends at offset {self._start + self.used}, with {self.left} left over"
            )


def pack(value: Mapping[str, Any], layout: Layout) -> bytes:
    bits = 0
    for name, width in layout.items():
        bits = bits << width | (0 if name.startswith("_") else _fitted(value[name], width, name))
    return bits.to_bytes(sum(layout.values()) // 8)


def pack_number(number: int, octets: int, what: str) -> bytes:
    return _fitted(number, 8 * octets, what).to_bytes(octets)


def pack_counted(data: bytes, what: str, octets: int = 1) -> bytes:
    return pack_number(len(data), octets, f"the length of {what}") + data


def pack_ip(text: str, version: int) -> bytes:
    try:
        return (ipaddress.IPv4Address if version == 4 else ipaddress.IPv6Address)(text).packed
    except ValueError:
        raise PluginError(f"cannot encode {text!r}: it is no IPv{version} address") from None


def chosen(union: Record) -> tuple[str, Any]:
    return next(iter(union.items()))


def _fitted(number: int, width: int, what: str) -> int:
    if not 0 <= number < 1 << width:
        raise PluginError(f"cannot encode {what}: {number} is not in 0..{(1 << width) - 1}")
    return number
