"""Changing a field or an element.

Assignment and parameter passing never copy. Instead a dict or list is copied before a change
unless nothing else holds it (`sharing.py`), so repeated changes copy once.
"""

from collections.abc import Sequence
from math import inf
from typing import Any, NamedTuple

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.values import sharing
from pyttcn.interpreter.values.matcher import ANY, ANY_OR_NONE, OMIT, OTHERS, Matcher
from pyttcn.interpreter.values.mechanisms import IfPresent, Length
from pyttcn.interpreter.values.parts import (
    CHOICES,
    STRINGS,
    bad_index,
    key_of,
    probed,
    slot_of,
    template_element,
    template_field,
)
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.specific import is_value
from pyttcn.interpreter.values.subtypes import checked_outside
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import UNBOUND, Unbound, bound

_STRING_CLASSES = (str, bytes)
_LONGEST_GAP = 10_000_000
_REST = Length(ANY_OR_NONE, 0, float("inf"))
"""Marks a list template that was `?` until one of its elements is assigned."""


def editable(old: Any, of: Type) -> Any:
    """A dict or list of one's own, in place of what a variable or field holds."""
    if type(old) is dict or type(old) is list:
        return old.copy()
    if old is UNBOUND and of.kind in ("record", "set"):
        return of.unbound_fields.copy()
    if isinstance(old, IfPresent) or (isinstance(old, Length) and of.kind not in STRINGS):
        return editable(old.template, of)
    is_list = of.kind in ("record of", "set of", "array")
    if old is ANY or old is ANY_OR_NONE:
        if is_list:
            return [ANY] * of.size if of.size is not None else [_REST]
        return {None: ANY} if of.kind in CHOICES else {OTHERS: ANY_OR_NONE}
    if isinstance(old, Matcher) and old is not OMIT:
        raise RunError(f"a part of {show(old, of)} cannot be assigned")
    if is_list:
        return [UNBOUND] * (of.size or 0)
    return {} if of.kind in CHOICES else dict.fromkeys(of.fields, UNBOUND)


def _room(holder: Any, step: Any, of: Type, is_template: bool) -> Any:
    """The key or index of a part of an unshared holder. The part exists afterwards."""
    if type(holder) is list:
        if is_template:
            return _room_in_template(holder, step, of)
        at = step - of.first_index
        return at if 0 <= at < len(holder) else _room_in_list(holder, at, of)
    if of.kind == "map":
        step = key_of(step, of.key)
        holder.setdefault(step, UNBOUND)
    elif step not in holder:
        if of.kind in CHOICES:
            inherited = holder.get(None, UNBOUND)
            holder.clear()
            holder[step] = inherited
        else:
            holder[step] = template_field(holder, step, of) if OTHERS in holder else UNBOUND
    return step


def _room_in_list(items: list[Any], at: int, of: Type) -> int:
    if at < 0 or (at >= len(items) and of.size is not None):
        bad_index(at + of.first_index, of.first_index, of.size)
    if at >= len(items):
        longest = min([each.most for each in of.constraints if isinstance(each, Length)] or [inf])
        if at >= longest:
            raise RunError(f"{of.short_name} has no index {at}: its length is at most {longest}")
        if at > len(items) + _LONGEST_GAP:
            raise RunError(f"the index {at} is more than {_LONGEST_GAP} beyond the last one")
        items += [UNBOUND] * (at + 1 - len(items))
    return at


def _room_in_template(items: list[Any], index: int, of: Type) -> int:
    if len(items) == 1 and items[0] is _REST and index >= 0:
        # Clause 15.6.3: what was `?` stays open before and after the element.
        items[:] = [*[ANY] * (index + 1), ANY_OR_NONE]
    return _room_in_list(items, slot_of(items, index, of, may_grow=True), of)


def editable_part(holder: Any, of: Type, step: Any) -> Any:
    """Put a dict or list of one's own at a field or index of an unshared value, and return it."""
    key = step if of.fields and step in holder else _room(holder, step, of, False)
    part = holder[key] = editable(holder[key], of.fields[key] if of.fields else of.element)
    return part


def _unshared(holder: Any, key: Any, of: Type) -> Any:
    """The dict or list at a key, once nothing else holds it."""
    is_shared = sharing.reference_count(holder[key]) > sharing.ALONE
    part = holder[key]
    if is_shared or part.__class__ not in (dict, list):
        part = holder[key] = editable(part, of)
    return part


