"""Finds the library module to import for a name, and where to write the import."""

import re
from functools import cache
from os.path import dirname

from pyttcn.dsl.checker.resolution.imports import is_transparent
from pyttcn.dsl.checker.resolution.modules import collect
from pyttcn.dsl.modules.libraries import library_folders
from pyttcn.dsl.modules.workspace import File, Workspace
from pyttcn.dsl.parser.parsing import parse
from pyttcn.dsl.parser.splitting import chunks, without
from pyttcn.dsl.parser.tokens import tokenize
from pyttcn.dsl.semantics.symbols import Module
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.text.fixes import Fix, Replacement
from pyttcn.dsl.text.source import Source

_ROUTINE = re.compile(r"(?:\w+\s+)?(?:function|altstep|testcase)\s+(?:@\w+\s+)*(\w+)")
_OPENING_COMMENT = re.compile(r"(?:[ \t]*//.*\n)+[ \t]*\n")


@cache
def _files() -> list[File]:
    workspace = Workspace([])
    return [file for folder in library_folders() for file in workspace.files_in(folder)]


@cache
def modules_with(name: str) -> list[str]:
    """The modules to import for a public name: SIP, and not the part of it that has the name."""
    if any(name in file.modules for file in _files()):
        return [name]
    homes = (file for file in _files() if name in file.source.text and _defines(file, name))
    found = {each for file in homes for each in _outermost(file)}
    # A module that passes another one on, as IMS does SIP, is more than the name needs.
    return sorted(found - {m for f in _files() for m in f.modules if m in found and _has(f, found)})


def _has(file: File, modules: set[str]) -> bool:
    return not modules.isdisjoint(_passed_on(file.source))


@cache
def _definitions(source: Source) -> list[str]:
    text = source.text
    return [text[each.start : each.end] for each in chunks(text)]


def _defines(file: File, name: str) -> bool:
    """It parses only the definitions that may be the one."""
    word = re.compile(rf"\b{re.escape(name)}\b")
    for piece in _definitions(file.source):
        routine = _ROUTINE.match(piece)
        if routine[1] == name if routine else word.search(piece):
            found = public_names(Source(file.source.path, piece))
            if any(name in names for names in found.values()):
                return True
    return False


def public_names(source: Source) -> dict[str, set[str]]:
    """Those of definitions and labels, by module."""
    found: dict[str, set[str]] = {}
    for syntax in parse(source).modules:
        names = found.setdefault(syntax.name.text, set())
        for symbol in collect(syntax, source).symbols.values():
            if symbol.visibility == "public":
                labels = (e for e in symbol.node.walk() if isinstance(e, d.EnumerationItem))
                names.update([symbol.name], (each.name.text for each in labels))
    return found


@cache
def _passed_on(source: Source) -> list[str]:
    if "transparent" not in source.text:
        return []
    text = source.text
    frame = parse(Source(source.path, without(text, chunks(text))))
    statements = (e for module in frame.modules for e in d.flattened(module.definitions))
    return [e.module.text for e in statements if isinstance(e, d.Import) and is_transparent(e)]


def _outermost(home: File) -> list[str]:
    """The modules of the same library that pass this one on, or else this one."""
    beside = [e for e in _files() if dirname(e.source.path) == dirname(home.source.path)]
    reached = [home]
    for inner in reached:
        reached += [e for e in beside if e not in reached and _has(e, set(inner.modules))]
    return [
        name
        for file in reached
        for name in file.modules
        if not any(_has(each, {name}) for each in reached)
    ] or home.modules


def statement(name: str) -> str:
    return f"import from {name} all;"


def importing(module: Module, name: str) -> Fix:
    """The import goes before the other imports, or else before the first definition."""
    source, text, line = module.source, module.source.text, statement(name)
    if module.imports:
        at = module.imports[0].start
        before = source.line_at(at)[: source.place(at).column - 1]
        indent = before[: len(before) - len(before.lstrip())]
        if before.strip() in ("", "public", "private", "friend"):
            at, new = at - len(before), f"{indent}{line}\n"
            return Fix(f"Add {line}", (Replacement(at, at, new),))
    if module.syntax.name.end == 0:
        comment = _OPENING_COMMENT.match(text)
        at, new = comment.end() if comment else 0, f"{line}\n\n"
    else:
        start = module.syntax.name.end
        tokens = tokenize(text[start:])
        if "{" not in tokens.kinds:
            return Fix(f"Add {line}", ())
        at = start + tokens.ends[tokens.kinds.index("{")]
        inside = re.compile(r"[ \t]*(?://.*)?(?=\n+([ \t]*))").match(text, at)
        at, new = (inside.end(), f"\n{inside[1]}{line}") if inside else (at, f" {line}")
    return Fix(f"Add {line}", (Replacement(at, at, new),))
