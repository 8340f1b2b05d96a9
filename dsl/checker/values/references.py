"""Names, fields and elements in expressions (clauses 6.2, 7.2 and 15.6)."""

from pyttcn.dsl.checker import attributes, build
from pyttcn.dsl.checker.resolution import definitions, names
from pyttcn.dsl.checker.resolution.imports import imported
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, Span, Unsupported, Untyped
from pyttcn.dsl.checker.rules import determinism, labels
from pyttcn.dsl.checker.types import coercion, subtypes, type_references
from pyttcn.dsl.checker.values import calls, expressions, own_parts
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import ROUTINES, Symbol
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.limits import DEEPEST_NESTING, TOO_DEEP


def check(scope: Scope, node: s.Name | s.Field | s.Index, hint: t.Type | None) -> c.Expression:
    is_name = type(node) is s.Name
    may_be_label = not is_name or (hint and (hint.shape.labels or hint.shape.default_alternative))
    if may_be_label and (label := _label(scope, node, hint)):
        return label
    if not isinstance(node, s.Name) and (part := own_parts.referred_to(scope, node)):
        return part
    if symbol := names.find(scope, node):
        try:
            return _read(scope, node, symbol)
        except Refusal as refused:
            if not scope.module.hides(symbol.module) or not isinstance(node, s.Name):
                raise
            # It may yet be the user's label, of a type that the context gives.
            raise Untyped(refused.at, refused.message, refused.cure) from None
    if isinstance(node, s.Name) and node.text == "NULL":
        scope.dialect(node, "NULL")
        return build.constant(node, None, t.NULL)
    if isinstance(node, s.Name):
        raise names.unknown(scope, node, "value", expected=hint)
    if isinstance(node, s.Index):
        return _index(scope, expressions.check(scope, node.base), node)
    if node.name.text in type_references.ATTRIBUTE_KINDS:
        return attributes.retrieved(scope, node, None)
    return field(scope, expressions.check(scope, node.base), node.name, node)


def enumeration_for(hint: t.Type | None) -> t.Type | None:
    while hint and hint.shape.default_alternative:
        hint = hint.fields[hint.shape.default_alternative].type
    return hint if hint and hint.kind == "enumerated" else None


def _label(scope: Scope, node: s.Node, hint: t.Type | None) -> c.Expression | None:
    """Clause 8.2.3.1: where an enumerated type is expected, its labels come before other names."""
    of = enumeration_for(hint)
    if isinstance(node, s.Field) and isinstance(node.base, s.Name):
        prefix = node.base.text
        if of and of.root.symbol and prefix == of.root.symbol.module.written_name:
            if node.name.text in of.root.symbol.module.symbols:
                return None
        else:
            named = names.find(scope, node.base)
            of = named.type if named and named.kind == "type" else None
        name = node.name
    elif isinstance(node, s.Name):
        name = node
    else:
        return None
    if of is None or name.text not in of.shape.labels:
        return None
    if name is node and _hides_label(scope, name, of):
        return None
    scope.module.uses.append((name, (of, name.text)))
    if name.text in of.shape.label_numbers:
        return build.mechanism(node, of, "NumberedLabel", name.text)
    return build.constant(node, name.text, of.root)


def _hides_label(scope: Scope, name: s.Name, of: t.Type) -> bool:
    """Whether the user has a value of a library's type that is named like this label of it."""
    if not of.root.symbol or not scope.module.hides(of.root.symbol.module):
        return False
    local = scope.find_local(name.text)
    for each in [local] if local else imported(scope.module).get(name.text, ()):
        # In its own initial value, the name still stands for the label.
        if each.module.is_library or each is scope.owner or each.stage == "declaring":
            continue
        if definitions.declare(each).type.shape is of.shape and labels.is_like_label(each):
            return True
    return False


def is_users_label(scope: Scope, node: s.Node, found: c.Expression, of: t.Type) -> bool:
    """Whether a name that was found in a library is also a label of this type of the user's."""
    enumeration = enumeration_for(of)
    home = enumeration.root.symbol if enumeration else None
    symbol = getattr(found, "symbol", None) or getattr(found, "routine", None)
    if not (enumeration and home and symbol and isinstance(node, s.Name)):
        return False
    return node.text in enumeration.shape.labels and home.module.hides(symbol.module)


def _read(scope: Scope, node: s.Node, symbol: Symbol) -> c.Expression:
    if symbol.kind in ("type", "signature"):
        raise Refusal(node, f"expected a value, but found {symbol}")
    if symbol.kind in ROUTINES:
        raise Refusal(node, f"{symbol} is called with parentheses: {symbol.name}(...)")
    if symbol.kind == "external const":
        message = f"not supported: the value of {symbol}"
        scope.require_titan(Difference.EXTERNAL_CONSTANT, node, message)
        return build.primitive(node, symbol.type, "refuse", message)
    if symbol.parameters:
        return calls.instance(scope, node, symbol, [])
    found = build.read(node, symbol)
    if symbol.kind == "const" and (value := definitions.define(symbol).value):
        found.constant = value.constant
        if isinstance(value, c.Primitive) and value.name == "unsupported":
            raise Unsupported(node, value.arguments[0].constant)
    return found


