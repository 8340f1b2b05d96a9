"""Code for the operations on ports, and for defaults. `runtime.ports` is the other half."""

import ast
from collections.abc import Callable

from pyttcn.dsl.checker.values import references
from pyttcn.dsl.semantics import checked as c
from pyttcn.interpreter.compiler.codegen import analysis, expressions, matching, outlines
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context

_PORT = "the port"


def named_port(context: Context, port: c.Expression) -> tuple[ast.expr, ast.expr]:
    """Code for its first use in an operation, and for the later ones."""
    found = expressions.code(context, port)
    if isinstance(found, ast.Name):
        return found, found
    return py.naming(_PORT, found), py.name(_PORT)


def _receive(context: Context, node: c.Primitive) -> ast.expr:
    port, site, of, template = node.arguments
    first, subject = named_port(context, port)
    where = context.site(site)
    asked = where, expressions.code(context, of)
    if outlined := outlines.split(context, template, of.type):
        received = py.method(subject, "receive_outlined", *asked, *outlined)
    else:
        prepared = expressions.prepared(context, template, of.type)
        received = py.method(
            subject, "receive", *asked, prepared or expressions.copied(context, template)
        )
    return ast.IfExp(py.attribute(first, "queue"), received, py.method(subject, "idle", where))


def _wanted(context: Context, node: c.Primitive) -> ast.expr | None:
    """What any other receiving operation asks for."""
    if not context.specialises:
        return None
    kind, of, template = (node.arguments[at] for at in (2, 4, 5))
    arguments = (
        matching.to_match(context, each, of.type)
        if each is template and kind.constant == "message"
        else expressions.copied(context, each)
        for each in node.arguments
    )
    made = context.at(py.call("Wanted", *arguments), node)
    if context.hoists and all(map(analysis.is_fixed, node.arguments)):
        if kind.constant in ("call", "reply") and isinstance(of, c.TypeOf):
            ignored = "out" if kind.constant == "call" else "in"
            names = (e.name for e in of.type.shape.routine.parameters if e.direction != ignored)
            made = py.method(made, "kept", *names)
        return expressions.kept(context, made, node)
    return made


def _plain_receive(context: Context, asked: c.Expression, *modes: str) -> list[ast.expr] | None:
    """The site, type and template of a `Wanted` that asks for no more."""
    if not (context.specialises and isinstance(asked, c.Primitive) and asked.name == "Wanted"):
        return None
    site, mode, kind, _, of, template, *_, partner = asked.arguments
    if mode.constant not in modes or kind.constant != "message" or partner.constant is not None:
        return None
    its_type = expressions.code(context, of)
    return [context.site(site), its_type, matching.to_match(context, template, of.type)]


def _take(context: Context, node: c.Primitive) -> ast.expr | None:
    port, wanted = node.arguments
    if not (asked := _plain_receive(context, wanted, "check", "trigger")):
        return None
    assert isinstance(wanted, c.Primitive)
    return py.method(expressions.code(context, port), "look", *asked, wanted.arguments[1].constant)


def any_from(context: Context, node: c.Primitive, *, follows: bool = False) -> ast.expr | None:
    """With `follows`, another `any from` has just failed, and nothing can have changed since."""
    ports, _, index, _, *rest = node.arguments
    root = references.root_of(ports)
    is_declared = isinstance(root, c.Read) and root.symbol.kind == "port"
    if not is_declared or ports.type.element.kind != "port":
        return None
    if not (asked := _plain_receive(context, rest[0], "take")):
        return None
    array, function = (
        expressions.copied(context, ports),
        f"receive_from_{'same' if follows else 'any'}",
    )
    if index.constant is None:
        return py.call(function, array, *asked)
    cell, first = expressions.copied(context, index), ports.type.shape.first_index
    found = py.call(function, py.name(_PORT), *asked)
    return py.call("store_index", py.naming(_PORT, array), cell, first, found)


def _any_port(context: Context, node: c.Primitive) -> ast.expr | None:
    asked = _plain_receive(context, node.arguments[-1], "take")
    return py.call("receive_on_any_port", py.name("me"), *asked) if asked else None


def _travelling(context: Context, node: c.Primitive) -> ast.expr | None:
    """The parameters of a call or a reply, where just those are written out as values."""
    given, _, listed = node.arguments
    if not (context.specialises and isinstance(given, c.Fields)):
        return None
    names = [each.constant for each in listed.children() if isinstance(each, c.Expression)]
    if given.names != names or not all(map(analysis.is_complete, given.values)):
        return None
    values = [expressions.copied(context, each) for each in given.values]
    return ast.Dict([py.const(each) for each in names], values)


def _activate(context: Context, node: c.Primitive) -> ast.expr | None:
    (behaviour,) = node.arguments
    if not (context.specialises and isinstance(behaviour, c.Behaviour)):
        return None
    made = expressions.code(context, behaviour)
    assert isinstance(made, ast.Call)
    return py.call("activate_altstep", py.name("me"), *made.args[:2])


def _part_of_received(name: str) -> Callable[[Context, c.Primitive], ast.expr]:
    return lambda context, node: py.attribute(py.attribute(py.name("me"), "received"), name)


RULES: dict[str, Callable[[Context, c.Primitive], ast.expr | None]] = {
    "port.receive": _receive,
    "port.take": _take,
    "Wanted": _wanted,
    "any_from": any_from,
    "self.ask_ports": _any_port,
    "travelling": _travelling,
    "self.activate": _activate,
    "self.get_received": _part_of_received("value"),
    "self.get_received_result": _part_of_received("result"),
}
