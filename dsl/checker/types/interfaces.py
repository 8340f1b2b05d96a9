"""Port types, component types and behaviour types (clauses 6.2.9 and 6.2.10)."""

from collections import Counter
from collections.abc import Callable

from pyttcn.dsl.checker.behaviour import headers
from pyttcn.dsl.checker.resolution import definitions
from pyttcn.dsl.checker.resolution.modules import symbols_of
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, already_defined
from pyttcn.dsl.checker.types import dual_faced, type_definitions, type_references
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.modules.libraries import hidden
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.limits import LONGEST_DERIVATION, TOO_DERIVED


def declare_interface(
    scope: Scope, name: str, node: s.Node, publish: Callable[[t.Type], None]
) -> t.Type:
    kind = {d.PortType: "port", d.ComponentType: "component"}.get(type(node), "behaviour")
    made = type_definitions.new_type(scope, t.Shape(kind), name)
    if isinstance(node, d.PortType):
        made.shape.port = t.PortShape(node.kind)
        publish(made)
        _fill_port(scope, made, node)
    elif isinstance(node, d.ComponentType):
        publish(made)
        _fill_component(scope, made, node)
    else:
        assert isinstance(node, d.BehaviourType)
        made.shape.routine = Symbol(node.kind, node.name, scope.module, node, "global")
        publish(made)
        headers.declare_header(scope, made.shape.routine, node)
        made.shape.routine.stage = "defined"
    return made


def _fill_port(scope: Scope, of: t.Type, node: d.PortType) -> None:
    port = of.shape.port
    port.translates = bool(node.translated) or node.realtime
    if not any(isinstance(item, d.PortList) for item in node.items):
        scope.report(node.name, f"the port type {of} needs an in, out or inout list")
    for item in node.items:
        with scope.recovering():
            if isinstance(item, d.PortList):
                _add_list(scope, port, item)
            elif isinstance(item, d.PortAddress):
                if port.address:
                    raise Refusal(item, "a port type has only one address type")
                member = d.Member(item.start, item.end, item.type, node.name, [])
                port.address = type_definitions.nested_type(scope, member, f"{of}.address")
            elif isinstance(item, d.PortParameters):
                _add_parameters(scope, port, item)
            else:
                port.translates = True
    port.address = port.address or type_references.module_address(scope)
    if scope.follows(Difference.SYNONYM_ON_PORT) and is_internal(of):
        _list_roots(port)
    dual_faced.declare(scope, of)


def is_internal(port: t.Type) -> bool:
    written = port.symbol.attributes if port.symbol else ()
    return any(each.kind == "extension" and "internal" in each.text.split() for each in written)


def _list_roots(port: t.PortShape) -> None:
    """Then it can be connected to a port that lists other names for the same types."""
    roots = Counter(each.root for each in {*port.incoming, *port.outgoing})
    for listed in (port.incoming, port.outgoing):
        listed[:] = [each.root if roots[each.root] == 1 else each for each in listed]


def _add_list(scope: Scope, port: t.PortShape, node: d.PortList) -> None:
    directions = {"in", "out"} if node.direction == "inout" else {node.direction}
    if node.everything:
        port.unlimited |= directions
    for entry in node.entries:
        listed = t.FAULTY
        with scope.recovering():
            listed = type_references.resolve_type(scope, entry.type)
        if listed is t.FAULTY:
            port.incomplete |= directions
            port.unlimited |= directions
            continue
        port.translates |= bool(entry.translations)
        if port.style == "procedure" and listed.kind != "signature":
            raise Refusal(entry, f"a procedure port carries signatures, but {listed} is a type")
        if port.style == "message" and listed.kind == "signature":
            raise Refusal(entry, f"a message port carries values, but {listed} is a signature")
        scope.module.deferred.append(
            lambda e=entry, of=listed: type_references.require_template_data(
                scope, e, of, "a message"
            )
        )
        port.incoming += [listed] if "in" in directions else []
        port.outgoing += [listed] if "out" in directions else []


def _add_parameters(scope: Scope, port: t.PortShape, node: d.PortParameters) -> None:
    if node.operation in port.parameters:
        raise Refusal(node, f"a port type has only one {node.operation} param clause")
    parameters = headers.declare_parameters(scope.nested(), node.parameters, "function")
    port.parameters[node.operation] = list(parameters)
    for each in parameters:
        type_references.require_data(
            each.node, each.type, f"a parameter of {node.operation}", "component"
        )


def _fill_component(scope: Scope, of: t.Type, node: d.ComponentType) -> None:
    shape = of.shape
    shape.unfinished.add("extends")
    for each in node.parents:
        with scope.recovering():
            parent = type_references.component_type(scope, each)
            if "extends" in parent.shape.unfinished:
                raise Refusal(each, f"{of} cannot extend {parent}: that would go round in a circle")
            if parent.shape.generation >= LONGEST_DERIVATION:
                raise Refusal(each, f"{parent} is {TOO_DERIVED}")
            shape.generation = max(shape.generation, parent.shape.generation + 1)
            shape.parents.append(parent)
            for member in parent.shape.members.values():
                _add_member(scope, of, member, each)
    shape.unfinished.clear()
    inner = scope.nested()
    inner.component = of
    for definition in node.members:
        for member in symbols_of(definition, scope.module, "component"):
            member.scope, member.enclosing = inner, scope.owner
            scope.module.uses.append((member.name_node, member))
            if outer := scope.module.symbols.get(member.name):
                scope.report(member.name_node, already_defined(member.name, outer, scope.module))
            _add_member(scope, of, member, member.name_node)


def _add_member(scope: Scope, of: t.Type, member: Symbol, at: s.Node) -> None:
    """A library's member that the user's hides stays in the component, under a marked name."""
    members, key = of.shape.members, member.name
    if (earlier := members.get(key)) and not scope.module.is_library:
        if earlier.module.hides(member.module):
            key = hidden(key)
        elif member.module.hides(earlier.module):
            members[hidden(key)] = members.pop(key)
    earlier = members.setdefault(key, member)
    if earlier is not member:
        scope.report(at, already_defined(member.name, earlier, scope.module))


def members_of(of: t.Type) -> dict[str, Symbol]:
    """A component type's definitions, each with its type known."""
    for member in of.shape.members.values():
        definitions.declare(member)
    return of.shape.members
