"""Attributes: whom they apply to, and which win (clause 27)."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.resolution import definitions, names
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, also_lifted
from pyttcn.dsl.checker.types import coercion, type_references
from pyttcn.dsl.checker.values import expressions
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Module, Symbol
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.suggestions import did_you_mean

_Path = tuple[str, ...]
"""Field names, with "-" for an element."""
_SINGLE = ("display", "optional")
_UNHEEDED = ("display", "extension", "erroneous")
"""Titan does not look for the fields that these name."""
_LOOSE = Difference.LOOSE_ATTRIBUTES


class _Layer(NamedTuple):
    """The attributes of one with statement that bear on an element."""

    attributes: list[d.Attribute]
    is_direct: bool


def _path(target: s.Node) -> _Path | None:
    if not isinstance(target, s.FieldPath):
        return None
    return tuple(step.text if isinstance(step, s.Name) else "-" for step in target.steps)


def _aimed(written: Sequence[d.Attribute], path: _Path) -> list[d.Attribute]:
    return [a for a in written if (path in map(_path, a.targets) if path else not a.targets)]


def _aimed_from_outside(
    written: Sequence[d.Attribute], symbol: Symbol, path: _Path
) -> list[d.Attribute]:
    def selects(target: s.Node) -> bool:
        if isinstance(target, d.AllOfKind):
            names_ = (
                [symbol.name] if target.kind != "group" else [g.name.text for g in symbol.groups]
            )
            excepted = {each.text for each in target.exceptions}
            is_of_kind = target.kind in (symbol.kind, "group")
            return not path and is_of_kind and bool(set(names_) - excepted)
        groups = [(group.name.text,) for group in symbol.groups if not path]
        return _path(target) in [(symbol.name, *path), *groups]

    return [each for each in written if any(map(selects, each.targets))]


def _around(symbol: Symbol) -> list[Sequence[d.Attribute]]:
    """The with statements of the scopes around a definition, from the inside out."""
    if symbol.enclosing:
        return [symbol.enclosing.attributes, *_around(symbol.enclosing)]
    return [*(g.attributes for g in reversed(symbol.groups)), symbol.module.syntax.attributes]


def applying(symbol: Symbol, kind: str) -> list[d.Attribute]:
    """Every attribute of a kind on a definition or around it, from the outside in."""
    found = _aimed(symbol.attributes, ())
    for written in _around(symbol):
        inherited = [each for each in _aimed(written, ()) if each.modifier != "@local"]
        found = [*inherited, *_aimed_from_outside(written, symbol, ()), *found]
    return [each for each in found if each.kind == kind]


def _layers(
    symbol: Symbol | None, of: t.Type | None, path: _Path, seen_from: Module | None
) -> list[_Layer]:
    """Clause 27.1.2, from the strongest down. `of` is the type that the element refers to."""
    direct: list[list[d.Attribute]] = []
    outer: list[list[d.Attribute]] = []
    around = _around(symbol) if symbol else []
    if symbol and seen_from and symbol in seen_from.import_of:
        around.append(seen_from.import_of[symbol].attributes)
    for length in range(len(path), -1, -1) if symbol else ():
        assert symbol
        aimed = [_aimed(symbol.attributes, path[:length])]
        aimed += [_aimed_from_outside(each, symbol, path[:length]) for each in around]
        (direct if length == len(path) else outer).extend(aimed)
    outer += [_aimed(each, ()) for each in around]
    overriding = [[a for a in each if a.modifier == "override"] for each in reversed(outer)]
    plain = [[a for a in each if a.modifier is None] for each in outer]
    return [
        *(_Layer(each, True) for each in direct),
        *(_Layer(each, False) for each in overriding),
        *_inherited(of, path, seen_from),
        *(_Layer(each, False) for each in plain),
    ]


def _inherited(of: t.Type | None, path: _Path, seen_from: Module | None) -> list[_Layer]:
    """What an element takes over from the named type that it refers to."""
    while of and not of.is_named:
        if of.parent is None and path:
            member = of.fields.get(path[0])
            of, path = member.type if member else getattr(of.shape, "element", None), path[1:]
        else:
            of = of.parent
    if of is None or of.symbol is None:
        return []
    layers = _of_type(of, path, seen_from)
    if path:
        return layers
    return [
        _Layer([a for a in each.attributes if a.modifier != "@local"], False) for each in layers
    ]


def _of_type(of: t.Type, path: _Path, seen_from: Module | None) -> list[_Layer]:
    below = of.parent or t.Type(of.shape, of.name)
    return _layers(of.symbol, below, path, seen_from)


def _of_symbol(symbol: Symbol, path: _Path, seen_from: Module | None = None) -> list[_Layer]:
    if symbol.kind in ("type", "signature"):
        return _of_type(symbol.type, path, seen_from)
    return _layers(symbol, symbol.type, path, seen_from)


def _winning(layers: list[_Layer], kind: str) -> list[d.Attribute]:
    return next(filter(None, ([a for a in e.attributes if a.kind == kind] for e in layers)), [])


def texts(symbol: Symbol, kind: str) -> list[str]:
    return [each.text for each in _winning(_layers(symbol, None, (), None), kind)]


def omitting_fields(symbol: Symbol) -> frozenset[str]:
    written = (a for a in symbol.attributes if (a.kind, a.text) == ("optional", "implicit omit"))
    return frozenset(path[0] for each in written for path in map(_path, each.targets) if path)


def _variants(layers: list[_Layer], encoding: str | None) -> list[str]:
    """Clause 27.1.2.1: a variant lasts only as long as the encoding that it refines."""
    encodings = [each.text for each in _winning(layers, "encode")]
    for index, layer in enumerate(layers):
        theirs = [each.text for each in _winning(layers[index:], "encode")]
        if theirs and not set(theirs) & set(encodings):
            break
        found = [
            each.text
            for each in layer.attributes
            if each.kind == "variant"
            and (encoding in each.encodings if each.encodings else encoding in (None, *theirs))
        ]
        if found:
            return found
    return []


def _element(scope: Scope, node: s.Node) -> list[_Layer]:
    path: list[str] = []
    while not (symbol := names.find(scope, node)) and isinstance(node, s.Field | s.Index):
        path.insert(0, node.name.text if isinstance(node, s.Field) else "-")
        node = node.base
    return _of_symbol(symbol, tuple(path), scope.module) if symbol else []


def encodings_at(scope: Scope, node: s.Node) -> list[str]:
    return [each.text for each in _winning(_element(scope, node), "encode")]


def retrieved(scope: Scope, node: s.Field, argument: s.Node | None) -> c.Expression:
    """Clause 27.8."""
    if not type_references.find_type(scope, node.base) and not names.find(scope, node.base):
        expressions.check(scope, node.base)
    kind, layers = node.name.text, _element(scope, node.base)
    found = [each.text for each in _winning(layers, kind)]
    if kind in _SINGLE:
        return build.constant(node, found[0] if found else "", t.UNIVERSAL)
    if kind != "variant":
        return build.constant(node, found, t.TEXT_LIST)
    if argument is None:
        return build.constant(node, _variants(layers, None), t.TEXT_LIST)
    by_encoding = {each: _variants(layers, each) for each in encodings_at(scope, node.base)}
    encoding = coercion.value(scope, argument, t.UNIVERSAL, "the encoding")
    if encoding.constant not in (c.UNKNOWN, *by_encoding):
        raise Refusal(
            argument, f"{scope.text(node.base)} has no encode attribute {scope.text(argument)}"
        )
    return build.primitive(
        node, t.TEXT_LIST, "variants_for", build.constant(node, by_encoding), encoding
    )


def with_own_encoding(symbol: Symbol) -> t.Type:
    """The type of a value or template, carrying the encoding attributes given with it."""
    own = [a for a in _aimed(symbol.attributes, ()) if a.kind in ("encode", "variant")]
    if not own:
        return symbol.type
    derived = symbol.type.derive(symbol.type.name)
    derived.attributes = tuple(own)
    return derived


def with_encoding_around(symbol: Symbol, of: t.Type) -> t.Type:
    """A value or template whose type has no encoding has that of its group or module (27.1.2)."""
    if not symbol.module.mentions_encode or _encodings(of):
        return of
    around = _winning(_layers(symbol, None, (), None), "encode")
    if not around:
        return of
    derived = of.derive(of.name)
    derived.attributes = tuple(around)
    return derived


def attach_to_fields(scope: Scope, of: t.Type, written: Sequence[d.Attribute]) -> None:
    """Give each field that has encoding attributes a type of its own, for codecs to read."""
    for attribute in written if of.parent is None else ():
        for path in filter(None, map(_path, attribute.targets)):
            if attribute.kind in ("encode", "variant"):
                _attach(scope, of, path, attribute)


def _attach(scope: Scope, holder: t.Type, path: _Path, attribute: d.Attribute) -> None:
    step = path[0]
    if step not in holder.fields and not (step == "-" and hasattr(holder.shape, "element")):
        return
    inner = holder.element if step == "-" else holder.fields[step].type
    is_nested = inner.symbol is holder.symbol and not inner.is_named
    if path[1:]:
        if is_nested and inner.parent is None:
            _attach(scope, inner, path[1:], attribute)
        return
    if not is_nested:
        inner = inner.derive(f"{holder.name}[-]" if step == "-" else f"{holder.name}.{step}")
        inner.symbol = holder.symbol
        scope.module.types.append(inner)
        if inner.symbol:
            inner.symbol.types.append(inner)
        if step == "-":
            holder.shape.element = inner
        else:
            holder.fields[step] = holder.fields[step]._replace(type=inner)
    inner.attributes += (attribute,)


def for_codecs(of: t.Type) -> tuple[list[str], list[str], list[str]]:
    """A type's encodings, and all its variants and extensions from the outside in."""
    variants: list[str] = []
    extensions: list[str] = []
    for each in reversed(list(of.lineage())):
        own = _own(each)
        variants += [a.text for a in own if a.kind == "variant" and a.text not in variants]
        extensions += [a.text for a in own if a.kind == "extension"]
    encodings = _encodings(of)
    is_bare = of.symbol and of.symbol.module.dialect.follows(Difference.JSON_WITHOUT_WRAPPER)
    if is_bare and of.is_named and encodings == ["JSON"] and "noType" not in variants:
        variants.append("noType")
    return encodings, variants, extensions


