"""What was typed and worked, written out as a test case."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence

from pyttcn.dsl.checker.resolution.imports import imported
from pyttcn.dsl.parser.parsing import Entry
from pyttcn.dsl.parser.tokens import tokenize
from pyttcn.dsl.semantics.symbols import Module, Symbol
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.fixes import Replacement
from pyttcn.dsl.text.source import script_module_name
from pyttcn.interpreter.frontends.repl import inferred_types
from pyttcn.interpreter.frontends.repl.definitions import Definitions
from pyttcn.interpreter.frontends.repl.statements import Line

_END_IN_BRACES = (s.If, s.Block, s.For, s.While, s.Alt, s.Select, s.Try, d.Routine, d.Group)


def script(
    path: str, text: str, definitions: Definitions, lines: Sequence[Line], clauses: Sequence[Symbol]
) -> tuple[str, str]:
    """The name of the test case and the file's content.

    `text` is all that was typed; `clauses` has the types after `runs on` and `system`, if any.
    """
    module = definitions.module
    needs = {name for each in definitions.entered for name in each.needs}
    used = {*clauses, *(symbol for line in lines for _, symbol in line.uses)}
    used |= {each for name in needs for each in (module.imported or {}).get(name, ())}
    entries = [each.entry for each in definitions.entered]
    types = inferred_types.type_definitions([*entries, *(each.entry for each in lines)])
    imports = [f"import from {name} all;" for name in definitions.imports_for(used | types)]
    imports += sorted(
        f"import from {each.module.written_name} {{ type {each.name} }};"
        for each in types
        if each.module.name != module.name and each not in imported(module).get(each.name, ())
    )
    imports += [_ended(e, text[e.start : e.end]) for e in entries if isinstance(e.node, d.Import)]
    others = [
        _ended(each, _edited(each, text, inferred_types.written_out(each, module)))
        for each in entries
        if not isinstance(each.node, d.Import)
    ]

    members = clauses[0].type.shape.members if clauses else {}
    taken = {*module.symbols, *module.prefixes, *members, script_module_name(path)}
    name = _free(re.sub(r"[^A-Za-z0-9_]", "_", f"tc_{script_module_name(path)}"), taken)
    renamed = {e: _free(e.name, taken) for line in lines for e in line.code.declares}
    heading = "".join(
        f" {word} {each.name}" for word, each in zip(("runs on", "system"), clauses, strict=False)
    )
    body = [each for line in lines for each in _indented(_statement(line, text, renamed, module))]
    testcase = [f"testcase {name}(){heading} {{", *body, "  setverdict(pass);", "}"]
    parts = ["\n".join(dict.fromkeys(imports)), *others, "\n".join(testcase)]
    return name, "\n\n".join(filter(None, parts)) + "\n"


def _free(name: str, taken: set[str]) -> str:
    """A name can be declared again at the prompt, but not in a file."""
    found, number = name, 1
    while found in taken:
        number += 1
        found = f"{name}_{number}"
    taken.add(found)
    return found


def _statement(line: Line, text: str, renamed: dict[Symbol, str], module: Module) -> str:
    entry = line.entry
    edits = {Replacement(n.start, n.end, renamed[e]) for n, e in line.uses if e in renamed}
    written = _edited(entry, text, [*edits, *inferred_types.written_out(entry, module)])
    if line.role == "effect" and not _is_statement(line):
        written = f"log({written})"
    return _ended(entry, written)


def _edited(entry: Entry, text: str, edits: Iterable[Replacement]) -> str:
    pieces, at = [], entry.start
    for start, end, new in sorted(edits):
        pieces += [text[at:start], new]
        at = end
    return "".join([*pieces, text[at : entry.end]])


def _is_statement(line: Line) -> bool:
    node = line.entry.node
    if not isinstance(node, s.Action):
        return False
    if isinstance(node.target, s.Call):
        callee = node.target.callee
        return not any(name is callee and each.kind == "template" for name, each in line.uses)
    return isinstance(node.target, s.KeywordCall) and node.target.name == "activate"


def _ended(entry: Entry, written: str) -> str:
    is_closed = isinstance(entry.node, (*_END_IN_BRACES, d.TypeDefinition)) and written[-1] == "}"
    return written if is_closed else f"{written};"


def _indented(text: str) -> Iterator[str]:
    """A string that runs over several lines keeps them as they are."""
    tokens, at = tokenize(text), 0
    spans = list(zip(tokens.starts, tokens.ends, strict=True))
    for line in text.split("\n"):
        yield line if not line or any(start < at < end for start, end in spans) else f"  {line}"
        at += len(line) + 1


def folders_to_include(path: str, modules: Sequence[str], include: Sequence[str]) -> list[str]:
    """Where the files of these modules lie, apart from beside the saved one."""
    own = os.path.realpath(os.path.dirname(path))
    folders = dict.fromkeys([*include, *(os.path.dirname(each) or "." for each in modules)])
    return [each for each in folders if os.path.realpath(each) != own]
