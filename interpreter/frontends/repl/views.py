"""The state of a run, as lines of text. `output` masks them and makes them safe."""

from collections.abc import Callable, Iterator
from math import inf
from typing import Any

from pyttcn.dsl.semantics.symbols import Symbol
from pyttcn.interpreter.compiler.codegen.context import has_cell
from pyttcn.interpreter.debugger.control import Debugger
from pyttcn.interpreter.debugger.execution import Execution
from pyttcn.interpreter.debugger.fragments import run_time_type
from pyttcn.interpreter.debugger.frames import Call
from pyttcn.interpreter.debugger.message_log import MessageLog, Signal
from pyttcn.interpreter.frontends.repl import message_text
from pyttcn.interpreter.frontends.repl.namespace import Namespace
from pyttcn.interpreter.reports import ladder
from pyttcn.interpreter.reports.explanation import Explainer
from pyttcn.interpreter.runtime.component import RUNNING, Component
from pyttcn.interpreter.values.explanation import shortened
from pyttcn.interpreter.values.printing import indented, show

Clean = Callable[[str], str]
"""A text is masked before it is cut."""

_LONGEST = 160
_MOST_QUEUED_SHOWN = 50


def name_of(component: Component) -> str:
    is_other = component.side.role == "sut" and component is not component.side.root
    return f"sut/{component.name}" if is_other else component.name


def signal_line(signal: Signal, clean: Clean) -> str:
    step = signal.step
    way = (
        f"{step.target} <- {step.source}" if step.is_incoming else f"{step.source} -> {step.target}"
    )
    who = way if step.target else step.source
    return f"#{signal.number} {step.seconds:7.3f} {who}: {_brief(step.title, clean)}"


def _brief(text: str, clean: Clean) -> str:
    return shortened(clean(text).replace("\n", "\\n"), _LONGEST)


def ladder_lines(exchange: MessageLog, last: int | None, width: int, clean: Clean) -> list[str]:
    arrows = [
        ladder.Arrow(
            step.seconds,
            step.source,
            step.target or step.source,
            clean(step.title),
            step.is_incoming,
            number,
        )
        for number, step in exchange.signals
    ]
    return ladder.draw(arrows[-last:] if last else arrows, width)


def message_lines(signal: Signal, explainer: Explainer) -> Iterator[str]:
    step = signal.step
    yield signal_line(signal, explainer.clean)
    if step.packet:
        text = explainer.mask.data(step.packet.data).decode("utf-8", "backslashreplace")
        yield text.rstrip("\r\n")
        yield ""
    if step.type:
        yield f"{step.type.short_name}: {indented(step.value, step.type, brief=True)}"
    else:
        yield "it has no value: it did not pass through a port's queue or a send"


def place_lines(debugger: Debugger, explainer: Explainer) -> tuple[str, str]:
    call, me = debugger.call, debugger.component
    if call is None:
        return f"{name_of(me)} is {state_of(me)}", ""
    place = call.frame.place
    on = "" if me is me.side.root and me.side.role != "sut" else f" on {name_of(me)}"
    source = explainer.source_line(call.frame)[0]
    return f"{place.path}:{place.line} in {call.frame.routine}{on}", f"{place.line:5}  {source}"


def stack_lines(debugger: Debugger) -> Iterator[str]:
    for level, call in enumerate(debugger.calls):
        mark, place = ">" if level == debugger.level else " ", call.frame.place
        yield f"{mark} {level} {call.frame.routine} at {place.path}:{place.line}"


def procedure_line(calls: list[Call]) -> str:
    """The user's call of a library, if the innermost call is that library's."""
    at = next((i for i, each in enumerate(calls) if each.point and not each.point.in_library), 0)
    place, name = calls[at].frame.place, calls[at - 1].frame.routine.partition(".")[2]
    return f"{place.path}:{place.line}: it waits in {name}" if at else ""


def variable_line(namespace: Namespace, symbol: Symbol, holder: Any) -> str:
    if symbol.parameters:
        return f"{symbol.name} is a template with parameters"
    if symbol.is_deferred:
        # Looking would evaluate it.
        return f"{symbol.name} is {min(symbol.modifiers & {'@lazy', '@fuzzy'})}"
    value = holder[0] if has_cell(symbol) else holder
    of = run_time_type(namespace.program, symbol.type)
    message = message_text.text_of(namespace, value, of, None)
    whole = f"{message.splitlines()[0]} ..." if message else show(value, of)
    text = _brief(whole, namespace.explainer.clean)
    return (
        text
        if symbol.kind == "timer" and symbol.type.kind == "timer"
        else f"{symbol.name} := {text}"
    )


def state_of(component: Component) -> str:
    return "waiting" if component.state is RUNNING and component.is_waiting else component.state


def component_lines(execution: Execution, focus: Component) -> Iterator[str]:
    for each in execution.components():
        facts = [each.type.short_name, state_of(each), f"verdict {each.verdict}"]
        if queued := sum(len(port.queue) for port in each.ports):
            facts.append(f"{queued} queued")
        yield f"{'>' if each is focus else ' '} {name_of(each)}: {', '.join(facts)}"


def queue_lines(exchange: MessageLog, me: Component, clean: Clean) -> Iterator[str]:
    for port in me.ports:
        yield f"{port.name}:" + ("" if port.queue else " empty")
        for message in list(port.queue)[:_MOST_QUEUED_SHOWN]:
            signal = exchange.queued(message, me.name)
            yield f"  {f'#{signal.number} ' if signal else ''}{_brief(str(message), clean)}"
        if (more := len(port.queue) - _MOST_QUEUED_SHOWN) > 0:
            yield f"  and {more} more"


def time_left(me: Component, deadline: float) -> str:
    left = deadline - me.scheduler.clock.now()
    return "not running" if left == inf else f"{left:.3f} s left" if left > 0 else "expired"


def timer_lines(execution: Execution) -> Iterator[str]:
    for me in execution.components():
        for timer in sorted(me.timers.values(), key=lambda each: each.deadline):
            if timer.deadline != inf:
                state = time_left(me, timer.deadline)
                yield f"{name_of(me)}: {timer.name} of {timer.duration:g} s, {state}"