def own_variants(of: t.Type) -> tuple[str, ...]:
    return tuple(each.text for each in _own(of) if each.kind == "variant")


def variant_encodings(of: t.Type) -> dict[str, tuple[str, ...]]:
    """For each variant that is written only for certain encodings, those."""
    written = [a for each in of.lineage() for a in _own(each) if a.kind == "variant"]
    for_all = {each.text for each in written if not each.encodings}
    found: dict[str, tuple[str, ...]] = {}
    for each in written:
        if each.text not in for_all:
            found[each.text] = (*found.get(each.text, ()), *each.encodings)
    return found


def _own(of: t.Type) -> list[d.Attribute]:
    if not of.symbol or not (of.is_named or of.parent is None):
        return list(of.attributes)
    around = [*applying(of.symbol, "variant"), *applying(of.symbol, "extension")]
    return [*(e for e in around if of.is_named or e not in of.symbol.attributes), *of.attributes]


def _encodings(of: t.Type) -> list[str]:
    if own := [each.text for each in of.attributes if each.kind == "encode"]:
        return own
    if of.symbol and (of.is_named or of.parent is None):
        return [e.text for e in _winning(_of_symbol(definitions.declare(of.symbol), ()), "encode")]
    inherited = _encodings(of.parent) if of.parent else []
    return inherited or (_encodings(of.symbol.type) if of.symbol else [])


