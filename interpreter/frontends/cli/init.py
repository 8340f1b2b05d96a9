"""`ttcn init`."""

import click

from pyttcn.dsl.text.diagnostics import printable
from pyttcn.interpreter.frontends.cli import completion


@click.command(short_help="Write a suite that runs at once.")
@click.argument("folder", metavar="DIR", type=click.Path(readable=False))
@click.option(
    "--example",
    metavar="NAME",
    shell_complete=completion.example_names,
    help="Write one of the examples: custom_adapter, first_call, ims_ue, interop, mcid, protocols"
    " or scc_as.",
)
def init(folder: str, example: str | None) -> None:
    """Write a small commented suite, with a stand-in phone to run it against, into DIR.

    Nothing is overwritten: if any file is in the way, none is written.

    \b
    Examples:
      ttcn init demo
      ttcn init ue --example ims_ue
    """
    from pyttcn.interpreter.frontends.cli import scaffold

    count = scaffold.write(folder, example)
    print(f"Wrote {count} files to {printable(folder)}. Next:")
    print(f"  {printable(scaffold.next_command(folder, example))}")
