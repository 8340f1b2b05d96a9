"""Keeps the scan of a large script on disk, since it takes seconds and holds up every component.

A scan depends on other files only through what it asks their signatures. So the questions are kept
with it, and it is valid for as long as they get the same answers.
"""

import os
from functools import cache
from typing import Any

from pyttcn.dsl import cache as disk_cache
from pyttcn.interpreter.masking.scripts import secrets_in_script
from pyttcn.interpreter.masking.signatures import Member, Signatures
from pyttcn.interpreter.masking.tokens import Span

LARGE = 50_000
"""In characters."""


class _Recorder(Signatures):
    def __init__(self, signatures: Signatures) -> None:
        self._signatures = signatures
        self.answers: dict[tuple[Any, ...], Any] = {}

    def ask(self, *question: Any) -> Any:
        if question not in self.answers:
            self.answers[question] = getattr(self._signatures, question[0])(*question[1:])
        return self.answers[question]

    def __contains__(self, name: str) -> bool:
        return bool(self.ask("__contains__", name))

    def meant_by(self, name: str) -> str:
        return str(self.ask("meant_by", name))

    def at(self, name: str, key: int | str) -> list[Member]:
        return list(self.ask("at", name, key))


@cache
def _own_code() -> bytes:
    with os.scandir(os.path.dirname(__file__)) as entries:
        return repr(sorted((e.name, e.stat().st_mtime_ns) for e in entries if e.is_file())).encode()


def secrets_in(text: str, signatures: Signatures) -> list[Span]:
    if len(text) < LARGE:
        return secrets_in_script(text, signatures)
    key = disk_cache.key_of(b"secrets", _own_code(), text.encode("utf-8", "surrogatepass"))
    recorder = _Recorder(signatures)
    questions, answers, kept = disk_cache.load(key) or ((), None, ())
    if repr([recorder.ask(*each) for each in questions]) == answers:
        return list(map(Span._make, kept))
    spans = secrets_in_script(text, recorder)
    asked = recorder.answers
    disk_cache.store(key, (list(asked), repr(list(asked.values())), list(map(tuple, spans))))
    return spans
