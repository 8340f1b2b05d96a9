"""Runs `ttcn` as a process on a machine where something is wrong."""

import os
import subprocess
import sys

# The key of pyttcn's own code is held still, so that a warm cache stays warm.
_PROGRAM = """
import os, signal, sys
from pyttcn.interpreter.compiler import build
from pyttcn.interpreter.frontends.cli import main as cli
build._own_code = bytes
{before}
cli.main()"""
# Root may write anywhere, until it gives up the capabilities that let it.
UNPRIVILEGED = "setpriv --bounding-set=-all --inh-caps=-all" if os.geteuid() == 0 else ""


def full_at(size):
    """No file can grow beyond this many bytes."""
    return f"import resource; resource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size}))"


def killed_at(size):
    """The kernel kills the process, with no clean-up, in the write that passes this many bytes."""
    no_core = "resource.setrlimit(resource.RLIMIT_CORE, (0, 0))"
    return f"{full_at(size)}; {no_core}; signal.signal(signal.SIGXFSZ, signal.SIG_DFL)"


def start(folder, line, *, before="", prefix="", **options):
    """`line` is what follows `ttcn` in a shell, redirections included."""
    program = _PROGRAM.format(before=before)
    command = ["sh", "-c", f'exec {prefix} "$0" -B -c "$1" {line}', sys.executable, program]
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, cwd=folder, text=True, **pipes | options)


def finish(process):
    """The status, standard output and standard error."""
    with process:
        try:
            output, errors = process.communicate(timeout=300)
        finally:
            process.kill()
    assert "Traceback" not in errors and "Exception ignored" not in errors, errors
    return process.returncode, output, errors


def run(folder, line, **options):
    return finish(start(folder, line, **options))
