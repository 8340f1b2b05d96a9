"""`ttcn load`."""

import sys
from importlib import import_module
from math import ceil, inf, isfinite
from typing import TYPE_CHECKING, Any

import click

from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.frontends.cli import options

if TYPE_CHECKING:
    from pyttcn.interpreter.load.plan import Plan

_POSITIVE, _COUNT = click.FloatRange(0, min_open=True), click.IntRange(1)
_MOST_WORKERS = 256


@click.command(short_help="Run a test case many times at once.")
@options.paths
@options.patterns
@click.option("--rate", metavar="N", type=_POSITIVE, help="Start this many executions a second.")
@click.option("--answer", is_flag=True, help="Start an execution for each call that comes in.")
@click.option("--calls", metavar="N", type=_COUNT, help="Start no more than this many.")
@click.option("--duration", metavar="SECONDS", type=_POSITIVE, help="Start none after this time.")
@click.option("--ramp", metavar="SECONDS", type=click.FloatRange(0), help="Reach the rate by then.")
@click.option("--limit", metavar="N", type=_COUNT, help="Run no more than this many at once.")
@click.option(
    "--workers", metavar="N", type=click.IntRange(1, _MOST_WORKERS), help="Use N processes."
)
@click.option(
    "--require",
    "required",
    metavar="CONDITION",
    multiple=True,
    help="Let this decide the exit status, as in 'failed < 1%' or 'p99 < 200ms'.",
)
@options.data
@options.configuration
@options.execution
@options.sources
@options.report("--json", "Write the figures as JSON.")
@options.report("--html", "Write one page with charts, and the first failures of each reason.")
def load(
    patterns: list[str],
    parameters: list[str],
    required: list[str],
    verbose: bool,
    quiet: bool,
    **rest: Any,
) -> int:
    """Run one test case or SIPp scenario many times at once, and count how the executions end.

    With neither --calls nor --duration, it goes on until Ctrl-C.

    \b
    Examples:
      ttcn load demo -k tc_call --rate 100 --duration 60 --require 'failed < 1%'
      ttcn load callee.ttcn --answer
    """
    from pyttcn.interpreter.events import ControlFailed, Logged
    from pyttcn.interpreter.frontends.cli import loading
    from pyttcn.interpreter.load import choosing, conditions, running
    from pyttcn.interpreter.load.outcome import Outcome
    from pyttcn.interpreter.load.steering import Steering
    from pyttcn.interpreter.load.views.text import summary
    from pyttcn.interpreter.reports import files
    from pyttcn.interpreter.reports.explanation import Explainer
    from pyttcn.interpreter.reports.masking import Mask
    from pyttcn.interpreter.reports.screen import screen_for

    plan, wanted = _take_plan(rest), list(map(conditions.read_condition, required))
    paths = {kind: path for kind in ("json", "html") if (path := rest.pop(kind)) is not None}
    files.require_writable(paths)
    targets = {kind: files.Target(path) for kind, path in paths.items()}
    session, modules = loading.load(**rest)
    explainer = Explainer(session.program, Mask(session.program, session.settings.configuration))
    screen, events = screen_for(sys.stdout), session.events
    events.on(ControlFailed, lambda it: screen.write([[e] for e in explainer.lines(it.judgement)]))
    if verbose:
        events.on(Logged, lambda it: print(explainer.clean(it.text), flush=True))
    if not session.prepare(parameters):
        return 1
    routines = choosing.rows_to_run(session, modules, patterns)
    loading.tell_of(session.settings.configuration, verbose)
    outcome, steering = Outcome(routines[0].name, plan, wanted), Steering(plan.rate)
    with steering.listening(wants_keys=sys.stdout.isatty() and not quiet):
        out = None if quiet else sys.stdout
        running.run_load(session, routines, outcome, steering, explainer, out)
        try:
            for kind, target in targets.items():
                report = import_module(f"pyttcn.interpreter.load.views.{kind}_report")
                target.write([report.render(outcome)])
        finally:
            screen.write(list(summary(outcome)))
    if not (outcome.total.started or outcome.total.error):
        raise UsageError("nothing ran: no call came in" if plan.rate is None else "nothing ran")
    return 0 if outcome.has_passed else 1


def _take_plan(given: dict[str, Any]) -> "Plan":
    from pyttcn.interpreter.load.plan import Plan

    names = ("rate", "answer", "calls", "duration", "ramp", "limit", "workers")
    rate, answers, calls, duration, ramp, limit, workers = map(given.pop, names)
    if (rate is None) != answers:
        raise click.UsageError("Give either --rate or --answer.")
    if not all(isfinite(each or 0) for each in (rate, duration, ramp, given["timeout"])):
        raise click.UsageError("A rate or a time must be a finite number.")
    if answers and (ramp or (workers or 1) > 1):
        raise UsageError("not supported: --answer with --ramp or --workers")
    if given["simulate"] and (workers or 1) > 1:
        raise UsageError("--workers cannot share the network of --simulate")
    if given["simulate"] and not (calls or duration):
        raise UsageError("a simulated load needs --calls or --duration")
    # Each worker begins with an execution, so there are no more of them than of those.
    workers = min(workers or 1, calls or inf, limit or inf, ceil((rate or 1) * (duration or 1e9)))
    return Plan(rate, calls or inf, duration or inf, ramp or 0.0, limit or inf, 0, int(workers))
