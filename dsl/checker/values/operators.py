"""The operators (clause 7.1), and the joining of templates (clause 15.11)."""

from itertools import chain, pairwise

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.cures import conversions
from pyttcn.dsl.checker.matching import mechanisms
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, Untyped
from pyttcn.dsl.checker.types import coercion, compatibility
from pyttcn.dsl.checker.values import expressions, folding, references
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.fixes import Cure

_PLAIN = frozenset({"integer", "boolean", "verdicttype", "enumerated", "objid", "null"})
_COMPARED_PLAINLY = _PLAIN | t.STRINGS | t.REFERENCES


def unary(scope: Scope, node: s.Unary, hint: t.Type | None) -> c.Expression:
    name = node.operator
    if name == "not":
        operand = coercion.value(scope, node.operand, t.BOOLEAN, "the operand of not")
        return folding.folded(build.primitive(node, t.BOOLEAN, "not", operand))
    if name == "not4b":
        operand = _of_kinds(scope, node.operand, name, t.BINARIES)
        return build.primitive(node, operand.type.root, "inverted", operand, operand.type.kind)
    operand = _of_kinds(scope, node.operand, name, t.NUMBERS)
    return (
        folding.folded(build.primitive(node, operand.type.root, "negate", operand))
        if name == "-"
        else operand
    )


def _of_kinds(
    scope: Scope, node: s.Node, name: str, kinds: frozenset[str], hint: t.Type | None = None
) -> c.Expression:
    found = coercion.operand(scope, node, hint)
    if found.type.kind not in kinds:
        wanted = " or ".join(sorted(kinds - {"universal charstring"}))
        joins = name == "+" and found.type.kind in t.STRINGS | t.LISTS
        message = f"{name} needs {wanted}, but {scope.text(node)} is {found.type}"
        raise Refusal(node, message, lambda: conversions.joining(scope, node) if joins else None)
    return found


def binary(scope: Scope, node: s.Binary, hint: t.Type | None) -> c.Expression:
    name = node.operator
    if name == "&":
        return _joined(scope, node, hint)
    if name in ("==", "!="):
        return _equality(scope, node)
    if name in ("<", ">", "<=", ">="):
        return _order(scope, node)
    if name in ("implies", "except"):
        return mechanisms.combined(scope, node, hint)
    if name in ("and", "or", "xor"):
        what = f"the operand of {name}"
        nodes = [node.left, node.right] if name == "xor" else node.operands()
        operands = [coercion.value(scope, each, t.BOOLEAN, what) for each in nodes]
        return folding.folded(
            build.primitive(node, t.BOOLEAN, "!=" if name == "xor" else name, *operands)
        )
    if name in ("<<", ">>", "<@", "@>"):
        return _moved(scope, node, hint)
    kinds = t.BINARIES if name.endswith("4b") else t.NUMBERS
    left = _of_kinds(scope, node.left, name, kinds - {"float"} if name in ("mod", "rem") else kinds)
    of = left.type.root
    right = coercion.convert(
        scope, coercion.operand(scope, node.right), of, f"the operand of {name}"
    )
    if name.endswith("4b"):
        return build.primitive(node, of, "bitwise", name, left, right, of.kind)
    spelled = {"/": "divide" if of is t.INTEGER else "divide_floats", "rem": "remainder"}
    return folding.folded(build.primitive(node, of, spelled.get(name, name), left, right))


def _moved(scope: Scope, node: s.Binary, hint: t.Type | None) -> c.Expression:
    rotates = "@" in node.operator
    kinds = t.STRINGS | t.LISTS if rotates else t.BINARIES
    left = _of_kinds(scope, node.left, node.operator, kinds, hint)
    count = coercion.value(scope, node.right, t.INTEGER, "the number of places")
    if ">" in node.operator:
        count = build.primitive(count, t.INTEGER, "negate", count)
    name = "rotated_left" if rotates else "shifted_left"
    return build.primitive(node, left.type.root, name, left, count)


def pair(scope: Scope, left: s.Node, right: s.Node) -> tuple[c.Expression, c.Expression]:
    """Two expressions, each of which may give the other its type."""
    try:
        first = expressions.check(scope, left)
    except Untyped as untyped:
        try:
            second = expressions.check(scope, right)
        except Untyped:
            raise Refusal(untyped.at, untyped.message, untyped.cure) from None
        try:
            return expressions.check(scope, left, second.type), second
        except Untyped as still:
            # No type from further out can help, so nothing there need try again.
            raise Refusal(still.at, still.message, still.cure) from None
    second = expressions.check(scope, right, first.type)
    may_be_label = second.type.kind == "enumerated" and first.type.kind != "enumerated"
    if may_be_label or references.is_users_label(scope, left, first, second.type):
        first = expressions.check(scope, left, second.type)
    return first, second


