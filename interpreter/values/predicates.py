"""Writes a template, with or without holes, as one Python expression that matches a value.

Only names made here appear in the code; whatever comes from the template is passed in as data.
"""

from collections.abc import Callable
from typing import Any

from pyttcn.interpreter.values import mechanisms as m
from pyttcn.interpreter.values.holes import Hole, has_hole
from pyttcn.interpreter.values.matcher import ANY, ANY_OR_NONE, OMIT, OTHERS
from pyttcn.interpreter.values.matching import matches, matches_omit, span_of
from pyttcn.interpreter.values.parts import CHOICES
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import UNBOUND
from pyttcn.interpreter.values.updates import Patch

_MOST_INLINED = 300
_DEEPEST_INLINED = 20
_MOST_NAMED_ABSENT = 3
_COMPARED = (str, int, bool, bytes)
CLASSES = {
    **{"integer": "int", "boolean": "bool", "octetstring": "bytes"},
    **dict.fromkeys(("charstring", "universal charstring", "bitstring", "hexstring"), "str"),
    **dict.fromkeys(("enumerated", "verdicttype"), "str"),
}
"""For the kinds of type whose values Python's `==` compares, the class of those."""
UNBUILT = (m.Range, m.Length, m.IfPresent, m.ValueList, m.Complement, m.Superset)
"""Such a mechanism around a hole is tested without being built."""


def compiled(template: Any, of: Type) -> Callable[[Any], bool]:
    """Like `matches` for a complete value, or OMIT."""
    writer = Writer()
    code = f"lambda v: {writer.absent(template)} if v is OMIT else {writer.test('v', template, of)}"
    test: Callable[[Any], bool] = eval(code, writer.names)
    return test


def _contains(values: list[Any], test: Callable[[Any], bool]) -> bool:
    for each in values:  # noqa: SIM110 (twice as fast as any)
        if test(each):
            return True
    return False


def _mechanism(template: Any) -> tuple[Any, tuple[Any, ...]]:
    """Its class, and what it was made of."""
    kind = template.__class__
    if kind is Hole:
        return (template.operation, template.arguments) if is_unbuilt(template) else (Hole, ())
    if kind is m.Range:
        return kind, (template.low, template.high, template.low_excluded, template.high_excluded)
    if kind is m.Length:
        return kind, (template.template, template.least, template.most)
    if kind is m.IfPresent:
        return kind, (template.template,)
    if kind in (m.ValueList, m.Conjunction, m.Superset):
        return kind, (template.items,)
    return kind, (template.excluded.items,) if kind is m.Complement else ()


def is_unbuilt(hole: Hole) -> bool:
    return hole.operation in UNBUILT


