"""The matching mechanisms (annex B.1)."""

from math import inf

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, counted
from pyttcn.dsl.checker.types import coercion, subtypes
from pyttcn.dsl.checker.values import encoding, expressions, operators
from pyttcn.dsl.checker.values.builtin_arguments import unnamed
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import nodes as s

_LISTED = {"complement": "Complement", "conjunct": "Conjunction"}
_MISPLACED: dict[type, str] = {
    s.NotUsed: "'-' stands for a field or an argument that is left out; here a value is needed",
    s.Others: "'...' can only end the fields of a record or set template",
    s.AllFrom: "'all from' stands only in a list of templates, a superset, subset or permutation",
    s.Every: "this needs an operation after it",
}


def check(scope: Scope, node: s.Node, hint: t.Type | None) -> c.Expression:
    match node:
        case s.Parenthesized():
            if len(node.items) == 1 and not isinstance(node.items[0], s.AllFrom):
                return expressions.check(scope, node.items[0], hint)
            return value_list(scope, node, "ValueList", node.items, hint)
        case s.Wildcard():
            of = expressions.needed(scope, node, hint)
            return build.mechanism(node, of, "ANY" if node.symbol == "?" else "ANY_OR_NONE")
        case s.Range():
            return _range(scope, node, hint)
        case s.Qualified():
            return _qualified(scope, node, hint)
        case s.BinaryPattern():
            return build.mechanism(node, t.BASIC[node.kind], "BinaryPattern", node.text, node.kind)
        case s.DecodedMatch():
            return encoding.decoded_match(scope, node, expressions.needed(scope, node, hint))
        case s.DynamicMatch():
            raise scope.not_supported(node, "@dynamic matching")
    raise Refusal(node, _MISPLACED[type(node)])


def _type_of(scope: Scope, nodes: list[s.Node], hint: t.Type | None) -> t.Type:
    if hint and hint is not t.OPEN:
        return hint
    if isinstance(nodes[0], s.AllFrom):
        return _source_of(scope, nodes[0]).type.element
    return operators.first_typed(scope, nodes).type.root


def value_list(
    scope: Scope, at: s.Node, name: str, nodes: list[s.Node], hint: t.Type | None
) -> c.Expression:
    if not nodes:
        raise Refusal(at, f"{name} needs at least one template")
    of = _type_of(scope, nodes, hint)
    return build.mechanism(at, of, _LISTED.get(name, name), _members(scope, at, nodes, of))


def _members(scope: Scope, at: s.Node, nodes: list[s.Node], of: t.Type) -> c.Primitive:
    in_list = isinstance(at, s.KeywordCall) and at.name == "permutation"
    return build.listed(at, [_member(scope, each, of, in_list) for each in nodes])


def _member(scope: Scope, node: s.Node, of: t.Type, in_list: bool) -> c.Expression:
    is_nested = in_list and isinstance(node, s.KeywordCall) and node.name == "permutation"
    if is_nested and scope.follows(Difference.UNSUPPORTED_UNTIL_REACHED):
        raise scope.not_supported(node, "a permutation inside a permutation")
    if not isinstance(node, s.AllFrom):
        return coercion.template(scope, node, of)
    source = _source_of(scope, node)
    as_list = t.list_of(of, source.type.kind.replace("array", "record of"))
    source = coercion.convert(scope, source, as_list, "all from")
    return build.mechanism(node, of, "all_from", source, as_list, in_list)


def _source_of(scope: Scope, node: s.AllFrom) -> c.Expression:
    source = coercion.through_default(expressions.check(scope, node.source))
    if source.type.kind not in t.LISTS:
        raise Refusal(node, f"all from needs a list, but {scope.text(source)} is {source.type}")
    return source


