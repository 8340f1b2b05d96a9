"""The arguments and options that several commands share."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

import click

from pyttcn.dsl.workspace import SUFFIXES, Workspace
from pyttcn.interpreter.errors import UsageError

_Command = TypeVar("_Command", bound=Callable[..., Any])


def _all(*decorators: Callable[[Any], Any]) -> Callable[[_Command], _Command]:
    def apply(command: _Command) -> _Command:
        for each in reversed(decorators):
            command = each(command)
        return command

    return apply


paths = click.argument("paths", metavar="PATH...", nargs=-1, required=True, type=click.Path())
sources = _all(
    click.option(
        "-I",
        "include",
        multiple=True,
        type=click.Path(exists=True, file_okay=False),
        help="Look for imported modules in this folder too.",
    ),
    click.option("--strict", is_flag=True, help="Accept only standard TTCN-3."),
)
patterns = click.option(
    "-k", "patterns", metavar="GLOB", multiple=True, help="Only the test cases that match."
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
        "-p", "parameters", metavar="NAME=VALUE", multiple=True, help="Set a module parameter."
    ),
    click.option("--seed", type=int, help="Repeat the run that had this seed."),
    click.option("-v", "verbose", is_flag=True, help="Show each message as it passes."),
    click.option("-q", "quiet", is_flag=True, help="Show only what did not pass."),
)
execution = _all(
    click.option("--simulate", is_flag=True, help="Use a virtual clock and an in-memory network."),
    click.option("--loopback", is_flag=True, help="Let system ports echo what is sent."),
    click.option(
        "--timeout",
        metavar="SECONDS",
        type=click.FloatRange(0, min_open=True),
        help="End a test case that takes longer, as an error.",
    ),
    click.option("--sut", metavar="MODULE.FUNCTION|none", help="Run a stand-in beside each test."),
)


def workspace_of(given: Sequence[str], include: Sequence[str], **more: Any) -> Workspace:
    workspace = Workspace(given, include, **more)
    for file in workspace.files:
        for warning in getattr(file.source, "warnings", ()):
            click.echo(str(warning), err=True)
    if not workspace.files and not workspace.diagnostics:
        raise UsageError(f"there is no {', '.join(SUFFIXES)} file in {', '.join(given)}")
    return workspace
