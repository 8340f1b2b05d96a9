"""A whole load: its generators, the view while it runs, and the summary."""

from collections.abc import Sequence
from contextlib import ExitStack
from math import inf
from typing import TextIO

from pyttcn.interpreter.load.figures import Figures
from pyttcn.interpreter.load.generator import Generator
from pyttcn.interpreter.load.outcome import Outcome
from pyttcn.interpreter.load.plan import Orders, Plan
from pyttcn.interpreter.load.steering import Steering
from pyttcn.interpreter.load.views import text
from pyttcn.interpreter.reports.explanation import Explainer
from pyttcn.interpreter.reports.screen import Screen, screen_for
from pyttcn.interpreter.runtime.program import Routine
from pyttcn.interpreter.session.execution import Session


def run_load(
    session: Session,
    routines: Sequence[Routine],
    outcome: Outcome,
    steering: Steering,
    explainer: Explainer,
    out: TextIO | None,
) -> None:
    """With no `out`, nothing is shown."""
    plan, screen, live = outcome.plan, out and screen_for(out), None
    is_bounded = min(plan.calls, plan.duration) < inf
    shown_reasons: set[str] = set()

    def make(share: Plan) -> Generator:
        return Generator(session, routines, share, explainer)

    def report(seconds: float, figures: Figures) -> Orders:
        is_new_second, orders = outcome.add(seconds, figures), steering.orders()
        outcome.was_interrupted = orders.stops and is_bounded
        if live:
            live.show(outcome, orders)
        elif screen and is_new_second and outcome.latest:
            new = [each for each in outcome.total.reasons if each not in shown_reasons]
            shown_reasons.update(new)
            screen.write([text.progress_line(outcome, outcome.latest)])
            screen.write([[("", f"          a new reason: {each}")] for each in new])
        return orders._replace(stops=orders.stops or bool(outcome.total.error))

    with ExitStack() as stack:
        if out and type(screen) is not Screen and not session.settings.simulate:
            from pyttcn.interpreter.load.views.live import LiveView

            live = LiveView(out, steering.has_keys)
            stack.enter_context(live)
        if plan.workers > 1:
            from pyttcn.interpreter.load.workers import run_workers

            run_workers(make, plan, report)
        else:
            generator = make(plan)
            generator.prepare()
            generator.run(report)
    outcome.finish()
