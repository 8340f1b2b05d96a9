"""Telling values from templates, and complete values from partly bound ones."""

import marshal
from typing import Any

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.values.explanation import path_text
from pyttcn.interpreter.values.matcher import OMIT, OTHERS, Matcher
from pyttcn.interpreter.values.matching import matches, matches_omit
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import UNBOUND, Unbound, bound

_Path = tuple[str | int, ...]
_SIMPLE = frozenset({int, str, bytes, bool, float})
_MAY_HOLD_UNBOUND = frozenset({dict, list, Unbound})


def is_plain(data: Any) -> bool:
    """Whether it holds only built-in objects; marshal finds that out ten times faster than we."""
    try:
        marshal.dumps(data, 2)
    except ValueError:
        return False
    return True


def value_of(template: Any, of: Type) -> Any:
    """The complete value that a template stands for (clause 15.10)."""
    if type(template) in _SIMPLE or is_plain(template):
        return template
    return _specific(template, of, (), complete=True)


def is_value(template: Any, of: Type) -> bool:
    try:
        value_of(template, of)
    except RunError:
        return False
    return True


def _specific(template: Any, of: Type, path: _Path, *, complete: bool) -> Any:
    kind = template.__class__
    if kind is list:
        return [
            _specific(each, of.element, (*path, index), complete=complete)
            for index, each in enumerate(template, of.first_index)
        ]
    if kind is dict and OTHERS not in template:
        return {
            name: each
            if type(each) in _SIMPLE
            else _specific(
                each, of.fields.get(name) or of.element, (*path, name), complete=complete
            )
            for name, each in template.items()
            if each is not OMIT or name not in of.optional
        }
    what = f"the field {path_text(path)}" if path else "it"
    if kind is dict or isinstance(template, Matcher):
        raise RunError(f"a specific value is needed here, but {what} is {show(template, of)}")
    if complete and kind is Unbound:
        if template is not UNBOUND or not path:
            template.refuse()
        raise RunError(f"a complete value is needed here, but {what} is unbound")
    return template


def whole(template: Any, of: Type) -> Any:
    """Clause 15.9: a template that is matched against has nothing unbound in it."""
    parts = template.values() if type(template) is dict else (template,)
    for part in parts:
        if type(part) in _MAY_HOLD_UNBOUND and _holds_unbound(part):
            return _whole(template, of, ())
    return template


def _holds_unbound(data: Any) -> bool:
    if type(data) is Unbound:
        return True
    for part in data.values() if type(data) is dict else data:
        if type(part) in _MAY_HOLD_UNBOUND and _holds_unbound(part):
            return True
    return False


def _whole(template: Any, of: Type, path: _Path) -> Any:
    if template.__class__ is dict:
        for name in of.fields:
            if name in template:
                _whole(template[name], of.fields[name], (*path, name))
    elif template.__class__ is list:
        for index, each in enumerate(template, of.first_index):
            _whole(each, of.element, (*path, index))
    elif template is UNBOUND and path:
        raise RunError(f"the template is not complete: its field {path_text(path)} is unbound")
    return bound(template)


def restricted(template: Any, restriction: str, of: Type) -> Any:
    """Check a template against `omit`, `value` or `present` (clause 15.8)."""
    if type(template) in _SIMPLE:
        return template
    if restriction == "present":
        if type(template) is not dict and matches_omit(template):
            raise RunError(f"template(present) does not allow {show(template, of)}")
    elif not ((restriction == "omit" and template is OMIT) or is_plain(bound(template))):
        try:
            _specific(template, of, (), complete=False)
        except RunError as error:
            raise RunError(f"template({restriction}): {error}") from None
    return template


def complete(value: Any, of: Type) -> Any:
    """A completely bound value, or the OMIT of an optional field."""
    return value if value is OMIT else value_of(value, of)


def equal(left: Any, right: Any, of: Type) -> bool:
    try:
        # The same bytes prove it; other bytes may be only another order of fields.
        return marshal.dumps(left, 2) == marshal.dumps(right, 2) or matches(left, right, of)
    except ValueError:
        return matches(complete(left, of), complete(right, of), of)
