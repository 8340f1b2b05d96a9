"""Encoding and decoding in expressions (clause 7.3, B.1.2.9, C.5)."""

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.matching import restrictions
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, Span
from pyttcn.dsl.checker.types import coercion, type_references
from pyttcn.dsl.checker.values import calls, expressions
from pyttcn.dsl.checker.values.builtin_arguments import in_order
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import nodes as s

_CARRIERS = {"": t.BITSTRING, "_o": t.OCTETSTRING, "_unichar": t.UNIVERSAL}
_SERIALIZATIONS = ("UTF-8", "UTF-16", "UTF-16LE", "UTF-16BE", "UTF-32", "UTF-32LE", "UTF-32BE")


def function(scope: Scope, node: s.Call, name: str) -> c.Expression:
    encodes, carrier = name.startswith("enc"), _CARRIERS[name[len("encvalue") :]]
    parameters = ["inpar"] if encodes else ["encoded_value", "decoded_value"]
    parameters += ["string_serialization?"] * (carrier is t.UNIVERSAL)
    parameters += [f"{name[:3]}oding_info?", "dynamic_encoding?"]
    parameters += ["bit_length?"] * (name == "encvalue_o")
    given = dict(zip(parameters, in_order(node, name, node.arguments, parameters), strict=True))
    info, chosen = (
        coercion.value(scope, each, t.UNIVERSAL, name) if each else None
        for each in (given[f"{name[:3]}oding_info?"], given["dynamic_encoding?"])
    )
    form = _form(scope, node, carrier, given.get("string_serialization?"))
    first, second = given[parameters[0]], given[parameters[1]]
    assert first
    if encodes:
        value = restrictions.specific(scope, expressions.check(scope, first), name)
        type_references.require_data(first, value.type, "an encoded value", "component")
        encoded = build.primitive(node, carrier, "encvalue", value, value.type, *form, info, chosen)
        if length := given.get("bit_length?"):
            bits = _out(scope, length, t.INTEGER, "out")
            return build.primitive(node, carrier, "counting_bits", encoded, bits)
        return encoded
    assert second
    data, result = _out(scope, first, carrier, "inout"), _out(scope, second, None, "out")
    arguments = (data, result, result.type, *form, info, chosen)
    return build.primitive(node, t.INTEGER, "decvalue", *arguments)


def _out(scope: Scope, node: s.Node, of: t.Type | None, direction: str) -> c.Reference:
    target = calls.passed_variable(scope, node, direction)
    target = coercion.through_default(target) if of else target
    if of and (target.type.kind != of.kind or target.is_template):
        raise coercion.mismatch(scope, target, of)
    return c.Reference(node.start, node.end, target.type, target, direction)


def _form(
    scope: Scope, at: Span, carrier: t.Type, serialization: s.Node | None
) -> tuple[str, c.Expression | None]:
    """The kind of string that holds the encoded value, and how its characters become bytes."""
    if carrier.kind not in t.STRINGS:
        raise Refusal(at, f"only a string can hold an encoded value, and {carrier} is none")
    if serialization is None:
        return carrier.kind, None
    if carrier.kind != t.UNIVERSAL.kind:
        raise Refusal(serialization, f"only a universal charstring has an encoding, not {carrier}")
    found = coercion.value(scope, serialization, t.CHARSTRING, "the string encoding")
    if found.constant not in (c.UNKNOWN, *_SERIALIZATIONS):
        raise Refusal(serialization, f"the string encodings are {', '.join(_SERIALIZATIONS)}")
    return carrier.kind, found


def decoded(
    scope: Scope, at: Span, data: c.Expression, of: t.Type, serialization: s.Node | None
) -> c.Expression:
    form = _form(scope, at, data.type, serialization)
    return build.primitive(at, of, "decoded", data, of, *form)


def decoded_field(scope: Scope, node: s.Decoded) -> c.Expression:
    data = coercion.operand(scope, node.base)
    return decoded(scope, node, data, type_references.resolve_type(scope, node.type), node.encoding)


def decoded_match(scope: Scope, node: s.DecodedMatch, carrier: t.Type) -> c.Expression:
    while default := carrier.shape.default_alternative:
        carrier = carrier.fields[default].type
    form = _form(scope, node, carrier, node.encoding)
    inner = expressions.check(scope, node.template)
    return build.mechanism(node, carrier, "Decoded", inner, inner.type, *form)
