"""When a value of one type may stand for a value of another (clause 6.3)."""

from pyttcn.dsl.checker.rules import editions
from pyttcn.dsl.checker.types import interfaces, type_references
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.modules.libraries import hidden
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol

_Assumed = dict[tuple[t.Shape, t.Shape], bool]
"""The answer for each pair that was met; true for one that is still being looked at."""


def is_compatible(source: t.Type, target: t.Type, assumed: _Assumed | None = None) -> bool:
    """Whether some value of the source may be one of the target."""
    pair = (source.shape, target.shape)
    if pair[0] is pair[1] or t.FAULTY in (source, target) or target is t.OPEN:
        return True
    if pair[0].unsupported or pair[1].unsupported:
        return True
    if source is t.NULL:
        return may_be_null(target)
    assumed = {} if assumed is None else assumed
    if pair not in assumed:
        assumed[pair] = True
        assumed[pair] = _agree(source, target, assumed)
    return assumed[pair]


def _agree(source: t.Type, target: t.Type, assumed: _Assumed) -> bool:
    if _families_agree(source, target) and _shapes_agree(source, target, assumed):
        return True
    # Clause 6.3.2.4: a union stands for its @default alternative, and the other way round.
    if (inner := default_of(target)) and is_compatible(source, inner, assumed):
        return True
    inner = default_of(source)
    return inner is not None and is_compatible(inner, target, assumed)


def default_of(of: t.Type) -> t.Type | None:
    name = of.shape.default_alternative
    return of.fields[name].type if name else None


def is_direct(source: t.Type, target: t.Type) -> bool:
    """Whether they are compatible with no step into a @default alternative of either."""
    if source.shape is target.shape:
        return True
    return _families_agree(source, target) and _shapes_agree(source, target, {})


def holds_by_default(outer: t.Type, of: t.Type) -> bool:
    """Whether a @default alternative of the union, at any depth, takes the type as it is."""
    inner = default_of(outer)
    return inner is not None and (is_direct(of, inner) or holds_by_default(inner, of))


def may_be_null(of: t.Type) -> bool:
    if of.kind in t.REFERENCES or of.name == "address" or of.name.endswith(".address"):
        return True
    return of.parent is not None and may_be_null(of.parent)


def _families_agree(source: t.Type, target: t.Type) -> bool:
    kinds = {source.kind, target.kind}
    return len(kinds) == 1 or kinds == t.TEXTS or kinds == {"record of", "array"}


def _shapes_agree(source: t.Type, target: t.Type, assumed: _Assumed) -> bool:
    kind, ours, theirs = target.kind, source.shape, target.shape
    if kind in t.LISTS:
        same_size = None in (ours.size, theirs.size) or ours.size == theirs.size
        return same_size and is_compatible(source.element, target.element, assumed)
    if kind == "map":
        return is_compatible(ours.key, theirs.key, assumed) and is_compatible(
            source.element, target.element, assumed
        )
    if kind in ("record", "set"):
        return len(ours.fields) == len(theirs.fields) and all(
            mine.optional == other.optional and is_compatible(mine.type, other.type, assumed)
            for mine, other in zip(ours.fields.values(), theirs.fields.values(), strict=True)
        )
    if kind in t.CHOICES:
        type_references.complete_anytype(source)
        type_references.complete_anytype(target)
        shared = [
            (e.type, theirs.fields[n].type) for n, e in ours.fields.items() if n in theirs.fields
        ]
        fits = kind == "anytype" or all(is_compatible(*each, assumed) for each in shared)
        return bool(shared) and fits
    if kind == "component":
        return ours.is_open or theirs.is_open or missing_definition(source, target) is None
    if kind == "behaviour":
        return _same_header(ours.routine, theirs.routine) and _runs_as(ours.routine, theirs.routine)
    if kind == "enumerated":
        return bool(ours.labels.items() & theirs.labels.items()) and not _is_before_2017(target)
    return kind not in ("port", "signature") or ours.is_open


def _is_before_2017(of: t.Type) -> bool:
    """Until then, an enumerated type was compatible only with its synonyms."""
    return of.root.symbol is not None and editions.is_before(of.root.symbol.module, 2017)


