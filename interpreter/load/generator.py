"""One process's part of a load: it starts executions at the rate, and counts how they end."""

import gc
import time
from collections import Counter
from collections.abc import Callable, Sequence

from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.events import Judgement, RuleBroken
from pyttcn.interpreter.load import figures
from pyttcn.interpreter.load.engine import Engine
from pyttcn.interpreter.load.execution import Execution
from pyttcn.interpreter.load.figures import Figures, Sample
from pyttcn.interpreter.load.pacing import Pacer
from pyttcn.interpreter.load.plan import Orders, Plan
from pyttcn.interpreter.network.clock import Alarm
from pyttcn.interpreter.reports import ladder
from pyttcn.interpreter.reports.explanation import Explainer
from pyttcn.interpreter.runtime.program import Routine
from pyttcn.interpreter.session.execution import Session

TICK = 0.2
"""Seconds between two reports."""
_MOST_AT_ONCE = 32
"""Executions that start before the network is read again."""
_FEW_AT_ONCE = 4
"""The same while many wait for their turn. Otherwise their ACKs would come later and later."""
_SHORTEST_WAIT = 0.002
"""At a high rate a few start together, since each waking costs time too."""
_LATE = 0.05
_BUSY = 0.9
_SECONDS_TO_LISTEN = 10.0
_THRESHOLDS = 25_000, 1, 50
"""The collector's. Searching thousands of held calls in one go would make the peer repeat."""

Report = Callable[[float, Figures], Orders]
"""It takes the seconds since the start, and what has been counted since the last report."""


