"""Reads parsed JSON as a value of a type (clause 7.2), and names the member that does not fit."""

import json
import math
import re
from collections.abc import Callable
from decimal import Decimal
from typing import Any, TypeAlias

from pyttcn.interpreter.plugin import DecodeError, PluginError, Type, subtype_violation
from pyttcn.stdlib.json.documents import Members, Node, Number
from pyttcn.stdlib.json.instructions import instructions_of
from pyttcn.stdlib.json.layout import (
    CHOICES,
    LISTS,
    MEMBER_LIST,
    ORDER,
    RECORDS,
    TEXTS,
    Layout,
    is_member,
    is_null,
    layout_of,
)

_Path: TypeAlias = "tuple[_Path, str | int] | None"
"""The way from the top to a part, as the way to its holder and the last step."""

_SPECIAL_FLOATS = {"infinity": math.inf, "-infinity": -math.inf, "not_a_number": math.nan}
_VERDICTS = ("none", "pass", "inconc", "fail", "error")
_DIGITS = {
    "bitstring": re.compile("[01]*"),
    "hexstring": re.compile("[0-9A-Fa-f]*"),
    "octetstring": re.compile("(?:[0-9A-Fa-f]{2})*+"),
}
_NO_BLANKS = str.maketrans("", "", " \t\r\n")
_OBJID = re.compile(r"[0-9]{1,100}(?:\.[0-9]{1,100})*+")
_NUMBERED_LABEL = re.compile(r"(\w+)\((0|-?[1-9][0-9]{0,100})\)")


class MismatchError(DecodeError):
    """The JSON is well formed, but is no value of the type."""

    def __init__(self, path: _Path, cause: Callable[[], str], error_type: str = "INVAL_MSG"):
        """Most are caught to try another alternative, so the text is made only when it is shown."""
        self.path, self._cause, self.error_type = path, cause, error_type

    @property
    def steps(self) -> list[str | int]:
        steps, path = [], self.path
        while path:
            path, step = path
            steps.append(step)
        return steps[::-1]

    def __str__(self) -> str:
        where = "".join(map(_step, self.steps)).removeprefix(".")
        return f"{f'the member {where}' if where else 'the JSON'} {self._cause()}"


def _step(step: str | int) -> str:
    if isinstance(step, int):
        return f"[{step}]"
    return f".{step}" if re.fullmatch(r"[\w-]{1,60}", step) else f"[{_shown(step)}]"


def _shown(node: Node) -> str:
    if isinstance(node, Members | list):
        return "an array" if isinstance(node, list) else "an object"
    if isinstance(node, Number):
        return node.text[:60] + "..." * (len(node.text) > 60)
    if isinstance(node, str) and len(node) > 60:
        node = f"{node[:60]}..."
    return json.dumps(node)


def _unlike(node: Node, of: Type, path: _Path, error_type: str = "INVAL_MSG") -> MismatchError:
    name = of.parent.short_name if of.parent and "." in of.short_name else of.short_name
    return MismatchError(path, lambda: f"is {_shown(node)}, which is no {name}", error_type)


