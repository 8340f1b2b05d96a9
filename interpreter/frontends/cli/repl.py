"""`ttcn repl`, and the prompt of `ttcn run --debug`."""

from __future__ import annotations

import os
import signal
import sys
import time
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import TYPE_CHECKING, Any

import click

from pyttcn.interpreter.frontends.cli import options

if TYPE_CHECKING:
    from pyttcn.interpreter.frontends.repl.shell import Shell
    from pyttcn.interpreter.reports.results import Results

_TERMINATED = 128 + signal.SIGTERM


@click.command(short_help="Type TTCN-3, and step through test cases.")
@click.argument("paths", metavar="[PATH...]", nargs=-1, type=click.Path())
@click.option("--debug", metavar="MODULE.TC", help="Begin by stopping at this test case's start.")
@options.patterns
@options.data
@options.stops_at_failure
@options.configuration
@options.execution
@options.sources
@options.report("--json", "On leaving, write the verdicts as JSON.")
@options.report("--junit", "On leaving, write the verdicts as JUnit XML.")
@options.report("--html", "On leaving, write a page of the test cases run.")
@options.report("--pcap", "On leaving, write the packets, for Wireshark.")
def repl(paths: list[str], debug: str | None, **rest: Any) -> int:
    """Type TTCN-3 a line at a time, and step through test cases. :help lists the commands.

    \b
    Example:
      ttcn repl demo --simulate --debug calls.tc_call
    """
    with _session(paths, rest) as (shell, results):
        if results is None:
            return 1
        if shell.runner.is_attended:
            shell.output.say("Type TTCN-3, or :help for the commands.", "aside")
        if debug:
            shell.feed(f":debug {debug}")
        _converse(shell)
    if shell.runner.is_attended:
        return 0
    return 3 if shell.has_bug else 2 if shell.has_mistake else int(shell.runner.has_failure)


def run_with_prompt(paths: list[str], statements: list[str], **rest: Any) -> int:
    """`ttcn run --debug`. The prompt appears only where the run stops."""
    from pyttcn.interpreter.frontends.repl.commands import execution

    began = time.perf_counter()
    with _session(paths, rest, statements) as (shell, results):
        if results is None:
            return 1
        runner, patterns = shell.runner, shell.namespace.options.patterns
        execution.run(shell, "")
        assert runner.debugger
        runner.only_run, session = runner.debugger, runner.debugger.stepper.session
        shell.tell_of_warnings()
        if runner.stopped:
            _converse(shell)
    if results.counts and runner.console:
        runner.console.console.summary(results, time.perf_counter() - began)
    if results.has_run_nothing and not runner.has_failure:
        modules = shell.namespace.loaded.given_modules
        raise session.nothing_to_run(modules, patterns, has_skipped=bool(results.counts))
    return 3 if shell.has_bug else int(runner.has_failure or not results.has_passed)


@contextmanager
def _session(
    paths: list[str], rest: dict[str, Any], statements: Sequence[str] = ()
) -> Iterator[tuple[Shell, Results | None]]:
    """There are no results after an error in a constant. The reports are written at the end."""
    from pyttcn.interpreter.frontends.cli import loading
    from pyttcn.interpreter.frontends.repl.namespace import DataError
    from pyttcn.interpreter.reports import files, finalization
    from pyttcn.interpreter.reports.report import Subject
    from pyttcn.interpreter.reports.results import Results

    wanted = options.take_reports(rest)
    files.require_writable(wanted)
    shell = _shell(paths, **rest)
    shell.runner.is_attended = sys.stdin.isatty() and sys.stdout.isatty()
    try:
        _load(shell, paths, statements)
    except DataError as error:
        shell.output.judgement(error.judgement)
        yield shell, None
        return
    namespace, events = shell.namespace, shell.runner.reported
    settings, results = namespace.options.settings, Results(events)
    loading.tell_of_sections(settings.configuration, rest["verbose"])
    subject = Subject(events, namespace.program, settings, results, namespace.explainer.mask)
    with (
        finalization.written_at_end(events, finalization.attach(subject, wanted)),
        ExitStack() as leaving,
    ):
        for number, handler in [
            (signal.SIGINT, shell.interruption.on_signal),
            (signal.SIGTERM, lambda *_: sys.exit(_TERMINATED)),
        ]:
            leaving.callback(signal.signal, number, signal.signal(number, handler))
        # After a signal or a bug, nothing more is to run.
        leaving.push(lambda error, *_: shell.runner.close(at_once=error is not None))
        yield shell, results


def _load(shell: Shell, paths: list[str], statements: Sequence[str]) -> None:
    if not statements:
        shell.change(paths=paths)
        return
    from pyttcn.dsl.modules.workspace import Workspace
    from pyttcn.interpreter.session.statements import PATH, on_fitting_component

    def load(text: str) -> None:
        shell.namespace.loaded.texts[PATH] = text
        shell.change(paths=[*paths, PATH])

    given = Workspace(paths, dialect=shell.namespace.options.settings.dialect)
    on_fitting_component(statements, given, load)


def _shell(
    paths: list[str],
    patterns: list[str],
    parameters: list[str],
    verbose: bool,
    quiet: bool,
    include: list[str],
    strict: bool,
    config: str | None,
    titan: bool,
    defines: list[str],
    **given: Any,
) -> Shell:
    from pyttcn.interpreter.frontends.repl.commands import table
    from pyttcn.interpreter.frontends.repl.namespace import Options
    from pyttcn.interpreter.frontends.repl.shell import Shell
    from pyttcn.interpreter.session import loading

    config = loading.usual_configuration(paths) if config is None else config
    dialect = loading.given_dialect(strict, titan, defines)
    settings = loading.settings_of(config, dialect=dialect, **given)
    chosen = Options(
        settings, include, strict, parameters, patterns, verbose - quiet, config, given["sut"]
    )
    return Shell(chosen, table)


def _converse(shell: Shell) -> None:
    is_typed = shell.runner.is_attended
    if is_typed and os.environ.get("TERM") not in ("dumb", "unknown"):
        from pyttcn.interpreter.frontends.repl.terminal import read_terminal

        read_terminal(shell)
    else:
        from pyttcn.interpreter.frontends.repl.input_loop import read_plainly

        read_plainly(shell, prompts=is_typed)
