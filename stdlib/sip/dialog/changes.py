"""Applies the `Changes` that a test asks for to a message's headers."""

import re
from collections.abc import Callable
from typing import Any

from pyttcn.interpreter.plugin import ANY, ANY_OR_NONE, OMIT, OTHERS, Matcher, PluginError
from pyttcn.stdlib.sip.codec.bodies import write_body
from pyttcn.stdlib.sip.codec.headers import BY_FIELD, UNDEFINED, canonical
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.fields import from_tag, to_tag, with_parameter
from pyttcn.stdlib.sip.recent import remembering
from pyttcn.stdlib.sip.text.functions import f_headers, f_merge_headers, f_without_header
from pyttcn.stdlib.sip.text.pasted import parse_lines

_REMOVAL = re.compile(r"^[ \t]*-([A-Za-z][\w.-]*)[ \t]*\r?$", re.MULTILINE)
_TAGGED = ("fromField", "fromParams", from_tag), ("toField", "toParams", to_tag)

Change = Callable[[Record], Record]


def unchanged(headers: Record) -> Record:
    return headers


class Changes:
    """A procedure's own headers, and then the test's."""

    __slots__ = ("_own", "_raw", "_wished")

    def __init__(self, own: list[Record], wished: Any, raw: bool = False) -> None:
        self._raw = raw
        self._own = own
        self._wished = wished

    def __call__(self, headers: Record) -> Record:
        changed = self._apply(headers)
        return changed if changed is headers or self._raw else _with_tags(changed, headers)

    def _apply(self, headers: Record) -> Record:
        if not self._own:
            return _changed(headers, self._wished)
        own = parse_lines([(each["name"], each["text"]) for each in self._own])
        headers = _changed(f_merge_headers(headers, own), self._wished)
        if "require" in own and "require" in headers:  # the procedure still needs its option
            tags = dict.fromkeys(own["require"]["optionsTags"] + headers["require"]["optionsTags"])
            headers = {**headers, "require": {**own["require"], "optionsTags": list(tags)}}
        return headers


def check_sendable(changes: Any, body: Record | None) -> None:
    """Refuses the lines that the port would overrule, outside raw mode."""
    lines = changes.get("lines") if isinstance(changes, dict) else None
    if not isinstance(lines, str):
        return
    removed, added = _read(lines)
    needed = ("via", "content-length", "content-type") if body else ("via", "content-length")
    replaced = {BY_FIELD[field].name.lower() for field in added if field != UNDEFINED}
    for name in removed:
        if canonical(name) in needed and canonical(name) not in replaced:
            raise PluginError(f"the port adds {name}; only raw mode can send a message without it")
    if "contentLength" in added:
        given, size = added["contentLength"]["len"], len(write_body(body, False) if body else b"")
        if given not in (0, size):  # 0 stands for the body's size (TS 34.229-3 clause 7.3.3.1)
            raise PluginError(f"Content-Length is {size}; only raw mode can send {given}")


def _with_tags(changed: Record, before: Record) -> Record:
    """A changed From or To stays in its dialog, unless it has a tag of its own."""
    for field, params, tag_in in _TAGGED:
        if field in changed and tag_in(changed) is None and (tag := tag_in(before)):
            tagged = with_parameter(changed[field].get(params), "tag", tag)
            changed = {**changed, field: {**changed[field], params: tagged}}
    return changed


def _changed(headers: Record, changes: Any) -> Record:
    if not isinstance(changes, dict):
        raise PluginError("changes are header lines, or { headers := ... }")
    if "lines" not in changes:
        return _overlaid(headers, changes["headers"])
    lines = changes["lines"]
    if lines == "":
        return headers
    removed, added = _read(specific(lines))
    for name in removed:
        headers = f_without_header(headers, name)
    return f_merge_headers(headers, added)


@remembering
def _read(lines: str) -> tuple[list[str], Record]:
    return _REMOVAL.findall(lines), f_headers(_REMOVAL.sub("", lines))


def _overlaid(headers: Record, template: Any) -> Record:
    if not isinstance(template, dict):
        raise PluginError("the changes of a message to send must name its headers one by one")
    given = {
        field: wanted
        for field, wanted in template.items()
        if field is not OTHERS and wanted is not ANY and wanted is not ANY_OR_NONE
    }
    # In a complete value every other header is omitted, and that is no wish to remove them all.
    if OTHERS in template:
        headers = {field: value for field, value in headers.items() if given.get(field) is not OMIT}
    return f_merge_headers(headers, specific(given))


def specific(template: Any) -> Any:
    """The value that a template stands for."""
    if isinstance(template, dict):
        return {field: specific(part) for field, part in template.items() if part is not OMIT}
    if isinstance(template, list):
        return [specific(part) for part in template]
    if isinstance(template, Matcher):
        raise PluginError("the body and the changes of a message to send must hold no wildcard")
    return template
