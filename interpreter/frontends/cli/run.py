"""`ttcn run`, `ttcn list` and `ttcn serve`."""

import sys
import time
from typing import Any

import click

from pyttcn.interpreter.frontends.cli import options


@click.command(short_help="Run the test cases of files or folders.")
@click.argument("paths", metavar="PATH...", nargs=-1, type=click.Path())
@click.option(
    "-e",
    "statements",
    metavar="STATEMENTS",
    multiple=True,
    help="Run these as a test case. They can use the library, and any PATH that is given.",
)
@options.patterns
@options.data
@options.stops_at_failure
@click.option("--debug", is_flag=True, help="Stop at each failure, with the prompt of ttcn repl.")
@options.configuration
@options.execution
@options.sources
@options.report("--json", "Write the verdicts as JSON.")
@options.report("--junit", "Write the verdicts as JUnit XML, for a CI server.")
@options.report("--html", "Write one page with a ladder for each test case.")
@options.report("--pcap", "Write the packets, for Wireshark.")
def run(patterns: list[str], parameters: list[str], verbose: bool, quiet: bool, **rest: Any) -> int:
    """Run the control parts, or else the test cases, of files or folders.

    A folder's ttcn.cfg is read, and the stand-in that it names runs beside each test case.

    \b
    Examples:
      ttcn run demo
      ttcn run demo --simulate -k 'tc_call*' -v
      ttcn run demo -x
      ttcn run -e 'f_options("127.0.0.1:5060")'
      ttcn run demo -q --junit junit.xml --html report.html
    """
    patterns = _chosen(patterns, rest)
    if rest.pop("debug"):
        from pyttcn.interpreter.frontends.cli.repl import run_with_prompt

        return run_with_prompt(
            patterns=patterns, parameters=parameters, verbose=verbose, quiet=quiet, **rest
        )
    from pyttcn.interpreter.frontends.cli import loading, repeating
    from pyttcn.interpreter.reports import files, finalization
    from pyttcn.interpreter.reports.console import Console
    from pyttcn.interpreter.reports.explanation import Explainer
    from pyttcn.interpreter.reports.masking import Mask
    from pyttcn.interpreter.reports.report import Subject
    from pyttcn.interpreter.reports.results import Results
    from pyttcn.interpreter.reports.screen import screen_for

    began = time.perf_counter()
    paths = options.take_reports(rest)
    files.require_writable(paths)
    session, modules = loading.load(**rest)
    events, program, settings = session.events, session.program, session.settings
    results, mask = Results(events), Mask(program, settings.configuration)
    reports = finalization.attach(Subject(events, program, settings, results, mask), paths)
    screen = screen_for(sys.stdout)
    console = Console(events, program, screen, verbose - quiet, mask)
    console.show_early_failures(events)
    repetition = repeating.Repetition(events, settings.seed, Explainer(program, mask))
    console.command_to_repeat = repetition.command
    is_ready = session.prepare(parameters)
    try:
        plan = session.plan(modules, patterns) if is_ready else []
    finally:
        loading.tell_of(settings.configuration, verbose)
    total = len(plan) if all(each.kind == "testcase" for each in plan) else None
    try:
        with (
            finalization.written_at_end(events, reports, screen.postpone),
            screen.progress(events, total),
        ):
            for routine in plan:
                session.run(routine)
    finally:
        screen.catch_up()
        if session.has_stopped:
            screen.write([[("aside", "stopped at the first failure (-x)")]])
        if results.counts:
            console.summary(results, time.perf_counter() - began)
    if results.has_run_nothing:
        raise session.nothing_to_run(modules, patterns, has_skipped=bool(results.counts))
    return 0 if results.has_passed else 1


def _chosen(patterns: list[str], given: dict[str, Any]) -> list[str]:
    if not given["statements"]:
        if not given["paths"]:
            raise click.UsageError("Missing argument 'PATH...'.")
        return patterns
    from pyttcn.interpreter.session.statements import TESTCASE

    if patterns or given["data"]:
        raise click.UsageError("-e runs only its statements, and so takes neither -k nor --data.")
    return [TESTCASE]


@click.command("list", short_help="Print the names of the test cases.")
@options.paths
@options.patterns
@options.data
@options.sources
def list_testcases(patterns: list[str], **rest: Any) -> int:
    """Print the names of the test cases, and of the rows of their tables.

    \b
    Example:
      ttcn list demo -k 'tc_call*'
    """
    from pyttcn.interpreter.frontends.cli import loading
    from pyttcn.interpreter.session import selection

    session, modules = loading.load(**rest, sut="none")
    found, data = session.testcases(modules), session.settings.data
    if not data and not any(each.tables for each in found):
        for each in selection.chosen(found, patterns or ["*"]):
            print(each.name)
        return 0
    from pyttcn.interpreter.reports.console import Console
    from pyttcn.interpreter.reports.explanation import Explainer
    from pyttcn.interpreter.reports.masking import Mask

    # A cell is checked against its subtype, which may need the constants.
    program = session.program
    mask = Mask(program, session.settings.configuration)
    Console(session.events, program, sys.stderr, -1, mask)
    if not session.prepare(()):
        return 1
    found, clean = session.with_rows(found, patterns), Explainer(program, mask).clean
    for each in selection.chosen(found, patterns or ["*"]):
        if each.row or patterns or not data:
            print(each.name + clean(each.title.removeprefix(each.name)))
    return 0


@click.command(short_help="Run a stand-in by itself, on real sockets.")
@options.paths
@click.argument("function", metavar="MODULE.FUNCTION")
@options.configuration
@options.allow_commands
@options.sources
def serve(function: str, parameters: list[str], verbose: bool, quiet: bool, **rest: Any) -> int:
    """Run a stand-in by itself, on real sockets, until it ends or is interrupted.

    \b
    Example:
      ttcn serve demo phone.f_phone
    """
    from pyttcn.interpreter.frontends.cli import loading
    from pyttcn.interpreter.reports import finalization
    from pyttcn.interpreter.reports.console import Console
    from pyttcn.interpreter.reports.masking import Mask

    session, _ = loading.load(**rest, also=function, sut="none")
    stand_in = session.stand_in_named(function)
    mask = Mask(session.program, session.settings.configuration)
    console = Console(session.events, session.program, sys.stdout, verbose - quiet, mask)
    if not session.prepare(parameters):
        return 1
    loading.tell_of(session.settings.configuration, verbose)
    try:
        with finalization.interruptible():
            judgement = session.serve(stand_in, lambda: print(f"serving {function}", flush=True))
    except KeyboardInterrupt:
        return 0
    if judgement.verdict == "error":
        console.show(function, judgement)
    return int(judgement.verdict == "error")
