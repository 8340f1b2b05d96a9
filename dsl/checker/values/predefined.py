"""The predefined functions (annex C) and the presence checks (clause 7.1.8)."""

from collections.abc import Callable

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.behaviour import verdicts
from pyttcn.dsl.checker.matching import mechanisms, patterns, restrictions
from pyttcn.dsl.checker.resolution import names
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope
from pyttcn.dsl.checker.types import coercion
from pyttcn.dsl.checker.values import calls, encoding, expressions, folding, references
from pyttcn.dsl.checker.values.builtin_arguments import in_order, unnamed
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import ROUTINES
from pyttcn.dsl.syntax import nodes as s

_SHORT = {
    **{"int": t.INTEGER, "float": t.FLOAT, "char": t.CHARSTRING, "str": t.CHARSTRING},
    **{"unichar": t.UNIVERSAL, "bit": t.BITSTRING, "hex": t.BASIC["hexstring"]},
    **{"oct": t.OCTETSTRING, "bool": t.BOOLEAN},
}
_CONVERSIONS = (
    "int2char int2unichar int2str int2float float2int char2int char2oct unichar2int bit2int bit2hex"
    " bit2oct bit2str hex2int hex2bit hex2oct hex2str oct2int oct2bit oct2hex oct2str oct2char"
    " str2int str2hex str2oct str2float str2bit float2str unichar2char"
)
# The result, then each parameter as name:type; `?` marks one that may be left out.
_SIGNATURES = {
    **{each: "{1} invalue:{0}".format(*each.split("2")) for each in _CONVERSIONS.split()},
    **{f"int2{each}": f"{each} invalue:int length:int" for each in ("bit", "hex", "oct")},
    "unichar2oct": "oct invalue:unichar string_encoding:char?",
    "oct2unichar": "unichar invalue:oct string_encoding:char?",
    "get_stringencoding": "char encoded_value:oct",
    "remove_bom": "oct encoded_value:oct",
    "encode_base64": "char msg:oct use_linebreaks:bool?",
    "decode_base64": "oct b64:char",
    "rnd": "float seed:float?",
    "testcasename": "char",
    "hostid": "char idkind:char?",
}
_OF_THE_COMPONENT = {"rnd": "self.rnd", "testcasename": "self.testcase_name", "hostid": "self.host"}
_TITANS = frozenset(
    "str2bit float2str unichar2char encode_base64 decode_base64 log2str ttcn2string refers"
    " string2ttcn".split()
)
_OTHERWISE_IN_TITAN = {
    **dict.fromkeys(
        ("unichar2oct", "oct2unichar", "get_stringencoding"), Difference.BYTE_ORDER_MARK
    ),
    **dict.fromkeys(("int2unichar", "unichar2int"), Difference.CHARACTER_BEYOND_UNICODE),
    "str2int": Difference.PLUS_SIGN,
    "char2oct": Difference.EIGHT_BIT_CHARSTRING,
}
_UNSUPPORTED = frozenset("cbor2json json2cbor bson2json json2bson decomp".split())

_Arguments = list[s.Node]


def check(scope: Scope, node: s.Call, name: str, hint: t.Type | None) -> c.Expression:
    if name in _TITANS:
        scope.dialect(node.callee, name)
    if name in _UNSUPPORTED:
        raise scope.not_supported(node.callee, name)
    if name in _SIGNATURES:
        return _by_signature(scope, node, name)
    if name.startswith(("encvalue", "decvalue")):
        return encoding.function(scope, node, name)
    if name in ("log2str", "conjunct"):
        items = unnamed(name, node.arguments)
        if name == "conjunct":
            return mechanisms.value_list(scope, node, name, items, hint)
        text = verdicts.text(scope, node, items, as_titan=scope.follows(Difference.LOG_TEXT))
        return coercion.retyped(text, t.CHARSTRING)
    checker, parameters = _POLYMORPHIC[name]
    given = in_order(node, name, node.arguments, parameters.split())
    return checker(scope, node, [each for each in given if each])


def _by_signature(scope: Scope, node: s.Call, name: str) -> c.Expression:
    result, *parameters = _SIGNATURES[name].split()
    given = in_order(node, name, node.arguments, parameters)
    arguments = [
        coercion.value(scope, each, _SHORT[formal.partition(":")[2].rstrip("?")], name)
        for each, formal in zip(given, parameters, strict=True)
        if each
    ]
    if name in _OTHERWISE_IN_TITAN and scope.follows(_OTHERWISE_IN_TITAN[name]):
        name = f"titan_{name}"
    found = build.primitive(node, _SHORT[result], _OF_THE_COMPONENT.get(name, name), *arguments)
    return folding.folded(found)


