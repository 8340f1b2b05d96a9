"""`ttcn check`."""

from typing import Any

import click

from pyttcn.interpreter.frontends.cli import options


@click.command(short_help="Report errors, and run nothing.")
@options.paths
@options.sources
@click.option("--syntax-only", is_flag=True, help="Resolve no import, name or type.")
def check(
    paths: list[str], include: list[str], strict: bool, syntax_only: bool, **dialect: Any
) -> None:
    """Report the errors in files or folders, and run nothing. A .cfg file's syntax is checked.

    An .xsd file is checked as it would be when a script imports it.

    \b
    Examples:
      ttcn check demo
      ttcn check demo/calls.ttcn demo/ttcn.cfg
    """
    from pyttcn.interpreter.frontends.cli.progress import checking
    from pyttcn.interpreter.session import loading

    def warn(warning: object) -> None:
        click.echo(str(warning), err=True)

    with checking():
        loading.check(paths, include, strict, syntax_only, warn, **dialect)
