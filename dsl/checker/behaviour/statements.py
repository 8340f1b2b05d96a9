"""The basic statements (clause 19)."""

from pyttcn.dsl.checker import build
from pyttcn.dsl.checker.behaviour import alternatives, chains, selections
from pyttcn.dsl.checker.communication import components, connections, operations, ports
from pyttcn.dsl.checker.cures import foreign_statements
from pyttcn.dsl.checker.matching import restrictions
from pyttcn.dsl.checker.resolution import definitions
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, Span, Unsupported
from pyttcn.dsl.checker.rules import placement, unsupported
from pyttcn.dsl.checker.types import coercion, compatibility
from pyttcn.dsl.checker.values import calls, compounds, expressions, references
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.suggestions import did_you_mean

_NOWHERE_TO_GO = {
    "break": "a loop, an alt, an interleave or an altstep",
    "continue": "a loop",
    "repeat": "an alt, an altstep or the response part of a call",
}


def block(scope: Scope, node: s.Block) -> c.Block:
    inner = scope.nested()
    if labels := {each.name.text for each in node.statements if type(each) is s.Label}:
        inner.labels |= labels
    found: list[c.Statement] = []
    explained = 0
    inner.unsupported = []
    for at, each in enumerate(node.statements):
        if at < explained:
            continue
        before = len(found)
        with inner.recovering():
            try:
                found += check(inner, each)
            except Unsupported:
                raise
            except Refusal:
                following = next(iter(node.statements[at + 1 : at + 2]), None)
                explained = at + foreign_statements.explain(inner, each, following)
                if explained > at:
                    raise Refusal(each) from None
                raise
        if inner.unsupported:
            declared = [e for e in found[before:] if isinstance(e, c.Declare)]
            found[before:] = [build.evaluate(unsupported.replacement(inner)), *declared]
    return c.Block(node.start, node.end, found)


def check(scope: Scope, node: s.Node) -> list[c.Statement]:
    if isinstance(node, d.Definition):
        return definitions.local(scope, node)
    return [_statement(scope, node)]


def _statement(scope: Scope, node: s.Node) -> c.Statement:
    match node:
        case s.Action():
            return _assignment(scope, node, node.value) if node.value else _action(scope, node)
        case s.If():
            return _if(scope, node)
        case s.Block():
            return block(scope, node)
        case s.Return():
            return _return(scope, node)
        case s.For() | s.While() | s.DoWhile():
            return _loop(scope, node)
        case s.Alt():
            return alternatives.alt(scope, node, node.kind, not node.no_default)
        case s.Expect():
            return alternatives.expect(scope, node)
        case s.Select():
            return selections.check(scope, node)
        case s.Jump():
            return _jump(scope, node)
        case s.Label():
            return c.Label(node.start, node.end, node.name.text)
        case s.Goto():
            return _goto(scope, node)
        case s.Try():
            return _try(scope, node)
    raise scope.not_supported(node, "@update")


def temporary(scope: Scope, at: Span, of: t.Type, kind: str = "var") -> Symbol:
    """A variable that no source text can name."""
    symbol = Symbol(
        kind, s.Name(at.start, at.end, ""), scope.module, s.Node(at.start, at.end), "local"
    )
    symbol.type, symbol.stage = of, "defined"
    return symbol


def _assignment(scope: Scope, node: s.Action, value: s.Node) -> c.Statement:
    if node.no_default:
        raise Refusal(node, "@nodefault belongs before an operation that waits")
    target = references.variable(scope, node.target)
    inner = scope.nested()
    root = references.variable_of(target)
    inner.implicit_omit = definitions.implicit_omit(root, scope.implicit_omit)
    return _assign(scope, node, target, expressions.check(inner, value, target.type))


def store(scope: Scope, node: s.Node, found: c.Expression) -> c.Statement:
    """The assignment of a redirect."""
    target = references.variable(scope, node)
    if not compatibility.is_compatible(found.type, target.type):
        raise Refusal(node, f"{scope.text(node)} is {target.type}, so it cannot store {found.type}")
    return _assign(scope, node, target, found)


