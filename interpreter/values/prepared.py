"""Templates that are compiled to Python once they have proved hot.

A `Prepared` never changes. An `Outline` has operands, such as the arguments of a parameterized
template, and once compiled it builds nothing. With operands that its code does not provide for,
it builds the template after all, so every error comes from the template's own code.
"""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.values import mechanisms as m
from pyttcn.interpreter.values.explanation import differences
from pyttcn.interpreter.values.holes import Hole, ShapeError, Trace, has_hole
from pyttcn.interpreter.values.matcher import ANY, OMIT, OTHERS, Difference, Matcher
from pyttcn.interpreter.values.matching import COMPARED, matches, matches_omit
from pyttcn.interpreter.values.predicates import CLASSES, Writer, compiled, is_unbuilt
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.specific import is_plain, restricted, value_of, whole
from pyttcn.interpreter.values.subtypes import admitted, checked_outside
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import Unbound

USES_BEFORE_COMPILING = 100

_CONTAINERS = (dict, list, tuple)
_WHOLE = frozenset({int, str, bytes, bool, float, type(ANY)})

Operands = tuple[Any, ...]


class Prepared(Matcher):
    matches_null = True

    def __init__(self, template: Any, of: Type) -> None:
        self.template = whole(template, of)
        self.matches_omit = matches_omit(template)
        self.test: Callable[[Any], bool] = self._interpret
        self._of = of
        self._uses = 0

    def _interpret(self, value: Any) -> bool:
        self._uses += 1
        if self._uses == USES_BEFORE_COMPILING and is_whole(self.template):
            self.test = compiled(self.template, self._of)
        return matches(value, self.template, self._of)

    def matches(self, value: Any, of: Type) -> bool:
        return self.test(value)

    def describe(self, of: Type) -> str:
        return show(self.template, of)

    def differences(self, value: Any, of: Type) -> list[Difference]:
        return differences(value, self.template, of)


def prepared_if_complete(template: Any, of: Type) -> Any:
    """For operations in which an unbound field is an error only once the match comes to it."""
    return Prepared(template, of) if is_whole(template) else template


def is_whole(template: Any) -> bool:
    """Whether it has nothing unbound in it, not even inside a matching mechanism."""
    if isinstance(template, Matcher):
        if template._is_whole:
            return True
        nested = [getattr(template, name) for name in m.NESTED if hasattr(template, name)]
        found = is_whole(nested)
        if found and type(template).__module__ == m.__name__:
            template._is_whole = True
        return found
    if not isinstance(template, _CONTAINERS):
        return type(template) is not Unbound
    for part in template.values() if isinstance(template, dict) else template:
        if type(part) not in _WHOLE and not is_whole(part):
            return False
    return True


class Outline:
    def __init__(self, build: Callable[..., Any], of: Type) -> None:
        self.build = build
        self.test: Callable[[Any, Operands], bool] = self._interpret
        """Like `matches`, for the template with these operands."""
        self.instance: Callable[[Operands], Any] = self._built
        """The template with these operands, or an `Instance` that stands for it."""
        self.value: Callable[[Operands], Any] = self._evaluate
        """Like `value_of`."""
        self.of = of
        self._uses = 0

    def _interpret(self, value: Any, operands: Operands) -> bool:
        return matches(value, self._built(operands), self.of)

    def _built(self, operands: Operands) -> Any:
        template = self.build(*operands)
        self._uses += 1
        if self._uses == USES_BEFORE_COMPILING:
            with suppress(ShapeError):
                self._compile_matching()
        return template

    def _evaluate(self, operands: Operands) -> Any:
        value = value_of(self.build(*operands), self.of)
        self._uses += 1
        if self._uses == USES_BEFORE_COMPILING:
            with suppress(ShapeError, RunError):
                trace, writer = _traced(self.build), Writer()
                result = f"return {_value(writer, trace.template, self.of)}"
                self.value = _function(trace, writer, "operands", result, self._evaluate)
        return value

    def _compile_matching(self) -> None:
        trace, writer = _traced(self.build), Writer()
        if not is_whole(trace.template):
            raise ShapeError
        test = writer.test("v", trace.template, self.of)
        result = f"return {writer.absent(trace.template)} if v is OMIT else {test}"
        self.test = _function(trace, writer, "v, operands", result, self._interpret)
        writer = Writer()
        made = f"made = {writer.data(Instance)}(); made.outline = {writer.data(self)}"
        result = f"{made}; made.operands = operands; return made"
        self.instance = _function(trace, writer, "operands", result, self._built)


