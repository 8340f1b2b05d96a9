"""Tries the alternatives that a stopped component stands at, without taking any."""

from collections.abc import Iterator
from contextlib import contextmanager
from math import inf
from typing import Any, NamedTuple

from pyttcn.dsl.semantics import checked as c
from pyttcn.interpreter.debugger.fragments import compile_fragment
from pyttcn.interpreter.debugger.frames import Call
from pyttcn.interpreter.debugger.stepping import Stepper
from pyttcn.interpreter.debugger.stop_points import BRANCH
from pyttcn.interpreter.events import Frame
from pyttcn.interpreter.runtime import stack
from pyttcn.interpreter.runtime.component import Component
from pyttcn.interpreter.runtime.messages import Wanted
from pyttcn.interpreter.runtime.ports import Port
from pyttcn.interpreter.runtime.snapshot import Attempt, Site
from pyttcn.interpreter.values.types import Type


class Probe(NamedTuple):
    own: list[Attempt]
    of_defaults: list[Attempt]
    chosen: Frame | None
    """An alternative that needs no message or timer, and so ends the list."""


class _Chosen(BaseException):
    def __init__(self, frame: Frame) -> None:
        self.frame = frame


class _ProbedPort(Port):
    """Notes what is asked of it, and never gives a message away."""

    def idle(self, site: Site) -> bool:
        return self.receive(site, None, None)

    def receive(self, site: Site, of: Type | None, template: Any, mode: str = "take") -> bool:
        self.owner.tried.append((self, site, self.queue[0] if self.queue else None, of, template))
        return False

    def take(self, wanted: Wanted) -> bool:
        found = next(filter(wanted.accepts, self.queue), None) if wanted.mode == "search" else None
        if found is None:
            return self.receive(wanted.site, wanted.type, wanted)
        self.owner.tried.append((self, wanted.site, found, wanted.type, wanted))
        return False


@contextmanager
def _ports_probed(me: Component) -> Iterator[None]:
    kinds = [type(each) for each in me.ports]
    for port in me.ports:
        port.__class__ = _ProbedPort
    try:
        yield
    finally:
        for port, kind in zip(me.ports, kinds, strict=True):
            port.__class__ = kind


def probe(stepper: Stepper, me: Component, call: Call) -> Probe | None:
    """None unless the call stands before an alt or an expect, or waits in one."""
    node, program = call.point.statement if call.point else None, stepper.program
    if isinstance(node, c.Expect):
        node = c.Alt(node.start, node.end, "alt", [], [node.branch], True)
    if not call.point or not isinstance(node, c.Alt) or node.kind != "alt":
        return None
    branches = [
        c.Branch(
            each.start, each.end, each.guard, each.event, [], c.Block(each.start, each.end, [])
        )
        for each in node.branches
    ]
    # An altstep is an alt that does not wait.
    once = c.Alt(node.start, node.end, "altstep", node.declarations, branches, node.uses_defaults)
    hooks: dict[c.Statement, int] = {each.body: BRANCH for each in branches}
    code = compile_fragment(program, call.point.routine.module, call.holders, [once], None, hooks)

    def reached(number: int) -> None:
        if number == BRANCH:
            raise _Chosen(stack.here(program)[0])
        stepper.reached(number)

    with stepper.evaluating_as(me), _ports_probed(me):
        program.names["reached"] = reached
        # In a snapshot this early, no timer has expired.
        me.now, me.skips_defaults, me.dropped = -inf, False, False
        own, chosen = None, None
        try:
            code.run(call.holders)
            own = len(me.tried)
            if not me.skips_defaults:
                me.try_defaults()
        except _Chosen as found:
            chosen = found.frame
        return Probe(me.tried[:own], [] if own is None else me.tried[own:], chosen)