def _assign(scope: Scope, at: Span, target: c.Expression, found: c.Expression) -> c.Statement:
    symbol = references.variable_of(target)
    is_whole = isinstance(target, c.Read)
    optional = isinstance(target, c.Field) and target.base.type.fields[target.name].optional
    if optional or (symbol.is_template and is_whole):
        found = coercion.or_omit(found)
    elif build.is_primitive(found, "OMIT"):
        raise Refusal(found, f"{scope.text(target)} is no optional field, so it cannot be omitted")
    if not symbol.is_template and not build.is_primitive(found, "OMIT"):
        coercion.require_value(scope, found)
    if isinstance(target, c.Element) and target.base.type.kind in t.STRINGS:
        coercion.require_value(scope, found)
        if (
            found.constant is not c.UNKNOWN
            and found.type.kind in t.STRINGS
            and len(found.constant) != 1
        ):
            raise Refusal(found, "an element of a string takes exactly one element")
    found = coercion.convert(
        scope, found, target.type, scope.text(target), matches=symbol.is_template
    )
    if coercion.has_holes(found):
        found = compounds.laid_over(references.probe(target), found)
    if symbol.restriction and (is_whole or symbol.restriction != "present"):
        needed = symbol.restriction if is_whole else "omit" if optional else "value"
        found = restrictions.restrict(scope, found, needed)
    is_late = is_whole and symbol.is_deferred
    if is_late and not any(getattr(each, "symbol", None) is symbol for each in found.walk()):
        found = calls.deferred(scope, found, symbol)
    omits = not is_whole and definitions.implicit_omit(symbol, scope.implicit_omit)
    assignment = c.Assign(at.start, at.end, target, found, omits)
    if symbol.is_template and not is_whole and scope.follows(Difference.ELEMENT_OF_WILDCARD):
        expansions = _expansions(at, target)
        return build.block(at, *expansions, assignment) if expansions else assignment
    return assignment


def _expansions(at: Span, part: c.Expression) -> list[c.Statement]:
    """Each `?` or `*` on the way becomes a list that ends with the element in question."""
    if not isinstance(part, c.Field | c.Element):
        return []
    found, base = _expansions(at, part.base), part.base
    # The indices are evaluated again.
    indices = (node for each in references.path_of(part) for node in each.walk())
    if (
        isinstance(part, c.Field)
        or base.type.kind not in ("record of", "set of")
        or any(isinstance(each, c.Call) for each in indices)
    ):
        return found
    is_open = build.primitive(at, t.BOOLEAN, "is_wildcard", references.probe(base))
    wildcards = build.mechanism(at, base.type, "wildcards_up_to", part.index)
    return [
        *found,
        c.If(at.start, at.end, is_open, c.Assign(at.start, at.end, base, wildcards), None),
    ]


def _action(scope: Scope, node: s.Action) -> c.Statement:
    written = node.target
    is_blocking = isinstance(written, s.Operated) and written.operation.name in operations.BLOCKING
    if is_blocking or alternatives.is_altstep_call(scope, written):
        return alternatives.standalone(scope, written, not node.no_default)
    if node.no_default:
        raise Refusal(node, "@nodefault belongs before an operation that waits")
    if isinstance(written, s.Operated) and written.operation.name == "call":
        subject = operations.subject_of(scope, written)
        call = ports.call if subject.kind == "port" else components.call
        return call(scope, written, subject)
    if isinstance(written, s.KeywordCall) and connections.unmaps_a_key(written):
        return _unmap_key(scope, written)
    found = expressions.perform(scope, written)
    is_call = isinstance(written, s.Call) and not (
        isinstance(found, c.Call) and found.routine.kind == "template"
    )
    if not (
        is_call
        or found.type is t.NOTHING
        or build.is_primitive(found, "self.activate", "self.execute")
    ):
        raise Refusal(node, f"{scope.text(node)} is a value, not a statement; assign it with :=")
    return build.evaluate(found)


def _unmap_key(scope: Scope, node: s.KeywordCall) -> c.Statement:
    """Clause 6.2.15.3."""
    if node.parameters:
        raise Refusal(node, "a param clause needs a system port")
    target = references.variable(scope, node.arguments[0], "unmapped")
    if target.type.kind != "map":
        raise Refusal(
            target, f"only a map has keys to unmap, but {scope.text(target)} is {target.type}"
        )
    key = coercion.value(scope, node.arguments[1], target.type.shape.key, "the key")
    remaining = build.primitive(node, target.type, "without_key", target, key, target.type)
    return c.Assign(node.start, node.end, target, remaining)


