"""`ttcn run`, `ttcn list` and `ttcn serve`."""

import signal
import sys
import time
from typing import Any

import click

from pyttcn.interpreter.cli import options
from pyttcn.interpreter.errors import UsageError


@click.command()
@options.paths
@options.patterns
@options.configuration
@options.execution
@options.sources
@click.option("--json", "json_path", metavar="FILE", help="Write the verdicts as JSON.")
def run(
    patterns: list[str],
    parameters: list[str],
    verbose: bool,
    quiet: bool,
    json_path: str | None,
    **rest: Any,
) -> int:
    """Run the control parts, or else the test cases, of files or folders."""
    from pyttcn.interpreter.cli import loading
    from pyttcn.interpreter.reports import files
    from pyttcn.interpreter.reports.console import Console
    from pyttcn.interpreter.reports.results import Results

    began = time.perf_counter()
    if json_path:
        files.require_writable(json_path)
    session, modules = loading.load(**rest)
    results = Results(session.events)
    console = Console(session.events, session.program, sys.stdout, verbose - quiet)
    is_ready = session.prepare(parameters)
    loading.tell_of(session.settings.configuration, verbose)
    plan = session.plan(modules, patterns) if is_ready else []
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        for routine in plan:
            session.run(routine)
    finally:
        if json_path:
            from pyttcn.interpreter.reports.json_report import render

            files.write_whole(json_path, render(results, session.settings.seed))
    if results.testcases:
        console.summary(results, time.perf_counter() - began)
    if results.has_run_nothing:
        raise UsageError(
            f"nothing to run: {_why_nothing(bool(plan), bool(results.testcases), patterns)}"
        )
    return 0 if results.has_passed else 1


def _why_nothing(had_plan: bool, skipped: bool, patterns: list[str]) -> str:
    if had_plan:
        return (
            "every test case was skipped" if skipped else "the control part executed no test case"
        )
    if patterns:
        return f"no test case that needs no argument matches {' or '.join(patterns)}"
    return "there is no control part, and no test case that needs no argument"


@click.command("list")
@options.paths
@options.patterns
@options.sources
def list_testcases(paths: list[str], patterns: list[str], include: list[str], strict: bool) -> None:
    """Print the names of the test cases."""
    from pyttcn.interpreter.cli import loading
    from pyttcn.interpreter.session import is_chosen

    session, modules = loading.load(paths, include, strict, sut="none")
    for each in session.testcases(modules):
        if not patterns or is_chosen(each.name, patterns):
            print(each.name)


@click.command()
@options.paths
@click.argument("function", metavar="MODULE.FUNCTION")
@options.configuration
@options.sources
def serve(function: str, parameters: list[str], verbose: bool, quiet: bool, **rest: Any) -> int:
    """Run a stand-in by itself, on real sockets, until it ends or is interrupted."""
    from pyttcn.interpreter.cli import loading
    from pyttcn.interpreter.reports.console import Console

    session, _ = loading.load(**rest, also=function, sut="none")
    stand_in = session.stand_in_named(function)
    console = Console(session.events, session.program, sys.stdout, verbose - quiet)
    if not session.prepare(parameters):
        return 1
    loading.tell_of(session.settings.configuration, verbose)
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        finding = session.serve(stand_in, lambda: print(f"serving {function}", flush=True))
    except KeyboardInterrupt:
        return 0
    if finding.verdict == "error":
        console.show(function, finding)
    return int(finding.verdict == "error")
