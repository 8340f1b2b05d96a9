"""Cuts a configuration file and those that it includes into sections, in Titan's order."""

import os
from collections.abc import Iterator
from typing import NamedTuple

from pyttcn.dsl.text.reading import read_text
from pyttcn.dsl.text.source import Source
from pyttcn.interpreter.configuration.size_limits import TextLimit
from pyttcn.interpreter.configuration.tokens import Cursor, Token, tokenize

_DEEPEST = 100
_MOST_FILES = 10_000


class Section(NamedTuple):
    name: str
    heading: Token
    tokens: list[Token]


def read_sections(path: str, size_limit: TextLimit, sources: list[Source]) -> list[Section]:
    """A file under [ORDERED_INCLUDE] is read in that place; under [INCLUDE], once, afterwards.

    Each is added to `sources`.
    """
    files = _Files(path, size_limit, sources)
    return [section for each in files.queue for section in files.sections(each, ())]


class _Files:
    def __init__(self, path: str, size_limit: TextLimit, sources: list[Source]) -> None:
        self._sources = sources
        self._size_limit = size_limit
        self.queue = [path]
        self._queued = {os.path.realpath(path)}
        self._count = 0

    def sections(self, path: str, including: tuple[str, ...]) -> Iterator[Section]:
        including += (os.path.realpath(path),)
        self._count += 1
        source = Source(path, read_text(path))
        self._sources.append(source)
        tokens = tokenize(source)
        last = tokens[-1] if tokens else Token("end", "", source, 0, 0)
        self._size_limit.spend(last, len(tokens), len(source.text))
        for section in _cut(tokens):
            if section.name not in ("INCLUDE", "ORDERED_INCLUDE"):
                yield section
                continue
            for name, included in _included(section):
                real = os.path.realpath(included)
                if section.name == "INCLUDE":
                    self.queue += [] if real in self._queued else [included]
                    self._queued.add(real)
                elif real in including:
                    raise name.error(f"{name.text} includes itself, through this line")
                elif len(including) > _DEEPEST or self._count > _MOST_FILES:
                    limit = f"the limit is {_DEEPEST} levels or {_MOST_FILES:,} inclusions"
                    raise name.error(f"too many files are included: {limit}")
                else:
                    yield from self.sections(included, including)


def _cut(tokens: list[Token]) -> list[Section]:
    sections: list[Section] = []
    for token in tokens:
        if token.kind == "section":
            sections.append(Section(token.text[1:-1].strip(), token, []))
        elif sections:
            sections[-1].tokens.append(token)
        else:
            raise token.unexpected("a section, such as [MODULE_PARAMETERS]")
    return sections


def _included(section: Section) -> Iterator[tuple[Token, str]]:
    cursor = Cursor(section.heading, section.tokens)
    while cursor.has_entry():
        name = cursor.expect("a file name in quotes", "string")
        path = os.path.join(os.path.dirname(name.source.path), name.value)
        if not os.path.isfile(path):
            raise name.error(f"cannot include {name.text}: there is no file {path}")
        yield name, path
