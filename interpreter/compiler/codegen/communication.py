"""Code for the operations on ports, and for defaults. `runtime.ports` is the other half."""

import ast
from collections.abc import Callable

from pyttcn.dsl.checker.types import coercion
from pyttcn.dsl.checker.values import references
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.interpreter.compiler.codegen import analysis, expressions, matching, outlines
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context

_PORT = "the port"
_COMPARED = frozenset({"integer", "boolean", "enumerated", "charstring", "octetstring"})


def is_compared(template: c.Expression, of: t.Type) -> bool:
    """Whether it is a value that Python's `==` matches."""
    return of.kind in _COMPARED and not (template.is_template or coercion.may_be_omit(template))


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


def _wanted(context: Context, node: c.Primitive, maker: str = "Wanted") -> ast.expr | None:
    """What any other receiving operation asks for. With no maker, it is a plain tuple."""
    if not context.specialises:
        return None
    kind, of, template = (node.arguments[at] for at in (2, 4, 5))
    arguments = [
        _to_match(context, each, of.type, kind.constant)
        if each is template
        else expressions.copied(context, each)
        for each in node.arguments
    ]
    made = context.at(py.call(maker, *arguments) if maker else py.a_tuple(*arguments), node)
    if context.hoists and all(map(analysis.is_fixed, node.arguments)):
        return expressions.kept(context, made, node)
    return made


def _to_match(context: Context, template: c.Expression, of: t.Type, kind: str) -> ast.expr:
    """A signature's template stays a dict, since only some of its parameters are compared."""
    if kind in ("message", "exception"):
        return matching.to_match(context, template, of)
    if not isinstance(template, c.Fields) or template.others:
        return expressions.copied(context, template)
    given = dict(zip(template.names, template.values, strict=True))
    if any(map(coercion.may_be_omit, given.values())):
        return expressions.copied(context, template)
    parts = {name: matching.to_match(context, e, of.fields[name].type) for name, e in given.items()}
    parts |= {name: py.name("UNBOUND") for name in of.fields if name not in given}
    return ast.Dict([py.const(each) for each in parts], list(parts.values()))


def _plain_receive(context: Context, asked: c.Expression, *modes: str) -> list[ast.expr] | None:
    """The site, type and template of a `Wanted` that asks for no more."""
    if not (context.specialises and isinstance(asked, c.Primitive) and asked.name == "Wanted"):
        return None
    site, mode, kind, _, of, template, *_, partner = asked.arguments
    if mode.constant not in modes or kind.constant != "message" or partner.constant is not None:
        return None
    if not isinstance(of, c.TypeOf):
        return [context.site(site), py.const(None), py.name("ANY")]
    return [
        context.site(site),
        context.type(of.type),
        matching.to_match(context, template, of.type),
    ]


def _take(context: Context, node: c.Primitive) -> ast.expr | None:
    port, wanted = node.arguments
    assert isinstance(wanted, c.Primitive)
    mode, of = wanted.arguments[1].constant, wanted.arguments[4]
    if asked := _plain_receive(context, wanted, "check", "trigger"):
        return py.method(expressions.code(context, port), "look", *asked, mode)
    if mode == "take" and isinstance(of, c.TypeOf) and (fields := _wanted(context, wanted, "")):
        return py.method(expressions.code(context, port), "take_usual", fields)
    return None


def any_from(context: Context, node: c.Primitive, *, follows: bool = False) -> ast.expr | None:
    """With `follows`, another `any from` has just failed, and nothing can have changed since."""
    ports, _, index, _, *rest = node.arguments
    root = references.root_of(ports)
    is_declared = isinstance(root, c.Read) and root.symbol.kind == "port"
    if not is_declared or ports.type.element.kind != "port":
        return None
    if not (asked := _plain_receive(context, rest[0], "take")):
        return None
    assert isinstance(rest[0], c.Primitive)
    of, template = rest[0].arguments[4:6]
    asked += [py.const(True)] if is_compared(template, of.type) else []
    array = expressions.copied(context, ports)
    function = "receive_from_same" if follows else "receive_from_any"
    found = py.call(function, array, *asked)
    if index.constant is None:
        return found
    return py.call("store_index", expressions.copied(context, index), found)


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
