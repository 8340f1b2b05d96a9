"""`ttcn convert`."""

import os
import sys

import click

from pyttcn.interpreter.errors import UsageError


@click.command(short_help="Write TTCN-3 from a SIPp scenario, a capture or a schema.")
@click.argument("file", type=click.Path(dir_okay=False))
@click.option("-o", "output", metavar="OUT.ttcn", type=click.Path(), help="Write to this file.")
@click.option("--force", is_flag=True, help="Let -o replace a file that exists.")
@click.option("--call", metavar="N|CALL-ID", help="The call of a capture; by default the first.")
@click.option(
    "--as",
    "role",
    type=click.Choice(["caller", "callee"]),
    help="The party that the test plays in that call; by default the caller.",
)
def convert(file: str, output: str | None, force: bool, call: str | None, role: str | None) -> None:
    """Print the TTCN-3 for a SIPp scenario, a captured call or an XML schema.

    \b
    Examples:
      ttcn convert uac.xml -o uac.ttcn
      ttcn convert trace.pcap --call 2 --as callee
    """
    from pyttcn.interpreter.frontends.cli import progress
    from pyttcn.interpreter.reports.files import write_whole
    from pyttcn.interpreter.session import converting

    if output is not None:
        _require_free(output, file, force)
    with progress.reading(file) as advance:
        script = converting.convert(file, _warn, advance, call, role)
    data = script.text.encode(errors="backslashreplace")
    if output is None:
        sys.stdout.buffer.write(data)
    else:
        write_whole(output, [data])


def _warn(text: str) -> None:
    print(text, file=sys.stderr)


def _require_free(output: str, file: str, force: bool) -> None:
    from pyttcn.interpreter.reports.files import Target

    if not output:
        raise UsageError("-o needs the name of a file")
    if os.path.isdir(output) or output.endswith(os.sep):
        raise UsageError(f"cannot write {output}: it is a folder")
    target = Target(output)
    if target.file == os.path.realpath(file):
        raise UsageError(f"cannot write {output}: it is the file to convert")
    if os.path.lexists(output) and not target.is_stream and not force:
        raise UsageError(f"{output} exists; give --force to replace it")
    target.try_out()
