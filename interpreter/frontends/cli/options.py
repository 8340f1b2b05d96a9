"""The arguments and options that several commands share."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import click

from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.frontends.cli import completion

_Command = TypeVar("_Command", bound=Callable[..., Any])


def _all(*decorators: Callable[[Any], Any]) -> Callable[[_Command], _Command]:
    def apply(command: _Command) -> _Command:
        for each in reversed(decorators):
            command = each(command)
        return command

    return apply


def _require_values(_: click.Context, __: click.Parameter, texts: Sequence[str]) -> Sequence[str]:
    """After `-p NAME VALUE`, a password would be named as a missing file."""
    for each in texts:
        if all(map(str.isidentifier, each.split("."))):
            raise UsageError(f"-p {each}: expected NAME=VALUE")
    return texts


paths = click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path())
dialect = _all(
    click.option("--titan", is_flag=True, help="Where Titan differs from the standard, follow it."),
    click.option(
        "-D",
        "defines",
        metavar="NAME[=VALUE]",
        multiple=True,
        help="Define a macro for the .ttcnpp files.",
    ),
)
sources = _all(
    click.option(
        "-I",
        "include",
        metavar="DIR",
        multiple=True,
        type=click.Path(exists=True, file_okay=False),
        help="Look for imported modules in this folder too.",
    ),
    click.option("--strict", is_flag=True, help="Accept only standard TTCN-3."),
    dialect,
)
patterns = click.option(
    "-k",
    "patterns",
    metavar="GLOB",
    multiple=True,
    shell_complete=completion.testcase_names,
    help="Only the test cases whose name, or Module.name, matches.",
)
data = click.option(
    "--data",
    metavar="FILE.csv",
    multiple=True,
    type=click.Path(readable=False),
    help="Once for each row of this table, the test cases whose parameters its header names.",
)
stops_at_failure = click.option(
    "-x", "stops_at_failure", is_flag=True, help="Stop at the first test case that does not pass."
)
configuration = _all(
    click.option(
        "-c",
        "config",
        metavar="FILE.cfg",
        type=click.Path(dir_okay=False),
        help="The configuration; by default, a folder's ttcn.cfg.",
    ),
    click.option(
        "-p",
        "parameters",
        metavar="NAME=VALUE",
        multiple=True,
        callback=_require_values,
        help="Set a module parameter, in TTCN-3 notation. A charstring needs no quotes.",
    ),
    click.option("--seed", metavar="N", type=int, help="Repeat the run that had this seed."),
    click.option("-v", "verbose", is_flag=True, help="Show each message as it passes."),
    click.option("-q", "quiet", is_flag=True, help="Show only what did not pass."),
)
allow_commands = click.option(
    "--allow-commands", is_flag=True, help="Let a SIPp scenario run its shell commands."
)
execution = _all(
    click.option("--simulate", is_flag=True, help="Use a virtual clock and an in-memory network."),
    click.option("--loopback", is_flag=True, help="Let system ports echo what is sent."),
    click.option(
        "--timeout",
        metavar="SECONDS",
        type=click.FloatRange(0, min_open=True),
        help="End a test case, or a control part between two, that takes longer.",
    ),
    click.option(
        "--sut",
        metavar="MODULE.FUNCTION|none",
        help="Run this stand-in beside each test case; none turns off the configured one.",
    ),
    click.option(
        "--tamper",
        metavar="FILE.py",
        type=click.Path(readable=False),
        help="With --simulate, let this file's function tamper change what is sent.",
    ),
    allow_commands,
)


def report(name: str, purpose: str) -> Callable[[_Command], _Command]:
    return click.option(name, metavar="FILE", type=click.Path(readable=False), help=purpose)


def take_reports(given: dict[str, Any]) -> dict[str, str]:
    """The path of each report that is asked for, in the order of writing: the quick ones first."""
    kinds = ("json", "junit", "pcap", "html")
    return {kind: path for kind in kinds if (path := given.pop(kind)) is not None}
