"""Runs the code that builds a template with holes for its operands, to learn the template's shape.

The code is generated code that calls nothing of the user's but other templates. A hole that is
only put somewhere stays there. Whatever is computed from a hole is a new hole, which remembers
how. Code that would have to know a hole's value to go on raises, and nothing is learnt.
"""

import builtins
from collections import ChainMap
from collections.abc import Callable, Iterator
from functools import partial
from types import FunctionType
from typing import Any, NoReturn

from pyttcn.interpreter.values.matcher import Matcher
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.updates import Patch, patched

_OPERATORS = {"add": "+", "sub": "-", "mul": "*", "truediv": "/", "mod": "%"}


class ShapeError(Exception):
    """The shape of the template depends on the values of its operands."""


class Hole:
    """An operand, or else the result of a function or of an operator such as `{} + {}`."""

    def __init__(self, trace: "Trace", operation: Any = None, *arguments: Any) -> None:
        self.operation, self.arguments = operation, arguments
        self.name = f"h{len(trace.holes)}"
        self._trace = trace
        trace.holes.append(self)

    def derived(self, operation: str, *others: Any) -> "Hole":
        return Hole(self._trace, operation, self, *others)

    def __getitem__(self, key: Any) -> "Hole":
        return self.derived("{}[{}]", key)

    def __neg__(self) -> "Hole":
        return self.derived("-{}")

    def _refuse(self, *_: object) -> NoReturn:
        raise ShapeError

    __bool__ = __eq__ = __ne__ = __iter__ = __contains__ = __format__ = __str__ = _refuse
    __hash__ = _refuse


def _operator(form: str) -> Callable[[Hole, Any], Hole]:
    return lambda hole, other: hole.derived(form, other)


for _name, _sign in _OPERATORS.items():
    setattr(Hole, f"__{_name}__", _operator(f"{{0}} {_sign} {{1}}"))
    setattr(Hole, f"__r{_name}__", _operator(f"{{1}} {_sign} {{0}}"))


def parts_of(data: Any) -> Iterator[Any]:
    """The data, and all that is in its dicts, lists and tuples."""
    yield data
    if isinstance(data, dict | list | tuple):
        for each in data.values() if isinstance(data, dict) else data:
            yield from parts_of(each)


def has_hole(data: Any) -> bool:
    return any(isinstance(each, Hole) for each in parts_of(data))


class Trace:
    def __init__(self, build: Any) -> None:
        self.holes: list[Hole] = []
        """The operands, and then what is computed from them, in the order of the code."""
        self._names: dict[str, Any] = build.__globals__
        self.operands = [Hole(self) for _ in range(build.__code__.co_argcount)]
        self.template = self._run(build, *self.operands)

    def _run(self, function: Any, *arguments: Any) -> Any:
        known = ChainMap(self._names, vars(builtins))
        used = {each: known[each] for each in function.__code__.co_names if each in known}
        names = {name: self._stand_in(each) for name, each in used.items()}
        return FunctionType(function.__code__, names)(*arguments)

    def _stand_in(self, named: Any) -> Any:
        if getattr(named, "__globals__", None) is self._names:
            return partial(self._run, named)
        is_function = callable(named) and not isinstance(named, Matcher) and named is not Patch
        return partial(self._call, named) if is_function else named

    def _call(self, function: Any, *arguments: Any) -> Any:
        if not has_hole(arguments) or (function is patched and _only_places(*arguments)):
            return function(*arguments)
        return Hole(self, function, *arguments)


def _only_places(base: Any, patch: Any, of: Type, is_template: bool, omits: bool = False) -> bool:
    """Whether laying the patch over the base looks at no hole."""
    if patch.__class__ is not Patch:
        return True
    if not is_template or isinstance(base, Hole) or any(has_hole(at) for at, _ in patch.changes):
        return False
    if base.__class__ is not dict:
        return not has_hole(base)
    return all(_only_places(base.get(at), each, of, True) for at, each in patch.changes)
