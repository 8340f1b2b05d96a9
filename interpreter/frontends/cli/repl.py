"""`ttcn repl`."""

from __future__ import annotations

import os
import signal
import sys
from contextlib import ExitStack
from typing import TYPE_CHECKING, Any

import click

from pyttcn.interpreter.frontends.cli import options

if TYPE_CHECKING:
    from pyttcn.interpreter.frontends.repl.shell import Shell

_TERMINATED = 128 + signal.SIGTERM


@click.command(short_help="Type TTCN-3, and step through test cases.")
@click.argument("paths", metavar="[PATH...]", nargs=-1, type=click.Path())
@click.option("--debug", metavar="MODULE.TC", help="Begin by stopping at this test case's start.")
@options.patterns
@options.data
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
    from pyttcn.interpreter.frontends.cli import loading
    from pyttcn.interpreter.frontends.repl.namespace import DataError
    from pyttcn.interpreter.reports import files, finalization
    from pyttcn.interpreter.reports.report import Subject
    from pyttcn.interpreter.reports.results import Results

    wanted = options.take_reports(rest)
    files.require_writable(wanted)
    shell = _shell(paths, **rest)
    try:
        shell.change(paths=paths)
    except DataError as error:
        shell.output.judgement(error.judgement)
        return 1
    namespace, events = shell.namespace, shell.runner.reported
    settings = namespace.options.settings
    loading.tell_of_sections(settings.configuration, rest["verbose"])
    subject = Subject(
        events, namespace.program, settings, Results(events), namespace.explainer.mask
    )
    with (
        finalization.written_at_end(events, finalization.attach(subject, wanted)),
        ExitStack() as leaving,
    ):
        for number, handler in [
            (signal.SIGINT, shell.interruption.on_signal),
            (signal.SIGTERM, lambda *_: sys.exit(_TERMINATED)),
        ]:
            leaving.callback(signal.signal, number, signal.signal(number, handler))
        leaving.callback(shell.runner.close)
        is_typed = _converse(shell, debug)
    if is_typed:
        return 0
    return 3 if shell.has_bug else 2 if shell.has_mistake else int(shell.runner.has_failure)


def _shell(
    paths: list[str],
    patterns: list[str],
    parameters: list[str],
    verbose: bool,
    quiet: bool,
    include: list[str],
    strict: bool,
    config: str | None,
    **given: Any,
) -> Shell:
    from pyttcn.interpreter.frontends.repl.commands.table import obey
    from pyttcn.interpreter.frontends.repl.namespace import Options
    from pyttcn.interpreter.frontends.repl.shell import Shell
    from pyttcn.interpreter.session import loading

    config = loading.usual_configuration(paths) if config is None else config
    settings = loading.settings_of(config, **given)
    chosen = Options(
        settings, include, strict, parameters, patterns, verbose - quiet, config, given["sut"]
    )
    return Shell(chosen, obey)


def _converse(shell: Shell, debug: str | None) -> bool:
    """Returns whether that was on a terminal."""
    is_typed = sys.stdin.isatty() and sys.stdout.isatty()
    if is_typed:
        shell.output.say("Type TTCN-3, or :help for the commands.", "aside")
    if debug:
        shell.feed(f":debug {debug}")
    if is_typed and os.environ.get("TERM") not in ("dumb", "unknown"):
        from pyttcn.interpreter.frontends.repl.terminal import read_terminal

        read_terminal(shell)
    else:
        from pyttcn.interpreter.frontends.repl.input_loop import read_plainly

        read_plainly(shell, prompts=is_typed)
    return is_typed
