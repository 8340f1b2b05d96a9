"""`ttcn decode`."""

import sys
from typing import BinaryIO

import click

from pyttcn.interpreter.errors import RunError, UsageError
from pyttcn.interpreter.frontends.cli import completion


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
    from pyttcn.dsl.modules.libraries import entry_points
    from pyttcn.dsl.modules.workspace import Workspace
    from pyttcn.interpreter.compiler.build import build
    from pyttcn.interpreter.plugins import discovery, validation
    from pyttcn.interpreter.runtime.program import Program
    from pyttcn.interpreter.values.printing import indented

    if protocol not in entry_points("decoders"):
        known = ", ".join(entry_points("decoders"))
        raise UsageError(f"there is no decoder for {protocol}; there is one for {known}")
    plug_in = f"the decoder {protocol}"
    try:
        with discovery.errors_of(plug_in):
            decoder = discovery.load("decoders", protocol)()
            value, name = decoder.decode(file.read())
            text = f"import from {decoder.module} all"
        # The libraries first, since the working folder may have a module of that name.
        workspace = Workspace([])
        workspace.add_module(decoder.module)
        if not workspace.files:
            workspace = Workspace(["decode"], texts={"decode": text})
        of = Program(build(workspace), []).type(name)
        with discovery.errors_of(plug_in):
            wrong = validation.wrong_value(value, of)
            if wrong and not validation.is_only_outside_subtype(value, of, wrong):
                raise RunError(f"{plug_in} gave a wrong value: {wrong}")
            if encode:
                sys.stdout.buffer.write(validation.encoded(plug_in, decoder.encode(value, of)))
            else:
                print(f"{of.short_name}: {indented(value, of, brief=True)}")
    except RunError as error:
        raise UsageError(f"{file.name}: {error}") from None
