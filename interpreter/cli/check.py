"""`ttcn check`."""

import click

from pyttcn.dsl.diagnostics import SourceError
from pyttcn.interpreter.cli import options


@click.command()
@options.paths
@options.sources
@click.option("--syntax-only", is_flag=True, help="Resolve no import, name or type.")
def check(paths: list[str], include: list[str], strict: bool, syntax_only: bool) -> None:
    """Report the errors in files or folders, and run nothing. A .cfg file's syntax is checked."""
    for path in (each for each in paths if each.endswith(".cfg")):
        from pyttcn.interpreter.configuration import read_configuration

        for warning in read_configuration(path).warnings:
            click.echo(str(warning), err=True)
    paths = [each for each in paths if not each.endswith(".cfg")]
    if not paths:
        return
    workspace = options.workspace_of(paths, include, follow_imports=not syntax_only)
    if not syntax_only:
        from pyttcn.interpreter import recheck

        recheck.check(workspace, strict=strict)
        return
    from pyttcn.dsl.parser import parse

    errors = list(workspace.diagnostics)
    for file in workspace.files:
        errors += parse(file.source, strict=strict).diagnostics
    if errors:
        raise SourceError(*errors)
