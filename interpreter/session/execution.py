"""Runs a program: its control parts, chosen test cases, or a stand-in by itself."""

import os
import time
from collections.abc import Callable, Sequence
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any, NamedTuple

from pyttcn.dsl.text.diagnostics import Diagnostic
from pyttcn.dsl.text.source import Place
from pyttcn.interpreter.configuration import Execution, Parameter, parameter_values
from pyttcn.interpreter.configuration.settings import Settings
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.events import (
    Arguments,
    ControlFailed,
    Events,
    Judgement,
    TestcaseFinished,
    TestcaseStarted,
)
from pyttcn.interpreter.network.clock import VirtualClock
from pyttcn.interpreter.runtime.component import Behaviour, Component, Stop
from pyttcn.interpreter.runtime.program import Datum, Program, Routine
from pyttcn.interpreter.runtime.testcase import Run
from pyttcn.interpreter.session import selection
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import UNBOUND, Unbound

if TYPE_CHECKING:
    from pyttcn.interpreter.session.arguments import ArgumentPrinter


class Execute(NamedTuple):
    """What one `execute` of a control part asks for."""

    routine: Routine
    behaviour: Behaviour
    limit: float | None


_LEAST_FOR_CONSTANTS = 5.0
"""Seconds, however short the --timeout of a test case."""


