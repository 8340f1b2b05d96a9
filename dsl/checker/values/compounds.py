"""Values and templates in braces (clauses 6.2 and 15.5)."""

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.matching import mechanisms
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, counted
from pyttcn.dsl.checker.types import coercion, type_references
from pyttcn.dsl.checker.values import references
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import nodes as s


def check(scope: Scope, node: s.Compound, of: t.Type) -> c.Expression:
    scope.module.compounds.append((node, of))
    if default := of.shape.default_alternative:
        named = node.entries[0].field if node.entries else None
        inner = of.fields[default].type
        if not (named and named.text in of.fields) and (inner.fields or inner.kind in t.LISTS):
            return check(scope, node, inner)
    if of.kind in t.RECORDS:
        return _record(scope, node, of)
    if of.kind in t.CHOICES:
        return _choice(scope, node, of)
    if of.kind in t.LISTS or of.kind == "map":
        return _list(scope, node, of)
    raise Refusal(node, f"expected {of}, which is not written in braces")


def modified(scope: Scope, base: c.Expression, node: s.Node) -> c.Expression:
    """Clause 15.5."""
    inner = scope.nested()
    inner.implicit_omit = False
    patch = coercion.template(inner, node, base.type)
    if base.type.kind in t.RECORDS and isinstance(patch, c.Read | c.Call | c.Field | c.Element):
        return build.mechanism(node, base.type, "overlaid", base, patch, base.type)
    return build.as_template(laid_over(build.as_template(base), patch, scope.implicit_omit))


def laid_over(base: c.Expression, patch: c.Expression, omits: bool = False) -> c.Expression:
    """What the base becomes when the patch is assigned to it."""
    if not coercion.has_holes(patch):
        return patch
    found: c.Expression = c.Patched(patch.start, patch.end, base.type, base, patch, omits)
    home = base.type.symbol.module if base.type.symbol else None
    is_unchecked = home and home.dialect.follows(Difference.UNCHECKED_SUBTYPE)
    if base.type.is_constrained and not is_unchecked:
        found.is_template = base.is_template
        found = build.primitive(patch, base.type, "checked_outside", found, base.type)
    return build.as_template(found, base.is_template)


def _merged(entries: list[s.Entry]) -> list[s.Entry]:
    """Join `a.b := 1, a.c := 2` into `a := { b := 1, c := 2 }`."""
    merged: list[s.Entry] = []
    by_name: dict[str, int] = {}
    for entry in entries:
        at = (
            by_name.setdefault(entry.field.text, len(merged))
            if entry.field and entry.is_path
            else -1
        )
        if 0 <= at < len(merged):
            earlier, later = merged[at].value, entry.value
            assert isinstance(earlier, s.Compound) and isinstance(later, s.Compound)
            both = s.Compound(earlier.start, later.end, earlier.entries + later.entries)
            merged[at] = s.Entry(entry.start, entry.end, both, entry.field)
        else:
            merged.append(entry)
    return merged


def _record(scope: Scope, node: s.Compound, of: t.Type) -> c.Expression:
    entries = _merged(node.entries)
    others = bool(entries) and isinstance(entries[-1].value, s.Others)
    given: dict[str, c.Expression] = {}
    mentioned: set[str] = set()
    order = list(of.fields)
    by_position = True
    for position, entry in enumerate(entries[:-1] if others else entries):
        by_position = by_position and entry.field is None
        if entry.index:
            raise Refusal(entry, f"{of} has fields, not indices")
        if entry.field:
            name, member = entry.field.text, type_references.member_of(scope, of, entry.field)
        elif not by_position:
            raise Refusal(entry, "after a field that is given by name, the rest need names too")
        elif position < len(order):
            name, member = order[position], of.fields[order[position]]
        else:
            raise Refusal(entry, f"{of} has only {counted(len(order), 'field')}")
        if name in mentioned:
            raise Refusal(entry, f"the field {name} is given twice")
        mentioned.add(name)
        if not isinstance(entry.value, s.NotUsed):
            inner = scope
            if name in scope.omitting_fields:
                inner = scope.nested()
                inner.implicit_omit = True
            given[name] = _part(inner, entry.value, member, f"the field {name}")
    if (scope.implicit_omit or scope.omitting_fields) and not others:
        for name, member in of.fields.items():
            omits = scope.implicit_omit or name in scope.omitting_fields
            if omits and member.optional and name not in given:
                given[name] = build.mechanism(node, member.type, "OMIT")
    return _fields(node, of, given, others and len(given) < len(of.fields))


