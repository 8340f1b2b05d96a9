"""The hooks of a pytest run that has asked for TTCN-3."""

import itertools
import re
from collections.abc import Generator
from functools import cached_property
from pathlib import Path
from typing import Any

import pytest

from pyttcn.dsl.modules.workspace import SUFFIXES
from pyttcn.interpreter.configuration.macros import WORKER
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.frontends.pytest_plugin.arguments import Arguments, Extent
from pyttcn.interpreter.frontends.pytest_plugin.nodes import TtcnFile, TtcnItem
from pyttcn.interpreter.frontends.pytest_plugin.suite import Suite
from pyttcn.interpreter.plugins.tamper_function import Tamper, load_tamper
from pyttcn.interpreter.session.loading import new_seed

_MOST_NAMED = 5


class Hooks:
    _session: pytest.Session

    def __init__(self, config: pytest.Config) -> None:
        self._config = config
        self._suites: dict[Extent, Suite | None] = {}
        self._notes: list[str] = []
        self._left_out: dict[str, None] = {}
        self._workers = itertools.count()
        self._is_worker = hasattr(config, "workerinput")
        self._seed = new_seed() if config.option.ttcn_seed is None else config.option.ttcn_seed
        self._tamper = _tamper_of(config.option)
        if handed := getattr(config, "workerinput", {}).get("ttcn"):
            self._seed = int(handed["seed"])
            patch = pytest.MonkeyPatch()
            patch.setenv(WORKER, handed["worker"])
            config.add_cleanup(patch.undo)

    def pytest_report_header(self) -> str | None:
        return f"ttcn: seed {self._seed}" if self._config.option.ttcn_simulate else None

    # ---- Collecting

    def pytest_sessionstart(self, session: pytest.Session) -> None:
        self._session = session

    @cached_property
    def _arguments(self) -> Arguments:
        """On first need, since --fixtures collects with no call of `pytest_collection`."""
        return Arguments(self._session)

    def pytest_collect_file(self, file_path: Path, parent: pytest.Collector) -> TtcnFile | None:
        is_hidden = file_path.name.startswith(".") and not parent.session.isinitpath(file_path)
        if file_path.suffix.lower() not in SUFFIXES or is_hidden:
            return None
        return TtcnFile.from_parent(
            parent, path=file_path, suite_of=self._suite_of, takes=self._takes
        )

    def _suite_of(self, file: Path) -> Suite | None:
        """Only the first of a broken suite's files raises its errors."""
        extent = self._arguments.extent_of(file)
        if extent not in self._suites:
            self._suites[extent] = None
            suite = Suite(
                extent, self._config.option, self._seed, self._tamper, is_worker=self._is_worker
            )
            self._suites[extent] = suite
            self._notes += suite.notes
        return self._suites[extent]

    def _takes(self, item: TtcnItem) -> bool:
        """What `ttcn run` would run, and what is asked for by name.

        The rest is not collected at all, or --lf would run it after a collection error.
        """
        runnable, options = item.runnable, self._config.option
        if runnable.position is not None or (item.path, item.name) in self._arguments.node_ids:
            return True
        if getattr(options, "lf", False):
            return item.nodeid in self._config.cache.get("cache/lastfailed", {})
        name = runnable.routine.name
        if name in item.suite.planned:
            return False
        if {name, name.partition(".")[2]} & set(re.findall(r"[\w.]+", options.keyword)):
            return True
        self._left_out[name] = None
        return False

    @pytest.hookimpl(tryfirst=True)
    def pytest_collection_modifyitems(self, items: list[pytest.Item]) -> None:
        if self._arguments.node_ids:
            return
        for suite in filter(None, self._suites.values()):
            _put_in_order(items, suite)
        if names := list(self._left_out):
            more = f" and {len(names) - _MOST_NAMED} more" * (len(names) > _MOST_NAMED)
            self._notes.append(
                "ttcn: note: not collected, as only a control part or [EXECUTE] would run them:"
                f" {', '.join(names[:_MOST_NAMED])}{more}"
            )

    # ---- Reporting

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_makereport(
        self, item: pytest.Item
    ) -> Generator[None, pytest.TestReport, pytest.TestReport]:
        report = yield
        if isinstance(item, TtcnItem) and isinstance(report.longrepr, tuple):
            # A skip is shown at the test case, not at our call of pytest.skip.
            path, line, _ = item.reportinfo()
            report.longrepr = (str(path), line + 1, report.longrepr[2])
        return report

    def pytest_terminal_summary(self, terminalreporter: Any) -> None:
        for note in dict.fromkeys(self._notes):
            terminalreporter.write_line(note)

    # ---- pytest-xdist

    @pytest.hookimpl(optionalhook=True)
    def pytest_configure_node(self, node: Any) -> None:
        node.workerinput["ttcn"] = {"seed": str(self._seed), "worker": str(next(self._workers))}

    def pytest_collection_finish(self) -> None:
        getattr(self._config, "workeroutput", {})["ttcn"] = self._notes

    @pytest.hookimpl(optionalhook=True)
    def pytest_testnodedown(self, node: Any) -> None:
        self._notes += getattr(node, "workeroutput", {}).get("ttcn", ())


def _tamper_of(options: Any) -> Tamper | None:
    """All the suites share it, so that the file is loaded once."""
    if options.ttcn_tamper is None:
        return None
    try:
        return load_tamper(options.ttcn_tamper, simulate=bool(options.ttcn_simulate))
    except UsageError as error:
        words = re.sub(r"(?<= )--(?=simulate$|tamper$)|^--", "--ttcn-", str(error))
        raise pytest.UsageError(words) from None


def _put_in_order(items: list[pytest.Item], suite: Suite) -> None:
    own = {i: e for i, e in enumerate(items) if isinstance(e, TtcnItem) and e.suite is suite}
    ordered = sorted(own.values(), key=lambda each: each.runnable.position or 0)
    for index, item in zip(own, ordered, strict=True):
        items[index] = item
