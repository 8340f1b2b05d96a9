"""Says why no alternative matched, from what a component tried in its last snapshot."""

from math import inf
from typing import TYPE_CHECKING, Any, NamedTuple

from pyttcn.interpreter.runtime.component import RUNNING, Component
from pyttcn.interpreter.runtime.messages import Message, Wanted, plainly
from pyttcn.interpreter.runtime.ports import Port
from pyttcn.interpreter.runtime.snapshot import Attempt
from pyttcn.interpreter.runtime.stack import is_library, of_component, own_frame
from pyttcn.interpreter.values.explanation import differences, in_words, shortened
from pyttcn.interpreter.values.matcher import Difference
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.types import Type

if TYPE_CHECKING:
    from pyttcn.interpreter.runtime.program import Program

_MOST_LINES = 12


class Miss(NamedTuple):
    """Why one alternative did not match."""

    where: str
    """Its place and text."""
    summary: str
    differences: tuple[str, ...] = ()


def miss(attempt: Attempt) -> Miss:
    subject, (path, line, _, text), message, of, template = attempt
    where = f"{path}:{line}: {text}" if line else text
    if isinstance(subject, Port):
        if message is None:
            return Miss(where, silence(subject))
        return Miss(where, *mismatch(subject, message, of, template))
    if isinstance(subject, Component):
        return Miss(where, f"{subject} is {subject.state}")
    if of is not None:
        return Miss(
            where, "the value does not match", _lines(None, differences(message, template, of))
        )
    if isinstance(template, float):
        return Miss(where, "it is not running" if template == inf else "it has not expired")
    return Miss(where, str(subject))


def silence(port: Port) -> str:
    if port.mapping:
        return port.mapping.explain_silence() or "nothing has arrived"
    if not port.peers:
        return f"nothing has arrived, and the port {port.name} is neither connected nor mapped"
    return "nothing has arrived"


def mismatch(
    port: Port, message: Message, of: Type | None, template: Any
) -> tuple[str, tuple[str, ...]]:
    """A summary, and a line for each field that differs."""
    is_wanted = type(template) in (Wanted, tuple)
    wanted = Wanted(*template) if is_wanted else plainly(("", 0, 0, ""), of, template)
    objection = wanted.objection(message)
    if objection == "value" and of:
        found = differences(message.value, wanted.template_for(message), of)
    elif objection == "result" and wanted.result_type:
        inner = differences(message.result, wanted.result, wanted.result_type)
        found = [each._replace(path=("value", *each.path)) for each in inner]
    elif objection == "sender" and wanted.partner_type:
        return f"{message} is not from {show(wanted.partner, wanted.partner_type)}", ()
    else:
        named = of or wanted.signature
        expected = named.short_name if objection == "type" and named else wanted.kind
        return f"{message} is no {expected}", ()
    return f"{message} does not match", _lines(port, found)


def _lines(port: Port | None, found: list[Difference]) -> tuple[str, ...]:
    mapping = port.mapping if port else None
    lines = [(mapping and mapping.explain_difference(each)) or in_words(each) for each in found]
    return _limited(list(dict.fromkeys(lines)), "differences")


def _limited(lines: list[str], noun: str) -> tuple[str, ...]:
    more = len(lines) - _MOST_LINES
    return tuple(lines if more < 2 else [*lines[:_MOST_LINES], f"and {more} more {noun}"])


def alternatives(tried: list[Attempt]) -> tuple[str, ...]:
    """The nearest alternative with its fields, then the others in brief."""
    misses = list(dict.fromkeys(map(miss, tried)))
    nearest = min((each for each in misses if each.differences), key=_distance, default=None)
    lines = []
    if nearest:
        lines += [f"{nearest.where}: {nearest.summary}", *(f"  {e}" for e in nearest.differences)]
    others = [_in_brief(each) for each in misses if each is not nearest]
    return (*lines, *_limited(others, "alternatives"))


def in_brief(tried: list[Attempt]) -> tuple[str, ...]:
    """The alternatives of the user's own defaults. A library's would be under every failure."""
    misses = dict.fromkeys(miss(each) for each in tried if not is_library(each[1][0]))
    return _limited([_in_brief(each) for each in misses], "alternatives")


def _distance(miss: Miss) -> int:
    return len(miss.differences)


def _in_brief(miss: Miss) -> str:
    count = len(miss.differences)
    why = (
        miss.differences[0] + (f" (and {count - 1} more)" * (count > 1)) if count else miss.summary
    )
    return f"{miss.where}: {shortened(why, 200)}"


def who_waits(components: list[Component], program: "Program") -> tuple[str, ...]:
    lines = []
    active = [each for each in components if each.state is RUNNING]
    for component in active[:_MOST_LINES]:
        if component.is_waiting:
            waits = [*_procedure(component, program), *alternatives(component.attempts())]
            lines += [f"{component} waits for", *(f"  {each}" for each in waits)]
        else:
            lines.append(f"{component} is busy")
    more = len(active) - _MOST_LINES
    return (*lines, f"and {more} more components") if more > 0 else tuple(lines)


def _procedure(component: Component, program: "Program") -> list[str]:
    """The user's call of a library, if the component waits inside that."""
    frames = of_component(component, program)
    if not frames or (call := own_frame(frames)) is frames[0]:
        return []
    # Only its name, since the arguments may be secret.
    name = frames[frames.index(call) - 1].routine.partition(".")[2]
    return [f"{call.place.path}:{call.place.line}: {name}"]