def _traced(build: Callable[..., Any]) -> Trace:
    try:
        trace = Trace(build)
    except Exception as error:
        raise ShapeError from error
    if not all(is_whole(each.arguments) for each in trace.holes if is_unbuilt(each)):
        raise ShapeError
    return trace


def _function(trace: Trace, writer: Writer, parameters: str, result: str, general: Any) -> Any:
    """A function that computes the holes, and leaves the rest to `general` if that goes wrong."""
    steps = [line for each in trace.holes[len(trace.operands) :] for line in _step(writer, each)]
    steps += [f"if not {each}: raise ValueError" for each in writer.conditions]
    operands = "".join(f"{each.name}, " for each in trace.operands)
    code = [f"def compiled({parameters}):", f"    {operands} = operands"]
    if steps:
        code += ["    try:", *(f"        {each}" for each in steps), "    except Exception:"]
        code.append(f"        return {writer.data(general)}({parameters})")
    exec("\n".join([*code, f"    {result}"]), writer.names)
    return writer.names["compiled"]


def _step(writer: Writer, hole: Hole) -> list[str]:
    """Code that computes a hole, or that raises unless it could be built."""
    if not is_unbuilt(hole):
        computed = f"{hole.name} = {writer.computed(hole)}"
        if passes := _passes(writer, hole):
            given = hole.arguments[0].name
            computed = f"{hole.name} = {given} if {passes} else {writer.computed(hole)}"
        return [computed, f"if {hole.name} is UNBOUND: raise ValueError"]
    if hole.operation is m.Length:
        least, most = map(writer.built, hole.arguments[1:])
        return [f"if not 0 <= {least} <= {most}: raise ValueError"]
    if hole.operation is m.Range:
        low, high = map(writer.built, hole.arguments[:2])
        return [f"if not (type({low}) is int and {low} <= {high}): {writer.computed(hole)}"]
    return []


def _passes(writer: Writer, hole: Hole) -> str | None:
    """For a check of another hole, a quick test that it has nothing to refuse."""
    checked = hole.arguments[0] if hole.arguments else None
    if not isinstance(checked, Hole) or is_unbuilt(checked):
        return None
    if hole.operation is restricted:
        return f"type({checked.name}) in {writer.data(COMPARED)}"
    if hole.operation is checked_outside and hole.arguments[1].kind == "integer":
        least, most = map(writer.data, admitted(hole.arguments[1]))
        return f"type({checked.name}) is int and {least} <= {checked.name} <= {most}"
    return None


def _value(writer: Writer, template: Any, of: Type) -> str:
    """An expression for the value that a template stands for."""
    if not has_hole(template):
        return writer.data(value_of(template, of))
    if isinstance(template, Hole) and not is_unbuilt(template):
        name, plain = template.name, writer.data(is_plain)
        is_simple = of.kind in CLASSES
        writer.conditions.append(
            f"type({name}) is {CLASSES[of.kind]}" if is_simple else f"{plain}({name})"
        )
        return name
    if template.__class__ is list:
        return f"[{', '.join(_value(writer, each, of.element) for each in template)}]"
    if template.__class__ is not dict or OTHERS in template or not of.fields:
        raise ShapeError
    entries = (
        f"{writer.data(name)}: {_value(writer, each, of.fields[name])}"
        for name, each in template.items()
        if each is not OMIT or name not in of.optional
    )
    return f"{{{', '.join(entries)}}}"


class Instance(Matcher):
    """An outline with its operands. It is built only if someone asks why it did not match."""

    __slots__ = ("operands", "outline")
    outline: Outline
    operands: Operands
    matches_null = True

    @property
    def template(self) -> Any:
        return self.outline.build(*self.operands)

    @property
    def matches_omit(self) -> bool:  # type: ignore[override]
        return matches_omit(self.template)

    def matches(self, value: Any, of: Type) -> bool:
        return self.outline.test(value, self.operands)

    def describe(self, of: Type) -> str:
        return show(self.template, of)

    def differences(self, value: Any, of: Type) -> list[Difference]:
        return differences(value, self.template, of)