class Session:
    def __init__(self, program: Program, settings: Settings, events: Events) -> None:
        self.program = program
        self.settings = settings
        self.events = events
        self.new_run: Callable[[Program, Settings, Events, str], Run] = Run
        """The debugger brings its own kind."""
        self.has_stopped = False
        """Under -x, something has not passed, and so nothing more runs."""
        self.stand_in = self.stand_in_named(settings.sut) if settings.sut else None
        if settings.action:
            self._check_action(settings.action)

    def _check_action(self, name: str) -> None:
        routine, configuration = self.program.routines.get(name), self.settings.configuration
        if not (routine and routine.kind == "function" and routine.runs_on and routine.takes_text):
            message = (
                f"action names {name}, but needs a MODULE.FUNCTION with a runs on clause and one"
                " charstring parameter"
            )
            raise configuration.refusal(configuration.setting_names["action"].diagnostic(message))

    def stand_in_named(self, name: str) -> Routine:
        routines = self.program.routines
        routine = routines.get(name)
        if routine is None or routine.kind == "testcase":
            from pyttcn.dsl.text.suggestions import did_you_mean

            fitting = (e.name for e in routines.values() if e.runs_on and e.kind != "testcase")
            fault = f"is no MODULE.FUNCTION of this program{did_you_mean(name, fitting)}"
        elif routine.runs_on is None or routine.needs_arguments:
            fault = "needs a runs on clause, and can take no argument"
        else:
            return routine
        configuration, message = self.settings.configuration, f"the stand-in {name} {fault}"
        if configuration.settings.get("sut") == name:
            raise configuration.refusal(configuration.setting_names["sut"].diagnostic(message))
        raise UsageError(message)

    def prepare(self, overrides: Sequence[str]) -> bool:
        """Set the module parameters and work out the constants. False after an error in one."""
        values: dict[str, Any] = {}
        configuration = self.settings.configuration
        if configuration.port_entries:
            from pyttcn.interpreter.configuration import ports

            types = (each for each in self.program.names.values() if isinstance(each, Type))
            ports.warn_of_absent_ports(configuration, types)
            ports.warn_of_misspelt_components(configuration)
        if overrides or configuration.assignments:
            # Subtypes and `&=` need constants and defaults, so these are worked out once before.
            # What they log then is of the default values, and would come twice.
            muted = Events()
            muted.on(ControlFailed, self.events.emit)
            trial = Behaviour(partial(self.program.initialise, lenient=True), ({},))
            if not self._outside_tests("", trial, muted):
                return False
            values = parameter_values(
                configuration, overrides, self.parameters(), self.program.modules
            )
        return self._outside_tests("", Behaviour(self.program.initialise, (values,)), self.events)

    def parameters(self) -> list[Parameter]:
        names = self.program.names

        def default(name: str) -> Any:
            return UNBOUND if names[name].__class__ is Unbound else names[name]

        def parameter(datum: Datum) -> Parameter:
            module, _, name = datum.name.partition(".")
            of = names[datum.type_key]
            value, is_library = partial(default, datum.name), module in self.program.libraries
            return Parameter(module, name, of, datum.is_template, value, is_library, datum.omits)

        return [parameter(each) for each in self.program.data if each.kind == "modulepar"]

    # ---- Choosing

    def testcases(self, modules: Sequence[str]) -> list[Routine]:
        found = [each for each in self.program.routines.values() if each.kind == "testcase"]
        return [each for module in modules for each in found if each.name.startswith(f"{module}.")]

    def plan(self, modules: Sequence[str], patterns: Sequence[str]) -> list[Routine]:
        """The control parts and test cases to run, out of the given modules."""
        routines = self.program.routines
        if patterns:
            runnable = self._runnable(modules, patterns)
            # Beside one that matches, a misspelt name would leave its test case out unnoticed.
            idle = [p for p in patterns if not selection.matching(runnable, p)]
            if 0 < len(idle) < len(patterns):
                raise UsageError(_matches_nothing(idle, runnable))
            return selection.chosen(runnable, patterns)
        if self.settings.data and (rows := [e for e in self._runnable(modules) if e.row]):
            return rows
        if listed := self.settings.configuration.execute:
            return [each for entry in listed for each in self._listed(entry)]
        controls = [routines[f"{e}.control"] for e in modules if f"{e}.control" in routines]
        for each in self.testcases(modules) if controls else ():
            if each.tables:
                name = each.name.partition(".")[2]
                message = f"a control part runs in place of this table; choose it with -k {name}"
                warning = Diagnostic(Place(*each.place), message, "", severity="warning")
                self.settings.configuration.warn(warning)
        return controls or self._runnable(modules)

    def with_rows(
        self, testcases: Sequence[Routine], patterns: Sequence[str] = (), *, given: bool = True
    ) -> list[Routine]:
        """Each that has a table, once for each row. With `given`, --data comes before its own."""
        paths = self.settings.data if given else ()
        if not paths and not any(each.tables for each in testcases):
            return list(testcases)
        from pyttcn.interpreter.session.rows import Binder

        binder = Binder(self.program, self.parameters())
        reached = selection.within_reach(testcases, patterns)
        # Among several tables, each may be for another of the test cases that are named.
        named = selection.named(reached, patterns) if len(paths) == 1 else []
        named = [each for each in named if each.needs_arguments and not each.tables]
        rows: dict[str, list[Routine]] = {}
        injected = binder.injection_files(paths, reached)
        # As in SIPp, the lines of several injection files are read side by side.
        for path in paths if reached or not patterns else ():
            if path not in injected:
                found = binder.given_rows(path, reached, named)
            elif path != injected[0]:
                continue
            elif not (found := binder.injected_rows(path, reached)):
                message = "no test case that is chosen takes the lines of this injection file"
                warning = Diagnostic(Place(path, 1, 1), message, "", severity="warning")
                self.settings.configuration.warn(warning)
            for each in found:
                rows.setdefault(each.name, []).append(each)
        for each in reached if patterns or not paths else ():
            if each.tables and each.name not in rows:
                rows[each.name] = binder.own_rows(each)
        return [row for each in testcases for row in rows.get(each.name, [each])]

    def nothing_to_run(
        self, modules: Sequence[str], patterns: Sequence[str], *, has_skipped: bool = False
    ) -> UsageError:
        """A run in which no test case ran must not read as one that passed."""
        if has_skipped:
            why = "every test case was skipped"
        elif self.plan(modules, patterns):
            why = "the control part executed no test case"
        elif patterns:
            why = _matches_nothing(patterns, self._runnable(modules, patterns))
        else:
            why = "there is no control part, and no test case that needs no argument"
        return UsageError(f"nothing to run: {why}")

    def _runnable(self, modules: Sequence[str], patterns: Sequence[str] = ()) -> list[Routine]:
        found = self.with_rows(self.testcases(modules), patterns)
        return [each for each in found if each.tables or not each.needs_arguments]

    def _listed(self, entry: Execution) -> list[Routine]:
        name = f"{entry.module}.{entry.name}"
        routine = self.program.routines.get(name)
        if entry.name == "*" and (found := self.testcases([entry.module])):
            return [each for each in self.with_rows(found) if not each.needs_arguments]
        if routine is None or (routine.kind != "testcase" and entry.name != "control"):
            from pyttcn.dsl.text.suggestions import did_you_mean

            hint = did_you_mean(name, self.program.routines)
            raise self.settings.configuration.refusal(
                entry.diagnostic(f"there is no test case or control part {name}{hint}")
            )
        if routine.needs_arguments and not routine.tables:
            raise self.settings.configuration.refusal(
                entry.diagnostic(f"{name} needs arguments, so only control or a table can run it")
            )
        return self.with_rows([routine])

    # ---- Running

    def run(self, routine: Routine) -> None:
        if self.has_stopped:
            return
        if routine.kind == "testcase":
            self._testcase(routine, None, None)
        else:
            behaviour = self.behaviour_of(routine)
            if not self._outside_tests(routine.name, behaviour, self.events, routine):
                self.has_stopped = self.settings.stops_at_failure

    def rehearse(self, control: Routine) -> list[Execute] | None:
        """Run a control part with no test case, and list what it executes. None after an error."""
        found: list[Execute] = []

        def note(behaviour: Behaviour, limit: float | None) -> str:
            routine = self.program.routines[behaviour.function.__name__]
            found.append(Execute(routine, behaviour, limit))
            return "none"

        run = self.new_run(self.program, self.settings, Events(), control.name)
        run.execute = note
        run.launch("control", control, self.behaviour_of(control))
        return None if run.complete(None, self.settings.timeout).verdict == "error" else found

    def execute(self, asked: Execute) -> None:
        self._testcase(asked.routine, asked.behaviour, asked.limit)

    def serve(self, routine: Routine, on_ready: Callable[[], None]) -> Judgement:
        run = self.new_run(
            self.program, self.settings._replace(sut=None), self.events, routine.name
        )
        run.launch("sut", routine, self.behaviour_of(routine))
        if not run.scheduler.finished:
            on_ready()
        return run.complete()

    def behaviour_of(self, routine: Routine) -> Behaviour:
        return self._deferred(lambda: self.program.behaviour(routine))

    def _deferred(self, find: Callable[[], Behaviour]) -> Behaviour:
        """Default arguments are evaluated by the component that uses them."""

        def call() -> None:
            behaviour = find()
            me: Component = self.program.names["me"]
            if behaviour.is_altstep:
                me.run_altstep(behaviour.function, behaviour.arguments)
            else:
                behaviour.call()

        return Behaviour(call, ())

    def _outside_tests(
        self, name: str, behaviour: Behaviour, events: Events, routine: Routine | None = None
    ) -> bool:
        run = self.new_run(self.program, self.settings, events, name)
        run.execute = partial(self._execute, run) if routine else None
        run.launch("control", routine, behaviour)
        timeout = self.settings.timeout
        if timeout and not routine:
            timeout = max(timeout, _LEAST_FOR_CONSTANTS)
        judgement = run.complete(None, timeout)
        if judgement.verdict == "error":
            events.emit(ControlFailed(judgement))
        return judgement.verdict != "error"

    def _execute(self, control: Run, behaviour: Behaviour, limit: float | None) -> str:
        names = self.program.names
        before = names["me"], names["own"]
        routine = self.program.routines[behaviour.function.__name__]
        with control.timeout_suspended():
            finished = self._testcase(routine, behaviour, limit)
        names["me"], names["own"] = before
        if self.has_stopped:
            raise Stop
        clock = control.scheduler.clock
        if isinstance(clock, VirtualClock):
            clock.move_to(clock.now() + finished.clock_seconds)
        return finished.judgement.verdict.replace("skipped", "none")

    def _testcase(
        self, routine: Routine, behaviour: Behaviour | None, limit: float | None
    ) -> TestcaseFinished:
        """`behaviour` has the arguments of an `execute`."""
        row, arguments = routine.row, self.arguments_of(routine, behaviour)
        place = f"{row.path}:{row.number}" if row else ""
        self.events.emit(TestcaseStarted(routine.name, arguments, place))
        self.program.runs += 1
        began = time.perf_counter()
        run = self.new_run(self.program, self.settings, self.events, routine.name)
        if row:
            # So --seed repeats a row, also when -k chooses it alone.
            run.series += f" {os.path.basename(place)}"
        self.program.repeats[run.series] += 1
        judgement = self.deselected(routine)
        if judgement is None:
            if stand_in := self.stand_in:
                run.launch("sut", stand_in, self.behaviour_of(stand_in))
            start = self._deferred(lambda: behaviour or self.program.behaviour(routine))
            run.launch("mtc", routine, start)
            judgement = run.complete(limit, self.settings.timeout)
        if judgement.verdict not in ("pass", "skipped"):
            self.has_stopped = self.settings.stops_at_failure
            if row:
                details = (*judgement.details, f"row {row.number} of {row.path}")
                judgement = judgement._replace(details=details)
        finished = TestcaseFinished(
            routine.name,
            judgement,
            time.perf_counter() - began,
            run.elapsed(),
            tuple(run.violations.kept),
            run.violations.left_out,
            arguments,
            place,
            run.figures.tables(),
        )
        self.events.emit(finished)
        return finished

    def arguments_of(self, routine: Routine, behaviour: Behaviour | None) -> Arguments:
        """It also makes the secret ones known, before anything can show them."""
        if routine.row:
            values, shown = routine.row.values, routine.row.arguments
        elif behaviour and routine.formals:
            from pyttcn.interpreter.session.arguments import values_in

            values = values_in(routine, behaviour)
            shown = self._printer.shown(routine, values)
        else:
            return ()
        self.program.secret_arguments += self._printer.secrets(routine, values)
        return shown

    @cached_property
    def _printer(self) -> "ArgumentPrinter":
        from pyttcn.interpreter.session.arguments import ArgumentPrinter

        return ArgumentPrinter(self.program)

    def deselected(self, routine: Routine) -> Judgement | None:
        if not routine.selection:
            return None
        holds: list[bool] = []
        select = self.program.names[f"selection {routine.name}"]
        run = self.new_run(self.program, self.settings, self.events, routine.name)
        run.launch("control", None, Behaviour(lambda: holds.extend(select()), ()))
        judgement = run.complete(None, self.settings.timeout)
        if judgement.verdict == "error":
            return judgement
        false = [text for text, held in zip(routine.selection, holds, strict=True) if not held]
        return Judgement("skipped", f"not selected: {false[0]} is false") if false else None


def _matches_nothing(patterns: Sequence[str], runnable: Sequence[Routine]) -> str:
    from pyttcn.dsl.text.suggestions import did_you_mean

    first, names = patterns[0], list(dict.fromkeys(each.name for each in runnable))
    if "(" in first and any(each.row for each in runnable):
        return f"no row matches {' or '.join(patterns)}; ttcn list shows their names"
    hint = did_you_mean(first, names if "." in first else (e.partition(".")[2] for e in names))
    # In pytest's -k, a part of a name is enough.
    if not hint and first and any(first in each for each in names):
        hint = f"; for a part of a name, write '*{first}*'"
    return f"no test case that needs no argument matches {' or '.join(patterns)}{hint}"
