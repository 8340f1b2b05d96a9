"""Runs the command of `exec`. A keyword's value never becomes part of the shell's script.

It goes into the environment, and the script gets a reference to it that fits the quotes around it.
"""

import os
import re
import subprocess

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sipp.calls.rendering import Context
from pyttcn.stdlib.sipp.reading.keywords import Template, to_text

MOST_RUNNING = 256

_MARK = re.compile(rb"\\.|\$\(|.", re.DOTALL)
_READ_AGAIN = re.compile(
    rb"\b(?:eval|ssh|su|xargs|watch|trap|[gmn]?awk|sed|perl|python[0-9.]*|(?:ba|da|k|z)?sh)\s|\(\("
)
"""These would take the value for code once more, whatever quotes it has."""
_HARMLESS = re.compile(rb"[\w@%+=:,.-]*")

_running: list["subprocess.Popen[bytes]"] = []


def start(template: Template, context: Context) -> None:
    script, values = script_of(template, context)
    _running[:] = [each for each in _running if each.poll() is None]
    if len(_running) >= MOST_RUNNING:
        raise PluginError(f"the limit of {MOST_RUNNING} commands at once is reached")
    variables = {**os.environ, **{name: os.fsdecode(value) for name, value in values.items()}}
    try:
        _running.append(
            subprocess.Popen([b"/bin/sh", b"-c", script], stdin=subprocess.DEVNULL, env=variables)
        )
    except (OSError, ValueError) as error:
        raise PluginError(f"cannot start the command: {error}") from None


def script_of(template: Template, context: Context) -> tuple[bytes, dict[str, bytes]]:
    own = [
        part if isinstance(part, bytes) else context.value(part) if part.kind == "key" else None
        for part in template
    ]
    reader = _READ_AGAIN.search(b" ".join(filter(None, own)) + b" ")
    script, values = b"", dict[str, bytes]()
    for part, text in zip(template, own, strict=True):
        if text is None:
            name, value = f"SIPP_VALUE_{len(values) + 1}", context.render((part,))
            if reader and not _HARMLESS.fullmatch(value):
                who = to_text(reader[0].strip())
                raise PluginError(f"the command was not run: {who} could take a value for code")
            values[name] = value
            text = _reference(b"${%s}" % name.encode(), script)
        script += text
    return script, values


def _reference(variable: bytes, before: bytes) -> bytes:
    within, at = [b""], 0
    while found := _MARK.match(before, at):
        mark, at = found[0], found.end()
        if within[-1] == b"'":
            mark, at = mark[:1], found.start() + 1
        if within[-1] == mark:
            within.pop()
        elif within[-1] != b"'" and mark in (b"$(", b"`", b'"'):
            within.append(b")" if mark == b"$(" else mark)
        elif within[-1] not in (b"'", b'"') and mark in (b"(", b"'"):
            within.append(b")" if mark == b"(" else mark)
    if within[-1] == b"'":
        return b"'\"%s\"'" % variable
    return variable if within[-1] == b'"' else b'"%s"' % variable
