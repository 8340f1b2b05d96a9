"""A template that never changes, compiled to one Python expression once it has proved hot.

Only names made here appear in the code; whatever comes from the template is passed in as data.
"""

from collections.abc import Callable
from typing import Any

from pyttcn.interpreter.values import mechanisms as m
from pyttcn.interpreter.values.explanation import differences
from pyttcn.interpreter.values.matcher import ANY, ANY_OR_NONE, OMIT, OTHERS, Difference, Matcher
from pyttcn.interpreter.values.matching import matches, matches_omit, span_of
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.specific import whole
from pyttcn.interpreter.values.types import Type

_USES_BEFORE_COMPILING = 100
_MOST_INLINED = 300
_DEEPEST_INLINED = 20
_COMPARED = (str, int, bool, bytes)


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
        if self._uses == _USES_BEFORE_COMPILING:
            self.test = compiled(self.template, self._of)
        return matches(value, self.template, self._of)

    def matches(self, value: Any, of: Type) -> bool:
        return self.test(value)

    def describe(self, of: Type) -> str:
        return show(self.template, of)

    def differences(self, value: Any, of: Type) -> list[Difference]:
        return differences(value, self.template, of)


def compiled(template: Any, of: Type) -> Callable[[Any], bool]:
    """Like `matches` for a complete value, or OMIT."""
    writer = _Writer()
    absent = writer.data(matches_omit(template))
    code = f"lambda v: {absent} if v is OMIT else {writer.test('v', template, of, 0)}"
    test: Callable[[Any], bool] = eval(code, writer.names)
    return test


def _contains(values: list[Any], test: Callable[[Any], bool]) -> bool:
    for each in values:  # noqa: SIM110 (twice as fast as any)
        if test(each):
            return True
    return False


class _Writer:
    def __init__(self) -> None:
        self.names: dict[str, Any] = {"OMIT": OMIT, "matches": matches, "contains": _contains}

    def data(self, value: Any) -> str:
        name = f"k{len(self.names)}"
        self.names[name] = value
        return name

    def test(self, value: str, template: Any, of: Type, depth: int) -> str:
        """An expression for whether the present value matches. `value` is cheap to repeat."""
        if template is ANY or template is ANY_OR_NONE:
            return "True"
        if template.__class__ in _COMPARED:
            return f"{value} == {self.data(template)}"
        is_small = len(self.names) < _MOST_INLINED and depth < _DEEPEST_INLINED
        parts = (
            self._parts(value, template, of, depth + 1)
            if is_small and not _may_be_null(of)
            else None
        )
        if parts is None:
            return f"matches({value}, {self.data(template)}, {self.data(of)})"
        return f"({' and '.join(each for each in parts if each != 'True') or 'True'})"

    def _parts(self, value: str, template: Any, of: Type, depth: int) -> list[str] | None:
        """Conditions that must all hold, or None where the general matching has to do it."""
        kind = template.__class__
        if kind is dict:
            return self._fields(value, template, of, depth)
        if kind is list and of.kind != "set of":
            return self._elements(value, template, of.element, depth)
        if kind is m.IfPresent:
            return [self.test(value, template.template, of, depth)]
        if kind is m.Conjunction:
            return [self.test(value, each, of, depth) for each in template.items]
        if kind is m.ValueList and all(each.__class__ in _COMPARED for each in template.items):
            return [f"{value} in {self.data(frozenset(template.items))}"]
        if kind is m.Range and template.low.__class__ is not str:
            low, high = (
                "<" if e else "<=" for e in (template.low_excluded, template.high_excluded)
            )
            test = f"{self.data(template.low)} {low} {value} {high} {self.data(template.high)}"
            if of.kind == "float" and 0 in (template.low, template.high):
                # Python takes the two zeros for equal.
                test = f"({test} if {value} else {self.data(template.matches)}({value}, None))"
            return [test]
        if kind is m.Pattern:
            return [f"{self.data(template.compiled.fullmatch)}({value}) is not None"]
        if kind is m.Superset and len(template.items) == 1:
            return [self._somewhere(value, template.items[0], of.element)]
        return None

    def _somewhere(self, value: str, item: Any, of: Type) -> str:
        if item.__class__ in _COMPARED:
            return f"{self.data(item)} in {value}"
        return f"contains({value}, {self.data(compiled(item, of))})"

    def _fields(
        self, value: str, template: dict[Any, Any], of: Type, depth: int
    ) -> list[str] | None:
        parts = []
        for name, wanted in template.items():
            if name is OTHERS or wanted is ANY_OR_NONE:
                continue
            key = self.data(name)
            test = self.test(f"{value}[{key}]", wanted, of.fields[name], depth)
            if name in of.optional and matches_omit(wanted):
                parts.append(f"({key} not in {value} or {test})")
            elif name in of.optional or of.kind not in ("record", "set"):
                parts += [f"{key} in {value}", test]
            else:
                parts.append(test)
        if OTHERS not in template and not of.fields.keys() <= template.keys():
            parts.append(f"{value}.keys() <= {self.data(frozenset(template))}")
        return parts

    def _elements(self, value: str, items: list[Any], of: Type, depth: int) -> list[str] | None:
        if len(items) == 3 and items[0] is items[2] is ANY_OR_NONE and not span_of(items[1]):
            return [self._somewhere(value, items[1], of)]
        if any(map(span_of, items)):
            return None
        tests = (self.test(f"{value}[{at}]", each, of, depth) for at, each in enumerate(items))
        return [f"len({value}) == {len(items)}", *tests]


def _may_be_null(of: Type | None) -> bool:
    return of is not None and (of.name.endswith(".address") or _may_be_null(of.parent))
