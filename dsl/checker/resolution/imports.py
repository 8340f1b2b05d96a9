"""Which definitions of other modules a module sees (clauses 8.2.3 to 8.2.5)."""

from collections.abc import Iterator

from pyttcn.dsl.checker.resolution.scope import Refusal, Scope
from pyttcn.dsl.checker.rules import editions
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics.symbols import Module, Symbol
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.text.suggestions import did_you_mean

_SELECTED_AS = {"external const": "const"}


def imported(module: Module) -> dict[str, list[Symbol]]:
    if module.imported is None:
        module.imported = {}
        seen: set[d.Import] = set()
        for statement in module.imports:
            _apply(module, module, statement, seen)
        for same_name in module.imported.values():
            if same_name[1:]:
                same_name[:] = [e for e in same_name if not module.hides(e.module)] or same_name
        if module.dialect.follows(Difference.WHOLE_MODULE_IMPORTED):
            _add_unlisted(module, module.imported)
    return module.imported


def _add_unlisted(module: Module, names: dict[str, list[Symbol]]) -> None:
    """Titan ignores the lists. Here they still decide between two definitions of one name."""
    listed = {name for name, found in names.items() if found}
    for statement in (each for each in module.imports if each.selections):
        source = module.peers.get(statement.module.text)
        for symbol in source.symbols.values() if source and not module.hides(source) else ():
            is_new = symbol not in module.import_of and source is not module
            if is_new and _is_visible(symbol.visibility, symbol.module, module):
                module.import_of[symbol] = statement
                if symbol.name not in listed:
                    names.setdefault(symbol.name, []).append(symbol)


def passed_on(module: Module) -> list[Module]:
    """The module, and those that it passes on by transparent imports."""
    found = [module]
    for each in found:
        inner = (each.peers.get(e.module.text) for e in each.imports if is_transparent(e))
        found += [source for source in dict.fromkeys(inner) if source and source not in found]
    return found


def _apply(importer: Module, author: Module, statement: d.Import, seen: set[d.Import]) -> None:
    """`author` is the module that the statement is written in."""
    source = author.peers.get(statement.module.text)
    if source is None and statement.module.text not in author.asn1_imports:
        _lose(importer, statement)
    if source is None or statement in seen or source is importer:
        return
    seen.add(statement)
    importer.broken_names |= source.broken_names
    importer.classes |= source.classes
    prefix = statement.alias.text if author is importer and statement.alias else source.written_name
    if not importer.prefixes.get(prefix, source).hides(source):
        importer.prefixes[prefix] = source
    if author is importer:
        importer.uses.append((statement.module, source))
    with Scope(author).recovering():
        for symbol in _selected(author, source, statement):
            assert importer.imported is not None
            same_name = importer.imported.setdefault(symbol.name, [])
            if symbol not in same_name and _is_visible(symbol.visibility, source, importer):
                same_name.append(symbol)
                importer.import_of[symbol] = statement
    wants_imports = not statement.everything and any(
        each.kind == "import" for each in statement.selections
    )
    for inner in source.imports:
        is_wanted = wants_imports and _is_visible(inner.visibility or "private", source, importer)
        if is_wanted or (statement.everything and is_transparent(inner)):
            _apply(importer, source, inner, seen)


def _lose(importer: Module, statement: d.Import) -> None:
    """Note the names that a missing module might have given, so that they give no more errors."""
    importer.broken_names.add((statement.alias or statement.module).text)
    for each in statement.selections:
        importer.lost_an_import |= bool(each.everything) or each.kind == "group"
        importer.broken_names.update(item.path[-1].text for item in each.items)
    importer.lost_an_import |= bool(statement.everything)


def is_transparent(statement: d.Import) -> bool:
    return any(a.kind == "extension" and a.text == "transparent" for a in statement.attributes)


def _is_visible(visibility: str, source: Module, importer: Module) -> bool:
    if visibility != "friend":
        return visibility == "public"
    # Each side means its own module, where both have one of the name.
    if source.is_library:
        return importer.written_name in source.friends and not importer.is_named_like_library
    return importer.name in source.friends


def _selected(author: Module, source: Module, statement: d.Import) -> list[Symbol]:
    symbols = list(source.symbols.values())
    named = _named(author, source, statement.selections, symbols, bool(statement.everything))
    return [each for each in symbols if each not in named] if statement.everything else list(named)


