"""For tests of the limits: long texts from short recipes, and a command line held to 1 GB."""

import re
import resource
import subprocess
import sys

_MEMORY = 1 << 30
_PATIENCE = 120
"""Only against a hang: a refusal takes a few seconds at most."""


def each(count, text, between=" "):
    """The text `count` times, with @ as its number from 1, and ` as the number before."""
    numbered = (text.replace("@", str(n + 1)).replace("`", str(n)) for n in range(count))
    return between.join(numbered)


def nested(count, opening, middle, closing):
    return each(count, opening, "") + middle + closing * count


def capped(ttcn, *arguments):
    """Runs in a process of its own, where a crash or a lack of memory is only an exit status."""
    return subprocess.run(
        [
            sys.executable,
            "-c",
            "from pyttcn.interpreter.frontends.cli.main import main; main()",
            *arguments,
        ],
        cwd=ttcn.folder,
        capture_output=True,
        text=True,
        timeout=_PATIENCE,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_DATA, (_MEMORY, _MEMORY)),
        check=False,
    )


def assert_refused(status, stderr, reason):
    assert status == 2, stderr[-2000:]
    assert re.search(rf"(?m)^\S+:\d+:\d+: error: .*{re.escape(reason)}", stderr), stderr[:2000]
    assert stderr.count(": error: ") <= 101
    assert len(stderr) < 300_000