class Reader:
    """Reads one document."""

    def __init__(self) -> None:
        self._tried: dict[tuple[int, Type, bool], Any] = {}
        """The value or the error for an array or object, which a union may read again."""
        self._choosing: list[tuple[Node, _Path, Type]] = []

    def read(self, node: Node, of: Type, path: _Path = None, uses_minus: bool = False) -> Any:
        uses_minus = uses_minus or "useMinus" in instructions_of(of).flags
        if not (self._choosing and isinstance(node, Members | list)):
            return self._within_subtype(node, of, path, uses_minus)
        # Otherwise each level of nesting could double the time.
        if (key := (id(node), of, uses_minus)) not in self._tried:
            try:
                self._tried[key] = self._within_subtype(node, of, path, uses_minus)
            except MismatchError as error:
                self._tried[key] = error
        if isinstance(found := self._tried[key], MismatchError):
            raise found.with_traceback(None)
        return found

    def _within_subtype(self, node: Node, of: Type, path: _Path, uses_minus: bool) -> Any:
        return _checked(self._value(node, of, path, uses_minus), of, path)

    def _value(self, node: Node, of: Type, path: _Path, uses_minus: bool) -> Any:
        kind = of.kind
        if kind in RECORDS or kind in CHOICES:
            return self._structure(node, of, path, uses_minus)
        if kind in LISTS:
            if not isinstance(node, list):
                raise _unlike(node, of, path)
            return [self.read(e, of.element, (path, at), uses_minus) for at, e in enumerate(node)]
        if kind == "map" and of.key.kind in TEXTS:
            if not isinstance(node, Members):
                raise _unlike(node, of, path)
            return self._map(node, of, path, uses_minus)
        value = _simple(node, of, uses_minus)
        if kind == "float" and self._choosing and _rounds_an_integer(node, value):
            value = None  # A later alternative may keep it exact.
        if value is None:
            raise _unlike(node, of, path, "DEC_ENUM" if kind == "enumerated" else "INVAL_MSG")
        return value

    def _map(self, node: Members, of: Type, path: _Path, uses_minus: bool) -> dict[str, Any]:
        value = {}
        for name, inner in node.pairs:
            if name in value:
                raise MismatchError((path, name), lambda: "comes twice")
            key = self.read(name, of.key, (path, name))
            value[key] = self.read(inner, of.element, (path, name), uses_minus)
        return value

    def _structure(self, node: Node, of: Type, path: _Path, uses_minus: bool) -> Any:
        layout = layout_of(of)
        if layout.is_bare:
            return self._first_that_fits(node, of, path, uses_minus)
        if not isinstance(node, Members):
            raise _unlike(node, of, path)
        if of.kind in RECORDS and not is_member(of):
            return self._record(node, of, layout, path, uses_minus)
        if (count := len(node.pairs)) != 1:
            raise MismatchError(path, lambda: f"has {count} members, and {of.short_name} takes one")
        name, inner = node.pairs[0]
        if of.kind in RECORDS:
            return self._member(name, inner, of, path, uses_minus)
        if not (field := layout.by_member.get(name)):
            raise MismatchError((path, name), lambda: f"is no alternative of {of.short_name}")
        return {field.name: self.read(inner, field.type, (path, name), uses_minus)}

    def _first_that_fits(self, node: Node, of: Type, path: _Path, uses_minus: bool) -> Any:
        """B.3.10."""
        for other, its_path, its_type in reversed(self._choosing):
            if other is not node or its_path is not path:
                break
            if its_type is of:  # A union that is its own alternative.
                raise _unlike(node, of, path)
        errors = []
        self._choosing.append((node, path, of))
        try:
            for name, its in of.fields.items():
                if _may_fit(node, its):
                    try:
                        return {name: self.read(node, its, path, uses_minus)}
                    except MismatchError as error:
                        errors.append(error)
        finally:
            self._choosing.pop()
        # The alternative that got furthest is most likely the one that was meant.
        raise max(errors, key=_progress, default=_unlike(node, of, path))

    def _member(self, name: str, node: Node, of: Type, path: _Path, uses_minus: bool) -> Any:
        return {
            field: self.read(each, its, (path, name), uses_minus)
            for (field, its), each in zip(of.fields.items(), (name, node), strict=True)
        }

    def _record(
        self, node: Members, of: Type, layout: Layout, path: _Path, uses_minus: bool
    ) -> dict[str, Any]:
        value: dict[str, Any] = {}
        order, others, seen = [], [], set()
        for name, inner in node.pairs:
            field = layout.by_member.get(name)
            order.append(field.name if field else name)
            if field is None and layout.has_member_list:
                its = of.fields[MEMBER_LIST].element
                others.append(_checked(self._member(name, inner, its, path, uses_minus), its, path))
            elif field is None:
                raise MismatchError((path, name), lambda: f"has no field in {of.short_name}")
            elif name in seen:
                raise MismatchError((path, name), lambda: "comes twice")
            else:
                seen.add(name)
                # B.3.8: null stands for omit, unless it is a value of the field's type.
                may_be_omit = inner is None and field.name in of.optional
                try:
                    if not (may_be_omit and field.is_null_if_omitted):
                        value[field.name] = self.read(inner, field.type, (path, name), uses_minus)
                except MismatchError:
                    if not may_be_omit:
                        raise
        for field in layout.fields.values():
            if field.member not in seen and field.default is not None:
                value[field.name] = field.default
            elif field.member not in seen and field.name not in of.optional:
                raise MismatchError((path, field.member), lambda: "is missing")
        special = ((ORDER, order, layout.has_order), (MEMBER_LIST, others, layout.has_member_list))
        for name, items, is_there in special:
            if is_there and (items or name not in of.optional):
                value[name] = _checked(items, of.fields[name], path)
        for name in order if layout.has_order else ():
            self.read(name, of.fields[ORDER].element, (path, name))
        return value