def _descend(holder: Any, of: Type, path: Sequence[Any]) -> tuple[Any, Any, Type]:
    """Unshare everything above the end of the path; return its holder, key and type."""
    key = _room(holder, path[0], of, False)
    of = of.fields[key] if of.fields else of.element
    if len(path) == 1 or of.kind in STRINGS:
        return holder, key, of
    return _descend(_unshared(holder, key, of), of, path[1:])


def assign(root: Any, of: Type, path: Sequence[Any], value: Any) -> None:
    """Change a part of a value that is an unshared dict or list."""
    holder, key, _ = _descend(root, of, path)
    if value is OMIT:
        del holder[key]
    else:
        holder[key] = value


def assign_in_string(root: Any, of: Type, path: Sequence[Any], value: Any) -> None:
    if of.fields and (key := path[0]) in root and len(path) == 2:
        holder, its = root, of.fields[key]
    else:
        holder, key, its = _descend(root, of, path)
    holder[key] = with_element(holder[key], path[-1], value, its)


def with_part(template: Any, of: Type, path: Sequence[Any], new: Any) -> Any:
    """A template with another field or element. Its length and ifpresent stay (clause 15.6.3)."""
    if not path:
        return new
    if type(template) is dict and of.fields and (name := path[0]) in template:
        changed = template.copy()
        is_last = len(path) == 1
        changed[name] = new if is_last else with_part(changed[name], of.fields[name], path[1:], new)
        return changed
    if of.kind in STRINGS:
        return with_element(template, path[0], new, of)
    if isinstance(template, IfPresent):
        return IfPresent(with_part(template.template, of, path, new))
    if isinstance(template, Length):
        return Length(with_part(template.template, of, path, new), template.least, template.most)
    result = editable(template, of)
    key = _room(result, path[0], of, True)
    result[key] = with_part(result[key], of.fields[key] if of.fields else of.element, path[1:], new)
    return result


def with_element(string: Any, index: int, value: Any, of: Type) -> Any:
    """Clause 6.1.1.1: an index just past the end appends."""
    if type(string) is type(value) and type(value) in _STRING_CLASSES and len(value) == 1:  # noqa: SIM102
        if 0 <= index <= len(string):
            changed = string[:index] + value + string[index + 1 :]
            return checked_outside(changed, of) if of.constraints else changed
    if isinstance(string, Matcher) and string is not OMIT:
        raise RunError(f"an element of {show(string, of)} cannot be assigned")
    if isinstance(value, Matcher) or len(value) != 1:
        raise RunError(f"a string's element needs exactly one element, not {show(value, of)}")
    if string.__class__ is Unbound or string is OMIT:
        string = value[:0]
    elif type(string) is bytearray:
        string = bytes(string)
    if not 0 <= index <= len(string):
        bad_index(index, 0, len(string))
    changed = string[:index] + value + string[index + 1 :]
    return checked_outside(changed, of)


def with_octet(string: bytes | bytearray, index: int, octet: int, may_grow: bool) -> bytearray:
    """For a loop that changes a variable's octets in place. It makes bytes of them at its end."""
    if not 0 <= index < len(string) + may_grow:
        raise IndexError
    changed = string if isinstance(string, bytearray) else bytearray(string)
    changed[index : index + 1] = (octet,)
    return changed


def check_along(value: Any, of: Type, path: Sequence[Any]) -> None:
    """After a change at the end of a path, check the lists of allowed values above it."""
    for depth, step in enumerate(path, 1):
        is_listed = of.constraints and any(not isinstance(each, Length) for each in of.constraints)
        if is_listed and is_value(value, of):
            checked_outside(value, of)
        if depth == len(path) or of.kind == "map":
            return
        value = value[step] if of.fields else value[step - of.first_index]
        of = of.fields[step] if of.fields else of.element


def without_key(mapping: Any, key: Any, of: Type) -> dict[Any, Any]:
    remaining: dict[Any, Any] = bound(mapping).copy()
    remaining.pop(key_of(key, of.key), None)
    return remaining


