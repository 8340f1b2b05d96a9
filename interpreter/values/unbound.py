"""What a variable or a field holds before it has a value.

Every Python operation on it raises, so generated code can use plain operators with no check.
"""

from typing import Any, NoReturn

from pyttcn.interpreter.errors import RunError


class UnboundError(RunError):
    """An unbound value was used."""

    def __init__(self, unbound: "Unbound") -> None:
        super().__init__(unbound.reason)
        self.unbound = unbound


class Unbound:
    __slots__ = ("reason",)

    def __init__(self, reason: str) -> None:
        self.reason = reason

    def refuse(self, *_: object) -> NoReturn:
        raise UnboundError(self)

    def __repr__(self) -> str:
        return "<unbound>"


_BINARY = ("add", "sub", "mul", "truediv", "floordiv", "mod", "and", "or", "xor")
_OTHER = (
    *("eq", "ne", "lt", "le", "gt", "ge", "hash", "bool", "neg", "pos", "abs"),
    *("index", "int", "float", "str", "format", "len", "iter", "contains", "getitem"),
)
for _operation in (*_BINARY, *(f"r{name}" for name in _BINARY), *_OTHER):
    setattr(Unbound, f"__{_operation}__", Unbound.refuse)

UNBOUND: Any = Unbound("the value is unbound")


def bound(value: Any) -> Any:
    """Return a value that is at least partly bound."""
    if value.__class__ is Unbound:
        value.refuse()
    return value
