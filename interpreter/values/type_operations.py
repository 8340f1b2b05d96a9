"""Operations on any template of one type, compiled for that type once they have proved hot.

They serve where the generator cannot see the template, as when it is in a variable. Compiled code
provides only for what is usual. It leaves the rest, and every error, to the general functions.
"""

from collections.abc import Callable
from typing import Any

from pyttcn.interpreter.values import completeness, prepared, specific
from pyttcn.interpreter.values.matching import matches
from pyttcn.interpreter.values.parts import CHOICES
from pyttcn.interpreter.values.predicates import CLASSES, Writer, may_be_null
from pyttcn.interpreter.values.types import Type

_LISTS = ("record of", "set of", "array")
_SIMPLE_CLASSES = CLASSES | {"float": "float"}


def operations_of(of: Type) -> "Operations":
    found: Operations | None = of.operations
    # A subtype may have begun as a copy of its parent.
    if found is None or found.of is not of:
        found = of.operations = Operations(of)
    return found


class Operations:
    """Each attribute is a function, which its compiled form replaces."""

    def __init__(self, of: Type) -> None:
        self.of = of
        self.test = self._counted("test", _test, lambda *_: None)
        """`matches`, of a complete value and a whole template. None if either may not be so.

        Like the next two, it has a third operand: whether the template is known to be whole.
        """
        self.test_complete = self._counted("test_complete", _test_complete, lambda *_: None)
        """The same, for a value that is known to be complete."""
        self.matches = self._counted("matches", _matches, lambda v, t, _=False: matches(v, t, of))
        self.whole = self._counted("whole", _whole, lambda t: specific.whole(t, of))
        self.value_of = self._counted("value_of", _value_of, lambda t: specific.value_of(t, of))
        self.equal = self._counted("equal", _equal, lambda a, b: specific.equal(a, b, of))
        self.part_matches = self._counted("part_matches", _part, lambda v, t: matches(v, t, of))
        """It may raise, or give False, where the template has something unbound in it."""
        self.is_whole = self._counted("is_whole", _is_whole, prepared.is_whole)

    def _counted(
        self, name: str, write: Callable[[Writer, Type], str], general: Callable[..., Any]
    ) -> Callable[..., Any]:
        uses = 0

        def counting(*operands: Any) -> Any:
            nonlocal uses
            uses += 1
            if uses == prepared.USES_BEFORE_COMPILING:
                writer = Writer()
                writer.names |= {"general": general, "is_whole": prepared.is_whole}
                writer.names |= {"last_value": writer, "last_template": writer}
                exec(write(writer, self.of) or "compiled = general", writer.names)
                setattr(self, name, writer.names["compiled"])
            return general(*operands)

        return counting


def _has_few_fields(of: Type) -> bool:
    return 0 < len(of.fields) <= completeness.MOST_FIELDS and not may_be_null(of)


def _is_mandatory(name: str, of: Type) -> bool:
    return of.kind not in CHOICES and name not in of.optional


def _function(parameters: str, *lines: str) -> str:
    """What the lines raise for, or do not return for, is left to the general function."""
    body = "".join(f"        {each}\n" for each in lines)
    passed = parameters.partition("=")[0]
    return (
        f"def compiled({parameters}):\n    global last_value, last_template\n"
        f"    try:\n{body}    except Exception:\n        pass\n    return general({passed})"
    )


# ---- Matching


def _test(writer: Writer, of: Type) -> str:
    complete = completeness.expression(writer, "v", of)
    if not any(each.fields for each in of.fields.values()) and of.fields:
        return _function(
            "v, t, is_known=False", f"if not ({complete}): return None", *_decided(writer, of)
        )
    # While it is held here it cannot change.
    checked = "if v is not last_value:", f"    if not ({complete}): return None"
    return _function("v, t, is_known=False", *checked, "    last_value = v", *_decided(writer, of))


def _test_complete(writer: Writer, of: Type) -> str:
    return _function("v, t, is_known=False", *_decided(writer, of))


def _matches(writer: Writer, of: Type) -> str:
    return _test_complete(writer, of) if _has_few_fields(of) else ""


def _decided(writer: Writer, of: Type) -> list[str]:
    """A match has come to every part of the template. A mismatch may have passed an unbound one."""
    return [
        f"if v is not OMIT and {_matching(writer, of)}: return True",
        f"if v is not OMIT and (is_known or t is last_template or {_wholeness(writer, of)}):",
        "    last_template = t",
        "    return False",
    ]


def _part(writer: Writer, of: Type) -> str:
    return f"def compiled(v, t): return {_matching(writer, of)}"