def _condition(scope: Scope, node: s.Node) -> c.Expression:
    with scope.recovering():
        return coercion.value(scope, node, t.BOOLEAN, "the condition")
    return build.constant(node, False, t.BOOLEAN)


def _if(scope: Scope, node: s.If) -> c.Statement:
    arms, explains = [], scope.explains
    for arm in node.arms:
        inner = scope.nested()
        last = [node.otherwise] if node.otherwise and arm is node.arms[-1] else []
        inside = (each for branch in (arm.then, *last) for each in branch.statements)
        judges = any(_is_call_of(each, "setverdict") for each in inside)
        tests = judges and any(_is_call_of(each, "match") for each in arm.condition.walk())
        inner.explains = tests
        condition = _condition(inner, arm.condition)
        at = s.Node(arm.start, node.end)
        if tests:
            fresh = build.primitive(at, t.BOOLEAN, "self.forget_attempts")
            condition = build.primitive(arm.condition, t.BOOLEAN, "and", fresh, condition)
        inner.explains = explains = tests or explains
        arms.append(chains.Arm(at, condition, block(inner, arm.then)))
    otherwise = block(inner, node.otherwise) if node.otherwise else None
    return chains.of_arms(scope, node, arms, otherwise)


def _is_call_of(node: object, keyword: str) -> bool:
    node = node.target if isinstance(node, s.Action) else node
    return isinstance(node, s.KeywordCall) and node.name == keyword


def _loop(scope: Scope, node: s.For | s.While | s.DoWhile) -> c.Statement:
    inner = scope.nested()
    before: list[c.Statement] = []
    step = None
    if isinstance(node, s.For):
        with inner.recovering():
            before = check(inner, _loop_part(node.initial))
        with inner.recovering():
            (step,) = check(inner, _loop_part(node.step))
    condition = _condition(inner, node.condition)
    inner.jumps |= {"break", "continue"}
    body = block(inner, node.body)
    loop = c.Loop(node.start, node.end, condition, body, step, not isinstance(node, s.DoWhile))
    return build.block(node, *before, loop)


def _loop_part(node: s.Node) -> s.Node:
    if getattr(node, "value", None) or getattr(node, "kind", None) == "var":
        return node
    raise Refusal(node, "a for loop starts with a variable or an assignment, and steps by one")


def _jump(scope: Scope, node: s.Jump) -> c.Statement:
    word = node.word
    if word in _NOWHERE_TO_GO:
        if word not in scope.jumps:
            raise Refusal(node, f"{word} can stand only inside {_NOWHERE_TO_GO[word]}")
        return c.Jump(node.start, node.end, word)
    if word not in ("stop", "deactivate"):
        placement.require_component(scope, node, word)
    me = build.primitive(node, t.ANY_COMPONENT, "self.get_self")
    if word in ("disconnect", "unmap"):
        return build.evaluate(build.primitive(node, t.NOTHING, "self.separate_all", word, me))
    name = "self.deactivate_all" if word == "deactivate" else f"self.{word}"
    return build.evaluate(build.primitive(node, t.NOTHING, name))


def _goto(scope: Scope, node: s.Goto) -> c.Statement:
    name = node.label.text
    if name == "alt":
        scope.dialect(node, "'goto alt'")
        return _jump(scope, s.Jump(node.start, node.end, "repeat"))
    if name not in scope.labels:
        hint = did_you_mean(name, scope.labels)
        raise Refusal(node.label, f"there is no label {name} in this block or one around it{hint}")
    return c.Goto(node.start, node.end, name)


def _return(scope: Scope, node: s.Return) -> c.Statement:
    routine = scope.routine
    assert routine
    if routine.kind == "testcase":
        scope.dialect(node, "return in a test case")
    if routine.type is t.FAULTY:
        raise Refusal(node)
    if (node.value is None) != (routine.type is t.NOTHING):
        gives = "no value" if node.value else f"{routine.type}, so return needs a value"
        raise Refusal(node, f"{routine} returns {gives}")
    value = coercion.like(scope, node.value, routine, "the result") if node.value else None
    return c.Return(node.start, node.end, value)


def _try(scope: Scope, node: s.Try) -> c.Statement:
    body = block(scope, node.body)
    inner = scope.nested()
    message = Symbol("var", node.name, scope.module, node, "local")
    message.type, message.stage = t.CHARSTRING, "defined"
    inner.add(message)
    return c.Try(node.start, node.end, body, message, block(inner, node.handler))
