"""A call's variables. Each holds text, a number or a boolean, whichever it was given last."""

from pyttcn.stdlib.sipp.reading.attributes import number_of
from pyttcn.stdlib.sipp.reading.keywords import to_text

Value = bytes | float | bool | None


class Variables:
    def __init__(self, shared: dict[str, Value]) -> None:
        self.own: dict[str, Value] = {}
        self.shared = shared

    def __getitem__(self, name: str) -> Value:
        return (self.shared if name in self.shared else self.own).get(name)

    def __setitem__(self, name: str, value: Value) -> None:
        (self.shared if name in self.shared else self.own)[name] = value

    def is_set(self, name: str) -> bool:
        value = self[name]
        return isinstance(value, bytes) or bool(value)

    def number(self, name: str) -> float:
        value = self[name]
        return value if isinstance(value, float) else 0.0

    def string(self, name: str) -> bytes:
        value = self[name]
        return value if isinstance(value, bytes) else b""

    def spelt_number(self, name: str) -> float | None:
        value = self[name]
        if isinstance(value, bytes):
            return number_of(to_text(value))
        return None if value is None else float(value)

    def written(self, name: str) -> bytes:
        """In a message, a number has six decimals, and 0 is nothing."""
        value = self[name]
        if isinstance(value, bool):
            return b"true" if value else b"false"
        if isinstance(value, float):
            return b"%f" % value if value else b""
        return value or b""