def _matching(writer: Writer, of: Type) -> str:
    """An expression for whether the template `t` matches the present value `v`."""
    general = f"matches(v, t, {writer.data(of)})"
    if not _has_few_fields(of):
        return general
    tests = []
    for name, its in of.fields.items():
        key = writer.data(name)
        present = _present(writer, f"v[{key}]", its)
        if of.kind in CHOICES:
            tests.append(f"{key} in v and ((w := t[{key}]) is ANY or {present}) if {key} in t else")
        elif name in of.optional:
            either = f"{present} if {key} in v else w is OMIT or matches_omit(w)"
            tests.append(f"((w := t.get({key}, OMIT)) is ANY_OR_NONE or ({either}))")
        else:
            tests.append(f"((w := t[{key}]) is ANY or {present})")
    fields = " ".join([*tests, general]) if of.kind in CHOICES else " and ".join(tests)
    return f"(({fields}) if type(t) is dict and ... not in t else {general})"


def _present(writer: Writer, value: str, of: Type) -> str:
    """An expression for whether the template `w` matches."""
    its = writer.data(of)
    if may_be_null(of):
        return f"matches({value}, w, {its})"
    if of.kind in CLASSES:
        kind, test = CLASSES[of.kind], f"{value} == w"
    elif _has_few_fields(of):
        kind, test = "dict", f"{writer.data(operations_of(of))}.part_matches({value}, w)"
    elif of.kind in _LISTS:
        kind, test = "list", f"matches({value}, w, {its})"
    else:
        return f"matches({value}, w, {its})"
    return f"({test} if type(w) is {kind} else w.matches({value}, {its}))"


# ---- Templates with nothing unbound in them


def _whole(writer: Writer, of: Type) -> str:
    return _function("t", f"if {_wholeness(writer, of)}: return t") if _has_few_fields(of) else ""


def _is_whole(writer: Writer, of: Type) -> str:
    return f"def compiled(t): return {_wholeness(writer, of)}"


def _wholeness(writer: Writer, of: Type) -> str:
    """An expression for `prepared.is_whole(t)`."""
    if not _has_few_fields(of):
        return "is_whole(t)"
    tests = []
    for name, its in of.fields.items():
        key = writer.data(name)
        is_mandatory = _is_mandatory(name, of)
        if its.kind in _SIMPLE_CLASSES:
            tests.append(f"{f't[{key}]' if is_mandatory else f't.get({key})'} is not UNBOUND")
            continue
        inner = f"{writer.data(operations_of(its))}." * _has_few_fields(its) + "is_whole(w)"
        free = f"t[{key}]) is ANY" if is_mandatory else f"t.get({key}, ANY_OR_NONE)) is ANY_OR_NONE"
        tests.append(f"((w := {free} or {inner})")
    return f"({' and '.join(tests)} if type(t) is dict and ... not in t else is_whole(t))"


# ---- Values


def _value_of(writer: Writer, of: Type) -> str:
    if of.kind in _LISTS and _has_few_fields(of.element):
        each = f"{writer.data(operations_of(of.element))}.value_of(each)"
        return _function("t", f"if type(t) is list: return [{each} for each in t]")
    if of.kind in _LISTS and (kind := _SIMPLE_CLASSES.get(of.element.kind)):
        refusal = f"    if type(each) is not {kind}: raise ValueError"
        return _function("t", "for each in t:", refusal, "if type(t) is list: return t")
    if not _has_few_fields(of):
        return ""
    lines = ["if type(t) is not dict or ... in t: raise ValueError", "v = t"]
    for name, its in of.fields.items():
        key = writer.data(name)
        if its.kind in _SIMPLE_CLASSES:
            steps = [f"if type(t[{key}]) is not {_SIMPLE_CLASSES[its.kind]}: raise ValueError"]
        else:
            inner = f"{writer.data(operations_of(its))}.value_of(t[{key}])"
            steps = [f"if (w := {inner}) is not t[{key}]: v = {{**v, {key}: w}}"]
        if name in of.optional:
            steps = [f"if t[{key}] is OMIT: v = v.copy(); del v[{key}]", f"el{steps[0]}"]
        if not _is_mandatory(name, of):
            steps = [f"if {key} in t:", *(f"    {each}" for each in steps)]
        lines += steps
    return _function("t", *lines, "return v")


def _equal(writer: Writer, of: Type) -> str:
    if not _is_compared_by_python(of, set()):
        return ""
    left, right = (completeness.expression(writer, each, of) for each in "ab")
    # UNBOUND equals only itself, so what equals a complete value is complete.
    return _function(
        "a, b", f"if {left}:", "    if a == b: return True", f"    if {right}: return False"
    )


def _is_compared_by_python(of: Type, met: set[Type]) -> bool:
    if of in met or of.kind in CLASSES:
        return True
    met.add(of)
    if of.kind in ("record of", "array"):
        return _is_compared_by_python(of.element, met)
    is_record = of.kind in ("record", "set", "union")
    return is_record and all(_is_compared_by_python(each, met) for each in of.fields.values())