def _progress(error: MismatchError) -> tuple[int, list[int]]:
    steps = error.steps
    return len(steps), [each for each in steps if isinstance(each, int)]


def _checked(value: Any, of: Type, path: _Path) -> Any:
    if reason := subtype_violation(value, of):
        raise MismatchError(path, lambda: f"does not fit: {reason}", "CONSTRAINT")
    return value


def _rounds_an_integer(node: Node, value: float | None) -> bool:
    if value is None or not isinstance(node, Number) or abs(value) < 2**53:
        return False
    return node.integer() not in (None, int(Decimal(repr(value))))


def _may_fit(node: Node, of: Type) -> bool:
    """A quick look, which saves raising an error for most alternatives."""
    if of.kind in RECORDS or of.kind in CHOICES:
        return isinstance(node, Members) or layout_of(of).is_bare
    if of.kind in LISTS or of.kind == "map":
        return isinstance(node, Members if of.kind == "map" else list)
    return _simple(node, of, False) is not None


def _simple(node: Node, of: Type, uses_minus: bool) -> Any:
    """None if it is no value of the type."""
    kind = of.kind
    if kind in TEXTS:
        return node if isinstance(node, str) and (kind != "charstring" or node.isascii()) else None
    if kind == "integer":
        return node.integer() if isinstance(node, Number) else None
    if kind == "float":
        if not isinstance(node, Number):
            return _SPECIAL_FLOATS.get(node) if isinstance(node, str) else None
        number = float(node.text)
        # B.3.6. Adding zero turns -0.0 into 0.0.
        return None if math.isinf(number) else number if uses_minus else number + 0.0
    if kind == "boolean":
        return node if isinstance(node, bool) else None
    if kind == "enumerated":
        return _label(node, of)
    if kind == "verdicttype":
        return node if node in _VERDICTS else None
    if kind == "objid":
        is_objid = isinstance(node, str) and _OBJID.fullmatch(node)
        return tuple(map(int, str(node).split("."))) if is_objid else None
    if kind not in _DIGITS:
        raise PluginError(f"not supported: {of.short_name} in JSON")
    if not isinstance(node, str) or not _DIGITS[kind].fullmatch(node := node.translate(_NO_BLANKS)):
        return None
    return bytes.fromhex(node) if kind == "octetstring" else node.upper()


def _label(node: Node, of: Type) -> str | None:
    own = instructions_of(of)
    if is_null(of):
        return next(iter(of.labels)) if node is None else None
    plain = {label: number for label, number in of.labels.items() if label not in of.label_numbers}
    if "as number" in own.flags:
        if not isinstance(node, Number) or (number := node.integer()) is None:
            return None
        found = [label for label in plain if plain[label] == number]
        found += [f"{each}({number})" for each in of.label_numbers if _has(of, each, number)]
        return found[0] if found else None
    if not isinstance(node, str):
        return None
    if (parts := _NUMBERED_LABEL.fullmatch(node)) and _has(of, parts[1], int(parts[2])):
        return node
    return next((each for each in plain if own.labels.get(each, each) == node), None)


def _has(of: Type, label: str, number: int) -> bool:
    return any(low <= number <= high for low, high in of.label_numbers.get(label, ()))