class Writer:
    def __init__(self) -> None:
        self.names: dict[str, Any] = {"ANY": ANY, "ANY_OR_NONE": ANY_OR_NONE, "OMIT": OMIT}
        self.names |= {"UNBOUND": UNBOUND, "Patch": Patch, "contains": _contains}
        self.names |= {"matches": matches, "matches_omit": matches_omit, "span_of": span_of}
        self.conditions: list[str] = []
        """What must hold of the holes, for the code to be right."""
        self._structured_holes = 0

    def data(self, value: Any) -> str:
        name = f"k{len(self.names)}"
        self.names[name] = value
        return name

    def built(self, template: Any) -> str:
        """An expression that gives the template itself."""
        if isinstance(template, Hole):
            return self.computed(template) if is_unbuilt(template) else template.name
        if not has_hole(template):
            return self.data(template)
        if isinstance(template, dict):
            entries = (f"{self.data(key)}: {self.built(each)}" for key, each in template.items())
            return f"{{{', '.join(entries)}}}"
        items = "".join(f"{self.built(each)}, " for each in template)
        if isinstance(template, list):
            return f"[{items}]"
        return f"Patch({items})" if isinstance(template, Patch) else f"({items})"

    def computed(self, hole: Hole) -> str:
        arguments = [self.built(each) for each in hole.arguments]
        if isinstance(hole.operation, str):
            return hole.operation.format(*arguments)
        return f"{self.data(hole.operation)}({', '.join(arguments)})"

    def absent(self, template: Any) -> str:
        """An expression for whether an omitted field matches."""
        if not isinstance(template, Hole):
            return str(matches_omit(template))
        kind, made_of = _mechanism(template)
        if kind is Hole:
            return f"({template.name} is ANY_OR_NONE or matches_omit({template.name}))"
        if kind is m.ValueList:
            return f"({' or '.join(map(self.absent, made_of[0]))})"
        return self.absent(made_of[0]) if kind is m.Length else str(kind is m.IfPresent)

    def test(self, value: str, template: Any, of: Type, depth: int = 0) -> str:
        """An expression for whether the present value matches. `value` is cheap to repeat."""
        if template is ANY or template is ANY_OR_NONE:
            return "True"
        if template.__class__ in _COMPARED:
            return f"{value} == {self.data(template)}"
        is_small = len(self.names) < _MOST_INLINED and depth < _DEEPEST_INLINED
        parts = (
            self._parts(value, template, of, depth + 1)
            if is_small and not may_be_null(of)
            else None
        )
        if parts is None:
            self._structured_holes += of.kind not in CLASSES and has_hole(template)
            return f"matches({value}, {self.built(template)}, {self.data(of)})"
        return f"({' and '.join(each for each in parts if each != 'True') or 'True'})"

    def _parts(self, value: str, template: Any, of: Type, depth: int) -> list[str] | None:
        """Conditions that must all hold, or None where the general matching has to do it."""
        kind, made_of = _mechanism(template)
        if kind is dict:
            return self._fields(value, template, of, depth)
        if kind is Hole:
            return [self._hole(value, template.name, of)]
        if kind is list or kind is m.Superset:
            # These try the elements in another order than the general matching. That shows only
            # with an operand that is partly unbound.
            before = self._structured_holes
            parts = self._of_a_list(value, template, of, depth)
            return parts if before == self._structured_holes else None
        if kind is m.IfPresent:
            return [self.test(value, made_of[0], of, depth)]
        if kind is m.Length:
            inner, least, most = made_of
            bounds = f"{self.built(least)} <= len({value}) <= {self.built(most)}"
            return [bounds, self.test(value, inner, of, depth)]
        if kind is m.Conjunction:
            return [self.test(value, each, of, depth) for each in made_of[0]]
        if kind is m.ValueList or kind is m.Complement:
            return [
                f"{'not ' * (kind is m.Complement)}{self._one_of(value, made_of[0], of, depth)}"
            ]
        if kind is m.Range and of.kind in ("integer", "float"):
            return self._range(value, template, of, *made_of)
        if kind is m.Pattern or kind is m.BinaryPattern:
            return [f"{self.data(template.compiled.fullmatch)}({value}) is not None"]
        return None

    def _hole(self, value: str, name: str, of: Type) -> str:
        general = f"({name} is ANY or matches({value}, {name}, {self.data(of)}))"
        if of.kind not in CLASSES:
            self._structured_holes += 1
            return general
        return f"({value} == {name} if type({name}) is {CLASSES[of.kind]} else {general})"

    def _one_of(self, value: str, items: list[Any], of: Type, depth: int) -> str:
        if all(each.__class__ in _COMPARED for each in items):
            return f"({value} in {self.data(frozenset(items))})"
        return f"({' or '.join(self.test(value, each, of, depth) for each in items)})"

    def _range(self, value: str, template: Any, of: Type, *made_of: Any) -> list[str] | None:
        low, high = map(self.built, made_of[:2])
        above, below = ("<" if excluded else "<=" for excluded in made_of[2:])
        test = f"{low} {above} {value} {below} {high}"
        if of.kind == "float":
            # Python takes the two zeros for equal.
            return [f"({test} if {value} else {self.built(template)}.matches({value}, None))"]
        return [test]

    def _fields(self, value: str, template: dict[Any, Any], of: Type, depth: int) -> list[str]:
        parts = []
        for name, wanted in template.items():
            if name is OTHERS or wanted is ANY_OR_NONE:
                continue
            key = self.data(name)
            test = self.test(f"{value}[{key}]", wanted, of.fields[name], depth)
            absent = self.absent(wanted) if name in of.optional else "False"
            if wanted is OMIT and name in of.optional:
                parts.append(f"{key} not in {value}")
            elif absent != "False":
                parts.append(f"({test} if {key} in {value} else {absent})")
            elif name in of.optional or of.kind not in ("record", "set"):
                parts += [f"{key} in {value}", test]
            else:
                parts.append(test)
        others = of.fields.keys() - template.keys()
        if OTHERS in template or (of.kind in CHOICES and len(template) == 1 and parts):
            return parts
        if len(others) > _MOST_NAMED_ABSENT:
            return [*parts, f"{value}.keys() <= {self.data(frozenset(template))}"]
        return [*parts, *(f"{self.data(each)} not in {value}" for each in others)]

    def _of_a_list(self, value: str, template: Any, of: Type, depth: int) -> list[str] | None:
        kind, made_of = _mechanism(template)
        items = made_of[0] if made_of else template
        if not all(map(self._is_one_or_any, items)):
            return None
        runs = [at for at, each in enumerate(items) if each is ANY_OR_NONE]
        if kind is m.Superset:
            is_one = len(items) == 1 and not runs
            return [self._somewhere(value, items[0], of.element, depth)] if is_one else None
        if len(items) == 3 and runs == [0, 2]:
            return [self._somewhere(value, items[1], of.element, depth)]
        if of.kind == "set of" or len(runs) > 1:
            return None
        run = runs[0] if runs else len(items)
        places = [(at if at < run else at - len(items), e) for at, e in enumerate(items)]
        tests = (self.test(f"{value}[{at}]", each, of.element, depth) for at, each in places)
        return [f"len({value}) {'>=' if runs else '=='} {len(items) - len(runs)}", *tests]

    def _is_one_or_any(self, item: Any) -> bool:
        """Whether an item of a list is `*`, or else stands for one element."""
        if not isinstance(item, Hole):
            return item is ANY_OR_NONE or not span_of(item)
        if item.operation in (m.Length, m.Permutation):
            return False
        if not is_unbuilt(item):
            name = item.name
            self.conditions.append(f"(type({name}) in (int, str) or not span_of({name}))")
        return True

    def _somewhere(self, value: str, item: Any, of: Type, depth: int) -> str:
        if item.__class__ in _COMPARED:
            return f"{self.data(item)} in {value}"
        if not has_hole(item):
            return f"contains({value}, {self.data(compiled(item, of))})"
        return f"contains({value}, lambda e{depth}: {self.test(f'e{depth}', item, of, depth)})"


def may_be_null(of: Type | None) -> bool:
    return of is not None and (of.name.endswith(".address") or may_be_null(of.parent))
