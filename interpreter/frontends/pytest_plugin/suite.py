"""A loaded suite, cut into the pieces that pytest can run one by one."""

import os
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from pyttcn.dsl.modules.workspace import outline
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.frontends.pytest_plugin.arguments import Extent
from pyttcn.interpreter.frontends.pytest_plugin.transcript import Outcome, Transcript
from pyttcn.interpreter.network.contract import Network
from pyttcn.interpreter.plugins.tamper_function import Tamper
from pyttcn.interpreter.runtime.program import Program, Routine
from pyttcn.interpreter.runtime.testcase import Run
from pyttcn.interpreter.session import loading
from pyttcn.interpreter.session.control_lists import executions_in
from pyttcn.interpreter.session.embedding import embedded, require_no_event_loop

_RUNS_APART = 1_000_000
"""More test cases than a control part is likely to execute."""


@dataclass
class Runnable:
    """One execution of a test case, or a whole control part."""

    routine: Routine
    file: Path
    start: Callable[[], object]
    position: int | None
    """In the order of `ttcn run`; None if that would not run it."""
    name: str = ""
    runs_before: int = 0
    """It seeds the random numbers, which must not depend on what the worker ran earlier."""


class PreparationError(Exception):
    """A module's constants could not be worked out. The text is ready to show."""


class _RunOnPrivatePorts(Run):
    def network(self) -> Network:
        if self.scheduler.network is None:
            from pyttcn.interpreter.network.private_ports import PrivatePortsNetwork

            self.scheduler.network = PrivatePortsNetwork(self.scheduler.clock)
        return super().network()


class Suite:
    def __init__(
        self, extent: Extent, options: Any, seed: int, tamper: Tamper | None, *, is_worker: bool
    ) -> None:
        self.notes: list[str] = []
        self._extent = extent
        usual = _as_typed(extent.configuration) if extent.configuration else None
        with embedded():
            self._session, _ = loading.load(
                [_as_typed(each) for each in extent.files],
                options.ttcn_include or (),
                bool(options.ttcn_strict),
                warn=lambda warning: self.notes.append(str(warning)),
                config=usual if options.ttcn_config is None else options.ttcn_config,
                titan=bool(options.ttcn_titan),
                defines=options.ttcn_define or (),
                simulate=bool(options.ttcn_simulate),
                loopback=bool(options.ttcn_loopback),
                seed=seed,
                timeout=options.ttcn_timeout,
                sut=options.ttcn_sut,
                tamper=tamper,
                data=tuple(options.ttcn_data or ()),
                stops_at_failure=getattr(options, "maxfail", 0) == 1,
            )
            session, settings = self._session, self._session.settings
            ports = options.ttcn_ports or ("private" if is_worker and settings.sut else "true")
            if ports == "private" and not settings.simulate:
                session.new_run = _RunOnPrivatePorts
            self._transcript = Transcript(session, is_verbose=bool(options.ttcn_verbose))
            if not session.prepare(options.ttcn_param or ()):
                raise PreparationError(self._transcript.take(is_control=True).text)
            self._modules = _modules_in(extent.asked, session.program)
            self.runnables = self._named([*self._planned(), *self._others()])
            self.notes += map(str, settings.configuration.warnings)
        self.planned = {each.routine.name for each in self.runnables if each.position is not None}

    def run(self, runnable: Runnable) -> Outcome:
        with embedded():
            require_no_event_loop()
            self._session.program.repeats = defaultdict(partial(int, runnable.runs_before))
            self._session.has_stopped = False
            # A plug-in that repeats tests must not make real equipment see a Call-ID twice.
            runnable.runs_before += _RUNS_APART**2
            try:
                runnable.start()
            finally:
                outcome = self._transcript.take(is_control=runnable.routine.kind != "testcase")
        return outcome

    def _planned(self) -> Iterator[Runnable]:
        session, position = self._session, 0
        for routine in session.plan([e for names in self._modules.values() for e in names], ()):
            listed = None if routine.kind == "testcase" else executions_in(session, routine)
            starts = [(each.routine, partial(session.execute, each)) for each in listed or ()]
            if (file := self._file_of(routine)) is None:
                continue
            for each, start in starts or [(routine, partial(session.run, routine))]:
                yield Runnable(each, file, start, position := position + 1)

    def _others(self) -> Iterator[Runnable]:
        for file, modules in self._modules.items():
            found = self._session.testcases(modules)
            if not self._session.settings.data:
                found = self._session.with_rows(found)
            for each in found:
                yield Runnable(each, file, partial(self._run_alone, each), None)

    def _run_alone(self, routine: Routine) -> None:
        if routine.needs_arguments:
            raise UsageError(
                f"{routine.name} needs arguments, so only control or a table can run it"
            )
        self._session.run(routine)

    def _file_of(self, routine: Routine) -> Path | None:
        """None if the arguments leave its file out. [EXECUTE] may name a module from elsewhere."""
        module = routine.name.partition(".")[0]
        for file, modules in self._modules.items():
            if module in modules:
                return file
        is_whole = len(self._extent.asked) == len(self._extent.files)
        return self._extent.asked[0] if is_whole else None

    def _named(self, runnables: list[Runnable]) -> list[Runnable]:
        planned = Counter((e.file, e.routine.name) for e in runnables if e.position is not None)
        kept = [
            e for e in runnables if e.position is not None or not planned[e.file, e.routine.name]
        ]
        titles = Counter((each.file, each.routine.title) for each in kept)
        in_file: Counter[tuple[Path, str]] = Counter()
        in_suite: Counter[str] = Counter()
        for runnable in kept:
            module, _, name = runnable.routine.name.partition(".")
            key = runnable.file, runnable.routine.title
            in_file[key] += 1
            runnable.name = (
                name if self._modules[runnable.file] == [module] else runnable.routine.name
            )
            runnable.name += self._transcript.arguments_of(runnable.routine)
            runnable.name += f"[{in_file[key]}]" * (titles[key] > 1)
            # Two control parts may execute the same test case.
            alike = runnable.routine.name if runnable.routine.kind == "testcase" else "control"
            if row := runnable.routine.row:
                alike += f" {os.path.basename(row.path)}:{row.number}"
            runnable.runs_before = in_suite[alike] * _RUNS_APART
            in_suite[alike] += 1
        return kept


def _modules_in(files: tuple[Path, ...], program: Program) -> dict[Path, list[str]]:
    """A file that is there under two names counts once."""
    sources = {os.path.realpath(path): source for path, source in program.sources.items()}
    found = ((file, sources.pop(os.path.realpath(file), None)) for file in files)
    return {file: outline(source).modules for file, source in found if source}


def _as_typed(path: Path) -> str:
    """Messages name a file as they would after `ttcn run`."""
    here = Path(os.getcwd())
    return str(path.relative_to(here) if path.is_relative_to(here) else path)
