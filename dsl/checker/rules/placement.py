"""Which operations may stand where (clauses 23, 26.1 and 26.2)."""

from pyttcn.dsl.checker.resolution.scope import Refusal, Scope, Span


def require_behaviour(scope: Scope, at: Span, what: str) -> None:
    if scope.routine is None and (scope.component is None or what != "create"):
        raise Refusal(
            at, f"{what} can be used only in a function, an altstep, a test case or control"
        )


def require_component(scope: Scope, at: Span, what: str) -> None:
    require_behaviour(scope, at, what)
    if scope.routine and scope.routine.is_control:
        raise Refusal(at, f"{what} needs a test component, so it cannot be used in {scope.routine}")


def require_control(scope: Scope, at: Span) -> None:
    routine = scope.routine
    if not routine or not (
        routine.is_control or (routine.kind != "testcase" and not routine.runs_on)
    ):
        raise Refusal(at, "execute can be used only in the control part and in what that calls")
