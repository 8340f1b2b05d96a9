"""The report of `ttcn inspect --json`. Its entries wait in a temporary file, however many."""

import json
from collections.abc import Iterator
from tempfile import SpooledTemporaryFile
from textwrap import indent
from typing import Self

from pyttcn.interpreter.errors import UsageError
from pyttcn.interpreter.plugins.inspectors import CapturedCall
from pyttcn.interpreter.reports.capture_console import name_of
from pyttcn.interpreter.reports.explanation import encodable

_FORMAT = 1
_IN_MEMORY = 1 << 22


class CaptureJson:
    def __enter__(self) -> Self:
        self._entries = SpooledTemporaryFile(_IN_MEMORY)
        return self

    def __exit__(self, *_: object) -> None:
        self._entries.close()

    def add(self, call: CapturedCall) -> None:
        findings = [
            {
                "rule": each.rule,
                "clause": each.clause,
                "by": encodable(name_of(each.by)),
                "message": encodable(each.message),
                "text": encodable(each.text),
                "source": encodable(name_of(it.packet.source)),
                "destination": encodable(name_of(it.packet.destination)),
                call.unit: it.place,
                "clock_seconds": round(it.seconds, 6),
            }
            for it in call.packets
            for each in it.findings
        ]
        entry = {
            "number": call.number,
            "call_id": encodable(call.call_id),
            "summary": encodable(call.summary),
            "messages": call.messages,
            "findings": findings,
        }
        text = ",\n" * bool(self._entries.tell()) + indent(json.dumps(entry, indent=2), "    ")
        try:
            self._entries.write(text.encode())
        except OSError as error:
            raise UsageError(
                f"cannot keep the JSON in a temporary file: {error.strerror}"
            ) from None

    def render(self) -> Iterator[bytes]:
        yield b'{\n  "format": %d,\n  "calls": [\n' % _FORMAT
        self._entries.seek(0)
        yield from iter(lambda: self._entries.read(_IN_MEMORY), b"")
        yield b"\n  ]\n}\n"
