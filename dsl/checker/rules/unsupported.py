"""Under --titan, what is not supported is an error only for the test case that reaches it.

A large suite has such constructs in modules that all others import. The statement, value or body
that holds one is replaced by that error, and the rest of the module is checked and runs.
"""

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, Span, Unsupported
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol


def replacement(scope: Scope, of: t.Type = t.NOTHING) -> c.Expression:
    """For the construct in which something unsupported was just met."""
    first = scope.unsupported[0]
    scope.unsupported.clear()
    return build.primitive(first.at, of, "unsupported", first.message)


def opaque_type(name: str, message: str) -> t.Type:
    """It can be named in other definitions, but has no values."""
    made = t.Type(t.Shape("record"), name)
    made.shape.unsupported, made.shape.can_end, made.is_named = message, True, True
    return made


def require_supported(at: Span, of: t.Type) -> None:
    if of.shape.unsupported:
        raise Unsupported(at, of.shape.unsupported)


def from_asn1(symbol: Symbol) -> str:
    return f"not supported: {symbol.name}, of the ASN.1 module {symbol.module.name}"


def check_asn1_name(scope: Scope, at: Span, symbol: Symbol) -> None:
    """Other definitions may build on it, but a test case that names it could only end in error."""
    routine = scope.routine
    if routine and (routine.kind == "testcase" or routine.is_control):
        raise Refusal(at, from_asn1(symbol))
    if symbol.kind != "type":
        raise Unsupported(at, from_asn1(symbol))
    symbol.type.shape.unsupported = from_asn1(symbol)
