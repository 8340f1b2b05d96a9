"""The agent behind a component's port."""

import re

from pyttcn.interpreter.plugin import (
    PluginError,
    environment,
    is_active,
    must_give_up,
    note_giving_up,
    trusted,
)
from pyttcn.stdlib.sip.agent import Agent
from pyttcn.stdlib.sip.codec.messages import label
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.fields import Identity
from pyttcn.stdlib.sip.malformed import PARTIES, fault_in
from pyttcn.stdlib.sip.stack import Stack, stack_of

_CLASSES = {"(300 .. 699)": "a refusal", "(200 .. 699)": "final response", "?": "message"}


def current_stack() -> Stack:
    # Most external functions begin here, and only an execution's first finds no stack.
    stack: Stack = environment().shared.get("sip") or stack_of(environment())
    return stack


def agent_numbered(number: int) -> Agent:
    try:
        agent: Agent = environment().shared["sip"].agents[number]
    except KeyError:
        raise PluginError(
            "the port sip has no SIP adapter, or is unmapped: "
            "call f_open first, and run without --loopback"
        ) from None
    return agent


@trusted
def fx_new_agent() -> int:
    stack = current_stack()
    stack.agents_numbered += 1
    return stack.agents_numbered


@trusted
def fx_is_linked(number: int) -> bool:
    return number in current_stack().agents


@trusted
def fx_is_raw(number: int) -> bool:
    return agent_numbered(number).settings.raw


@trusted
def fx_is_active(default: object) -> bool:
    return is_active(default)


@trusted
def fx_is_ready(number: int, default: object) -> bool:
    return number != 0 and is_active(default) and number in environment().shared["sip"].agents


@trusted
def fx_must_give_up() -> bool:
    return must_give_up()


def fx_note_giving_up() -> None:
    note_giving_up()


def fx_configure(number: int, settings: list[Record]) -> None:
    agent_numbered(number).configure({each["name"]: each["text"] for each in settings})


def fx_close(number: int) -> None:
    agent = agent_numbered(number)
    agent.stack.release(agent, at_once=True)


def fx_local_address(number: int) -> Record:
    agent = agent_numbered(number)
    host, port = agent.local_address()
    return {"host": host, "portField": port, "transport": agent.settings.transport}


def fx_silence(number: int, awaited: str, seconds: float) -> str:
    agent = agent_numbered(number)
    others = [_with_fault(each) for each, _ in agent.set_aside if "msgHeader" in each]
    instead = f"; these came instead: {', '.join(others[-8:])}" if others else ""
    return f"no {awaited} within {seconds:g} s{instead}; {agent.explain_silence()}"


def _with_fault(message: Record) -> str:
    """A malformed tag may be why it was not the one awaited."""
    fault = fault_in(message["msgHeader"], *PARTIES)
    return f"{label(message)}, whose {fault}" if fault else label(message)


def fx_servers_tried(response: Record) -> str:
    return current_stack().exhausted.get(Identity(response).transaction(), "")


def fx_in_words(template: str) -> str:
    """Turns "(487, (200 .. 299))" into "487 or 2xx", and "BYE_E" into "BYE"."""
    text = _CLASSES.get(template) or re.sub(r"\((\d)00 \.\. \1(?:99)\)", r"\1xx", template)
    if text[0] == "(" and ", " in text:
        text = text[1:-1].replace(", ", " or ")
    return re.sub(r"_E\b", "", text)


def fx_random(least: float, most: float) -> float:
    return current_stack().random.uniform(least, most)