def field(scope: Scope, base: c.Expression, name: s.Name, at: Span) -> c.Expression:
    of = base.type
    if of.kind == "map" and name.text in ("from", "to"):
        which = "map_keys" if name.text == "from" else "map_values"
        return build.primitive(at, type_references.map_side(of, name.text), which, base)
    if (default := of.shape.default_alternative) and name.text not in of.fields:
        inner = of.fields[default].type
        if inner.fields:
            chosen = c.Field(base.start, base.end, inner, base, default)
            return field(scope, build.as_template(chosen, base.is_template), name, at)
    member = type_references.member_of(scope, of, name, base)
    found = c.Field(at.start, at.end, member.type, base, name.text)
    if isinstance(base.constant, dict):
        found.constant = base.constant.get(name.text, c.UNKNOWN)
    return build.as_template(found, base.is_template)


def _index(scope: Scope, base: c.Expression, node: s.Index) -> c.Expression:
    base = coercion.through_default(base)
    if base.type.kind == "map":
        key = coercion.value(scope, node.index, base.type.shape.key, "the key")
        return c.Element(node.start, node.end, base.type.element, base, key)
    if isinstance(node.index, s.NotUsed):
        raise Refusal(node, "[-] names the element of a type; a value needs an index")
    index = coercion.operand(scope, node.index, t.INTEGER)
    if index.type.kind not in ("array", "record of"):
        return element(scope, base, coercion.convert(scope, index, t.INTEGER, "the index"), node)
    # Clause 6.2.3: a list of a fixed number of integers stands for as many indices.
    count = subtypes.fixed_length(index.type)
    if count is None or index.type.element.kind != "integer":
        raise Refusal(
            index, "a list that is used as an index must be of a fixed number of integers"
        )
    if count > DEEPEST_NESTING:
        raise Refusal(index, f"an element with {count} indices is {TOO_DEEP}")
    if count > 1:
        # It is evaluated again for each of its elements.
        determinism.require_always(scope, index, "a list that is used as an index")
    for position in range(count):
        at = build.constant(index, position + index.type.shape.first_index, t.INTEGER)
        base = element(scope, base, element(scope, index, at, index), node)
    return base


def element(scope: Scope, base: c.Expression, index: c.Expression, at: Span) -> c.Expression:
    of = base.type
    if of.kind not in t.LISTS | t.STRINGS:
        raise Refusal(at, f"{scope.text(base)} is {of}, which has no elements")
    position = check_index(index, of)
    found = c.Element(at.start, at.end, of.element if of.kind in t.LISTS else of.root, base, index)
    if isinstance(base.constant, list) and position is not None and position < len(base.constant):
        found.constant = base.constant[position]
    return build.as_template(found, base.is_template)


def check_index(index: c.Expression, of: t.Type) -> int | None:
    """The position that a constant index stands for."""
    if index.constant is c.UNKNOWN:
        return None
    first, size = of.shape.first_index, of.shape.size
    if index.constant < first:
        raise Refusal(index, f"the index {index.constant} is below the first one, {first}")
    if size is not None and index.constant >= first + size:
        raise Refusal(
            index, f"the index {index.constant} is beyond the last one, {first + size - 1}"
        )
    return int(index.constant - first)


def root_of(found: c.Expression) -> c.Expression:
    while not isinstance(found, c.Read) and isinstance(found, c.Field | c.Element):
        found = found.base
    return found


def variable_of(found: c.Expression) -> Symbol:
    """The variable that something which can be assigned is a part of."""
    root = root_of(found)
    assert isinstance(root, c.Read)
    return root.symbol


def path_of(found: c.Expression) -> list[c.Expression]:
    """The field names and indices that lead from the root to a part."""
    if isinstance(found, c.Field):
        return [*path_of(found.base), build.constant(found, found.name)]
    return [*path_of(found.base), found.index] if isinstance(found, c.Element) else []


def variable(scope: Scope, node: s.Node, purpose: str = "assigned") -> c.Expression:
    """A variable or a part of one, that may be changed."""
    found = expressions.check(scope, node)
    if isinstance(node, s.Typed):
        # What is stored must fit the variable's own type, whichever is written before it.
        return variable(scope, node.value, purpose)
    root, written = root_of(found), node
    while isinstance(written, s.Field | s.Index):
        written = written.base
    if not isinstance(root, c.Read) or not isinstance(written, s.Name):
        raise Refusal(node, f"only a variable can be {purpose}, and {scope.text(node)} is none")
    symbol = root.symbol
    in_template = symbol.enclosing and symbol.enclosing.kind == "template"
    if symbol.kind not in ("var", "parameter") or in_template:
        raise Refusal(node, f"{symbol} cannot be {purpose}: only a variable can")
    symbol.is_assigned = True
    return found


def probe(found: c.Expression) -> c.Expression:
    """The same reference, but unbound and no error where the way to it is closed."""
    root = root_of(found)
    if root is found:
        return found
    path = build.listed(found, path_of(found))
    probed = build.primitive(found, found.type, "probed", root, root.type, path)
    return build.as_template(probed, found.is_template)
