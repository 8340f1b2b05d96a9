"""`ttcn decode`."""

import sys
from typing import BinaryIO

import click

from pyttcn.interpreter.cli import completion
from pyttcn.interpreter.errors import RunError, UsageError


@click.command(short_help="Print a captured message as a TTCN-3 value.")
@click.argument("protocol", shell_complete=completion.decoder_names)
@click.argument("file", type=click.File("rb"))
@click.option("--encode", is_flag=True, help="Print the bytes that the value encodes back to.")
def decode(protocol: str, file: BinaryIO, encode: bool) -> None:
    """Print a captured message as a TTCN-3 value. A FILE of - is standard input.

    \b
    Example:
      ttcn decode sip invite.txt
    """
    from pyttcn.dsl.libraries import entry_points
    from pyttcn.dsl.workspace import Workspace
    from pyttcn.interpreter import discovery
    from pyttcn.interpreter.build import build
    from pyttcn.interpreter.program import Program
    from pyttcn.interpreter.values.printing import indented

    if protocol not in entry_points("decoders"):
        known = ", ".join(entry_points("decoders"))
        raise UsageError(f"there is no decoder for {protocol}; there is one for {known}")
    try:
        with discovery.answering_for(f"the decoder {protocol}"):
            decoder = discovery.load("decoders", protocol)()
            value, name = decoder.decode(file.read())
        workspace = Workspace(["decode"], texts={"decode": f"import from {decoder.module} all"})
        of = Program(build(workspace), []).type(name)
        if encode:
            with discovery.answering_for(f"the decoder {protocol}"):
                sys.stdout.buffer.write(decoder.encode(value, of))
        else:
            print(f"{of.short_name}: {indented(value, of, brief=True)}")
    except RunError as error:
        raise UsageError(f"{file.name}: {error}") from None
