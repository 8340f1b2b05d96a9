"""Calls of functions, altsteps and parameterized templates (clauses 5.4.2 and 16.1.1)."""

from copy import copy
from functools import partial
from itertools import combinations

from pyttcn.dsl.checker import attributes, build
from pyttcn.dsl.checker.cures import clauses, spelling
from pyttcn.dsl.checker.matching import mechanisms, restrictions
from pyttcn.dsl.checker.resolution import definitions, names
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, Span, also_lifted, counted
from pyttcn.dsl.checker.rules import determinism, unsupported
from pyttcn.dsl.checker.types import coercion, compatibility
from pyttcn.dsl.checker.values import predefined, references
from pyttcn.dsl.checker.values.builtin_arguments import exactly, unnamed
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics import types as t
from pyttcn.dsl.semantics.symbols import ROUTINES, Module, Symbol
from pyttcn.dsl.syntax import nodes as s
from pyttcn.dsl.text.suggestions import closest

_ONLY_REGEXP = "only a call of regexp can be @nocase"


def check(scope: Scope, node: s.Call, hint: t.Type | None) -> c.Expression:
    callee = node.callee
    if node.no_case and scope.text(callee) != "regexp":
        raise Refusal(node, _ONLY_REGEXP)
    if isinstance(callee, s.Name):
        enumeration = references.enumeration_for(hint)
        if enumeration and callee.text in enumeration.shape.label_numbers:
            return mechanisms.numbered_label(scope, node, enumeration, callee.text)
        if callee.text in predefined.NAMES and not names.find(scope, callee):
            return predefined.check(scope, node, callee.text, hint)
    if isinstance(callee, s.Field) and callee.name.text == "variant" and len(node.arguments) == 1:
        return attributes.retrieved(scope, callee, unnamed("variant", node.arguments)[0])
    call = resolve(scope, node)
    if call.routine.kind == "testcase":
        raise Refusal(node, f"{call.routine} is run with execute({scope.text(node)})")
    if call.routine.kind == "altstep":
        raise Refusal(node, f"{call.routine} gives no value; it is a statement or an alternative")
    routine = call.routine
    is_loose = routine.runs_on and scope.follows(Difference.TEMPLATE_FUNCTION_ANYWHERE)
    if is_loose and routine.is_template and not _can_run_on(routine, scope.component):
        test = build.primitive(node, t.NOTHING, "self.require_runs_on", routine.runs_on)
        return build.mechanism(node, call.type, "once_checked", test, call)
    require_runnable_here(scope, call)
    return call


def _can_run_on(routine: Symbol, component: t.Type | None) -> bool:
    assert routine.runs_on
    return component is not None and compatibility.is_compatible(component, routine.runs_on)


def resolve(scope: Scope, node: s.Node) -> c.Call:
    """A call, wherever it is going to run."""
    if not isinstance(node, s.Call):
        named = names.find(scope, node)
        hint = f": write {named.name}()" if named and named.kind in ROUTINES else ""
        raise Refusal(node, f"expected a call, but found {scope.text(node)}{hint}")
    if node.no_case:
        raise Refusal(node, _ONLY_REGEXP)
    if isinstance(node.callee, s.Field) and getattr(node.callee.base, "text", "") == "port":
        raise scope.not_supported(node, scope.text(node.callee))
    if through := _behaviour_value(scope, node.callee):
        call = instance(scope, node, through.type.shape.routine, node.arguments)
        call.through = through
        return call
    symbol = names.resolve(scope, node.callee, predefined.NAMES, "call")
    if symbol.kind not in (*ROUTINES, "template"):
        raise Refusal(node.callee, f"{symbol} cannot be called")
    if symbol.kind == "template" and not symbol.parameters:
        raise Refusal(node, f"{symbol} has no parameters, so it takes no parentheses")
    return instance(scope, node, symbol, node.arguments)


def _behaviour_value(scope: Scope, callee: s.Node) -> c.Expression | None:
    """Titan's `value.apply(...)` and `derefers(value)(...)`."""
    if (
        isinstance(callee, s.Field)
        and callee.name.text == "apply"
        and not names.find(scope, callee)
    ):
        node = callee.base
    elif isinstance(callee, s.Call) and scope.text(callee.callee) == "derefers":
        (node,) = exactly(callee, "derefers", unnamed("derefers", callee.arguments), 1)
    else:
        return None
    found = coercion.operand(scope, node)
    if found.type.kind != "behaviour":
        raise Refusal(node, f"{scope.text(node)} is {found.type}, which cannot be called")
    return found


