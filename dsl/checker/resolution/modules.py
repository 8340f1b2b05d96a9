"""Collects the names that a module defines (clause 8.2). Nothing is resolved here."""

from collections.abc import Iterator

from pyttcn.dsl.checker.resolution.scope import Scope, already_defined
from pyttcn.dsl.dialect import STANDARD, Dialect
from pyttcn.dsl.semantics.symbols import Module, Symbol
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.text.source import Source

_LOCAL_ONLY = {"var": "a variable", "timer": "a timer"}


def collect(
    syntax: d.Module, source: Source, *, strict: bool = False, dialect: Dialect = STANDARD
) -> Module:
    module = Module(syntax, source, strict)
    module.dialect = dialect._replace(titan=False) if strict else dialect
    _collect(Scope(module), syntax.definitions, ())
    return module


def _collect(scope: Scope, definitions: list[d.Definition], groups: tuple[d.Group, ...]) -> None:
    module = scope.module
    for node in definitions:
        if isinstance(node, d.Group):
            _add_group(scope, (*groups, node))
        elif isinstance(node, d.Import):
            module.imports.append(node)
        elif isinstance(node, d.FriendDefinition):
            module.friends.update(each.text for each in node.modules)
        elif isinstance(node, d.Class):
            module.classes |= node.names
        elif isinstance(node, d.Broken):
            module.broken_names |= node.names
            module.lost_an_import |= node.is_import
        elif isinstance(node, d.Variables) and node.kind in _LOCAL_ONLY:
            where = "in a component type, a function or the control part"
            scope.report(node, f"{_LOCAL_ONLY[node.kind]} can be declared only {where}")
            module.broken_names.update(each.name.text for each in node.declarators)
        else:
            for symbol in symbols_of(node, module, "global"):
                symbol.groups, symbol.scope = groups, scope
                _add(scope, symbol)


def _add_group(scope: Scope, path: tuple[d.Group, ...]) -> None:
    group = path[-1]
    for other in scope.module.groups:
        if other[:-1] == path[:-1] and other[-1].name.text == group.name.text:
            scope.report(group.name, f"there is already a group {group.name.text} here")
    if group.visibility not in ("", "public"):
        scope.report(group.name, f"a group is always public, not {group.visibility}")
    scope.module.groups.append(path)
    _collect(scope, group.definitions, path)


def _add(scope: Scope, symbol: Symbol) -> None:
    module = scope.module
    if earlier := module.symbols.get(symbol.name):
        scope.report(symbol.name_node, already_defined(symbol.name, earlier, module))
    else:
        module.symbols[symbol.name] = symbol
        module.uses.append((symbol.name_node, symbol))


def symbols_of(node: d.Definition, module: Module, storage: str) -> Iterator[Symbol]:
    if isinstance(node, d.ModuleParameters):
        for line in node.lines:
            line.visibility, line.attributes = node.visibility, node.attributes
            yield from symbols_of(line, module, storage)
    elif isinstance(node, d.Variables):
        for declarator in node.declarators:
            yield Symbol(node.kind, declarator.name, module, node, storage)
    elif isinstance(node, d.TypeDefinition):
        yield Symbol("type", node.content.name, module, node, storage)
    elif isinstance(node, d.TemplateDefinition):
        yield Symbol("template", node.name, module, node, storage)
    elif isinstance(node, d.Routine):
        yield Symbol(node.kind, node.name, module, node, storage)