# ---- What a with statement may say (clauses 27.2 to 27.7)


def check_statement(scope: Scope, written: Sequence[d.Attribute], symbols: list[Symbol]) -> None:
    """The with statement of one definition."""
    _check_form(scope, written)
    for symbol in symbols if written else ():
        for attribute in written:
            with scope.recovering():
                for target in attribute.targets:
                    try:
                        _check_target(scope, symbol, target, 0)
                    except Refusal as refused:
                        if attribute.kind not in _UNHEEDED or not refused.message:
                            raise
                        if not scope.follows(_LOOSE):
                            raise also_lifted(refused) from None
                if attribute.kind == "optional" and symbol.kind in ("type", "signature"):
                    _check_optional(scope, attribute, symbol)
                for path in _paths(attribute) if attribute.kind == "variant" else ():
                    if symbol.type is not t.FAULTY:
                        _check_variant(scope, attribute, _of_symbol(symbol, path))


def check_scope_statement(
    scope: Scope, written: Sequence[d.Attribute], symbols: list[Symbol], groups: list[str]
) -> None:
    """The with statement of a module or a group, which holds these definitions and groups."""
    _check_form(scope, written)
    by_name = {each.name: each for each in symbols}
    for target in (each for attribute in written for each in attribute.targets):
        named = (
            target.exceptions if isinstance(target, d.AllOfKind) else list(target.children())[:1]
        )
        for name in named:
            text = getattr(name, "text", "[-]")
            with scope.recovering():
                if text not in by_name and text not in groups:
                    hint = did_you_mean(text, by_name)
                    raise Refusal(target, f"there is no definition {text} in here{hint}")
                if text in by_name and isinstance(target, s.FieldPath):
                    _check_target(scope, by_name[text], target, 1)


