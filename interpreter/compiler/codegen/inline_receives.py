"""Code for a plain receive that calls no method of the port, unless the port is unusual.

`p.receive(integer:5)` is this, if the port `is_plain` and its queue is not empty:

    port.queue.popleft() if (head := port.queue[0]).value == 5 and "integer" in head.names
    else me.tried.append((port, site, head, integer, 5))

It gives the message or something false, and does not set `me.received`.
"""

import ast
from typing import NamedTuple

from pyttcn.dsl.checker import attributes, build
from pyttcn.dsl.semantics import checked as c
from pyttcn.interpreter.compiler.codegen import communication, expressions, outlines
from pyttcn.interpreter.compiler.codegen import python as py
from pyttcn.interpreter.compiler.codegen.context import Context
from pyttcn.interpreter.compiler.codegen.type_table import run_time_name

HEAD = "the head"
_WANTED, _OUTLINE, _TEST = "the template", "the outline", "the test"
_OF_OPEN_TYPES = ("component", "port", "behaviour", "null", "any")


class _Way(NamedTuple):
    """How one kind of template is matched."""

    ahead: ast.expr | None
    """Evaluates the template, and is true."""
    template: ast.expr
    """The template after that, or the operands of an outline."""
    test: ast.expr | None = None
    """Of the value at the head. With none, the template is `?`, or a value if it `is_compared`."""
    is_compared: bool = False
    is_outline: bool = False


def code(context: Context, event: c.Expression | None) -> ast.expr | None:
    if not (isinstance(event, c.Primitive) and event.name == "port.receive"):
        return None
    port, site, of, template = event.arguments
    if not _pays(context, port) or not (way := _way(context, template, of)):
        return None
    first, subject = communication.named_port(context, port)
    where, its_type = context.site(site), expressions.code(context, of)
    queue = py.attribute(subject, "queue")
    head, again = py.naming(HEAD, py.item(queue, 0)), py.name(HEAD)
    test, whole = py.both(_is_of(head, of), way.test), way.template
    if way.is_compared:
        # A value of any type can be compared, and that is the shorter way to a miss.
        is_equal = py.compare(py.attribute(head, "value"), ast.Eq, way.template)
        test = py.both(is_equal, _is_of(again, of))
    taken: ast.expr = py.method(queue, "popleft")
    if way.is_outline:
        # Its operands are checked even if the message is of another type.
        whole = py.method(py.name(_OUTLINE), "instance", way.template)
        missed = _noting(subject, where, again, py.name(_OUTLINE), way.template)
        test, taken = _is_of(head, of), ast.IfExp(py.both(way.test), taken, missed)
    general = py.method(subject, "receive", where, its_type, whole)
    if_queued = ast.IfExp(
        py.both(way.ahead, py.attribute(subject, "is_plain")),
        ast.IfExp(test, taken, _noting(subject, where, again, its_type, whole)),
        py.both(general, py.attribute(py.name("me"), "received")),
    )
    if_empty = ast.IfExp(
        py.attribute(subject, "maps_itself"),
        py.method(subject, "idle", where),
        _noting(subject, where, None, None, None),
    )
    return ast.IfExp(py.attribute(first, "queue"), if_queued, if_empty)


def _pays(context: Context, port: c.Expression) -> bool:
    """It takes three times the code, and a message from outside costs far more than a receive."""
    defined = port.type.symbol
    if not context.specialises or defined is None:
        return False
    if defined.module.is_library or context.symbol.module.is_library:
        return False
    is_internal = any("internal" in e.text for e in attributes.applying(defined, "extension"))
    return is_internal or bool(context.loops) or context.symbol.kind == "altstep"


def _is_of(head: ast.expr, of: c.Expression) -> ast.expr:
    names = py.attribute(head, "names")
    return py.compare(run_time_name(of.type), ast.In, names) if isinstance(of, c.TypeOf) else names


def _noting(*attempt: py.Operand) -> ast.expr:
    return py.method(py.attribute(py.name("me"), "tried"), "append", py.a_tuple(*attempt))


def _way(context: Context, template: c.Expression, of: c.Expression) -> _Way | None:
    wanted = py.name(_WANTED)
    if of.type.kind in _OF_OPEN_TYPES and isinstance(of, c.TypeOf):
        return None
    if not isinstance(of, c.TypeOf) or build.is_primitive(template, "ANY"):
        return _Way(None, expressions.code(context, template))
    if outlined := outlines.split(context, template, of.type):
        ahead = py.both(py.naming(_OUTLINE, outlined[0]), py.naming(_WANTED, outlined[1]))
        return _Way(ahead, wanted, _test(py.name(_OUTLINE), "test", wanted), is_outline=True)
    if prepared := expressions.prepared(context, template, of.type):
        return _Way(py.naming(_WANTED, prepared), wanted, _test(wanted, "test"))
    operations = expressions.operations(context, template, of.type)
    if not operations and not communication.is_compared(template, of.type):
        return None
    found = expressions.copied(context, template)
    test = _test(operations, "matches", wanted) if operations else None
    if not test and isinstance(found, ast.Constant | ast.Name):
        return _Way(None, found, is_compared=True)
    is_bound = py.compare(py.naming(_WANTED, found), ast.IsNot, py.name("UNBOUND"))
    return _Way(is_bound, wanted, test, is_compared=not test)


def _test(holder: ast.expr, name: str, *more: ast.expr) -> ast.expr:
    # Python 3.11 is slow to call what an instance holds, if the call looks like a method's.
    function = py.naming(_TEST, py.attribute(holder, name))
    return py.call(function, py.attribute(py.name(HEAD), "value"), *more)
