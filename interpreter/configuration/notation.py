"""Reads a value in TTCN-3 notation, directed by the type that it must have."""

import math
import operator
import sys
from collections.abc import Callable, Sequence
from typing import Any

from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.limits import MOST_DIGITS
from pyttcn.interpreter.configuration.expressions import NodeError, located, parsed
from pyttcn.interpreter.configuration.names import Names
from pyttcn.interpreter.configuration.tokens import Token, suggestion
from pyttcn.interpreter.predefined.inspection import numbered_label
from pyttcn.interpreter.predefined.titan_characters import titan_int2unichar
from pyttcn.interpreter.values.matcher import OMIT
from pyttcn.interpreter.values.mechanisms import Length
from pyttcn.interpreter.values.operators import divide, divide_floats, joined_templates
from pyttcn.interpreter.values.parts import CHOICES, STRINGS, probed
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.specific import restricted
from pyttcn.interpreter.values.subtypes import converted, own_violation
from pyttcn.interpreter.values.types import BUILT_IN, Type
from pyttcn.interpreter.values.unbound import UNBOUND, Unbound
from pyttcn.interpreter.values.updates import Patch, patched

TEXTS = ("charstring", "universal charstring")
JOINABLE = STRINGS | {"record of", "set of"}
LISTS = ("record of", "set of", "array")
_RECORDS = ("record", "set")
_INTEGER = BUILT_IN["integer"]
_TOO_LARGE = 10**MOST_DIGITS
_WORDS: dict[str, dict[str, Any]] = {
    "boolean": {"true": True, "false": False},
    "float": {"infinity": math.inf, "not_a_number": math.nan},
    "verdicttype": {word: word for word in ("none", "pass", "inconc", "fail", "error")},
    **{kind: {"null": None} for kind in ("component", "default", "behaviour")},
}
_SHARED: dict[str, Callable[[Any, Any], Any]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
}
_ARITHMETIC = {"integer": {**_SHARED, "/": divide}, "float": {**_SHARED, "/": divide_floats}}
_EXAMPLES = {
    "float": "1.0",
    "boolean": "true",
    "bitstring": "'01'B",
    "hexstring": "'1AF'H",
    "octetstring": "'0A'O",
    **dict.fromkeys(TEXTS, '"text"'),
}