def require_runnable_here(scope: Scope, call: c.Call) -> None:
    """Clauses 16.1.1 and 16.1.5."""
    routine, caller = call.routine, scope.routine
    if routine.is_control and not (caller and caller.is_control):
        raise Refusal(call, f"{routine} is a control function, so only control can call it")
    try:
        require_runnable_on(call, routine, scope.component, "here")
    except Refusal as refused:
        refused.cure = lambda: clauses.runs_on(scope, str(routine.runs_on))
        if routine.is_template:
            raise also_lifted(refused) from None
        raise
    if caller and caller.is_control and (routine.mtc or routine.system):
        raise Refusal(call, f"{routine} has an mtc or system clause, so control cannot call it")
    for clause in ("mtc", "system") if routine.mtc or routine.system else ():
        wanted = getattr(routine, clause)
        actual = caller and definitions.clause_type(caller, clause)
        if wanted and actual and not compatibility.is_compatible(actual, wanted):
            message = f"{routine} needs the {clause} type {wanted}, but it is {actual}"
            if not routine.is_template:
                raise Refusal(call, message)
            scope.require_titan(Difference.TEMPLATE_FUNCTION_ANYWHERE, call, message)


def require_runnable_on(at: Span, routine: Symbol, component: t.Type | None, where: str) -> None:
    if routine.runs_on is None:
        return
    if component is None:
        raise Refusal(at, f"{routine} runs on {routine.runs_on}, but there is no component {where}")
    if not compatibility.is_compatible(component, routine.runs_on):
        lacking = compatibility.missing_definition(component, routine.runs_on)
        raise Refusal(at, f"{routine} runs on {routine.runs_on}, but {component} lacks {lacking}")


def instance(scope: Scope, at: Span, routine: Symbol, given: list[s.Argument]) -> c.Call:
    is_late = routine.kind == "testcase" and all(each.is_deferred for each in routine.parameters)
    try:
        bound = arguments(scope, at, str(routine), routine.parameters, given)
    except Refusal as refused:
        if not is_late or "there is no component here" not in refused.message:
            raise
        scope.require_titan(Difference.LATE_ARGUMENT_OF_TESTCASE, refused.at, refused.message)
        inner = scope.nested()
        inner.component = routine.runs_on
        bound = arguments(inner, at, str(routine), routine.parameters, given)
    call = c.Call(at.start, at.end, routine.type, routine, bound)
    if routine.kind != "template" and not routine.is_external and takes_unbound(routine.module):
        call.takes_unbound = any(map(_may_be_unbound, bound))
        for each in bound:
            if isinstance(each, c.Reference):
                each.may_be_unbound = True
    if routine.kind == "template" and routine.restriction:
        restrictions.check_omitted_arguments(scope, call)
    return build.as_template(call, routine.is_template)


def takes_unbound(module: Module) -> bool:
    """Whether its routines may be given an argument that is wholly unbound."""
    return module.dialect.follows(Difference.UNBOUND_ARGUMENT)


def _may_be_unbound(given: c.Expression) -> bool:
    given = given.target if isinstance(given, c.Reference) else given
    if isinstance(given, c.Read):
        return given.symbol.kind == "parameter" or given.symbol.value is None
    return isinstance(given, c.Field | c.Element)


def arguments(
    scope: Scope, at: Span, whose: str, formals: tuple[Symbol, ...], given: list[s.Argument]
) -> list[c.Expression]:
    nodes = _by_parameter(scope, whose, formals, given)
    bound = [_argument(scope, at, whose, formal, nodes.get(formal.name)) for formal in formals]
    if len(bound) > 1:
        passed = [e for e, f in zip(bound, formals, strict=True) if f.direction == "inout"]
        _check_overlap(scope, passed)
    return bound


def _by_parameter(
    scope: Scope, whose: str, formals: tuple[Symbol, ...], given: list[s.Argument]
) -> dict[str, s.Node]:
    by_name = {each.name: each for each in formals}
    nodes: dict[str, s.Node] = {}
    by_position = True
    for position, argument in enumerate(given):
        if argument.name:
            by_position, name = False, argument.name.text
            if name not in by_name:
                meant = closest(name, by_name)
                cure = partial(spelling.did_you_mean, argument.name, [meant] if meant else [])
                raise Refusal(argument.name, f"{whose} has no parameter {name}", cure)
            scope.module.uses.append((argument.name, by_name[name]))
        elif not by_position:
            raise Refusal(argument, "after an argument that is given by name, the rest need names")
        elif position < len(formals):
            name = formals[position].name
        else:
            takes = counted(len(formals), "argument")
            raise Refusal(argument, f"{whose} takes {takes}, but is given {len(given)}")
        if name in nodes:
            raise Refusal(argument, f"the parameter {name} is given twice")
        nodes[name] = argument.value
    return nodes


def _argument(
    scope: Scope, at: Span, whose: str, formal: Symbol, node: s.Node | None
) -> c.Expression:
    if formal.type is t.FAULTY:
        raise Refusal(at)
    if node is None or isinstance(node, s.NotUsed):
        if is_by_reference(formal) and (variable := definitions.default_of(formal, at)):
            if not isinstance(variable, c.Reference):
                message = "not supported: executing a test case with a variable as a default"
                return build.primitive(at, formal.type, "refuse", message)
            return _placed(variable, at)
        if formal.direction == "out":
            return build.primitive(
                at, formal.type, "list", build.primitive(at, formal.type, "unbound")
            )
        if (default := definitions.default_of(formal, at)) is None:
            raise Refusal(node or at, f"{whose} needs an argument for {formal.name}")
        found: c.Expression = build.elsewhere(at, default.type, default)
        found.is_template, found.constant = default.is_template, default.constant
    elif is_by_reference(formal):
        return reference(scope, node, formal)
    else:
        found = coercion.like(scope, node, formal)
    return deferred(scope, found, formal)


