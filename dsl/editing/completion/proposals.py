"""What can be written at a place: names in scope, fields, labels, operations and keywords."""

from collections.abc import Iterable, Iterator
from typing import NamedTuple

from pyttcn.dsl.checker.resolution import names
from pyttcn.dsl.checker.resolution.imports import imported, passed_on
from pyttcn.dsl.checker.resolution.scope import Scope
from pyttcn.dsl.checker.types import type_references
from pyttcn.dsl.checker.values import predefined, references
from pyttcn.dsl.editing.completion.cursor import Cursor
from pyttcn.dsl.highlighting.keywords import keywords
from pyttcn.dsl.modules.workspace import Workspace
from pyttcn.dsl.project import Project
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Module, Symbol, Target
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s

_EVERY_PORT = "check start stop halt clear checkstate setencode"
OPERATIONS = {
    "message": f"send receive trigger {_EVERY_PORT}",
    "procedure": f"call getcall reply getreply raise catch {_EVERY_PORT}",
    "mixed": f"send receive trigger call getcall reply getreply raise catch {_EVERY_PORT}",
    "timer": "start stop read running timeout",
    "component": "start call stop kill running alive done killed",
    "any port": "receive trigger getcall getreply catch check checkstate",
    "all port": "start stop halt clear checkstate setencode",
    "any timer": "running timeout",
    "all timer": "stop",
    "any component": "running alive done killed",
    "all component": "stop kill running alive done killed",
}
_BEFORE_TYPE = frozenset(
    {"var", "const", "template", "modulepar", "of", "on", "in", "out", "inout", "port", "extends"}
)


class Candidate(NamedTuple):
    text: str
    kind: str
    """A symbol's kind, or field, label, operation, module, predefined or keyword."""
    target: Target | None = None


def complete(text: str, offset: int, path: str = "script.ttcn") -> list[Candidate]:
    """For an offset in a whole file. Imports are looked for beside `path` and in the libraries."""
    workspace = Workspace([path], texts={path: text})
    file = workspace.given[0]
    module = module_at(Project(workspace).modules_of(file), offset)
    if module is None:
        return []
    return _begun(Cursor.at(module, offset), workspace.known_modules(file))


def complete_in(scope: Scope, text: str, modules: Iterable[str] = ()) -> list[Candidate]:
    """For the end of a text that is typed into a scope. `modules` are those to import from."""
    return _begun(Cursor.after(scope, text), modules)


def module_at(modules: list[Module], offset: int) -> Module | None:
    begun = [each for each in modules if each.syntax.start <= offset]
    return begun[-1] if begun else None


def _begun(cursor: Cursor, modules: Iterable[str]) -> list[Candidate]:
    return [each for each in candidates(cursor, modules) if each.text.startswith(cursor.prefix)]


def candidates(cursor: Cursor, modules: Iterable[str] = ()) -> list[Candidate]:
    """The likeliest first, whatever part of the word is already there."""
    found: dict[str, Candidate] = {}
    if cursor.is_in_code and not cursor.prefix[:1].isdigit():
        for each in _candidates(cursor, modules):
            found.setdefault(each.text, each)
    return list(found.values())


def _candidates(cursor: Cursor, modules: Iterable[str]) -> Iterator[Candidate]:
    previous = cursor.before[-1] if cursor.before else ""
    if cursor.before[-2:] == ["import", "from"]:
        own = cursor.scope.module.name
        yield from (Candidate(each, "module") for each in sorted(modules) if each != own)
    elif previous == ".":
        yield from _after_dot(cursor)
    elif previous == ":" and (ports := list(_ports(cursor))):
        yield from ports
    elif previous in _BEFORE_TYPE:
        yield from (e for e in _names(cursor.scope) if e.kind in ("type", "signature", "module"))
        yield from _words("keyword", keywords().types | {"template"})
    else:
        yield from _in_expression(cursor)


