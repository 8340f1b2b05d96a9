"""Finds the user's own module to import for a name."""

import re
from itertools import chain, islice
from weakref import WeakKeyDictionary

from pyttcn.dsl.checker.cures.library_names import public_names
from pyttcn.dsl.parser.splitting import chunks
from pyttcn.dsl.semantics.symbols import Module
from pyttcn.dsl.text.source import Source

_MOST_SUGGESTIONS = 3
_NAME = re.compile(r"[A-Za-z]\w*", re.ASCII)
_NO_CODE = re.compile(r'//[^\n]*|/\*.*?\*/|"(?:[^"\\]++|\\.)*+"', re.DOTALL)
_ROUTINE = re.compile(
    r"(?:(?:public|private|friend)\s+)?(?:function|altstep|testcase)\s+(?:@\w+\s+)*(\w+)"
)
# Where a name is defined, it is not an operand, and no other name follows it.
_MAY_BE_DEFINED = re.compile(
    r"(?:(?::=|[(.&])\s*\w+)|\b([A-Za-z]\w*+)"
    r"(?!\s+(?!(?:modifies|length|with|extends|message|procedure|mixed|type|const|template"
    r"|function|altstep|testcase|signature|external|modulepar|control|public|private|friend)\b)"
    r"[A-Za-z])"
)


def modules_with(importer: Module, name: str) -> list[str]:
    """The nearest modules that have a public definition or label of this name, or are called so."""
    found = (
        module
        for module, source in importer.importable().items()
        # A script's module takes the name of its file, which need not be a name in TTCN-3.
        if module != importer.written_name and _NAME.fullmatch(module)
        if module == name or (name in source.text and _defines(source, module, name))
    )
    return list(islice(found, _MOST_SUGGESTIONS))


def _defines(source: Source, module: str, name: str) -> bool:
    if source not in _known:
        _known[source] = _Definitions(source.path, source.text)
    return _known[source].has(module, name)


class _Definitions:
    """Thousands of definitions may use a name. Only those that may define it are parsed."""

    def __init__(self, path: str, text: str) -> None:
        self._path, self._text = path, text
        self._parsed: dict[str, dict[str, set[str]]] = {}
        self._routines: dict[str, list[str]] = {}
        self._others: list[str] = []
        for each in chunks(text):
            piece = text[each.start : each.end]
            if routine := _ROUTINE.match(piece):
                self._routines.setdefault(routine[1], []).append(piece)
            else:
                self._others.append(piece)

    def has(self, module: str, name: str) -> bool:
        others = (e for e in self._others if name in e and name in _may_be_defined(e))
        pieces = chain(self._routines.get(name, ()), others)
        is_there = any(name in names for each in pieces for names in self._names(each).values())
        # A file may hold several modules.
        return is_there and name in self._names(self._text).get(module, ())

    def _names(self, text: str) -> dict[str, set[str]]:
        if text not in self._parsed:
            self._parsed[text] = public_names(Source(self._path, text))
        return self._parsed[text]


def _may_be_defined(piece: str) -> list[str]:
    return _MAY_BE_DEFINED.findall(_NO_CODE.sub(" ", piece))


_known: WeakKeyDictionary[Source, _Definitions] = WeakKeyDictionary()
