"""Finds what a name stands for (clauses 5.2 and 8.2.3.1)."""

from collections.abc import Iterable
from functools import partial

from pyttcn.dsl.checker.cures import clauses, spelling, unknown_names
from pyttcn.dsl.checker.resolution import definitions
from pyttcn.dsl.checker.resolution.imports import imported, invisible, passed_on
from pyttcn.dsl.checker.resolution.scope import FindsCure, Refusal, Scope, Untyped, titan_accepts
from pyttcn.dsl.checker.rules import unsupported
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics.symbols import Module, Symbol
from pyttcn.dsl.semantics.types import FAULTY, Type
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.fixes import Cure
from pyttcn.dsl.text.suggestions import did_you_mean


def find(scope: Scope, node: s.Node) -> Symbol | None:
    """The declared symbol of `name` or `Module.name`. None if the node is neither, or unknown."""
    if isinstance(node, s.Name):
        name, symbol = node, scope.find_local(node.text) or _find_imported(scope, node)
    elif isinstance(node, s.Field) and (module := _module_named(scope, node)):
        name, symbol = node.name, _member(scope, module, node.name)
    elif isinstance(node, s.Field) and node.module_id:
        raise Refusal(node.module_id, f"{scope.text(node.base)} is no module, so it has no objid")
    else:
        return None
    if symbol:
        scope.module.uses.append((name, symbol))
        if symbol.stage in ("named", "declaring"):
            definitions.declare(symbol)
        if symbol.type is FAULTY:
            raise Refusal(node)
        if symbol.module.is_asn1:
            unsupported.check_asn1_name(scope, node, symbol)
    return symbol


def resolve(scope: Scope, node: s.Node, also: Iterable[str] = (), role: str = "") -> Symbol:
    """`also` holds further names to suggest, and `role` is that of `unknown_names.cure`."""
    if symbol := find(scope, node):
        return symbol
    if isinstance(node, s.Name):
        raise unknown(scope, node, role, also)
    raise Refusal(node, f"expected the name of a definition, but found {scope.text(node)}")


def _find_imported(scope: Scope, name: s.Name) -> Symbol | None:
    found = imported(scope.module).get(name.text, [])
    if len(found) > 1:
        # The names of an ASN.1 module are found by a rough scan, which may find too many.
        found = [each for each in found if not each.module.is_asn1] or found[:1]
    if len(found) > 1:
        choices = " or ".join(each.qualified_name for each in found)
        raise Refusal(name, f"{name.text} is imported from several modules: write {choices}")
    return found[0] if found else None


def _module_named(scope: Scope, field: s.Field) -> Module | None:
    node = field.base
    if not isinstance(node, s.Name) or scope.find_local(node.text):
        return None
    own = scope.module
    if imported(own).get(node.text) and node.text not in own.prefixes:
        return None
    module = own if node.text == own.written_name else own.prefixes.get(node.text)
    if module is None:
        return None
    for symbol in imported(own).get(node.text, ()):
        if symbol.module.hides(module):
            shape = definitions.declare(symbol).type.shape
            if field.name.text in (*shape.fields, *shape.labels):
                return None
    own.uses.append((node, module))
    return module


def _member(scope: Scope, module: Module, name: s.Name) -> Symbol | None:
    symbol = (
        scope.find_local(name.text) if module is scope.module else module.symbols.get(name.text)
    )
    if symbol and (module is scope.module or symbol in scope.module.import_of):
        return symbol
    if behind := _behind(scope.module, module, name.text):
        return behind
    if symbol:
        raise Refusal(name, *_not_imported(scope, symbol))
    if name.text in module.classes:
        raise Refusal(name, f"not supported: the class {name.text}")
    if name.text in module.broken_names:
        raise Refusal(name)
    if imported(scope.module).get(module.written_name):
        # A definition that is named like its module: this is one of its fields.
        return None
    hint = did_you_mean(name.text, module.symbols)
    raise Refusal(name, f"the module {module.name} defines no {name.text}{hint}")


