"""The base of the syntax tree and of the checked tree."""

from collections.abc import Iterator
from typing import Any, ClassVar, dataclass_transform

_LEAVES = frozenset({int, str, bool, type(None)})
"""Most fields hold one of these, and `isinstance` is slow to say no."""


@dataclass_transform(eq_default=False)
class Tree:
    """A subclass's annotations are its fields, as in a dataclass.

    Defining a dataclass takes half a millisecond, and every edit and run would pay for a hundred.
    So a class gets its `__init__` only when its first node is made.
    """

    _fields: ClassVar[tuple[str, ...]] = ()

    def __init_subclass__(cls) -> None:
        cls._fields += tuple(each for each in cls.__annotations__ if each not in cls._fields)
        cls.__init__ = Tree.__init__  # type: ignore[method-assign]

    def __init__(self, *values: Any, **named: Any) -> None:
        cls = type(self)
        defaults = {each: getattr(cls, each) for each in cls._fields if hasattr(cls, each)}
        parameters = (f"{each}={each}" if each in defaults else each for each in cls._fields)
        stores = "; ".join(f"self.{each} = {each}" for each in cls._fields)
        exec(f"def __init__(self, {', '.join(parameters)}): {stores}", defaults)
        cls.__init__ = defaults["__init__"]  # type: ignore[method-assign]
        cls.__init__(self, *values, **named)

    def children(self) -> Iterator["Tree"]:
        for value in self.__dict__.values():
            if isinstance(value, Tree):
                yield value
            elif value.__class__ is list:
                yield from (each for each in value if isinstance(each, Tree))

    def walk(self) -> Iterator["Tree"]:
        """This node and all below it, parents first."""
        pending: list[Tree] = [self]
        while pending:
            node = pending.pop()
            yield node
            for value in reversed(node.__dict__.values()):
                if value.__class__ in _LEAVES:
                    continue
                if isinstance(value, Tree):
                    pending.append(value)
                elif value.__class__ is list:
                    pending += [each for each in reversed(value) if isinstance(each, Tree)]

    def __repr__(self) -> str:
        return f"{type(self).__name__}({', '.join(f'{k}={v!r}' for k, v in vars(self).items())})"
