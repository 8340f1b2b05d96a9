"""The `ttcn` command. Each subcommand imports what it needs only when it runs."""

import errno
import gc
import os
import sys
from collections.abc import Sequence

import click

from pyttcn.dsl.text.diagnostics import SourceError, printable
from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.frontends.cli import (
    check,
    convert,
    decode,
    init,
    load,
    lsp,
    repl,
    run,
    streams,
)
from pyttcn.interpreter.frontends.cli.format import format_files
from pyttcn.interpreter.frontends.cli.inspection import inspect
from pyttcn.interpreter.session.python_limits import wider_limits

PASSED, NOT_PASSED, BAD_INPUT, INTERNAL_ERROR = range(4)
_INTERRUPTED = 130
_EPILOGUE = """\b
To complete with Tab, put one of these in your shell's start-up file:
  eval "$(_TTCN_COMPLETE=bash_source ttcn)"
  eval "$(_TTCN_COMPLETE=zsh_source ttcn)"
  _TTCN_COMPLETE=fish_source ttcn | source
"""


@click.group(context_settings={"help_option_names": ["-h", "--help"]}, epilog=_EPILOGUE)
@click.version_option(package_name="pyttcn", message="pyttcn %(version)s")
def ttcn() -> None:
    """Check and run TTCN-3 test suites, straight from source.

    \b
    To begin:
      ttcn init demo
      ttcn run demo

    Exit status: 0 all passed; 1 some verdict was not pass; 2 bad usage, source or configuration,
    or nothing to run; 3 a bug in pyttcn.
    """


for _command in (check.check, run.run, run.list_testcases, run.serve, repl.repl, decode.decode):
    ttcn.add_command(_command)
ttcn.add_command(convert.convert)
ttcn.add_command(inspect)
ttcn.add_command(format_files)
ttcn.add_command(load.load)
ttcn.add_command(init.init)
ttcn.add_command(lsp.lsp)


def execute(arguments: Sequence[str] | None = None) -> int:
    """Run a command line, and return its exit status."""
    try:
        with wider_limits():
            return int(ttcn.main(arguments, "ttcn", standalone_mode=False) or PASSED)
    except click.ClickException as error:
        error.show()
    except SourceError as error:
        _show(error)
    except UsageError as error:
        print(f"ttcn: error: {printable(str(error))}", file=sys.stderr)
    except (click.Abort, KeyboardInterrupt):
        print("ttcn: interrupted", file=sys.stderr)
        return _INTERRUPTED
    except Exception as error:
        if os.environ.get("PYTTCN_TRACEBACK"):
            raise
        cause = printable(repr(error.__cause__ or error))
        hint = "This is a bug in pyttcn. Set PYTTCN_TRACEBACK=1 to see where, and please report it."
        print(f"ttcn: internal error: {cause}\n{hint}", file=sys.stderr)
        return INTERNAL_ERROR
    return BAD_INPUT


def _show(error: SourceError) -> None:
    if sys.stderr.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb":
        from pyttcn.dsl.highlighting.colouring import coloured

        print(*map(coloured, error.diagnostics), sep="\n", file=sys.stderr)
    else:
        print(error, file=sys.stderr)


def main() -> None:
    output = streams.guard()
    # Values hold no cycles, so looking for them as often as Python does would only cost time.
    gc.set_threshold(100_000, 20, 100)
    gc.freeze()  # What has been imported so far stays, and need not be searched at the exit.
    status = execute()
    gc.freeze()  # Nor need the trees of a large suite be.
    sys.exit(_with_output_told(status, output))


def _with_output_told(status: int, output: streams.Outlet) -> int:
    """A reader that goes away, as `head` does, has had all that it wants. Any other loss counts."""
    try:
        sys.stdout.flush()
    except KeyboardInterrupt:
        return _INTERRUPTED
    if output.trouble is None or isinstance(output.trouble, BrokenPipeError):
        return status
    cause = "it is closed" if output.trouble.errno == errno.EBADF else output.trouble.strerror
    print(f"ttcn: error: cannot write to standard output: {cause}", file=sys.stderr)
    return status or BAD_INPUT
