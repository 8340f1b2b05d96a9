"""Finds the user's own module to import for a name."""

import re
from functools import lru_cache
from itertools import islice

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
    path, text = source.path, source.text
    pieces = _pieces_by_word(text).get(name, ())
    if not any(name in names for each in pieces for names in _names(path, each).values()):
        return False
    # A file may hold several modules.
    return name in _names(path, text).get(module, ())


@lru_cache(maxsize=256)
def _pieces_by_word(text: str) -> dict[str, list[str]]:
    """The definitions that may define each word. Thousands may use it, and those are not parsed."""
    found: dict[str, list[str]] = {}
    for each in chunks(text):
        piece = text[each.start : each.end]
        code = _NO_CODE.sub(" ", piece)
        routine = _ROUTINE.match(code)
        for word in [routine[1]] if routine else {*_MAY_BE_DEFINED.findall(code)}:
            found.setdefault(word, []).append(piece)
    return found


@lru_cache(maxsize=256)
def _names(path: str, text: str) -> dict[str, set[str]]:
    return public_names(Source(path, text))