def check_erroneous(scope: Scope, symbol: Symbol) -> None:
    """Without --titan, `_check_form` refuses it."""
    for each in symbol.attributes:
        if each.kind == "erroneous" and scope.follows(Difference.UNSUPPORTED_UNTIL_REACHED):
            raise scope.not_supported(each, f"the erroneous attribute of {symbol.name}")


def _check_form(scope: Scope, written: Sequence[d.Attribute]) -> None:
    seen: dict[tuple[str, _Path | None], d.Attribute] = {}
    for attribute in written:
        kind = attribute.kind
        if attribute.encodings and kind != "variant":
            scope.report(attribute, f"only a variant belongs to an encoding, not {kind}")
        if kind == "optional" and attribute.text not in ("implicit omit", "explicit omit"):
            scope.report(attribute, 'optional is either "implicit omit" or "explicit omit"')
        if kind == "erroneous" and not scope.follows(Difference.UNSUPPORTED_UNTIL_REACHED):
            refused = scope.not_supported(attribute, "the erroneous attribute")
            scope.report(attribute, refused.message, refused.cure)
        for path in _paths(attribute):
            earlier = seen.setdefault((kind, path), attribute)
            if earlier is not attribute and kind in _SINGLE:
                scope.report_unless_titan(
                    Difference.LOOSE_ATTRIBUTES,
                    attribute,
                    f"there can be only one {kind} attribute",
                )
            elif earlier.modifier != attribute.modifier:
                scope.report_unless_titan(
                    Difference.LOOSE_ATTRIBUTES,
                    attribute,
                    f"all {kind} attributes here must have the same modifier",
                )


def _paths(attribute: d.Attribute) -> Iterator[_Path]:
    yield from filter(None, map(_path, attribute.targets)) if attribute.targets else [()]


def _check_target(scope: Scope, symbol: Symbol, target: s.Node, skipped: int) -> None:
    if not isinstance(target, s.FieldPath) or symbol.type is t.FAULTY:
        return
    of = symbol.type
    if of.kind in ("component", "nothing") or symbol.kind == "function":
        return
    for step in target.steps[skipped:]:
        if isinstance(step, s.Name) and of.kind == "enumerated" and step.text in of.shape.labels:
            return
        if isinstance(step, s.Name):
            of = type_references.member_of(scope, of, step).type
        elif hasattr(of.shape, "element"):
            of = of.element
        else:
            raise Refusal(step, f"{of} has no elements")


def _check_optional(scope: Scope, attribute: d.Attribute, symbol: Symbol) -> None:
    """Clause 27.7. On a data type it has no effect, and Titan lets it stand there."""
    if symbol.type.kind in ("port", "signature"):
        scope.require_titan(
            Difference.LOOSE_ATTRIBUTES,
            attribute,
            f"optional is for values and templates, not for {symbol}",
        )
    if symbol.type.kind != "component":
        scope.dialect(attribute, "an optional attribute on a type")


def _check_variant(scope: Scope, attribute: d.Attribute, layers: list[_Layer]) -> None:
    """Clause 27.5."""
    encodings = [each.text for each in _winning(layers, "encode")]
    if len(encodings) > 1 and not attribute.encodings:
        example = f'variant "{encodings[0]}"."{attribute.text}"'
        message = f"with several encodings, a variant names its own: {example}"
        if len(set(encodings)) > 1:
            scope.report(attribute, message)
        else:
            scope.report_unless_titan(_LOOSE, attribute, message)
    for each in attribute.encodings:
        if each not in encodings and not (attribute.targets and scope.follows(_LOOSE)):
            scope.report(attribute, f'there is no encode attribute "{each}" for this variant')