class Notation:
    is_template = False

    def __init__(self, names: Names) -> None:
        self._names = names

    def change(self, node: s.Node, of: Type, *, optional: bool = False) -> Any:
        """What to assign: a value, or a `Patch` for a compound that keeps the other parts."""
        if isinstance(node, s.Word) and node.text == "omit":
            if not optional and not self.is_template:
                raise NodeError(node, "only an optional field can be omitted")
            return OMIT
        if isinstance(node, s.Compound):
            return self._patch(node, of)
        value = self.value(node, of)
        if reason := own_violation(value, of):
            raise NodeError(node, reason)
        return value

    def value(self, node: s.Node, of: Type) -> Any:
        match node:
            case s.Compound():
                return patched(UNBOUND, self._patch(node, of), of, self.is_template)
            case s.Parenthesized(items=[item]):
                return self.value(item, of)
            case s.Name() if node.text in of.labels and node.text not in of.label_numbers:
                return node.text
            case s.Call(callee=s.Name(text=label), arguments=[one]) if label in of.label_numbers:
                return numbered_label(label, self.integer(one.value), of)
            case s.Name() if node.text not in self._names:
                raise NodeError(node, _unknown(node.text, of))
            case s.Name() | s.Field() | s.Index():
                return self._referenced(node, of)
            case _ if of.default_alternative:
                name = of.default_alternative
                return {name: self.value(node, of.fields[name])}
            case s.Literal(kind="code points") if of.kind == TEXTS[1]:
                return "".join(self._numbered(node, each) for each in node.value)
            case s.Literal() if node.kind == of.kind or (node.kind, of.kind) == TEXTS:
                return node.value
            case s.Literal() if (of.kind, node.kind) == TEXTS and node.value.isascii():
                return node.value
            case s.Word() if node.text in _WORDS.get(of.kind, ()):
                return _WORDS[of.kind][node.text]
            case s.Word(text="null") if of.short_name == "address":
                return None
            case s.Unary(operator="+" | "-") if of.kind in _ARITHMETIC:
                number = self._number(node.operand, of)
                return -number if node.operator == "-" else number
            case s.Binary() if node.operator in _ARITHMETIC.get(of.kind, ()):
                left, right = self._number(node.left, of), self._number(node.right, of)
                if node.operator == "/" and right == 0:
                    raise NodeError(node, "division by zero")
                result = _ARITHMETIC[of.kind][node.operator](left, right)
                if isinstance(result, int) and abs(result) >= _TOO_LARGE:
                    raise NodeError(
                        node, f"the result is too large: the limit is {MOST_DIGITS:,} digits"
                    )
                return result
            case s.Binary(operator="&") if of.kind in JOINABLE:
                return self.joined(of, *(self.value(each, of) for each in node.operands()))
            case s.KeywordCall(name="char") if of.kind in TEXTS:
                return converted(self._character(node), BUILT_IN[TEXTS[1]], BUILT_IN[of.kind])
            case s.ObjectIdentifier() if of.kind == "objid":
                return tuple(self.integer(part.number or part.value) for part in node.parts)
        example = f", such as {_EXAMPLES[of.kind]}" if of.kind in _EXAMPLES else ""
        raise NodeError(node, f"expected {described(of)}{example}, but found {_found(node)}")

    def joined(self, of: Type, *parts: Any) -> Any:
        for each in parts:
            if isinstance(each, Length) and of.kind not in TEXTS:  # Joining writes it out.
                self._names.size_limit.spend(each.least)
        return joined_templates(of, *parts)

    def integer(self, node: s.Node) -> int:
        return int(self._number(node, _INTEGER))

    def _number(self, node: s.Node, of: Type) -> Any:
        """An operand is a value even in a template, and need not be within the subtype."""
        return Notation(self._names).value(node, BUILT_IN[of.kind])

    def _character(self, node: s.KeywordCall) -> str:
        cells = [self.integer(each) for each in node.arguments]
        if len(cells) != 4 or not all(0 <= cell <= 255 for cell in cells):
            raise NodeError(node, "char needs four numbers from 0 to 255")
        return self._numbered(node, int.from_bytes(cells))

    def _numbered(self, node: s.Node, number: int) -> str:
        if number <= sys.maxunicode:
            return chr(number)
        if not self._names.has_quadruples:
            raise NodeError(
                node, "not supported: a character beyond U+10FFFF; --titan accepts this"
            )
        return titan_int2unichar(number)

    def _referenced(self, node: s.Node, of: Type) -> Any:
        (parameter, *others), steps = self._names.find(node)
        if others:
            choices = " or ".join(each.full_name for each in (parameter, *others))
            raise NodeError(node, f"several modules have {parameter.name}: write {choices}")
        path, its, _ = self.path(parameter.type, steps)
        if not _compatible(its, of, set()):
            raise NodeError(node, f"expected {described(of)}, but found {described(its)}")
        value = probed(self._names.value(parameter), parameter.type, path)
        if isinstance(value, Unbound):
            raise NodeError(node, f"{'this part of ' * bool(path)}{parameter.name} has no value")
        self._names.size_limit.spend_on(value)
        if not self.is_template:
            restricted(value, "value", its)
        return converted(value, its, BUILT_IN.get(of.kind, of))

    def path(self, of: Type, steps: Sequence[s.Name | s.Index]) -> tuple[list[Any], Type, bool]:
        """The steps as field names and indices, the type at their end, and if that is optional."""
        path, optional = [], False
        for step in steps:
            key, its = (
                self._field(step, of) if isinstance(step, s.Name) else self._element(step.index, of)
            )
            path.append(key)
            of, optional = its, not isinstance(step, s.Index) and key in of.optional
        return path, of, optional

    def _field(self, name: s.Name, of: Type) -> tuple[Any, Type]:
        if name.text not in of.fields:
            hint = suggestion(name.text, of.fields)
            raise NodeError(name, f"{of.short_name} has no field {name.text}{hint}")
        return name.text, of.fields[name.text]

    def _element(self, index: s.Node, of: Type) -> tuple[Any, Type]:
        if of.kind == "map":
            return Notation(self._names).value(index, of.key), of.element
        if of.kind not in LISTS:
            raise NodeError(index, f"only a list has indices here, and this is {described(of)}")
        position = self.integer(index)
        if of.size is None:
            self._names.size_limit.spend_on_index(position)
        return position, of.element

    def _patch(self, node: s.Compound, of: Type) -> Patch:
        if default := of.default_alternative:
            named = node.entries[0].field if node.entries else None
            inner = of.fields[default]
            if not (named and named.text in of.fields) and (inner.fields or inner.kind in LISTS):
                return Patch([(default, self._patch(node, inner))])
        if of.kind not in (*_RECORDS, *CHOICES, *LISTS, "map"):
            raise NodeError(node, f"expected {described(of)}, but found a value in braces")
        listed = [entry for entry in node.entries if not entry.field and not entry.index]
        if listed and len(listed) < len(node.entries):
            raise NodeError(listed[0], "either every entry in braces has a ':=', or none has")
        _check_count(node, len(listed), of)
        names = list(of.fields)
        changes, keys = [], []
        for position, entry in enumerate(node.entries):
            if entry.field:
                key, its = self._field(entry.field, of)
            elif entry.index:
                key, its = self._element(entry.index, of)
            elif of.kind in _RECORDS:
                key, its = names[position], of.fields[names[position]]
            else:
                key, its = of.first_index + position, of.element
            keys.append(key)
            if not isinstance(entry.value, s.NotUsed):
                changes.append((key, self.part(entry.value, its, of, key)))
        if of.kind in CHOICES and not changes:
            raise NodeError(node, f"{described(of)} needs an alternative: {{ name := value }}")
        if not listed:
            _check_given_once(node, keys, of)
        whole_list = of.kind in LISTS and len(listed) == len(node.entries)
        return Patch(changes, len(listed) if whole_list else None)

    def part(self, node: s.Node, of: Type, holder: Type, key: Any) -> Any:
        return self.change(node, of, optional=bool(holder.optional) and key in holder.optional)


