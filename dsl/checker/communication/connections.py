"""connect, map, disconnect and unmap (clause 21.1)."""

from typing import NamedTuple

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.communication import operations
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, titan_accepts
from pyttcn.dsl.checker.rules import placement
from pyttcn.dsl.checker.types import coercion, compatibility, dual_faced, interfaces
from pyttcn.dsl.checker.values import calls, references
from pyttcn.dsl.checker.values.builtin_arguments import exactly
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.modules.libraries import hidden
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.suggestions import did_you_mean

_UNTIL_REACHED = Difference.UNSUPPORTED_UNTIL_REACHED


class _End(NamedTuple):
    port: c.Expression
    owner: c.Expression
    is_system: bool | None
    """None for a reference, which may hold `system` when the operation runs."""


def check(scope: Scope, node: s.KeywordCall) -> c.Expression:
    name = node.name
    joins = name in ("connect", "map")
    given = exactly(node, name, node.arguments, 2 if joins else 1, 2)
    if unmaps_a_key(node):
        raise Refusal(node, "unmap of a key is a statement")
    placement.require_component(scope, node, name)
    first = given[0]
    if (
        not joins
        and len(given) == 1
        and isinstance(first, s.Typed)
        and _is_all(first.value, "port")
    ):
        if node.parameters:
            raise Refusal(node, "a param clause needs one system port")
        owner = None if _is_all(first.type, "component") else _component(scope, first.type)
        return build.primitive(node, t.NOTHING, "self.separate_all", name, owner)
    ends = [_end(scope, each) for each in given]
    if "connect" in name and any(end.is_system for end in ends):
        raise Refusal(node, f"{name} is for two components' ports; the system's are mapped")
    if "map" in name and len(ends) == 2:
        ends = _system_last(scope, node, *ends)
    elif joins:
        _check_lists(scope, node, ends[0].port.type, ends[1].port.type)
    ports = [end.port for end in ends] + [None] * (2 - len(ends))
    return build.primitive(node, t.NOTHING, f"self.{name}", *ports, *_parameters(scope, node, ends))


def _system_last(scope: Scope, node: s.KeywordCall, one: _End, other: _End) -> list[_End]:
    """Where either may be the system, the first order that the port types allow."""
    no_system = Refusal(node, f"{node.name} needs one port of a component and one of the system")
    orders = [[one, other], [other, one]]
    orders = [e for e in orders if e[0].is_system is not True and e[1].is_system is not False]
    refusals = []
    for near, far in orders:
        try:
            if node.name == "map":
                _check_lists(scope, node, near.port.type, far.port.type)
        except Refusal as refused:
            refusals.append(refused)
            continue

        def require_system() -> None:
            if all(_is_created(each[1].owner) for each in orders):
                scope.require_titan(Difference.SILENT_CONNECTION, node, no_system.message)

        scope.module.deferred.append(require_system)
        return [near, far]
    raise refusals[0] if refusals else no_system


def _is_created(owner: c.Expression) -> bool:
    """Whether it is a local variable that only ever holds the result of a `create`."""
    if isinstance(owner, c.Primitive) and owner.name == "usable":
        return _is_created(owner.arguments[0])
    symbol = owner.symbol if isinstance(owner, c.Read) else None
    if not symbol or symbol.storage != "local" or symbol.kind == "parameter" or symbol.is_assigned:
        return False
    return symbol.value is not None and build.is_primitive(symbol.value, "self.create")


def unmaps_a_key(node: s.KeywordCall) -> bool:
    given = node.arguments
    return node.name == "unmap" and len(given) == 2 and not isinstance(given[0], s.Typed)


def _is_all(node: s.Node, kind: str) -> bool:
    return isinstance(node, s.Every) and (node.quantifier, node.kind) == ("all", kind)


def _component(scope: Scope, node: s.Node) -> c.Expression:
    found = coercion.operand(scope, node)
    if found.type.kind != "component":
        raise Refusal(node, f"expected a component, but {scope.text(node)} is {found.type}")
    return operations.usable(found)