def set_mechanism(scope: Scope, node: s.KeywordCall, hint: t.Type | None) -> c.Expression:
    """B.1.2.6 and B.1.2.7."""
    of = expressions.needed(scope, node, hint)
    if of.kind != "set of":
        raise Refusal(node, f"{node.name} matches a set of, but {of} is none")
    members = _members(scope, node, node.arguments, of.element)
    for each in members.arguments:
        if build.is_primitive(each, "OMIT", "ANY_OR_NONE", "IfPresent"):
            message = f"{scope.text(each)} cannot be a member of a {node.name}"
            if build.is_primitive(each, "OMIT"):
                raise Refusal(each, message)
            scope.require_titan(Difference.LOOSE_SET_MECHANISM, each, message)
    return build.mechanism(node, of, node.name.capitalize(), members)


def list_item(scope: Scope, node: s.Node, of: t.Type) -> c.Expression:
    if isinstance(node, s.KeywordCall) and node.name == "permutation":
        if of.kind == "set of":
            raise Refusal(node, "a set of has no order, so permutation means nothing in it")
        members = _members(scope, node, node.arguments, of.element)
        return build.mechanism(node, of.element, "Permutation", members)
    if isinstance(node, s.AllFrom):
        scope.dialect(node, "'all from' as an element")
        return _member(scope, node, of.element, True)
    if isinstance(node, s.Qualified) and node.length and not node.if_present:
        run = node.template
        is_one = of.element.kind in t.STRINGS | t.LISTS and scope.follows(
            Difference.STAR_WITH_LENGTH
        )
        if isinstance(run, s.Wildcard) and run.symbol == "*":
            bounds = _length_bounds(scope, node.length)
            anything = build.mechanism(run, of.element, "ANY" if is_one else "ANY_OR_NONE")
            return build.mechanism(node, of.element, "Length", anything, *bounds)
    found = coercion.template(scope, node, of.element, f"an element of {of}")
    if build.is_primitive(found, "OMIT", "IfPresent"):
        raise Refusal(node, "an element of a list is always present: only a field can be omitted")
    if isinstance(found, c.Field):
        found.may_be_omit = False
    return found


def _range(scope: Scope, node: s.Range, hint: t.Type | None) -> c.Expression:
    ends = [coercion.operand(scope, each, hint) for each in (node.low, node.high)]
    finite = [each for each in ends if each.constant not in (inf, -inf)]
    while hint and hint.shape.default_alternative:
        hint = hint.fields[hint.shape.default_alternative].type
    of = hint if hint and hint is not t.OPEN else (finite or ends)[0].type
    if of.kind not in t.NUMBERS | t.TEXTS:
        raise Refusal(node, f"a range holds integers, floats or characters, not {of}")
    for index, each in enumerate(ends):
        if each in finite or of.kind in t.TEXTS:
            ends[index] = coercion.convert(scope, each, of.root, "the bound of the range")
        if isinstance(each.constant, str) and len(each.constant) != 1:
            raise Refusal(each, "each bound of a range of characters must be one character")
    low, high = (each.constant for each in ends)
    if c.UNKNOWN not in (low, high) and not low <= high:
        raise Refusal(node, f"the range {scope.text(node)} is empty: its lower bound comes first")
    is_open = of.kind == t.UNIVERSAL.kind and c.UNKNOWN in (low, high)
    name = (
        "QuadrupleRange"
        if is_open and scope.follows(Difference.CHARACTER_BEYOND_UNICODE)
        else "Range"
    )
    return build.mechanism(node, of.root, name, *ends, node.low_excluded, node.high_excluded)


def _qualified(scope: Scope, node: s.Qualified, hint: t.Type | None) -> c.Expression:
    found = coercion.or_omit(expressions.check(scope, node.template, hint))
    if hint and hint is not t.OPEN:
        found = coercion.retyped(coercion.convert(scope, found, hint), hint)
    if node.length:
        found = with_length(scope, found, node.length)
    return build.mechanism(node, found.type, "IfPresent", found) if node.if_present else found


