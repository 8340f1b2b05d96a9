"""Adds the `runs on` clause that a function or an altstep lacks."""

from pyttcn.dsl.checker.resolution.scope import Scope
from pyttcn.dsl.syntax import definitions as d
from pyttcn.dsl.text.fixes import Cure, Fix, Replacement


def runs_on(scope: Scope, component: str) -> Cure | None:
    routine = scope.routine
    if routine is None or scope.component or not isinstance(routine.node, d.Routine):
        return None
    if routine.is_control:
        return Cure(f"do this in a test case that runs on {component}")
    following = routine.node.clauses[0] if routine.node.clauses else routine.node.body
    if following is None:
        return None
    clause, at = f"runs on {component}", following.start
    space = "" if scope.module.source.text[at - 1].isspace() else " "
    fix = Fix(f"Add {clause}", (Replacement(at, at, f"{space}{clause} "),))
    return Cure(f"add '{clause}' to {routine}", (fix,))
