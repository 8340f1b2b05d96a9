"""Any bytes, as a source file, either compile or are refused with a place. Nothing is run.

What parses can be formatted: only its blanks change, and a second time nothing does.
"""

import os
import re
import sys
from collections.abc import Iterable
from pathlib import Path
from unittest.mock import patch

from pyttcn.dsl.editing.formatting.files import format_bytes
from pyttcn.dsl.grammar import loading
from pyttcn.dsl.modules.workspace import Workspace
from pyttcn.dsl.parser.splitting import chunks
from pyttcn.dsl.project import Project, units
from pyttcn.dsl.text.diagnostics import SourceError
from pyttcn.dsl.text.reading import decode
from pyttcn.interpreter.compiler.codegen.units import generate

_TESTS = Path(__file__).parents[1]
_LONGEST_SEED = 1500
WORDS = [f" {each} ".encode() for each in sorted(loading.compiled()["LITERALS"])]

if atheris := sys.modules.get("atheris"):
    # The parser is compiled from the grammar, not imported, so the fuzzer would not see into it.
    atheris.instrument_func(loading.compiled()["rules"])


def seeds() -> Iterable[bytes]:
    """Each definition with those that it names, since a whole file takes too long to mutate."""
    bench = (_TESTS / "language/library/Bench.ttcn").read_text()
    for path in sorted([*_TESTS.glob("language/*/*.ttcn*"), *_TESTS.glob("dsl/dialect/*.ttcn")]):
        text = path.read_text()
        if len(text) <= _LONGEST_SEED:
            yield text.encode()
            continue
        own = _definitions(text)
        by_name = {_name(each): each for each in [*_definitions(bench), *own]}
        for definition in own[::2]:
            needed = [definition]
            for each in needed:
                named = (by_name.get(word) for word in dict.fromkeys(re.findall(r"\w+", each)))
                needed += [other for other in named if other and other not in needed]
            if len(seed := "\n".join(reversed(needed))) <= _LONGEST_SEED:
                yield seed.encode()


def _definitions(text: str) -> list[str]:
    return [re.sub(r"//.*", "", text[each.start : each.end]).strip() for each in chunks(text)]


def _name(definition: str) -> str:
    found = re.search(r"(\w+)\s*(?:[({;[]|:=|length|extends|message|procedure|$)", definition)
    return found[1] if found else ""


def _check_formatting(data: bytes, path: str) -> None:
    try:
        formatted = format_bytes(data, path)
    except SourceError as error:
        assert not any(each.message.endswith("a bug in pyttcn") for each in error.diagnostics)
        return
    before, after = ("".join(decode(each, path).split()) for each in (data, formatted))
    assert before == after
    assert format_bytes(formatted, path) == formatted


def check(data: bytes) -> None:
    path = "fuzzed.ttcnpp" if re.search(rb"(?m)^#", data) else "fuzzed.ttcn"
    try:
        texts = {path: decode(data, path)}
    except SourceError:
        return
    # A mutated #include must not read this machine's files.
    with patch.object(os.path, "isfile", lambda _: False):
        workspace = Workspace([path], texts=texts, follow_imports=False)
        _check_formatting(data, path)
    workspace.known_modules = lambda importer: []
    errors = list(workspace.diagnostics)
    project = Project(workspace, strict=b"strict" in data)
    for unit in units(workspace):
        modules, order = project.check(unit)
        errors += project.diagnostics(unit[0])
        if modules and not errors:
            assert not any(each.refusals for each in modules), "refused with no reason"
            try:
                generate(modules, order)
            except SourceError as error:
                errors += error.diagnostics
    for each in errors:
        assert each.message and each.place.line > 0 and each.place.column > 0, each
        assert str(each).count("\n") == (2 if each.line.strip() else 0), each
