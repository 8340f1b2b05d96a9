"""What a schema's DOCTYPE declares in place (XML 1.0 clauses 3.3 and 4). Nothing is loaded.

Published schemas abbreviate texts with entities, and give attributes defaults. Both are written
out here, so the parser sees no DTD. An entity that is a file or holds markup is refused.
"""

import re
from typing import NoReturn

from pyttcn.dsl.schemas import limits
from pyttcn.dsl.text.diagnostics import Diagnostic, SourceError
from pyttcn.dsl.text.source import Source

_LITERAL = r"""(?:"[^"]*+"|'[^']*+')"""
_PARAMETERS = rf"""(?:[^"'<>\[\]]++|{_LITERAL})*+"""
_NAME = r"""[^\s"'<>&%;#()]++"""
_SKIPPED = r"\s++|<!--.*?-->|<\?.*?\?>"
_START = re.compile(rf"(?>{_SKIPPED})*+(<!DOCTYPE\s{_PARAMETERS})(?:>|(\[))", re.DOTALL)
_DECLARATION = re.compile(
    rf"{_SKIPPED}|<!(?:ELEMENT|NOTATION)\s{_PARAMETERS}>|(?P<end>\]\s*+>)"
    rf"|<!ATTLIST\s++(?P<element>{_NAME})(?P<attributes>{_PARAMETERS})>"
    rf"|<!ENTITY\s++(?P<parameter>%\s++)?(?P<entity>{_NAME})\s++(?P<text>{_LITERAL})\s*+>",
    re.DOTALL,
)
_DEFINITION = re.compile(
    rf"\s++({_NAME})\s++(?:(?:NOTATION\s++)?\([^()]*+\)|[A-Z]++)\s++"
    rf"(?:#REQUIRED|#IMPLIED|(?:#FIXED\s++)?({_LITERAL}))"
)
_EXTERNAL = re.compile(rf"%{_NAME};|<!ENTITY\s++(?:%\s++)?{_NAME}\s++(?:SYSTEM|PUBLIC)")
_CHARACTER = re.compile(r"&#(?:x0*([0-9A-Fa-f]{1,5})|0*([0-9]{1,6}));")
_REFERENCE = re.compile(rf"&({_NAME});")
_PREDEFINED = ("lt", "gt", "amp", "quot", "apos")
# The text may go between either quotes, and must not move the lines after it.
_ESCAPES = str.maketrans({'"': "&quot;", "'": "&apos;", "\n": " ", "\r": " "})


class Doctype:
    """Raises `SourceError`. A schema with no DOCTYPE has one that declares nothing."""

    def __init__(self, source: Source) -> None:
        self._source = source
        self._entities: dict[str, str] = {}
        self._defaults: dict[str, dict[str, str | None]] = {}
        self._room = limits.MOST_SUBSTITUTED
        found = _START.match(source.text)
        self.start, self.end = (found.start(1), found.end()) if found else (0, 0)
        if found and found[2]:
            self._read_subset()

    def _fail(self, at: int, message: str) -> NoReturn:
        raise SourceError(Diagnostic.at(self._source, at, at + 1, message))

    def _read_subset(self) -> None:
        while found := _DECLARATION.match(self._source.text, self.end):
            self.end = found.end()
            if found["end"]:
                return
            if found["element"]:
                self._read_defaults(found["element"], *found.span("attributes"))
            elif found["entity"] not in (None, *_PREDEFINED) and not found["parameter"]:
                text = _CHARACTER.sub(_character, found["text"][1:-1])
                self._entities.setdefault(found["entity"], text.translate(_ESCAPES))
        if _EXTERNAL.match(self._source.text, self.end):
            message = "nothing is loaded, so a schema may have no external entity and use no"
            self._fail(self.end, f"{message} parameter entity")
        self._fail(self.end, "the schema is not well-formed XML: expected a declaration or ]>")

    def _read_defaults(self, element: str, position: int, end: int) -> None:
        while found := _DEFINITION.match(self._source.text, position, end):
            value = found[2] and found[2][1:-1].translate(_ESCAPES)
            self._defaults.setdefault(element, {}).setdefault(found[1], value)
            position = found.end()
        if self._source.text[position:end].strip():
            self._fail(position, "the schema is not well-formed XML: expected an attribute's type")

    def defaults(self, element: str, stated: set[str], at: int) -> str:
        """The attributes that a start tag gets besides those that it states."""
        text = ""
        for name, value in self._defaults.get(element, {}).items():
            self._spend(len(name) + len(value or ""), at)
            if value is not None and name not in stated:
                text += f' {name}="{self.expanded(value, at)}"'
        return text

    def expanded(self, text: str, at: int, depth: int = 0) -> str:
        """A reference that is not declared stays, for the parser to report."""

        def replacement(found: re.Match[str]) -> str:
            if (inner := self._entities.get(found[1])) is None:
                return found[0]
            if "<" in inner:
                self._fail(at, f"not supported: the entity {found[1]}, which holds markup")
            if depth >= limits.LONGEST_REFERENCE_CHAIN:
                limit = f"the limit is {limits.LONGEST_REFERENCE_CHAIN} levels"
                self._fail(at, f"the entity {found[1]} is circular or nested too deeply: {limit}")
            self._spend(len(inner), at)
            return self.expanded(inner, at, depth + 1)

        return _REFERENCE.sub(replacement, text)

    def _spend(self, characters: int, at: int) -> None:
        self._room -= characters
        if self._room < 0:
            limit = f"the limit is {limits.MOST_SUBSTITUTED:,} characters"
            self._fail(at, f"the entities and defaults of the DTD stand for too much text: {limit}")


def _character(reference: re.Match[str]) -> str:
    """Any other character can stay a reference, since it means the same either way."""
    character = chr(int(reference[1], 16) if reference[1] else int(reference[2]))
    return character if character in "&<" else reference[0]
