"""`ttcn format`."""

import os
from collections.abc import Callable

import click

from pyttcn.dsl.text.diagnostics import SourceError, printable
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.frontends.cli import options

_WOULD_CHANGE, _LEFT_ALONE = 1, 2


@click.command("format", short_help="Set indentation, spacing and line ends.")
@options.paths
@click.option("--check", is_flag=True, help="Write nothing, and exit 1 if a file would change.")
def format_files(paths: list[str], check: bool) -> int:
    """Format files or folders in place. Tokens, comments and line breaks are kept.

    A file that does not parse is left alone, and the exit status is then 2.

    \b
    Examples:
      ttcn format demo
      ttcn format demo --check
    """
    from pyttcn.dsl.editing.formatting.files import format_file
    from pyttcn.dsl.editing.formatting.guard import NeedsExpansionError

    unlisted: list[OSError] = []
    files = _files(paths, unlisted.append)
    for each in unlisted:
        message = f"ttcn: error: cannot read the folder {each.filename}: {each.strerror}"
        click.echo(printable(message), err=True)
    if not files and not unlisted:
        raise UsageError(f"there is no TTCN-3 file in {', '.join(paths)}")
    status = _LEFT_ALONE if unlisted else 0
    for path in files:
        try:
            if format_file(path, write=not check):
                click.echo(printable(f"{'would format' if check else 'formatted'} {path}"))
                status = max(status, _WOULD_CHANGE if check else 0)
        except NeedsExpansionError as warning:
            click.echo(str(warning), err=True)
        except SourceError as error:
            click.echo(f"{error}\n{printable(f'ttcn: {path} is left as it is')}", err=True)
            status = _LEFT_ALONE
    return status


def _files(paths: list[str], on_error: Callable[[OSError], None]) -> list[str]:
    """Each file once, however many paths and links lead to it."""
    from pyttcn.dsl.modules.workspace import files_under

    found: dict[str, str] = {}
    for path in paths:
        if not os.path.isdir(path):
            found.setdefault(os.path.realpath(path), path)
            continue
        inside = os.path.join(os.path.realpath(path), "")
        for each in files_under(path, on_error):
            # A Titan build folder links to other people's modules, which are not ours to rewrite.
            if (real := os.path.realpath(each)).startswith(inside):
                found.setdefault(real, each)
            else:
                note = f"ttcn: {each} is a link out of {path}: name it to have it formatted"
                click.echo(printable(note), err=True)
    return list(found.values())