def _placed(found: c.Expression, at: Span) -> c.Expression:
    """A copy of a reference from another place, as if it were written here."""
    found = copy(found)
    found.start, found.end = at.start, at.end
    for part in ("target", "base", "index"):
        if inner := getattr(found, part, None):
            setattr(found, part, _placed(inner, at))
    return found


def is_by_reference(formal: Symbol) -> bool:
    """A port or a timer is a reference by itself, so `inout` adds nothing to one."""
    if formal.type.kind in ("port", "timer"):
        return formal.direction == "out"
    return formal.direction != "in"


def deferred(scope: Scope, found: c.Expression, receiver: Symbol) -> c.Expression:
    """Clauses 5.4.1 and 11.1: the expression of something @lazy or @fuzzy waits for its use."""
    if not receiver.is_deferred:
        return found
    for node in found.walk():
        if isinstance(node, c.Reference):
            if scope.follows(Difference.UNSUPPORTED_UNTIL_REACHED):
                raise scope.not_supported(node, f"an {node.direction} argument inside {receiver}")
            raise Refusal(
                node, f"{receiver} is evaluated late, so no out or inout argument can be in it"
            )
    if "@deterministic" in receiver.modifiers:
        determinism.require(scope, found, f"{receiver}, which is @deterministic,")
    is_fuzzy = "@fuzzy" in receiver.modifiers
    return c.Deferred(found.start, found.end, found.type, found, is_fuzzy)


def reference(scope: Scope, node: s.Node, formal: Symbol) -> c.Reference:
    unsupported.require_supported(node, formal.type)
    target = passed_variable(scope, node, formal.direction)
    actual, is_whole = references.variable_of(target), isinstance(target, c.Read)
    if formal.is_template != actual.is_template and (
        formal.is_template or formal.direction == "inout"
    ):
        wanted = "a template variable" if formal.is_template else "a value variable"
        raise Refusal(node, f"{formal} is {formal.direction}, so it needs {wanted}, not {actual}")
    restriction = actual.restriction if is_whole else None
    if formal.direction == "out":
        if formal.type is not t.OPEN and not compatibility.is_compatible(formal.type, target.type):
            raise Refusal(node, coercion.mismatch(scope, target, formal.type, str(formal)).message)
    elif formal.type is not t.OPEN and not compatibility.is_synonym(target.type, formal.type):
        refusal = coercion.mismatch(scope, target, formal.type, str(formal))
        message = f"{refusal.message}; an inout argument must be of the very same type"
        if not compatibility.is_alike(target.type, formal.type):
            raise Refusal(node, message)
        scope.require_titan(Difference.INOUT_OF_ANOTHER_TYPE, node, message)
    elif is_whole and actual.restriction != formal.restriction:
        message = f"{formal} is inout, so {actual.name} needs the same restriction"
        scope.require_titan(Difference.INOUT_OF_ANOTHER_TYPE, node, message)
    return c.Reference(node.start, node.end, formal.type, target, formal.direction, restriction)


def passed_variable(scope: Scope, node: s.Node, direction: str) -> c.Expression:
    target = references.variable(scope, node, f"an {direction} argument")
    variable = references.variable_of(target)
    if variable.is_deferred and scope.follows(Difference.UNSUPPORTED_UNTIL_REACHED):
        raise scope.not_supported(node, f"{variable}, which is evaluated late, as {direction}")
    if variable.is_deferred:
        raise Refusal(
            node, f"{variable} is @lazy or @fuzzy, so it cannot be an {direction} argument"
        )
    if isinstance(target, c.Element) and target.base.type.kind in t.STRINGS:
        raise Refusal(node, f"an element of a string cannot be an {direction} argument")
    variable.is_referenced = True
    return target


def _check_overlap(scope: Scope, passed: list[c.Expression]) -> None:
    """Clause 5.4.2: no inout argument may be a part of another, nor replace it."""
    targets = [each.target for each in passed if isinstance(each, c.Reference)]
    for one, other in combinations(targets, 2):
        ours, theirs = _steps(scope, one), _steps(scope, other)
        shared = 0
        while shared < min(len(ours), len(theirs)) and ours[shared][0] == theirs[shared][0]:
            shared += 1
        ends = [len(each) == shared for each in (ours, theirs)]
        if shared and not all(ends) and (any(ends) or ours[shared - 1][1].kind in t.CHOICES):
            both = f"{scope.text(one)} and {scope.text(other)}"
            scope.require_titan(
                Difference.OVERLAPPING_INOUT,
                other,
                f"{both} overlap, so they cannot both be inout arguments",
            )


def _steps(scope: Scope, found: c.Expression) -> list[tuple[object, t.Type]]:
    if isinstance(found, c.Field):
        return [*_steps(scope, found.base), (found.name, found.type)]
    if isinstance(found, c.Element):
        return [*_steps(scope, found.base), (scope.text(found.index), found.type)]
    return [(getattr(found, "symbol", None), found.type)]
