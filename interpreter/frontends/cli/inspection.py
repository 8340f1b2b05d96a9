"""`ttcn inspect`."""

import os
import sys
from contextlib import ExitStack

import click

from pyttcn.interpreter.errors import UsageError


@click.command(short_help="List the calls of a capture, and check them against the RFCs.")
@click.argument("capture", type=click.Path(dir_okay=False))
@click.option("--call", metavar="N|CALL-ID", help="Only this call.")
@click.option("--json", metavar="FILE", type=click.Path(), help="Write the findings as JSON.")
@click.option("--html", metavar="FILE", type=click.Path(), help="Write a page with the ladders.")
def inspect(capture: str, call: str | None, json: str | None, html: str | None) -> None:
    """List the calls of a capture or a pasted log, draw their ladders, and show the rules that
    they break. The exit status is 0 if the file could be read, whatever was found in it.

    \b
    Examples:
      ttcn inspect trace.pcap
      ttcn inspect asterisk.log --call 2 --html call.html
    """
    from pyttcn.interpreter.frontends.cli import progress
    from pyttcn.interpreter.reports import files
    from pyttcn.interpreter.reports.capture_console import CaptureConsole
    from pyttcn.interpreter.reports.capture_json import CaptureJson
    from pyttcn.interpreter.reports.screen import screen_for
    from pyttcn.interpreter.session.inspecting import Inspecting

    paths = {name: path for name, path in (("json", json), ("html", html)) if path is not None}
    files.require_writable(paths)
    for path in paths.values():
        _require_other(path, capture)
    console = CaptureConsole(screen_for(sys.stdout), is_one_call=call is not None)
    with ExitStack() as stack:
        reading = stack.enter_context(ExitStack())
        advance = reading.enter_context(progress.reading(capture))
        inspecting = Inspecting(capture, lambda text: print(text, file=sys.stderr), advance, call)
        summary = stack.enter_context(CaptureJson()) if json else None
        page = None
        if html:
            from pyttcn.interpreter.reports.capture_page import CapturePage

            page = CapturePage(capture, type(inspecting.inspector))
        for each in inspecting.calls():
            reading.close()
            console.add(each)
            if summary:
                summary.add(each)
            if page:
                page.add(each)
        reading.close()
        console.summary()
        if json and summary:
            files.write_whole(json, summary.render())
        if html and page:
            files.write_whole(html, page.render())


def _require_other(path: str, capture: str) -> None:
    """`ttcn inspect --html *.pcap` is an easy slip, and must not cost a capture."""
    is_input = os.path.realpath(path) == os.path.realpath(capture)
    if is_input or path.lower().removesuffix(".gz").endswith((".pcap", ".pcapng", ".cap")):
        raise UsageError(f"cannot write {path}: that is the name of a capture")