class Generator:
    def __init__(
        self, session: Session, routines: Sequence[Routine], plan: Plan, explainer: Explainer
    ) -> None:
        self._plan, self._explainer = plan, explainer
        self._engine = Engine(session, routines, self, (plan.worker + 1, plan.workers))
        self._clock, self._is_simulated = self._engine.clock, session.settings.simulate
        self._counted = Figures()
        self._sampled: Counter[str] = Counter()
        self._started = 0
        self._is_starting = True
        self._is_limited = self._was_late = False
        self._alarm: Alarm | None = None
        self._refusal: str | None = None
        self._serves_others = bool(session.stand_in) and plan.worker == 0 and plan.workers > 1

    def prepare(self) -> None:
        if self._plan.worker == 0:
            self._engine.start_stand_in()

    def run(self, report: Report) -> None:
        engine, self._report = self._engine, report
        self._began = self._clock.now()
        self._pacer = Pacer(self._plan, self._began)
        self._last_tick = self._began, time.process_time()
        if self._plan.rate is None:
            engine.answers, engine.on_call = True, self._on_call
            self._await_listening(engine.start(is_counted=False))
        else:
            self._clock.call_later(0, self._start_first)
        self._clock.call_later(TICK, self._tick)
        # The program stays, so the collector need not search it again and again.
        gc.freeze()
        usual = gc.get_threshold()
        gc.set_threshold(*_THRESHOLDS)
        try:
            judgement = engine.run()
        finally:
            gc.unfreeze()
            gc.set_threshold(*usual)
        if self._refusal:
            raise UsageError(self._refusal)
        if judgement.verdict == "error":
            lines = self._explainer.lines(judgement, folds=True)
            self._counted.error = "\n".join(each.text for each in lines)
            engine.abort("the load ended with an error")
        self._send_report()

    # ---- Starting

    def _start_first(self) -> None:
        """The first execution loads the plug-ins, and the pace begins only after that."""
        self._start()
        self._engine.scheduler.run_ready(1)
        self._pacer = Pacer(self._plan, self._clock.now())
        self._pacer.take(self._started)
        self._pace()

    def _pace(self) -> None:
        plan, pacer, self._alarm = self._plan, self._pacer, None
        due = pacer.due(self._clock.now())
        if pacer.running >= plan.duration - 1e-9:
            # What was due just before the end still starts.
            due -= pacer.due_since(plan.duration)
        room = plan.limit - len(self._engine.active)
        is_swamped = len(self._engine.scheduler.ready) > _MOST_AT_ONCE and not self._is_simulated
        most = _FEW_AT_ONCE if is_swamped else _MOST_AT_ONCE
        count = int(max(0, min(due, room, plan.calls - self._started, most)))
        self._is_limited = room < due
        self._was_late |= pacer.lateness > _LATE and not self._is_limited
        for _ in range(count):
            self._start()
        pacer.take(count)
        if self._started >= plan.calls or pacer.running >= plan.duration - 1e-9:
            self._stop_starting()
        elif self._is_limited and count == max(0, room):
            pacer.hold_back()
        else:
            wait = min(pacer.seconds_to_next(), plan.duration - pacer.running, TICK)
            least = 0.0 if self._is_simulated or count == _MOST_AT_ONCE else _SHORTEST_WAIT
            self._alarm = self._clock.call_later(max(wait, least, 1e-6), self._pace)

    def _start(self) -> Execution:
        counted, at = self._counted, self._pacer.running
        if not counted.started:
            counted.first_start = at
        counted.last_start = at
        counted.started += 1
        self._started += 1
        return self._engine.start()

    def _resume(self) -> None:
        if self._alarm:
            self._alarm.cancel()
        self._alarm = self._clock.call_later(0, self._pace)

    def _stop_starting(self) -> None:
        self._is_starting = self._is_limited = False
        if self._alarm:
            self._alarm.cancel()
        if not (self._engine.active or self._serves_others):
            self._engine.host.finish()

    def _await_listening(self, first: Execution) -> None:
        """An execution that is not counted opens the address, which then stays open."""
        if self._engine.is_listening:
            first.finish()
        elif first.is_over or first.elapsed() > _SECONDS_TO_LISTEN:
            cause = self._explainer.clean(first.judgement.reason)
            usual = "it opens no port at an address that callers could know"
            self._refusal = f"--answer needs a test case that listens: {cause or usual}"
            self._engine.host.finish()
        else:
            wait = 0.01 if first.packets or first.elapsed() > 0.01 else 1e-6
            self._clock.call_later(wait, lambda: self._await_listening(first))

    def _on_call(self) -> Execution | None:
        plan, engine = self._plan, self._engine
        engine.close_retired()
        self._pacer.due(self._clock.now())
        if not self._is_starting or self._pacer.is_paused:
            return None
        if len(engine.active) >= plan.limit:
            self._counted.refused += 1
            return None
        execution = self._start()
        if self._started >= plan.calls:
            self._stop_starting()
        return execution

    # ---- Reporting

    def _tick(self) -> None:
        pacer = self._pacer
        pacer.due(self._clock.now())
        orders = self._send_report()
        is_stuck = self._is_simulated and self._is_stuck()
        if orders.aborts:
            self._engine.abort("it was cut short, since the load was interrupted")
        elif is_stuck:
            self._engine.abort("deadlock: every component waits, and nothing can happen any more")
        is_over = self._plan.rate is None and (is_stuck or pacer.running >= self._plan.duration)
        self._serves_others &= not (orders.is_last or orders.aborts)
        if orders.stops or orders.aborts or is_over or not self._is_starting:
            self._stop_starting()
        rate = orders.rate / self._plan.workers
        if (rate, orders.is_paused) != (pacer.rate, pacer.is_paused):
            pacer.rate, pacer.is_paused = rate, orders.is_paused
            if self._is_starting and self._plan.rate is not None:
                self._resume()
        self._clock.call_later(TICK, self._tick)

    def _is_stuck(self) -> bool:
        return self._clock.next_due() is None and not self._engine.scheduler.ready

    def _send_report(self) -> Orders:
        counted, self._counted = self._counted, Figures()
        now, cpu = self._clock.now(), time.process_time()
        seconds, used = now - self._last_tick[0], cpu - self._last_tick[1]
        self._last_tick = now, cpu
        is_behind = self._was_late or used > _BUSY * seconds
        if is_behind and not self._is_simulated and self._started > 1:
            counted.seconds_behind = seconds / self._plan.workers
        counted.seconds_limited = self._is_limited * seconds / self._plan.workers
        counted.asked = self._pacer.asked * (self._is_starting or counted.started > 0)
        counted.repeats = self._engine.repeats
        self._pacer.asked, self._engine.repeats, self._was_late = 0.0, 0, False
        return self._report(now - self._began, counted)

    # ---- For the engine

    def ended(self, execution: Execution, judgement: Judgement) -> None:
        counted = self._counted
        counted.add_time(figures.WHOLE, execution.seconds)
        if judgement.verdict == "pass":
            counted.passed += 1
        else:
            counted.failed += 1
            self._note_failure(execution, judgement)
        if not self._is_starting:
            self._stop_starting()
        elif self._is_limited and self._alarm is None:
            self._pacer.due(self._clock.now())
            self._pacer.hold_back()
            self._resume()

    def _note_failure(self, execution: Execution, judgement: Judgement) -> None:
        clean, reason = self._explainer.clean, figures.reason_of(judgement, self._explainer)
        self._counted.reasons[reason] += 1
        is_listed = reason in self._sampled or len(self._sampled) <= figures.MOST_REASONS
        if is_listed and self._sampled[reason] < figures.SAMPLES_OF_A_REASON:
            self._sampled[reason] += 1
            arrows = [e._replace(label=clean(e.label)) for e in ladder.arrows_of(execution.seen())]
            lines = [each.text for each in self._explainer.lines(judgement, folds=True)]
            title = clean(execution.routine.title)
            sample = Sample(execution.number, title, judgement.verdict, lines, ladder.draw(arrows))
            self._counted.samples.setdefault(reason, []).append(sample)

    def timed(self, name: str, seconds: float, is_main: bool) -> None:
        self._counted.add_time(name, seconds)
        if is_main and self._counted.main is None:
            self._counted.main = name

    def found(self, finding: RuleBroken, is_unclaimed: bool) -> None:
        rule = f"the {finding.side} breaks {finding.violation.rule} ({finding.violation.clause})"
        self._counted.findings[self._explainer.clean(rule)] += 1
        self._counted.unclaimed += is_unclaimed
