"""Resolves what is written where a type is expected (clauses 6.2.1.1, 6.2.3.2 and 6.2.7)."""

from pyttcn.dsl.checker.cures import spelling
from pyttcn.dsl.checker.resolution import definitions, names
from pyttcn.dsl.checker.resolution.imports import imported
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, Span
from pyttcn.dsl.checker.rules import unsupported
from pyttcn.dsl.checker.values import folding
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.limits import DEEPEST_NESTING, TOO_DEEP

_LARGEST_ARRAY = 10_000_000
_NO_ANYTYPE_FIELD = ("default", "port", "timer", "signature", "behaviour", "anytype")


def resolve_type(scope: Scope, node: s.Node) -> t.Type:
    if found := find_type(scope, node):
        return found
    head = node
    while isinstance(head, s.Field | s.Index) and not names.find(scope, head):
        head = head.base
    if isinstance(head, s.Word):
        raise Refusal(node, f"expected a type, but found {scope.text(node)}")
    raise Refusal(node, f"expected a type, but found {names.resolve(scope, head, t.BASIC, 'type')}")


def find_type(scope: Scope, node: s.Node) -> t.Type | None:
    """The type that the node names, or None if it names something else."""
    if isinstance(node, s.Word):
        return _keyword_type(scope, node)
    if symbol := names.find(scope, node):
        return symbol.type if symbol.kind in ("type", "signature") else None
    if isinstance(node, s.Name) and node.text == "objid":
        scope.dialect(node, "'objid'")
        return t.BASIC["objid"]
    if isinstance(node, s.Field) and node.name.text not in ATTRIBUTE_KINDS:
        base = find_type(scope, node.base)
        return base if not base or base.shape.unsupported else _field_type(scope, base, node.name)
    if isinstance(node, s.Index) and (base := find_type(scope, node.base)):
        return _indexed_type(scope, base, node)
    return None


ATTRIBUTE_KINDS = ("encode", "variant", "display", "extension", "optional")


def _keyword_type(scope: Scope, word: s.Word) -> t.Type | None:
    if word.text == "anytype":
        return _anytype(scope)
    if word.text == "any":
        raise Refusal(word, "only a parameter of an external function can have the type any")
    if word.text != "address":
        return t.BASIC.get(word.text)
    if address := module_address(scope):
        return address
    raise Refusal(word, "address is not defined; define it like this: type charstring address")


def module_address(scope: Scope) -> t.Type | None:
    symbol = scope.module.symbols.get("address")
    symbol = symbol or next(iter(imported(scope.module).get("address", ())), None)
    return definitions.declare(symbol).type if symbol else None


def _anytype(scope: Scope) -> t.Type:
    """Clause 6.2.6. Its other alternatives are added as they are named: see `member_of`."""
    module = scope.module
    if module.anytype is None:
        module.anytype = t.Type(t.Shape("anytype"), "anytype")
        module.anytype.shape.home = module
        for name, basic in t.BASIC.items():
            if name not in _NO_ANYTYPE_FIELD:
                module.anytype.fields[name] = t.Member(basic)
    return module.anytype


def complete_anytype(of: t.Type) -> None:
    """Add every type that the anytype's module knows."""
    if of.kind != "anytype" or (module := of.shape.home) is None:
        return
    of.shape.home = None
    takes_functions = module.dialect.follows(Difference.LOOSE_TYPE_REFERENCES)
    known = [each for found in imported(module).values() for each in found[:1]]
    for symbol in [*known, *module.symbols.values()]:
        if symbol.kind == "type":
            its = definitions.declare(symbol).type
            is_function = its.kind == "behaviour" and takes_functions
            if its is not t.FAULTY and (is_function or its.kind not in _NO_ANYTYPE_FIELD[:-1]):
                of.fields[symbol.name] = t.Member(its)


def member_of(scope: Scope, of: t.Type, name: s.Name, base: Span | None = None) -> t.Member:
    complete_anytype(of)
    member = of.fields.get(name.text)
    if of is t.FAULTY:
        raise Refusal(name)
    if member is None:
        unsupported.require_supported(name, of)
        if of.kind not in t.RECORDS | t.CHOICES:
            raise Refusal(name, f"{of} has no fields, so there is no {name.text} in it")
        what = "alternative" if of.kind in t.CHOICES else "field"
        raise Refusal(
            name, f"{of} has no {what} {name.text}", lambda: spelling.field(scope, of, name, base)
        )
    scope.module.uses.append((name, (of, name.text)))
    if member.type is t.FAULTY:
        raise Refusal(name)
    return member


