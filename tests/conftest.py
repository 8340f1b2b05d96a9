"""Fixtures for every test: a cache of the test run's own, and the `ttcn` command."""

import gc
import io
import json
import signal
from collections.abc import Container, Iterator, Mapping
from contextlib import chdir, redirect_stderr, redirect_stdout
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pytest

from pyttcn.interpreter.frontends.cli.main import execute

_SILENCES = ("response-missing", "ack-missing", "prack-missing")
"""A test case that waits in vain gets no message, and sends none meanwhile."""


def pytest_collection_finish() -> None:
    """As the command does for itself. The collector would search the tests again and again."""
    gc.set_threshold(100_000, 20, 100)
    gc.freeze()


def pytest_sessionfinish() -> None:
    """pytest collects several times on its way out, and xdist interrupts a worker that is slow."""
    gc.freeze()


@pytest.fixture(scope="session", autouse=True)
def _temporary_cache(tmp_path_factory: pytest.TempPathFactory) -> Iterator[None]:
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTTCN_CACHE", str(tmp_path_factory.mktemp("cache")))
        yield


@dataclass(frozen=True)
class Outcome:
    status: int
    stdout: str
    stderr: str
    report: Any
    """What `--json` wrote, or None."""

    @property
    def verdicts(self) -> dict[str, str]:
        """By `Module.name`, in the order of execution."""
        return {each["name"]: each["verdict"] for each in self.report["testcases"]}

    @property
    def reasons(self) -> dict[str, str]:
        return {each["name"]: each["reason"] for each in self.report["testcases"]}

    @property
    def findings(self) -> list[tuple[str, dict[str, Any]]]:
        """Each with the name of its test case."""
        testcases = self.report.get("testcases", []) if self.report else []
        return [(case["name"], each) for case in testcases for each in case["findings"]]


@dataclass(frozen=True)
class Command:
    """Runs a command line in this process, with `folder` as the working directory.

        outcome = ttcn("run", "a.ttcn", "--simulate", files={"a.ttcn": "testcase ..."})

    Files stay for later calls. `run` gets a `--json` unless it has one.

    A finding of the SIP monitor fails the test, unless `findings` names its rule, it is against a
    stand-in that has been given a fault, or it is the silence that a test case has failed for.
    """

    folder: Path

    def write(self, files: Mapping[str, str | bytes]) -> None:
        for name, content in files.items():
            path = self.folder / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content.encode() if isinstance(content, str) else content)

    def __call__(
        self,
        *arguments: str | Path,
        files: Mapping[str, str | bytes] | None = None,
        findings: Container[str] = (),
    ) -> Outcome:
        self.write(files or {})
        words = [str(each) for each in arguments]
        if words[:1] == ["run"] and "--json" not in words:
            (self.folder / ".report.json").unlink(missing_ok=True)
            words[1:1] = ["--json", ".report.json"]
        stdout, stderr = (
            io.TextIOWrapper(io.BytesIO(), "utf-8", "backslashreplace", "") for _ in range(2)
        )
        on_sigterm = signal.getsignal(signal.SIGTERM)
        try:
            with chdir(self.folder), redirect_stdout(stdout), redirect_stderr(stderr):
                status = execute(words)
        finally:
            signal.signal(signal.SIGTERM, on_sigterm)
        outcome = Outcome(status, _text(stdout), _text(stderr), self._report(words))
        is_faulty = any("px_fault" in each or each.startswith("--tamper") for each in words)
        unexpected = [
            f"{name}: {each['rule']}, by the {each['side']}, {each['message']}: {each['text']}"
            for name, each in outcome.findings
            if each["rule"] not in findings
            and not (is_faulty and each["side"] == "peer")
            and not (each["rule"] in _SILENCES and outcome.verdicts[name] != "pass")
        ]
        assert not unexpected, "\n".join(unexpected[:20])
        return outcome

    def _report(self, words: list[str]) -> Any:
        if "--json" not in words[:-1]:
            return None
        path = self.folder / words[words.index("--json") + 1]
        return json.loads(path.read_bytes()) if path.is_file() else None


def _text(stream: io.TextIOWrapper) -> str:
    stream.flush()
    return stream.buffer.getvalue().decode("utf-8", "surrogateescape")


@pytest.fixture
def ttcn(tmp_path: Path) -> Command:
    return Command(tmp_path)


@pytest.fixture(scope="module")
def module_ttcn(tmp_path_factory: pytest.TempPathFactory) -> Command:
    """The same, with one folder for a whole test module: for its fixtures, and for hypothesis."""
    return Command(tmp_path_factory.mktemp("module"))
