"""`:why`: each alternative, and how the message at the head of its queue differs from it."""

from collections.abc import Iterable, Iterator
from typing import Any

from pyttcn.dsl.checker.resolution.scope import counted
from pyttcn.interpreter.debugger.probing import Probe
from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.frontends.repl.views import time_left
from pyttcn.interpreter.runtime import failures
from pyttcn.interpreter.runtime.component import Component
from pyttcn.interpreter.runtime.messages import Message, Wanted
from pyttcn.interpreter.runtime.ports import Port
from pyttcn.interpreter.runtime.snapshot import Attempt
from pyttcn.interpreter.runtime.stack import is_library
from pyttcn.interpreter.values.matching import matches
from pyttcn.interpreter.values.types import Type


def of_probe(me: Component, probe: Probe, *, folds: bool) -> Iterator[str]:
    """With `folds`, an alternative of a library is shown only if it would take the message."""
    own, of_defaults = (
        [each for each in attempts if not folds or not is_library(each[1][0]) or _takes(each)]
        for attempts in (probe.own, probe.of_defaults)
    )
    yield from _of_attempts(me, own)
    if of_defaults:
        yield "defaults:"
        yield from (f"  {each}" for each in _of_attempts(me, of_defaults, in_brief=True))
    if more := len(probe.own) + len(probe.of_defaults) - len(own) - len(of_defaults):
        yield f"{counted(more, 'alternative')} of the library; :why all lists them"
    if probe.chosen:
        place = probe.chosen.place
        yield f"{place.path}:{place.line}: is taken, unless one of the above is"


def _takes(attempt: Attempt) -> bool:
    subject, _, message, of, template = attempt
    try:
        return isinstance(subject, Port) and message is not None and _accepts(message, of, template)
    except RunError:
        return True


def _of_attempts(
    me: Component, attempts: Iterable[Attempt], in_brief: bool = False
) -> Iterator[str]:
    explained = set()
    for attempt in attempts:
        subject, (path, line, _, text), message, of, template = attempt
        yield f"{path}:{line}: {text}" if line else text
        if isinstance(subject, Port) and message is not None:
            yield from (f"  {each}" for each in of_message(subject, message, of, template))
        elif isinstance(subject, Port):
            silence = "" if in_brief or subject in explained else failures.silence(subject)
            explained.add(subject)
            yield "  the queue is empty" + f": {silence}" * bool(silence)
        elif isinstance(subject, str) and of is None and isinstance(template, float):
            yield f"  {time_left(me, template)}"
        else:
            miss = failures.miss(attempt)
            yield f"  {miss.summary}"
            yield from (f"    {each}" for each in miss.differences)


def of_message(port: Port, message: Message, of: Type | None, template: Any) -> list[str]:
    try:
        if _accepts(message, of, template):
            return [f"{message} matches"]
        summary, differences = failures.mismatch(port, message, of, template)
    except RunError as error:
        return [f"{message} cannot be compared: {error}"]
    return [summary, *(f"  {each}" for each in differences)]


def _accepts(message: Message, of: Type | None, template: Any) -> bool:
    if isinstance(template, Wanted):
        return template.accepts(message)
    return message.kind == "message" and (
        of is None or (of.identity in message.names and matches(message.value, template, of))
    )