def _named(
    author: Module,
    source: Module,
    selections: list[d.Selection],
    among: list[Symbol],
    excepts: bool,
) -> dict[Symbol, None]:
    found: dict[Symbol, None] = {}
    for selection in selections:
        if selection.kind == "import":
            if not selection.everything or selection.items:
                raise Refusal(selection, "import statements are imported all together: import all")
            continue
        listed = []
        for item in selection.items:
            with Scope(author).recovering():
                weak = excepts or bool(selection.everything)
                try:
                    listed += list(_item(author, source, selection.kind, item, among, weak))
                except Refusal as refused:
                    if author.hides(source) or not refused.message:
                        raise
                    _forgive(author, item, refused)
        if selection.everything:
            of_kind = (each for each in among if _is_of_kind(each, selection.kind))
            listed = [each for each in of_kind if each not in listed]
        found.update(dict.fromkeys(listed))
    return found


def _forgive(author: Module, item: d.SelectedItem, refused: Refusal) -> None:
    Scope(author).require_titan(Difference.WHOLE_MODULE_IMPORTED, refused.at, refused.message)
    author.broken_names.discard(item.path[-1].text)


def _is_of_kind(symbol: Symbol, kind: str) -> bool:
    if kind == "group":
        return bool(symbol.groups)
    return _SELECTED_AS.get(symbol.kind, symbol.kind) == kind


def _item(
    author: Module,
    source: Module,
    kind: str,
    item: d.SelectedItem,
    among: list[Symbol],
    is_exception: bool,
) -> Iterator[Symbol]:
    path = [each.text for each in item.path]
    if kind == "group":
        groups = [
            each[-1]
            for each in source.groups
            if [group.name.text for group in each[-len(path) :]] == path
        ]
        if not groups:
            raise Refusal(item, f"{source.name} has no group {'.'.join(path)}")
        inside = [each for each in among if groups[0] in each.groups]
        excepted = _named(author, source, item.exceptions, inside, True)
        yield from (each for each in inside if each not in excepted)
        return
    symbol = source.symbols.get(path[-1])
    if symbol is None and path[-1] in source.classes:
        return
    if symbol is None:
        author.broken_names.add(path[-1])
        hint = did_you_mean(path[-1], source.symbols)
        broken = path[-1] in source.broken_names
        raise Refusal(item, "" if broken else f"{source.name} defines no {path[-1]}{hint}")
    author.uses.append((item.path[-1], symbol))
    if not _is_of_kind(symbol, kind) or item.exceptions:
        raise Refusal(item, f"{symbol} cannot be imported as a {kind}")
    if not is_exception and not _is_visible(symbol.visibility, source, author):
        author.broken_names.add(symbol.name)
        raise Refusal(item, invisible(symbol))
    yield symbol


def invisible(symbol: Symbol) -> str:
    whose = "private to" if symbol.visibility == "private" else "only for the friends of"
    return f"{symbol} is {whose} {symbol.module.name}"


def check_statements(module: Module) -> None:
    scope = Scope(module)
    own = editions.stated(module.syntax.languages)
    if len(own) > 1:
        scope.report_unless_titan(
            Difference.EDITION,
            module.syntax.name,
            "a module can be written in only one edition of TTCN-3",
        )
    for statement in module.imports:
        source = module.peers.get(statement.module.text)
        if source is module:
            scope.report(statement.module, "a module cannot import from itself")
        elif source:
            _check_editions(scope, statement, own, source)
        if alias := statement.alias:
            others = [
                (each.alias or each.module).text for each in module.imports if each is not statement
            ]
            if alias.text in (module.name, *module.symbols, *others):
                scope.report(alias, f"the name {alias.text} is already in use in this module")


def _check_editions(scope: Scope, statement: d.Import, own: list[int], module: Module) -> None:
    """Clauses 8.2.3.1 and 8.2.3.8."""
    stated = editions.stated(statement.languages)
    source = editions.stated(module.syntax.languages)
    name = statement.module
    if stated and source and stated != source:
        scope.report_unless_titan(
            Difference.EDITION,
            name,
            f"{name.text} is written in TTCN-3:{source[0]}, not {stated[0]}",
        )
    elif own and (theirs := stated or source) and theirs[0] > own[0]:
        scope.report_unless_titan(
            Difference.EDITION,
            name,
            f"a module in TTCN-3:{own[0]} cannot import from the later TTCN-3:{theirs[0]}",
        )
    is_assumed = stated and not source and not module.is_library
    if is_assumed and (later := editions.later_construct(module, stated[0])):
        scope.report_unless_titan(
            Difference.EDITION,
            name,
            f"{name.text} uses {later}, which TTCN-3:{stated[0]} does not have",
        )