def missing_definition(source: t.Type, target: t.Type) -> Symbol | None:
    """Clause 6.3.3: a definition of the target component type that the source lacks."""
    if source.shape is target.shape:
        return None
    offered = source.shape.members
    for key, wanted in target.shape.members.items():
        is_hidden = wanted.module.is_library and hidden(wanted.name) in offered
        name = hidden(wanted.name) if is_hidden else key
        if offered.get(name) is wanted:
            continue
        mine = interfaces.members_of(source).get(name)
        if not mine or not _same_definition(mine, interfaces.members_of(target)[key]):
            return wanted
    return None


def _same_definition(one: Symbol, other: Symbol) -> bool:
    return (
        (one.kind, one.is_template) == (other.kind, other.is_template)
        and is_same(one.type, other.type)
        and (one.kind == "var" or _initial_text(one) == _initial_text(other))
    )


def _initial_text(symbol: Symbol) -> str:
    for declarator in getattr(symbol.node, "declarators", ()):
        if declarator.name is symbol.name_node and (value := declarator.value):
            return "".join(symbol.module.source.text[value.start : value.end].split())
    return ""


def is_same(one: t.Type, other: t.Type) -> bool:
    """Strong typing. Arrays and lists that have no name are the same when they are alike."""
    one, other = one.nominal, other.nominal
    if one is other or t.FAULTY in (one, other):
        return True
    return (
        one.kind == other.kind
        and one.kind in t.LISTS
        and not (one.is_named or other.is_named)
        and (one.shape.size, one.shape.first_index) == (other.shape.size, other.shape.first_index)
        and is_same(one.element, other.element)
    )


def is_synonym(one: t.Type, other: t.Type) -> bool:
    """Clause 6.4: the same but for names."""
    return is_same(_unaliased(one), _unaliased(other))


def is_alike(one: t.Type, other: t.Type) -> bool:
    """Titan's sameness: it ignores subtypes, and has one type for all lists of a basic type."""
    if one.kind == other.kind and one.kind in ("record of", "set of"):
        element = one.element.root
        if element is other.element.root and element is t.BASIC.get(element.kind):
            return True
    if one.kind == other.kind == "component":
        return missing_definition(one, other) is None
    may_be_synonym = one.kind in t.LISTS or t.FAULTY.shape in (one.shape, other.shape)
    return one.shape is other.shape or (may_be_synonym and is_synonym(one, other))


def _unaliased(of: t.Type) -> t.Type:
    of = of.nominal
    return _unaliased(of.parent) if of.parent and not of.find_constraints else of


def _same_header(one: Symbol, other: Symbol) -> bool:
    is_equal = (
        is_alike if other.module.dialect.follows(Difference.INOUT_OF_ANOTHER_TYPE) else is_synonym
    )
    pairs = [(one, other), *zip(one.parameters, other.parameters, strict=False)]
    return (
        one.kind == other.kind
        and len(one.parameters) == len(other.parameters)
        and all(
            (a.direction, a.is_template, a.restriction, a.is_deferred)
            == (b.direction, b.is_template, b.restriction, b.is_deferred)
            and is_equal(a.type, b.type)
            for a, b in pairs
        )
    )


def _runs_as(source: Symbol, target: Symbol) -> bool:
    """Whether the source can run wherever the target can. For `self`, the conversion decides."""
    if target.runs_on_self or source.runs_on_self:
        return target.runs_on_self
    if source.runs_on and target.runs_on:
        return missing_definition(target.runs_on, source.runs_on) is None
    return source.runs_on is None


def same_layout(source: t.Type, target: t.Type) -> bool:
    """Whether the data of a compatible source is right for the target as it is, inside."""
    if source.shape is target.shape or source is t.NULL or target is t.OPEN:
        return True
    if source.kind in t.LISTS and target.kind in t.LISTS:
        return target.element in source.element.lineage()
    if target.kind == "universal charstring":
        return source.kind in t.TEXTS
    return source.kind == target.kind and source.kind in t.REFERENCES