def _of_kinds(
    scope: Scope, call: s.Call, node: s.Node, kinds: frozenset[str], words: str
) -> c.Expression:
    found = coercion.through_default(expressions.check(scope, node))
    if found.type.kind not in kinds:
        name = scope.text(call.callee)
        raise Refusal(node, f"{name} needs {words}, but {scope.text(node)} is {found.type}")
    return found


def _sequence(scope: Scope, call: s.Call, node: s.Node, *more: str) -> c.Expression:
    return _of_kinds(scope, call, node, t.STRINGS | t.LISTS | set(more), "a string or a list")


def _lengthof(scope: Scope, node: s.Call, given: _Arguments) -> c.Expression:
    found = _sequence(scope, node, given[0], "map", "objid")
    if found.is_template:
        return build.primitive(node, t.INTEGER, "template_length", found, found.type)
    if found.type.kind == "array" and scope.follows(Difference.UNBOUND_ARRAY):
        return build.primitive(node, t.INTEGER, "titan_array_length", found, found.type)
    if found.type.kind in t.LISTS and found.constant is c.UNKNOWN:
        return build.primitive(node, t.INTEGER, "bound_length", found)
    return folding.folded(build.primitive(node, t.INTEGER, "len", found))


def _sizeof(scope: Scope, node: s.Call, given: _Arguments) -> c.Expression:
    found = _of_kinds(scope, node, given[0], t.RECORDS | t.LISTS | {"objid"}, "a record or a set")
    if found.type.kind in t.RECORDS:
        return build.primitive(node, t.INTEGER, "present_fields", found, found.type)
    scope.dialect(node, "sizeof of a list")
    if found.type.shape.size and not found.is_template and scope.follows(Difference.UNBOUND_ARRAY):
        return build.constant(node, found.type.shape.size, t.INTEGER)
    name = "template_length" if found.is_template else "len"
    return build.primitive(node, t.INTEGER, name, found, *[found.type][: found.is_template])


def _presence(scope: Scope, node: s.Call, given: _Arguments) -> c.Expression:
    name = scope.text(node.callee)
    found = expressions.check(scope, given[0])
    if name == "ischosen":
        if not isinstance(found, c.Field) or found.base.type.kind not in t.CHOICES:
            raise Refusal(
                given[0], f"ischosen needs an alternative of a union, not {scope.text(found)}"
            )
        return build.primitive(
            node, t.BOOLEAN, "is_chosen", references.probe(found.base), found.name
        )
    probe = references.probe(found)
    if found.is_template and probe is not found and scope.follows(Difference.ELEMENT_OF_VALUE_LIST):
        assert isinstance(probe, c.Primitive)
        probe.name = "titan_probed"
    is_structured = found.type.kind in t.RECORDS | t.CHOICES | t.LISTS
    if name != "isvalue" and is_structured and scope.follows(Difference.BOUND_WITHOUT_CONTENT):
        return build.primitive(node, t.BOOLEAN, f"titan_is_{name[2:]}", probe, found.type)
    if name == "ispresent":
        return build.primitive(node, t.BOOLEAN, "is_present", probe)
    return build.primitive(node, t.BOOLEAN, f"is_{name[2:]}", probe, found.type)


def _istemplatekind(scope: Scope, node: s.Call, given: _Arguments) -> c.Expression:
    found = coercion.or_omit(expressions.check(scope, given[0]))
    kind = coercion.value(scope, given[1], t.CHARSTRING, "the kind")
    return build.primitive(node, t.BOOLEAN, "is_template_kind", found, kind, found.type)


def _substr(scope: Scope, node: s.Call, given: _Arguments) -> c.Expression:
    found = _sequence(scope, node, given[0])
    numbers = [coercion.value(scope, each, t.INTEGER, "substr") for each in given[1:]]
    return build.primitive(node, t.of_any_length(found.type), "substr", found, *numbers, found.type)


def _replace(scope: Scope, node: s.Call, given: _Arguments) -> c.Expression:
    found = restrictions.specific(scope, _sequence(scope, node, given[0]), "replace")
    numbers = [coercion.value(scope, each, t.INTEGER, "replace") for each in given[1:3]]
    of = t.of_any_length(found.type)
    new = restrictions.specific(scope, coercion.template(scope, given[3], of, "replace"), "replace")
    return build.primitive(node, of, "replace", found, *numbers, new)


