"""A TTCN-3 file and its test cases, in pytest's tree."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

import pytest

from pyttcn.dsl.text.diagnostics import SourceError, printable
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.frontends.pytest_plugin.suite import PreparationError, Runnable, Suite


class _NotPassedError(Exception):
    pass


def _own_text(error: BaseException) -> str | None:
    """None for a bug in pyttcn, which keeps its traceback."""
    if isinstance(error, UsageError):
        return f"ttcn: error: {printable(str(error))}"
    return (
        str(error) if isinstance(error, SourceError | PreparationError | _NotPassedError) else None
    )


class TtcnFile(pytest.File):
    def __init__(
        self,
        *,
        suite_of: Callable[[Path], Suite | None],
        takes: Callable[["TtcnItem"], bool],
        **given: Any,
    ) -> None:
        super().__init__(**given)
        self._suite_of, self._takes = suite_of, takes

    def collect(self) -> Iterator["TtcnItem"]:
        try:
            suite = self._suite_of(self.path)
        except Exception as error:
            if (text := _own_text(error)) is None:
                raise
            raise self.CollectError(text) from None
        for runnable in suite.runnables if suite else ():
            if runnable.file == self.path:
                item = TtcnItem.from_parent(
                    self, name=runnable.name, suite=suite, runnable=runnable
                )
                if self._takes(item):
                    yield item


class TtcnItem(pytest.Item):
    def __init__(self, *, suite: Suite, runnable: Runnable, **given: Any) -> None:
        super().__init__(**given)
        self.suite, self.runnable = suite, runnable
        self.add_marker("ttcn")
        self.extra_keyword_matches.add(runnable.routine.name)

    def runtest(self) -> None:
        outcome = self.suite.run(self.runnable)
        self.add_report_section("call", "stdout", outcome.output)
        self.user_properties += outcome.verdicts
        if outcome.kind == "skipped":
            pytest.skip(outcome.text)
        if outcome.kind == "failed":
            raise _NotPassedError(outcome.text)

    def repr_failure(self, excinfo: pytest.ExceptionInfo[BaseException], style: Any = None) -> Any:
        return _own_text(excinfo.value) or super().repr_failure(excinfo, style)

    def reportinfo(self) -> tuple[Path, int, str]:
        path, line, _ = self.runnable.routine.place
        return self.config.invocation_params.dir / path, line - 1, self.runnable.routine.name