def _end(scope: Scope, node: s.Node) -> _End:
    if not isinstance(node, s.Typed):
        raise Refusal(node, "a port is written here with its component, as in self:p")
    owner = _component(scope, node.type)
    written, indices = node.value, list[s.Node]()
    while isinstance(written, s.Index):
        indices.insert(0, written.index)
        written = written.base
    if not isinstance(written, s.Name):
        raise Refusal(written, f"expected the name of a port, but found {scope.text(written)}")
    is_system = node.type.text == "system" if isinstance(node.type, s.Word) else None
    numbers = [coercion.value(scope, each, t.INTEGER, "the index") for each in indices]
    of, home = t.ANY_PORT, scope.module
    if not owner.type.shape.is_open:
        member = _port(scope, owner.type, written)
        of, home = member.type, member.module
        for number in numbers:
            if of.kind != "array":
                raise Refusal(number, f"{written.text} has no such dimension")
            references.check_index(number, of)
            of = of.element
        if of.kind != "port":
            raise Refusal(written, f"{written.text} is an array of ports: give an index")
    # The component may be of a type in which the user hides the library's port.
    name = hidden(written.text) if home.is_library else written.text
    port = build.primitive(node, of, "component.port", owner, name, *numbers)
    return _End(port, owner, is_system)


def _port(scope: Scope, owner: t.Type, name: s.Name) -> Symbol:
    members = sorted(interfaces.members_of(owner).values(), key=lambda e: not e.module.is_library)
    ports = {each.name: each for each in members if each.kind == "port"}
    if name.text not in ports:
        raise Refusal(name, f"{owner} has no port {name.text}{did_you_mean(name.text, ports)}")
    scope.module.uses.append((name, ports[name.text]))
    if ports[name.text].type is t.FAULTY:
        raise Refusal(name)
    return ports[name.text]


def _check_lists(scope: Scope, node: s.KeywordCall, one: t.Type, other: t.Type) -> None:
    """Clause 21.1.1: whatever can be sent can be received, and something can be sent."""
    if one.shape.is_open or other.shape.is_open:
        return
    for each in (one, other):
        if each.shape.port.translates:
            raise scope.not_supported(node, f"translation and real-time ports, such as {each}")
    flows = [(one, "out", other, "in"), (other, "out", one, "in")]
    if node.name == "map":
        flows = [(one, "out", other, "out"), (other, "in", one, "in")]
    for source, leaving, target, arriving in flows:
        if arriving not in target.shape.port.unlimited:
            for each in _listed(source, leaving):
                if not any(compatibility.is_same(each, e) for e in _listed(target, arriving)):
                    where = f"the {arriving} list of {target}"
                    for its in _listed(target, arriving):
                        if scope.follows(_UNTIL_REACHED) and compatibility.is_alike(each, its):
                            raise scope.not_supported(node, f"{each} as {its} in {where}")
                    is_lifted = (
                        interfaces.is_internal(one)
                        and interfaces.is_internal(other)
                        and each.root in (e.root for e in _listed(target, arriving))
                    )
                    is_lifted |= any(map(dual_faced.is_ignored, (one, other)))
                    cure = titan_accepts if is_lifted else None
                    raise Refusal(node, f"{source} carries {each}, which is not in {where}", cure)
    if not any(_listed(of, way) or way in of.shape.port.unlimited for of, way, _, _ in flows):
        message = f"nothing could pass between {one} and {other}"
        scope.require_titan(Difference.SILENT_CONNECTION, node, message)


def _listed(of: t.Type, direction: str) -> list[t.Type]:
    port = of.shape.port.outer
    return port.incoming if direction == "in" else port.outgoing


def _parameters(scope: Scope, node: s.KeywordCall, ends: list[_End]) -> list[c.Expression]:
    if not node.parameters:
        return []
    if ends[-1].is_system is False or "connect" in node.name:
        raise Refusal(node, "a param clause needs a system port")
    # Where the system's type is not known, its port is taken to be like the component's.
    of = ends[0].port.type if ends[-1].port.type.shape.is_open else ends[-1].port.type
    if of.shape.is_open:
        raise Refusal(node, "a param clause needs the system's type: add a system clause")
    formals = of.shape.port.parameters.get(node.name)
    if formals is None:
        raise Refusal(node, f"the port type {of} has no {node.name} param clause")
    return calls.arguments(scope, node, f"{node.name} of {of}", tuple(formals), node.parameters)