def _in_expression(cursor: Cursor) -> Iterator[Candidate]:
    match cursor.path:
        case [_, s.Entry(field=None), s.Compound() as compound, *_]:
            of = cursor.type_of_compound(compound)
            given = {each.field.text for each in compound.entries if each.field}
            if of and of.kind in t.RECORDS | t.CHOICES:
                yield from (each for each in _fields(of) if each.text not in given)
                # Only the first entry of a record can still go either way, by name or by position.
                if given or of.kind in t.CHOICES:
                    return
        case [_, d.SelectedItem(), d.Selection(kind=kind), *_, d.Import(module=name)]:
            source = cursor.scope.module.peers.get(name.text)
            symbols = source.symbols.values() if source else ()
            yield from _symbols(e for e in symbols if e.kind == kind and e.visibility != "private")
            return
    if of := references.enumeration_for(cursor.expected):
        yield from _labels(of)
    yield from _names(cursor.scope)
    yield from _words("predefined", predefined.NAMES)
    yield from _words("keyword", {e for words in keywords() for e in words if e[0] != "@"})


def _after_dot(cursor: Cursor) -> Iterator[Candidate]:
    if len(cursor.path) < 2 or not isinstance(field := cursor.path[1], s.Field):
        return
    base = field.base
    if isinstance(base, s.Every):
        yield from _operations(f"{base.quantifier} {base.kind}")
    elif of := _path_in_braces(cursor, base) or cursor.type_of(base):
        is_any_from = "any" in cursor.before[-4:] and of.kind in t.LISTS
        yield from _parts(of.element if is_any_from else of)
    elif of := cursor.type_named(base):
        yield from _words("operation", ["create"] if of.kind == "component" else [])
        yield from (*_labels(of), *_fields(of))
    elif isinstance(base, s.Name):
        yield from _in_module(cursor.scope.module, base.text)


def _path_in_braces(cursor: Cursor, base: s.Node) -> t.Type | None:
    """The type of `a.b` in `{ a.b.`, where `a` is a field of what the braces hold."""
    if isinstance(base, s.Field):
        of, name = _path_in_braces(cursor, base.base), base.name
    elif isinstance(base, s.Name) and isinstance(entry := cursor.path[2], s.Entry):
        of, name = None if entry.field else cursor.type_of_compound(cursor.path[3]), base
    else:
        return None
    return of.fields[name.text].type if of and name.text in of.fields else None


def _parts(of: t.Type) -> Iterator[Candidate]:
    if of.kind == "port":
        yield from _operations("mixed" if of.shape.is_open else of.shape.port.style)
    elif of.kind in ("timer", "component"):
        yield from _operations(of.kind)
    elif of.kind == "map":
        yield from _words("field", ["from", "to"])
    else:
        yield from _fields(of)


def _ports(cursor: Cursor) -> Iterator[Candidate]:
    """After `component:` in connect and map."""
    if len(cursor.path) > 1 and isinstance(typed := cursor.path[1], s.Typed):
        of = cursor.type_of(typed.type)
        members = of.shape.members.values() if of else ()
        yield from _symbols(each for each in members if each.kind == "port")


def _in_module(own: Module, prefix: str) -> Iterator[Candidate]:
    if prefix == own.written_name:
        yield from _symbols(own.symbols.values())
    elif module := own.prefixes.get(prefix):
        imported(own)
        offered = (each for source in passed_on(module) for each in source.symbols.values())
        yield from _symbols(each for each in offered if each in own.import_of)


def _names(scope: Scope) -> Iterator[Candidate]:
    nearness = {"local": 0, "component": 1, "global": 2}
    own = scope.module
    symbols = [each for each in names.visible(scope).values() if each.name != "control"]
    symbols.sort(key=lambda e: (nearness.get(e.storage, 0), e.module.name != own.name, e.name))
    yield from _symbols(symbols)
    yield from (Candidate(name, "module", module) for name, module in own.prefixes.items())


def _symbols(symbols: Iterable[Symbol]) -> Iterator[Candidate]:
    return (Candidate(each.name, each.kind, each) for each in symbols)


def _fields(of: t.Type) -> Iterator[Candidate]:
    type_references.complete_anytype(of)
    return (Candidate(each, "field", (of, each)) for each in of.fields)


def _labels(of: t.Type) -> Iterator[Candidate]:
    return (Candidate(each, "label", (of, each)) for each in of.shape.labels)


def _operations(subject: str) -> Iterator[Candidate]:
    return (Candidate(each, "operation") for each in OPERATIONS[subject].split())


def _words(kind: str, words: Iterable[str]) -> Iterator[Candidate]:
    return (Candidate(each, kind) for each in sorted(words))
