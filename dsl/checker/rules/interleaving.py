"""Clause 20.4: what an interleave statement may hold."""

from collections.abc import Iterator

from pyttcn.dsl.checker.resolution import definitions
from pyttcn.dsl.checker.resolution.scope import Refusal, Scope
from pyttcn.dsl.differences import Difference
from pyttcn.dsl.semantics import checked as c
from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.dsl.syntax.tree import Tree


def require(scope: Scope, found: c.Alt) -> None:
    scope.module.deferred.append(lambda: _check(scope, found))


def _check(scope: Scope, found: c.Alt) -> None:
    for branch in found.branches:
        if branch.guard or branch.event is None:
            raise Refusal(branch, "a branch of an interleave has no guard, and there is no [else]")
    labels = {each.name: each for each in found.walk() if isinstance(each, c.Label)}
    for node in _run_here(found):
        if problem := _problem(node, labels):
            assert isinstance(node, c.Checked)
            raise Refusal(node, f"an interleave cannot hold {problem}")
        if problem := _problem_of_the_standard(node):
            assert isinstance(node, c.Checked)
            message = f"an interleave cannot hold {problem}"
            scope.require_titan(Difference.LOOSE_INTERLEAVE, node, message)


def _problem_of_the_standard(node: Tree) -> str | None:
    if isinstance(node, c.Call) and _waits(node, set()):
        return f"a call of {node.routine}, which waits for an event"
    if isinstance(node, c.Loop) and _waits(node, set()):
        return "a loop that waits for an event"
    if isinstance(node, c.Primitive) and "activate" in node.name:
        return "activate or deactivate"
    return None


def _problem(node: Tree, labels: dict[str, c.Label]) -> str | None:
    if isinstance(node, c.Branch) and isinstance(node.event, c.Call):
        return "a call of an altstep"
    if isinstance(node, c.Expect):
        return "expect"
    if isinstance(node, c.Jump) and node.word == "repeat":
        return "repeat"
    if isinstance(node, c.Block) and any(e in labels.values() for e in node.statements):
        return "a goto into a block that waits for an event" if _waits(node, set()) else None
    if isinstance(node, c.If) and any(isinstance(each, c.Goto) for each in node.walk()):
        return "a goto under a condition"
    return None


def _run_here(root: Tree) -> Iterator[Tree]:
    """Without the calls that `start` and `activate` only set up. Their arguments do run here."""
    later: set[Tree] = set()
    for node in root.walk():
        if isinstance(node, c.Primitive) and node.name in ("component.start", "self.activate"):
            later.update(each.call for each in node.arguments if isinstance(each, c.Behaviour))
        if node not in later:
            yield node


def _waits(root: Tree, entered: set[Symbol]) -> bool:
    for node in _run_here(root):
        if isinstance(node, c.Alt | c.Expect):
            return True
        if isinstance(node, c.Call) and node.routine not in entered:
            entered.add(node.routine)
            body = definitions.define(node.routine).body
            if body and _waits(body, entered):
                return True
    return False
