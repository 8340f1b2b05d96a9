"""Makes the types that type definitions describe (clause 6.2)."""

from bisect import bisect_right
from collections.abc import Callable
from functools import partial
from itertools import islice

from pyttcn.dsl.checker import attributes
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope
from pyttcn.dsl.checker.types import interfaces, subtypes, type_references
from pyttcn.dsl.checker.values import expressions, folding
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.limits import DEEPEST_NESTING, LONGEST_DERIVATION, TOO_DEEP, TOO_DERIVED

_Publish = Callable[[t.Type], None]
"""Makes a type known before its parts are resolved, so that they can refer to it."""


def declare_type(scope: Scope, symbol: Symbol, node: d.TypeDefinition) -> None:
    def publish(made: t.Type) -> None:
        made.is_named = True
        symbol.type, symbol.stage = made, "declared"

    content = node.content
    if not isinstance(content, d.Member):
        interfaces.declare_interface(scope, symbol.name, content, publish)
        return
    if content.optional or content.is_default:
        raise Refusal(content, "only a field can be optional, and only an alternative @default")
    _member_type(scope, content, symbol.name, publish, must_be_new=True)
    if symbol.type.kind != "signature":
        attributes.attach_to_fields(scope, symbol.type, node.attributes)
    scope.module.deferred.append(partial(_check_recursion, content.name, symbol.type))


def new_type(scope: Scope, shape: t.Shape, name: str, parent: t.Type | None = None) -> t.Type:
    """A type that belongs to the definition at hand."""
    made = t.Type(shape, name, parent)
    made.symbol = scope.owner
    scope.module.types.append(made)
    if made.symbol:
        made.symbol.types.append(made)
    return made


def _member_type(
    scope: Scope, member: d.Member, name: str, publish: _Publish, *, must_be_new: bool = False
) -> t.Type:
    if not member.dimensions:
        return _type(scope, member.type, member, name, publish, must_be_new)
    outer = new_type(
        scope, type_references.array_of(scope, t.FAULTY, member.dimensions).shape, name
    )
    innermost = outer
    for _ in member.dimensions[1:]:
        inner = new_type(scope, innermost.element.shape, f"{innermost}[-]")
        innermost.shape.element, innermost = inner, inner
    del innermost.shape.element
    publish(outer)
    _fill_element(scope, innermost, member.type, member)
    return outer


def _fill_element(scope: Scope, of: t.Type, node: s.Node, member: d.Member | None) -> None:
    def publish(made: t.Type) -> None:
        of.shape.element = made

    try:
        _type(scope, node, member, f"{of.name}[-]", publish, False)
    except Refusal:
        publish(t.FAULTY)
        raise


def _type(
    scope: Scope,
    node: s.Node,
    member: d.Member | None,
    name: str,
    publish: _Publish,
    must_be_new: bool,
) -> t.Type:
    """`member` holds the subtype specification, which is for the innermost element of a list."""
    if name.count("[-]") > DEEPEST_NESTING:
        raise Refusal(node, f"this type is {TOO_DEEP}")
    if isinstance(node, d.ListOf):
        made = new_type(scope, t.Shape(f"{node.kind} of"), name)
        subtypes.constrain(scope, made, None, node.length)
        publish(made)
        _fill_element(scope, made, node.element, member)
        return made
    allowed, length = (member.allowed, member.length) if member else (None, None)
    if isinstance(node, d.Structure):
        made = new_type(scope, t.Shape(node.kind), name)
        publish(made)
        _fill_fields(scope, made, node)
    elif isinstance(node, d.Enumeration):
        made = new_type(scope, t.Shape("enumerated"), name)
        publish(made)
        _fill_labels(scope, made, node)
    elif isinstance(node, d.BehaviourType):
        made = interfaces.declare_interface(scope, name, node, publish)
    elif isinstance(node, d.MapOf):
        made = new_type(scope, t.Shape("map"), name)
        made.shape.key = t.FAULTY
        publish(made)
        with scope.recovering():
            made.shape.key = _type(scope, node.key, None, f"{name}.from[-]", lambda _: None, False)
        _fill_element(scope, made, node.element, None)
    else:
        made = type_references.resolve_type(scope, node)
        if made.kind == "signature":
            message = f"{made} is a signature, not a type"
            if not must_be_new or allowed or length:
                raise Refusal(node, message)
            scope.require_titan(Difference.LOOSE_TYPE_REFERENCES, node, message)
            publish(made)
            return made
        if next(islice(made.lineage(), LONGEST_DERIVATION, None), None):
            raise Refusal(node, f"{made} is {TOO_DERIVED}")
        if must_be_new or allowed or length:
            made = new_type(scope, made.shape, name, made)
        publish(made)
    subtypes.constrain(scope, made, allowed, length)
    return made


def _fill_fields(scope: Scope, of: t.Type, node: d.Structure) -> None:
    shape = of.shape
    if node.kind == "union" and not node.members:
        scope.report(node, "a union needs at least one alternative")
    for member in node.members:
        name = member.name.text
        if name in shape.fields:
            scope.report(member.name, f"{of} already has a field {name}")
            continue
        shape.fields[name] = t.Member(t.FAULTY, member.optional, member.name)
        shape.pending[name] = partial(_fill_field, scope, of, member)
        scope.module.uses.append((member.name, (of, name)))
        if member.optional and node.kind == "union":
            scope.report(member, "an alternative of a union cannot be optional")
        if member.is_default:
            if node.kind != "union" or shape.default_alternative:
                scope.report(member, "only one alternative of a union can be @default")
            shape.default_alternative = name if node.kind == "union" else None
            scope.module.deferred.append(partial(_check_default, member, of))
    while shape.pending:
        next(iter(shape.pending.values()))()