class Part:
    """A reference to a part of a variable. Like a one-element list, it is used as `part[0]`."""

    __slots__ = ("_holder", "_key", "_of", "_path")

    def __init__(self, holder: Any, key: Any, of: Type, path: Sequence[Any]) -> None:
        self._holder, self._key, self._of, self._path = holder, key, of, path

    def __getitem__(self, _: int) -> Any:
        if not self._path:
            return self._holder[self._key]
        # The reader may go on to change it, so everything above it must be unshared.
        holder, key, _of = _descend(self._root(), self._of, self._path)
        return holder[key]

    def __setitem__(self, _: int, value: Any) -> None:
        if self._path:
            assign(self._root(), self._of, self._path, value)
            check_along(self._holder[self._key], self._of, self._path)
        else:
            self._holder[self._key] = value

    def _root(self) -> Any:
        return _unshared(self._holder, self._key, self._of)


class PartOfUnshared(Part):
    """Of a parameter that was passed in place, and so has no holder but the caller's variable."""

    __slots__ = ()

    def _root(self) -> Any:
        return self._holder[self._key]


class TemplatePart(Part):
    """A template is never changed in place, so reading it unshares nothing."""

    __slots__ = ()

    def __getitem__(self, _: int) -> Any:
        template, of = self._holder[self._key], self._of
        for step in self._path:
            template = (template_field if of.fields else template_element)(template, step, of)
            of = of.fields[step] if of.fields else of.element
        return template

    def __setitem__(self, _: int, value: Any) -> None:
        self._holder[self._key] = with_part(self._holder[self._key], self._of, self._path, value)


class Patch(NamedTuple):
    """A compound expression that leaves some parts as they were."""

    changes: Sequence[tuple[Any, Any]]
    """A field name or an index, and its value or `Patch`."""
    length: int | None = None
    """For the list notation, how many elements there are afterwards."""


def patched(base: Any, patch: Any, of: Type, is_template: bool, omits: bool = False) -> Any:
    """Clauses 6.2 and 15.5: assign what a compound expression gives, and keep the rest.

    With `omits`, an optional field that is still unbound is omitted (clause 27.7).
    """
    if patch.__class__ is not Patch:
        return patch
    if type(base) is dict and is_template and not omits and of.fields:
        changed = base.copy()
        for step, change in patch.changes:
            if step not in base:
                break
            is_inner = type(change) is Patch
            changed[step] = (
                patched(base[step], change, of.fields[step], True) if is_inner else change
            )
        else:
            return changed
    if isinstance(base, Matcher) and base is not ANY and base is not ANY_OR_NONE:
        if isinstance(base, Length) and patch.length is None:
            return Length(patched(base.template, patch, of, True, omits), base.least, base.most)
        base = base.template if isinstance(base, IfPresent | Length) else UNBOUND
    result = editable(base, of)
    if patch.length is not None and of.size is None:
        filler = ANY if result and result[0] is _REST else UNBOUND
        kept = [] if filler is ANY else result[: patch.length]
        result = kept + [filler] * (patch.length - len(kept))
    for step, change in patch.changes:
        key = _room(result, step, of, is_template and patch.length is None)
        its = of.fields[key] if of.fields else of.element
        result[key] = patched(result[key], change, its, is_template, omits)
        if change is OMIT and not is_template:
            del result[key]
    if omits and of.optional:
        return {n: e for n, e in result.items() if e is not UNBOUND or n not in of.optional}
    return result


def overlaid(base: Any, template: Any, of: Type) -> Any:
    """Clause 15.5: a template that modifies another keeps the base wherever it is unbound."""
    if template.__class__ is not dict or of.kind in CHOICES or OTHERS in template:
        return base if template.__class__ is Unbound else template
    return {
        name: overlaid(probed(base, of, [name]), each, of.fields[name])
        for name, each in template.items()
    }


def omit_unset(root: Any, of: Type, path: Sequence[Any]) -> None:
    """Clause 27.7: just after an assignment, omit the unbound optional fields along its path."""
    for step in path:
        if of.kind in STRINGS or of.kind == "map":
            return
        while isinstance(root, IfPresent | Length):
            root = root.template
        for name in of.optional:
            if root.get(name) is UNBOUND:
                del root[name]
        root = root.get(step) if of.fields else root[step - of.first_index]
        of = of.fields[step] if of.fields else of.element