def unified(
    scope: Scope, left: c.Expression, right: c.Expression, what: str
) -> tuple[c.Expression, c.Expression, t.Type]:
    """Both as one type. Subtypes play no part in comparing."""
    while left.type.kind in t.CHOICES and not compatibility.is_direct(right.type, left.type):
        holds_left = compatibility.holds_by_default(right.type, left.type)
        if left.type.shape.default_alternative and not holds_left:
            left = coercion.default_alternative(left)
        elif right.type.shape.default_alternative:
            right = coercion.default_alternative(right)
        else:
            break
    if (left.type.kind in t.CHOICES) != (right.type.kind in t.CHOICES):
        left, right = coercion.through_default(left), coercion.through_default(right)
    of = left.type.root
    if of is t.NULL or (of.kind, right.type.kind) == ("charstring", "universal charstring"):
        of = right.type
    if t.NULL in (left.type, right.type):
        other = right.type if left.type is t.NULL else left.type
        fits = other is t.NULL or compatibility.may_be_null(other)
    else:
        fits = compatibility.is_compatible(right.type, of) or compatibility.is_compatible(
            of, right.type
        )
    if not fits:
        raise coercion.mismatch(scope, right, left.type, what)
    if not compatibility.same_layout(right.type, of):
        converted = build.primitive(right, of, "reshaped", right, right.type, of)
        right = build.as_template(converted, right.is_template)
    return left, right, of


def _equality(scope: Scope, node: s.Binary) -> c.Expression:
    operands = [coercion.or_omit(each) for each in pair(scope, node.left, node.right)]
    for each, other in zip(operands, reversed(operands), strict=True):
        if not build.is_primitive(each, "OMIT"):
            coercion.require_value(scope, each)
        elif not isinstance(other, c.Field) or not other.may_be_omit:
            raise Refusal(other, f"{scope.text(other)} is no optional field, so it is never omit")
        if each.type.find("map"):
            raise Refusal(each, f"{each.type} cannot be compared: maps cannot")
    left, right, of = unified(scope, operands[0], operands[1], f"the operand of {node.operator}")
    if of.kind in _COMPARED_PLAINLY or t.NULL in (left.type, right.type):
        return folding.folded(build.primitive(node, t.BOOLEAN, node.operator, left, right))
    has_parts = of.kind in t.RECORDS | t.CHOICES | t.LISTS
    name = (
        "titan_equal" if has_parts and scope.follows(Difference.UNBOUND_PARTS_COMPARED) else "equal"
    )
    same = build.primitive(node, t.BOOLEAN, name, left, right, of)
    return same if node.operator == "==" else build.primitive(node, t.BOOLEAN, "not", same)


def _order(scope: Scope, node: s.Binary) -> c.Expression:
    name = node.operator
    both = pair(scope, node.left, node.right)
    operands = [coercion.through_default(coercion.require_value(scope, each)) for each in both]
    for each in operands:
        is_ordered = each.type.kind in (*t.NUMBERS, "enumerated")
        if not is_ordered or compatibility.may_be_null(each.type):
            wanted = "integer, float or an enumerated type"
            message = f"{name} needs {wanted}, but {scope.text(each)} is {each.type}"
            if not is_ordered:
                raise Refusal(each, message)
            scope.require_titan(Difference.LOOSE_TYPE_REFERENCES, each, message)
    left, right, of = unified(scope, operands[0], operands[1], f"the operand of {name}")
    if of.kind == "enumerated":
        left, right = (build.primitive(e, t.INTEGER, "label_number", e, of) for e in (left, right))
    elif of.kind == "float":
        left, right = (build.primitive(e, t.NOTHING, "float_rank", e) for e in (left, right))
    return folding.folded(build.primitive(node, t.BOOLEAN, name, left, right))


def _joined(scope: Scope, node: s.Binary, hint: t.Type | None) -> c.Expression:
    nodes = node.operands()
    for before, each in pairwise(nodes):
        # Clause 15.11: with no parentheses, it would be a part of the pattern.
        if isinstance(before, s.Pattern) and isinstance(each, s.Qualified) and each.length:
            text = scope.text(each)
            raise Refusal(each, f"after a pattern, {text} needs parentheses: ({text})")
    of = _joined_type(scope, nodes, hint)
    parts = [coercion.through_default(expressions.check(scope, each, of)) for each in nodes]
    if of.kind in t.TEXTS:
        of = (
            t.UNIVERSAL
            if any(each.type.kind == t.UNIVERSAL.kind for each in parts)
            else t.CHARSTRING
        )
    parts = [coercion.convert(scope, each, of, "the operand of &") for each in parts]
    if any(each.is_template for each in parts):
        return build.mechanism(node, of, "joined_templates", of, *parts)
    found = build.primitive(node, of, "joined", *parts)
    if all(each.constant is not c.UNKNOWN for each in parts):
        constants = [each.constant for each in parts]
        if sum(map(len, constants)) < folding.LARGEST + node.end - node.start:
            first = constants[0]
            is_list = isinstance(first, list)
            found.constant = [*chain(*constants)] if is_list else first[:0].join(constants)
    return found


def _joined_type(scope: Scope, nodes: list[s.Node], hint: t.Type | None) -> t.Type:
    if hint and hint.kind in t.LISTS | t.STRINGS:
        of = hint
    else:
        of = coercion.through_default(first_typed(scope, nodes)).type
    if of.kind not in t.LISTS | t.STRINGS:
        first = first_typed(scope, nodes)
        raise Refusal(
            nodes[0],
            f"& joins strings and lists, but {scope.text(nodes[0])} is {of}",
            lambda: (
                Cure("for both of two conditions, write 'and'")
                if of.kind == "boolean"
                else conversions.cure(scope, first, t.CHARSTRING, matches=False)
            ),
        )
    return t.of_any_length(of)


def first_typed(scope: Scope, nodes: list[s.Node]) -> c.Expression:
    """The first of some alike expressions that has a type of its own."""
    refusals = []
    for node in nodes:
        try:
            return expressions.check(scope, node)
        except Untyped as untyped:
            refusals.append(untyped)
    raise refusals[0]
