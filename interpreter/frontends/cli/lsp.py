"""`ttcn lsp`."""

from importlib import import_module

import click


@click.command(short_help="Run the language server, for an editor.")
@click.option("--stdio", is_flag=True, expose_value=False, help="The default; some editors say it.")
def lsp() -> int:
    """Run the language server, on standard input and output. An editor starts it."""
    # By name, as the interpreter does not depend on the language server.
    return int(import_module("pyttcn.lsp.server").serve())