def _field_type(scope: Scope, base: t.Type, name: s.Name) -> t.Type:
    if base.kind == "port" and name.text == "address":
        if address := base.shape.port.address:
            return address
        raise Refusal(name, f"the port type {base} has no address type")
    if base.kind == "map" and name.text in ("from", "to"):
        return map_side(base, name.text)
    if name.text in base.shape.unfinished:
        raise Refusal(name, f"the type of {base}.{name.text} is defined by itself")
    if resolve := base.shape.pending.get(name.text):
        resolve()
    return member_of(scope, base, name).type


def map_side(of: t.Type, side: str) -> t.Type:
    return t.list_of(of.shape.key if side == "from" else of.element, "set of")


def _indexed_type(scope: Scope, base: t.Type, node: s.Index) -> t.Type:
    if base.shape.unsupported:
        return base
    if isinstance(node.index, s.NotUsed):
        if base.kind not in t.LISTS and base.kind != "map":
            raise Refusal(node, f"{base} has no elements, so [-] names nothing")
        if not hasattr(base.shape, "element"):
            raise Refusal(node, f"the element type of {base} is defined by itself")
        return base.element
    if base.kind in t.LISTS and scope.text(node.index) == "0" and hasattr(base.shape, "element"):
        message = f"an array has 1 to {_LARGEST_ARRAY:,} elements, not 0"
        scope.require_titan(Difference.LOOSE_TYPE_REFERENCES, node.index, message)
        return base.element
    sizes, inner = [node.index], node.base
    while isinstance(inner, s.Index) and not isinstance(inner.index, s.NotUsed):
        sizes.insert(0, inner.index)
        inner = inner.base
    return array_of(scope, resolve_type(scope, inner), sizes)


def array_of(scope: Scope, element: t.Type, dimensions: list[s.Node]) -> t.Type:
    if len(dimensions) > DEEPEST_NESTING:
        raise Refusal(dimensions[DEEPEST_NESTING], f"this array is {TOO_DEEP}")
    base, suffix = element, ""
    for dimension in reversed(dimensions):
        shape = t.Shape("array")
        shape.element = element
        shape.first_index, shape.size = _bounds(scope, dimension)
        last = shape.first_index + shape.size - 1
        suffix = (
            f"[{f'{shape.first_index} .. {last}' if shape.first_index else shape.size}]{suffix}"
        )
        element = t.Type(shape, f"{base}{suffix}")
    return element


def _bounds(scope: Scope, dimension: s.Node) -> tuple[int, int]:
    what = "the size of an array"
    if isinstance(dimension, s.Range):
        if dimension.low_excluded or dimension.high_excluded:
            raise Refusal(dimension, "the bounds of an array cannot be excluded with '!'")
        first = folding.integer(scope, dimension.low, what)
        size = folding.integer(scope, dimension.high, what) - first + 1
        if first < 0:
            scope.require_titan(
                Difference.NEGATIVE_ARRAY_INDEX,
                dimension,
                f"an array's indices cannot be negative, as {first} is",
            )
    else:
        first, size = 0, folding.integer(scope, dimension, what)
    if not 0 < size <= _LARGEST_ARRAY:
        raise Refusal(dimension, f"an array has 1 to {_LARGEST_ARRAY:,} elements, not {size}")
    return first, size


def component_type(scope: Scope, node: s.Node) -> t.Type:
    found = resolve_type(scope, node)
    if found.kind != "component":
        raise Refusal(node, f"expected a component type, but {found} is {a_kind(found)}")
    return found


def a_kind(of: t.Type) -> str:
    return f"{'an' if of.kind[0] in 'aeio' else 'a'} {of.kind} type"


def data_type(scope: Scope, node: s.Node, what: str) -> t.Type:
    """A type that messages may have: no port, timer or default is anywhere inside it."""
    found = resolve_type(scope, node)
    scope.module.deferred.append(lambda: require_data(node, found, what))
    return found


def require_data(at: Span, of: t.Type, what: str, *more: str) -> None:
    if inner := of.find("port", "timer", "default", *more):
        why = f"it is {a_kind(inner)}" if inner is of else f"it holds {a_kind(inner)}"
        raise Refusal(at, f"{what} cannot be of the type {of}: {why}")


def require_template_data(scope: Scope, at: Span, of: t.Type, what: str, *more: str) -> None:
    """Like `require_data`, where Titan allows a default."""
    try:
        require_data(at, of, what, *more)
    except Refusal as refused:
        if of.find("port", "timer", *more):
            raise
        scope.require_titan(Difference.TEMPLATE_OF_DEFAULT, at, refused.message)
