"""Verdicts and logging (clauses 19.11, 21.2, 24 and 25)."""

from typing import Any, NoReturn

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.events import Judgement, Logged, worst
from pyttcn.interpreter.runtime import failures, stack
from pyttcn.interpreter.runtime.component import Component
from pyttcn.interpreter.runtime.snapshot import Site
from pyttcn.interpreter.values.matching import matches
from pyttcn.interpreter.values.prepared import Operands, Outline, Prepared
from pyttcn.interpreter.values.types import Type


def set_verdict(me: Component, verdict: str, reason: str, explains: bool) -> None:
    """With `explains`, the alternatives or matches that just failed led here."""
    me.side.require_test("setverdict")
    if verdict == "error":
        raise RunError("only the test system sets the verdict error")
    is_explained = explains and verdict in ("fail", "inconc")
    judge(me, verdict, reason, failures.alternatives(me.attempts()) if is_explained else ())


def judge(me: Component, verdict: str, reason: str, details: tuple[str, ...] = ()) -> None:
    run = me.side.run
    if verdict == "pass" and me.verdict == "pass":
        return
    me.verdict = worst(me.verdict, verdict)
    frames = () if verdict == "pass" else stack.here(run.program)
    run.record(Judgement(verdict, reason, details, frames, me.name), me)


def get_verdict(me: Component) -> str:
    me.side.require_test("getverdict")
    return me.verdict


def stop_testcase(me: Component, reason: str) -> NoReturn:
    me.side.require_test("testcase.stop")
    judge(me, "error", reason or "testcase.stop")
    me.leave()


def forget_attempts(me: Component) -> bool:
    me.tried = []
    return True


def noted_match(me: Component, site: Site, value: Any, template: Any, of: Type) -> bool:
    """A match that a verdict depends on."""
    if template.test(value) if type(template) is Prepared else matches(value, template, of):
        return True
    me.tried.append(("match", site, value, of, template))
    return False


def noted_test(
    me: Component, site: Site, value: Any, outline: Outline, operands: Operands, of: Type
) -> bool:
    """The same, for a template with operands."""
    if outline.test(value, operands):
        return True
    me.tried.append(("match", site, value, of, outline.instance(operands)))
    return False


def log(me: Component, text: str) -> None:
    me.side.events.emit(Logged(me.side.moment(me), text))


def action(me: Component, text: str) -> None:
    me.side.events.emit(Logged(me.side.moment(me), text, "action"))
    if me.side.role == "mtc" and (name := me.side.run.settings.action):
        from pyttcn.interpreter.runtime.actions import hand_over

        hand_over(me.side, name, text)