def _fill_field(scope: Scope, of: t.Type, member: d.Member) -> None:
    shape, name = of.shape, member.name.text

    def publish(made: t.Type) -> None:
        shape.fields[name] = shape.fields[name]._replace(type=made)
        shape.unfinished.discard(name)

    del shape.pending[name]
    shape.unfinished.add(name)
    with scope.recovering():
        _member_type(scope, member, f"{of.name}.{name}", publish)
    shape.unfinished.discard(name)


def _check_default(member: d.Member, of: t.Type) -> None:
    """Clause 6.2.5."""
    its, seen = of.fields[member.name.text].type, {of.shape}
    if its.kind == "anytype":
        raise Refusal(member, "the @default alternative cannot be an anytype")
    while (name := its.shape.default_alternative) and its.shape not in seen:
        if clash := its.fields.keys() & of.fields.keys():
            raise Refusal(member, f"{of} and its @default alternative both have a {min(clash)}")
        seen.add(its.shape)
        its = its.fields[name].type
    if its.shape in seen:
        of.shape.default_alternative = None
        raise Refusal(member, f"the @default alternative of {of} leads back to {its}")


def _fill_labels(scope: Scope, of: t.Type, node: d.Enumeration) -> None:
    """Clause 6.2.4: a label with no number takes the lowest that is free."""
    shape = of.shape
    taken: list[tuple[int, int]] = []
    numbers: dict[str, int] = {}
    for item in node.items:
        label = item.name.text
        if label in shape.label_names:
            scope.report(item.name, f"{of} already has a label {label}")
        shape.label_names[label] = item.name
        scope.module.uses.append((item.name, (of, label)))
        written = item.numbers.items if item.numbers else []
        spans = []
        for each in written:
            with scope.recovering():
                low, high = span = _span(scope, each)
                at = bisect_right(taken, high, key=lambda each: each[0])
                if at and low <= taken[at - 1][1]:
                    raise Refusal(each, f"another label of {of} already has this number")
                spans.append(span)
                taken.insert(at, span)
        if spans:
            numbers[label] = spans[0][0]
        if len(written) > 1 or (written and isinstance(written[0], s.Range)):
            shape.label_numbers[label] = spans
    free = 0
    for label in shape.label_names:
        while label not in numbers:
            at = bisect_right(taken, free, key=lambda each: each[0])
            if at and free <= taken[at - 1][1]:
                free = taken[at - 1][1]
            else:
                numbers[label] = free
            free += 1
        shape.labels[label] = numbers[label]


def _span(scope: Scope, node: s.Node) -> tuple[int, int]:
    what = "the number of a label"
    if not isinstance(node, s.Range):
        number = _number_in_string(scope, node)
        number = folding.integer(scope, node, what) if number is None else number
        return number, number
    low = folding.integer(scope, node.low, what) + node.low_excluded
    high = folding.integer(scope, node.high, what) - node.high_excluded
    if low > high:
        raise Refusal(node, "this range holds no number")
    return low, high


def _number_in_string(scope: Scope, node: s.Node) -> int | None:
    found = expressions.check(scope, node, t.INTEGER)
    kind = found.type.kind
    digits = folding.known(scope, found, "the number of a label") if kind in t.BINARIES else None
    if not isinstance(digits, str | bytes):
        return None
    message = f"expected integer for the number of a label, but {scope.text(node)} is {found.type}"
    scope.require_titan(Difference.LABEL_NUMBERED_BY_STRING, node, message)
    if isinstance(digits, bytes):
        return int.from_bytes(digits)
    return int(digits or "0", 2 if kind == "bitstring" else 16)


def _check_recursion(name: s.Name, of: t.Type) -> None:
    if not _can_end(of):
        raise Refusal(
            name, f"{of} holds itself without end; make a field on the way optional or a record of"
        )


def _can_end(of: t.Type) -> bool:
    """Clause 6.2.0: whether some value of the type is finite."""
    holders: dict[t.Shape, list[t.Type]] = {of.shape: []}
    lacking: dict[t.Shape, int] = {}  # How many more of its parts must be able to end.
    met = [of]
    for each in met:
        parts = [] if each.shape.can_end else _parts_held(each)
        lacking[each.shape] = min(len(parts), 1) if each.kind == "union" else len(parts)
        for part in parts:
            met += [] if part.shape in holders else [part]
            holders.setdefault(part.shape, []).append(each)
    ending = [shape for shape, count in lacking.items() if not count]
    for shape in ending:
        shape.can_end = True
        for holder in holders[shape]:
            lacking[holder.shape] -= 1
            ending += [] if lacking[holder.shape] else [holder.shape]
    return of.shape.can_end


def _parts_held(of: t.Type) -> list[t.Type]:
    if of.kind == "array":
        return [of.element]
    members = () if of.kind == "anytype" else of.fields.values()
    return [each.type for each in members if of.kind == "union" or not each.optional]


def nested_type(scope: Scope, member: d.Member, name: str) -> t.Type:
    return _member_type(scope, member, name, lambda _: None, must_be_new=True)