def with_length(scope: Scope, found: c.Expression, node: s.Length) -> c.Expression:
    """B.1.4.1."""
    if found.type.kind not in t.STRINGS | t.LISTS:
        raise Refusal(node, f"only a string or a list has a length, and {found.type} is neither")
    if build.is_primitive(found, "OMIT"):
        return found
    whole = s.Node(min(found.start, node.start), node.end)
    limited = build.mechanism(whole, found.type, "Length", found, *_length_bounds(scope, node))
    if found.constant is not c.UNKNOWN and subtypes.matches(limited, found.constant) is False:
        raise Refusal(whole, f"{scope.text(found)} does not have the {scope.text(node)}")
    if build.is_primitive(found, "Superset", "Subset"):
        _check_set_length(scope, node, limited)
    return limited


def _check_set_length(scope: Scope, node: s.Length, limited: c.Expression) -> None:
    """B.1.2.6 and B.1.2.7: the length must be one that the members allow."""
    assert isinstance(limited, c.Primitive)
    found, least, most = limited.arguments
    assert isinstance(found, c.Primitive) and isinstance(found.arguments[0], c.Primitive)
    members = found.arguments[0].arguments
    if any(build.is_primitive(each, "all_from") for each in members):
        return
    size = counted(len(members), "member")
    if found.name == "Superset":
        if least.constant is not c.UNKNOWN and least.constant < len(members):
            scope.require_titan(
                Difference.LOOSE_SET_MECHANISM,
                node,
                f"a superset of {size} cannot have the length {least.constant}",
            )
    elif most.constant not in (c.UNKNOWN, inf) and most.constant > len(members):
        scope.require_titan(
            Difference.LOOSE_SET_MECHANISM,
            node,
            f"a subset of {size} cannot have the length {most.constant}",
        )


def _length_bounds(scope: Scope, node: s.Length) -> tuple[c.Expression, c.Expression]:
    bounds = node.bounds
    low, high = (bounds.low, bounds.high) if isinstance(bounds, s.Range) else (bounds, bounds)
    if isinstance(bounds, s.Range) and (bounds.low_excluded or bounds.high_excluded):
        raise Refusal(bounds, "the bounds of a length cannot be excluded with '!'")
    least = coercion.value(scope, low, t.INTEGER, "the length")
    most = coercion.operand(scope, high)
    if most.constant != inf:
        most = coercion.convert(scope, most, t.INTEGER, "the length")
    if least.constant is not c.UNKNOWN:
        if least.constant < 0:
            raise Refusal(low, "a length cannot be negative")
        if most.constant is not c.UNKNOWN and most.constant < least.constant:
            raise Refusal(bounds, "the least length comes first")
    return least, most


def combined(scope: Scope, node: s.Binary, hint: t.Type | None) -> c.Expression:
    of = _type_of(scope, [node.left, node.right], hint)
    both = [coercion.template(scope, each, of) for each in (node.left, node.right)]
    name = "Implication" if node.operator == "implies" else "Exclusion"
    return build.mechanism(node, of, name, *both)


def numbered_label(scope: Scope, node: s.Call, of: t.Type, label: str) -> c.Expression:
    """Clause 6.2.4 and B.1.2.10: `label(5)` is a value, `label(1 .. 5, 7)` a template."""
    spans = of.shape.label_numbers.get(label)
    if spans is None or not node.arguments:
        raise Refusal(node, f"the label {label} has one number, and is written without it")
    items = [coercion.template(scope, each, t.INTEGER) for each in unnamed(label, node.arguments)]
    if len(items) > 1 or items[0].is_template:
        numbers = build.mechanism(node, t.INTEGER, "ValueList", build.listed(node, items))
        return build.mechanism(node, of, "NumberedLabel", label, numbers)
    number = items[0].constant
    if number is c.UNKNOWN:
        return build.primitive(node, of, "numbered_label", label, items[0], of)
    if not any(low <= number <= high for low, high in spans):
        raise Refusal(node, f"{number} is not one of the numbers of {label}")
    return build.constant(node, f"{label}({number})", of.root)