def _regexp(scope: Scope, node: s.Call, given: _Arguments) -> c.Expression:
    text = _of_kinds(scope, node, given[0], t.TEXTS, "a character string")
    pattern = patterns.text_of(
        scope, coercion.template(scope, given[1], t.UNIVERSAL, "the pattern")
    )
    group = coercion.value(scope, given[2], t.INTEGER, "the group")
    text = restrictions.specific(scope, text, "regexp")
    return build.primitive(node, text.type.root, "regexp", text, pattern, group, node.no_case)


def _enum2int(scope: Scope, node: s.Call, given: _Arguments) -> c.Expression:
    found = _of_kinds(scope, node, given[0], frozenset({"enumerated"}), "an enumerated value")
    coercion.require_value(scope, found)
    number = build.primitive(node, t.INTEGER, "label_number", found, found.type)
    number.constant = found.type.shape.labels.get(found.constant, c.UNKNOWN)
    return number


def _int2enum(scope: Scope, node: s.Call, given: _Arguments) -> c.Expression:
    number = coercion.value(scope, given[0], t.INTEGER, "int2enum")
    target = coercion.through_default(calls.passed_variable(scope, given[1], "out"))
    if target.type.kind != "enumerated":
        raise Refusal(target, f"int2enum needs an enumerated variable, not one of {target.type}")
    out = c.Reference(target.start, target.end, target.type.root, target, "out")
    return build.primitive(node, t.NOTHING, "int2enum", number, out, target.type)


def _any2unistr(scope: Scope, node: s.Call, given: _Arguments) -> c.Expression:
    found = references.probe(expressions.check(scope, given[0]))
    if scope.text(node.callee) == "ttcn2string":
        name = "titan_notation" if scope.follows(Difference.LOG_TEXT) else "notation"
        return build.primitive(node, t.CHARSTRING, name, found, found.type)
    form = [coercion.value(scope, each, t.UNIVERSAL, "the format") for each in given[1:]]
    return build.primitive(node, t.UNIVERSAL, "any2unistr", found, found.type, *form)


def _string2ttcn(scope: Scope, node: s.Call, given: _Arguments) -> c.Expression:
    text = coercion.value(scope, given[0], t.UNIVERSAL, "string2ttcn")
    target = calls.passed_variable(scope, given[1], "inout")
    is_template = references.variable_of(target).is_template
    cell = c.Reference(target.start, target.end, target.type, target, "inout")
    cell.may_be_unbound = True
    return build.primitive(node, t.NOTHING, "string2ttcn", text, cell, target.type, is_template)


def _refers(scope: Scope, node: s.Call, given: _Arguments) -> c.Expression:
    routine = names.resolve(scope, given[0])
    if routine.kind not in ROUTINES:
        raise Refusal(node, f"refers needs a function, an altstep or a test case, not {routine}")
    shape = t.Shape("behaviour")
    shape.routine = routine
    return c.Read(node.start, node.end, t.Type(shape, f"a reference to {routine}"), routine)


_POLYMORPHIC: dict[str, tuple[Callable[[Scope, s.Call, _Arguments], c.Expression], str]] = {
    "lengthof": (_lengthof, "inpar"),
    "sizeof": (_sizeof, "inpar"),
    **dict.fromkeys(("ispresent", "ischosen", "isbound", "isvalue"), (_presence, "inpar")),
    "istemplatekind": (_istemplatekind, "invalue kind"),
    "substr": (_substr, "inpar index count"),
    "replace": (_replace, "inpar index len repl"),
    "regexp": (_regexp, "inpar expression groupno"),
    "enum2int": (_enum2int, "inpar"),
    "int2enum": (_int2enum, "inpar outpar"),
    "any2unistr": (_any2unistr, "invalue format?"),
    "ttcn2string": (_any2unistr, "invalue"),
    "string2ttcn": (_string2ttcn, "text outpar"),
    "refers": (_refers, "behaviour"),
}
NAMES = frozenset(
    {*_SIGNATURES, *_POLYMORPHIC, *_UNSUPPORTED, "log2str", "conjunct"}
    | {f"{way}value{form}" for way in ("enc", "dec") for form in ("", "_o", "_unichar")}
)
