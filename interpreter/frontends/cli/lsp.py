"""`ttcn lsp`."""

from importlib import import_module

import click

from pyttcn.interpreter.frontends.cli import options


@click.command(short_help="Run the language server, for an editor.")
@click.option("--stdio", is_flag=True, expose_value=False, help="The default; some editors say it.")
@options.dialect
def lsp(titan: bool, defines: list[str]) -> int:
    """Run the language server, on standard input and output. An editor starts it."""
    from pyttcn.interpreter.session.loading import given_dialect

    dialect = given_dialect(False, titan, defines)
    # By name, as the interpreter does not depend on the language server.
    return int(import_module("pyttcn.lsp.server").serve(dialect))
