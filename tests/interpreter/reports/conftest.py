"""Runs of the suite in this folder with every report, and `ttcn` as a process of its own."""

import json
import re
import subprocess
import sys
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pytest

SUITE = Path(__file__).parent / "suite"
ALL_REPORTS = ("--json", "r.json", "--junit", "r.xml", "--html", "r.html", "--pcap", "r.pcap")


@dataclass(frozen=True)
class Reported:
    outcome: Any
    folder: Path

    def text(self, suffix: str) -> str:
        return (self.folder / f"r.{suffix}").read_text("utf-8")

    @property
    def ladders(self) -> list[list[dict[str, Any]]]:
        """The page's rows for each test case, with lanes, texts and sources spelled out."""
        found = re.search(r'<script id="data"[^>]*>(.*?)</script>', self.text("html"), re.S)
        data = json.loads(found[1])

        def spelled(entry: dict[str, Any], lanes: list[str]) -> dict[str, Any]:
            for key, value in entry.items():
                if key in ("from", "to"):
                    entry[key] = lanes[value] if lanes else ""
                elif key in ("facts", "text", "bytes", "value", "lines"):
                    entry[key] = "\n".join(data["lines"][each] for each in value)
                elif key == "source":
                    entry[key] = data["sources"][value]["place"]
                elif key == "misses":
                    entry[key] = [spelled(each, lanes) for each in value]
            return entry

        return [[spelled(row, each["lanes"]) for row in each["rows"]] for each in data["ladders"]]


@pytest.fixture
def reported(ttcn) -> Callable[..., Reported]:
    """Simulates a file of the suite, or else the given source, with every report."""

    def run(name: str, *more: str, source: str | None = None, simulate: bool = True) -> Reported:
        files = {name: source or (SUITE / name).read_text()}
        options = (*ALL_REPORTS, "--seed", "1", *["--simulate"] * simulate)
        outcome = ttcn("run", name, *options, *more, files=files)
        assert outcome.status in (0, 1), outcome.stderr
        return Reported(outcome, ttcn.folder)

    return run


@pytest.fixture
def start(ttcn) -> Iterator[Callable[..., subprocess.Popen[bytes]]]:
    """Starts `ttcn run a.ttcn`, with every report unless `reports` is empty."""
    started = []

    def start(source, *more, reports=ALL_REPORTS, before="", **options):
        ttcn.write({"a.ttcn": source})
        # A test run in the background inherits an ignored SIGINT, and under nohup SIGHUP.
        code = (
            "import signal; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
            "signal.signal(signal.SIGHUP, signal.SIG_DFL)\n"
            f"{before}\nfrom pyttcn.interpreter.frontends.cli.main import main; main()"
        )
        command = [sys.executable, "-c", code, "run", "a.ttcn", *reports, *more]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
        started.append(subprocess.Popen(command, cwd=ttcn.folder, **pipes | options))
        return started[-1]

    yield start
    for process in started:
        with process:
            process.kill()