def constant_integer(tokens: list[Token]) -> int:
    expression = parsed(tokens)
    with located(expression):
        return Notation(Names(())).integer(expression.node)


def with_omissions(value: Any, of: Type, path: Sequence[Any] = ()) -> Any:
    """The value without the optional fields that nothing has given a value to.

    With a path, the rest is known to have none. A long list may be set an element at a time.
    """
    if path and value.__class__ is list:
        at = path[0] - of.first_index
        return [*value[:at], with_omissions(value[at], of.element, path[1:]), *value[at + 1 :]]
    if value.__class__ is list:
        return [with_omissions(each, of.element) for each in value]
    if value.__class__ is not dict:
        return value
    return {
        key: each
        if path and key != path[0]
        else with_omissions(each, of.fields.get(key) or getattr(of, "element", of), path[1:])
        for key, each in value.items()
        if not (isinstance(each, Unbound) and key in of.optional)
    }


def _check_count(node: s.Compound, listed: int, of: Type) -> None:
    if not listed:
        return
    if of.kind not in (*_RECORDS, *LISTS):
        raise NodeError(node, f"each entry of {described(of)} needs a ':='")
    most, what = (len(of.fields), "fields") if of.kind in _RECORDS else (of.size, "elements")
    if most is not None and listed > most:
        raise NodeError(node.entries[most], f"{of.short_name} has only {most} {what}")


def _check_given_once(node: s.Compound, keys: list[Any], of: Type) -> None:
    """The later entry would silently replace the earlier one."""
    seen: set[str] = set()
    for entry, key in zip(node.entries, keys, strict=True):
        text = show(key, of.key) if of.kind == "map" else str(key)
        if text in seen:
            what = "field" if entry.field else "key" if of.kind == "map" else "index"
            raise NodeError(entry, f"the {what} {text} is given twice")
        if seen and of.kind in CHOICES:
            raise NodeError(entry, f"{of.short_name} takes one alternative, and has {keys[0]}")
        seen.add(text)


def _compatible(source: Type, target: Type, assumed: set[tuple[Type, Type]]) -> bool:
    """Clause 6.3, less the subtypes, which are checked on the value."""
    if source is target or (source, target) in assumed:
        return True
    assumed.add((source, target))
    if source.kind != target.kind:
        return source.kind in TEXTS and target.kind in TEXTS
    if source.kind in (*LISTS, "map"):
        same_keys = source.kind != "map" or _compatible(source.key, target.key, assumed)
        return same_keys and _compatible(source.element, target.element, assumed)
    if source.labels != target.labels or len(source.fields) != len(target.fields):
        return False
    return all(
        (old == new or source.kind in _RECORDS)
        and (old in source.optional) == (new in target.optional)
        and _compatible(source.fields[old], target.fields[new], assumed)
        for old, new in zip(source.fields, target.fields, strict=True)
    )


def _with_article(noun: str) -> str:
    return f"{'an' if noun[0] in 'aeio' else 'a'} {noun}"


def described(of: Type) -> str:
    if of.name == of.kind:
        return _with_article(of.kind)
    return f"{_with_article(of.kind)} value of type {of.short_name}"


def _unknown(name: str, of: Type) -> str:
    if name in of.label_numbers:
        return f"{name} stands for several numbers: write {name}(number)"
    if of.labels:
        hint = suggestion(name, of.labels) or f"; it has {', '.join(list(of.labels)[:12])}"
        return f"{of.short_name} has no label {name}{hint}"
    hint = f'; write "{name}"' if of.kind in TEXTS else suggestion(name, _WORDS.get(of.kind, ()))
    return f"expected {described(of)}, but found the unknown name {name}{hint}"


def _found(node: s.Node) -> str:
    match node:
        case s.Literal(kind="universal charstring" | "code points"):
            return "a universal charstring, with a character outside ASCII"
        case s.Literal():
            return _with_article(node.kind)
        case s.Word() | s.NotUsed():
            return f"'{node.text}'"
        case s.Unary() | s.Binary():
            return f"the operator '{node.operator}'"
        case s.Call():
            return "a call, which a configuration cannot make"
        case s.KeywordCall():
            return f"'{node.name}'"
        case s.Wildcard() | s.Pattern() | s.BinaryPattern() | s.Range() | s.Parenthesized():
            return "a matching mechanism that does not fit here"
        case s.Qualified():
            return "'length' or 'ifpresent', which does not fit here"
    return "an expression that a configuration cannot use"