def _part(scope: Scope, node: s.Node, member: t.Member, what: str) -> c.Expression:
    if member.type is t.FAULTY:
        raise Refusal(node)
    found = coercion.template(scope, node, member.type, what)
    if not member.optional:
        if build.is_primitive(found, "OMIT"):
            raise Refusal(node, f"{what} is not optional, so it cannot be omitted")
        if build.is_primitive(found, "ANY_OR_NONE", "IfPresent"):
            scope.dialect(node, f"{scope.text(node)} for a field that is not optional")
        if isinstance(found, c.Field):
            found.may_be_omit = False
    return found


def _fields(node: s.Node, of: t.Type, given: dict[str, c.Expression], others: bool) -> c.Expression:
    found = c.Fields(node.start, node.end, of, list(given), list(given.values()), others)
    present = {name: e for name, e in given.items() if not build.is_primitive(e, "OMIT")}
    found.is_template = others or any(each.is_template for each in present.values())
    whole = not others and (of.kind in t.CHOICES or len(given) == len(of.fields))
    if whole and all(each.constant is not c.UNKNOWN for each in present.values()):
        found.constant = {name: each.constant for name, each in present.items()}
    return found


def _choice(scope: Scope, node: s.Compound, of: t.Type) -> c.Expression:
    entries = _merged(node.entries)
    if len(entries) != 1 or entries[0].field is None:
        raise Refusal(node, f"{of} takes exactly one alternative, written as {{ name := value }}")
    name = entries[0].field
    member = type_references.member_of(scope, of, name)
    part = _part(scope, entries[0].value, member, f"the alternative {name.text}")
    return _fields(node, of, {name.text: part}, False)


def _list(scope: Scope, node: s.Compound, of: t.Type) -> c.Expression:
    indices: list[c.Expression] = []
    values: list[c.Expression] = []
    seen = set()
    positions = 0
    for count, entry in enumerate(node.entries):
        if entry.field:
            raise Refusal(entry, f"{of} has elements, so there is no field {entry.field.text}")
        if entry.index:
            index = _index(scope, entry.index, of)
        elif of.kind == "map" or positions < count:
            raise Refusal(entry, "this element needs its index, as in [index] := value")
        else:
            index = build.constant(entry, of.shape.first_index + positions, t.INTEGER)
            positions += 1
        if isinstance(index.constant, int | str):
            if index.constant in seen:
                raise Refusal(entry, f"the element [{index.constant}] is given twice")
            seen.add(index.constant)
        if not isinstance(entry.value, s.NotUsed):
            indices.append(index)
            values.append(mechanisms.list_item(scope, entry.value, of))
    length = positions if positions == len(node.entries) else None
    is_template = any(each.is_template for each in values)
    if length is not None and of.shape.size is not None:
        length = _array_length(node, of, length, values)
    found = c.Elements(node.start, node.end, of, indices, values, length)
    if any(build.is_primitive(each, "all_from") for each in values) and coercion.has_holes(found):
        raise Refusal(node, "not supported: 'all from' in a list that leaves a part as it was")
    if length == len(values) and all(each.constant is not c.UNKNOWN for each in values):
        found.constant = {} if of.kind == "map" else [each.constant for each in values]
    return build.as_template(found, is_template)


def _array_length(node: s.Node, of: t.Type, given: int, values: list[c.Expression]) -> int:
    size = of.shape.size or 0
    of_open_length = ("Permutation", "ANY_OR_NONE", "Length", "all_from")
    if any(build.is_primitive(each, *of_open_length) for each in values):
        return given
    if given > size:
        raise Refusal(node, f"{of} has {counted(size, 'element')}, but {given} are given")
    return size


def _index(scope: Scope, node: s.Node, of: t.Type) -> c.Expression:
    if of.kind == "map":
        return coercion.value(scope, node, of.shape.key, "the key")
    index = coercion.value(scope, node, t.INTEGER, "the index")
    references.check_index(index, of)
    return index