def _behind(importer: Module, module: Module, name: str) -> Symbol | None:
    """An imported definition that the module passes on, or that a module which it hides has."""
    named = [e for e in importer.import_of if e.name == name]
    reached = (e for source in importer.peers.values() for e in passed_on(source))
    namesakes = [e for e in reached if e.written_name == module.written_name and module.hides(e)]
    for start in [module, *namesakes]:
        if found := [each for each in named if each.module in passed_on(start)]:
            found = [each for each in found if not importer.hides(each.module)] or found
            return None if found[1:] else found[0]
    return None


def _not_imported(scope: Scope, symbol: Symbol) -> tuple[str, FindsCure | None]:
    if symbol.visibility != "public":
        return invisible(symbol), None
    own, home = scope.module, symbol.module
    is_lifted = home in own.peers.values() and not own.hides(home) and not own.dialect.titan
    message = f"{symbol} is not imported: it is defined in the module {home.name}"
    return message, titan_accepts if is_lifted else None


def visible(scope: Scope) -> dict[str, Symbol]:
    names = {name: found[0] for name, found in imported(scope.module).items() if found}
    names.update(scope.module.symbols)
    members = scope.component.shape.members if scope.component else {}
    names.update((name, each) for name, each in members.items() if scope.member(name) is each)
    for each in reversed(list(scope.chain())):
        names.update(each.names)
    return names


def unknown(
    scope: Scope, name: s.Name, role: str, also: Iterable[str] = (), expected: Type | None = None
) -> Refusal:
    module, text = scope.module, name.text
    imported(module)
    if text in module.classes:
        return Untyped(name, f"not supported: the class {text}")
    if text in module.broken_names or scope.has_too_many_errors:
        return Untyped(name)
    names = visible(scope)
    if module.lost_an_import:
        # The missing module may define it, unless it is all but a name that is in sight.
        known = [*names, *also, *(expected.shape.labels if expected else ())]
        meant = [
            each for each in known if each[0] == text[0] and unknown_names.is_slip(text, each)
        ][:1]
        message = f"{text} is not defined" if meant else ""
        return Untyped(name, message, lambda: spelling.did_you_mean(name, meant))
    for other in module.prefixes.values():
        if text in other.symbols:
            return Untyped(name, *_not_imported(scope, other.symbols[text]))
    for symbol in names.values():
        if reason := _defined_inside(symbol, text):
            return Untyped(name, reason)
        if _has_member(symbol, text):
            needs = Cure(f"using it needs 'runs on {symbol.name}'")
            clause = clauses.runs_on(scope, symbol.name) or needs
            message = f"{text} belongs to the component type {symbol.name}"
            return Untyped(name, message, partial(Cure, *clause))
    if text == "now" and scope.routine and scope.follows(Difference.UNSUPPORTED_UNTIL_REACHED):
        return scope.not_supported(name, "now")
    if module.asn1_imports:
        homes = " or ".join(module.asn1_imports)
        return Untyped(name, f"not supported: {text}, if it is from the ASN.1 module {homes}")
    # It may yet be a label of an enumerated type that the context gives.
    cure = partial(unknown_names.cure, scope, name, names, role, also, expected)
    return Untyped(name, f"{text} is not defined", cure)


def _has_member(symbol: Symbol, text: str) -> bool:
    content = symbol.node.content if isinstance(symbol.node, d.TypeDefinition) else None
    members = content.members if isinstance(content, d.ComponentType) else ()
    return any(e.name.text == text for each in members for e in getattr(each, "declarators", ()))


def _defined_inside(symbol: Symbol, text: str) -> str | None:
    content = symbol.node.content if isinstance(symbol.node, d.TypeDefinition) else None
    items = getattr(content.type, "items", ()) if isinstance(content, d.Member) else ()
    if any(item.name.text == text for item in items):
        return (
            f"{text} is a label of {symbol.name}, but that type is not expected here;"
            f" to name it, write {symbol.name}:{text}"
        )
    return None
