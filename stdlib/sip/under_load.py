"""What changes when the executions of a load share one stack, and so one address."""

from functools import partial
from typing import TYPE_CHECKING

from pyttcn.interpreter.plugin import Environment, Load
from pyttcn.stdlib.sip.codec.messages import encode
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.composing import response_to
from pyttcn.stdlib.sip.dialog.as_client import attempt_of
from pyttcn.stdlib.sip.dialog.state import DialogSet
from pyttcn.stdlib.sip.fields import Identity, user_of
from pyttcn.stdlib.sip.recent import Recent
from pyttcn.stdlib.sip.transport.addresses import Home
from pyttcn.stdlib.sip.transport.flows import Flow

if TYPE_CHECKING:
    from pyttcn.stdlib.sip.agent import Agent
    from pyttcn.stdlib.sip.stack import Stack

_AGENTS = "sip agents"
_SECONDS_TO_OPEN, _STEP = 32.0, 0.02


class Switchboard:
    """Gives each request that begins a call to the execution that it is meant for."""

    def __init__(self, stack: "Stack", load: Load) -> None:
        self._stack, self._load = stack, load
        self._by_call: dict[str, Environment] = {}
        self._refused: Recent[tuple[object, ...], None] = Recent(4096)
        self._busy: set[Agent] = set()
        """Those that have had their first request."""
        self._last_ended: Environment | None = None
        self._successor: Agent | None = None

    def joined(self, agent: "Agent") -> None:
        environment = agent.port.environment
        if _AGENTS not in environment.shared:
            environment.shared[_AGENTS] = []
            environment.at_end(partial(self._ends, environment))
        if len(agent.homes) == 1:
            environment.shared[_AGENTS].append(agent)

    def _ends(self, environment: Environment) -> None:
        """Its ports are still mapped, so this deals with the execution that ended before it."""
        ended, self._last_ended = self._last_ended, environment
        for agent in dict.fromkeys(ended.shared.pop(_AGENTS) if ended else ()):
            if not agent.is_open:
                self._retire(agent)

    def _retire(self, agent: "Agent") -> None:
        """One agent absorbs the repeats of many, or each would keep its execution in memory."""
        owned = agent.owned
        if owned and not (self._successor and _absorb_alike(self._successor, agent)):
            self._successor = agent
        successor = self._successor or agent
        is_needed = self._successor is agent
        for each in owned:
            if each.owner is not agent:
                continue
            if isinstance(each, DialogSet):
                self._stack.dialogs.end(each)
            elif each.is_active:
                is_needed = True
                continue
            each.owner = successor
        owned.clear()
        if not is_needed:
            # They lead back to it, and cycles wait for the collector.
            del agent.router, agent.send

    def listens(self, home: Home) -> None:
        if self._load.answers:
            home.stays_open = True
            self._load.note_listening()

    def release(self, agent: "Agent") -> None:
        self._busy.discard(agent)

    def responded(self, agent: "Agent", dialogs: DialogSet, response: Identity) -> None:
        """A request's time runs until its final response, and a challenge is part of it."""
        attempt = attempt_of(dialogs, response)
        if attempt and attempt.final is None and response.status not in (401, 407):
            seconds = self._stack.clock.now() - attempt.began
            is_main = response.method == "INVITE" and attempt.to_tag is None
            name = "re-INVITE" if response.method == "INVITE" and not is_main else response.method
            self._load.note_time(agent.port.environment, name, seconds, is_main=is_main)

    def callee(
        self, request: Record, identity: Identity, flow: Flow, data: bytes
    ) -> "Agent | None":
        """For a request outside any dialog. With None it was refused, or will come again."""
        user = user_of(request["requestLine"]["requestUri"])
        environment = self._by_call.get(identity.call_id)
        ours = self._stack.dialogs.find(identity.call_id, identity.from_tag)
        if environment is None and ours is not None and ours.owner.is_open:
            environment = ours.owner.port.environment  # One of its components calls another.
        if environment is None and self._load.answers:
            environment = self._answer(request, identity, flow)
            if environment is None:
                return None
            if not self._agents(environment, flow):
                self._come_again(environment, data, flow, _SECONDS_TO_OPEN)
                return None
        agents = self._agents(environment, flow) if environment else []
        if not agents and not self._load.answers:
            residents = self._stack.addresses.homes[flow.endpoint].agents
            agents = [each for each in residents if each not in self._busy] or list(residents)
        if ours is not None and len(agents) > 1:
            agents = [each for each in agents if each is not ours.owner]
        agent = next((e for name in (user, None) for e in agents if e.user == name), None)
        agent = agent or next(iter(agents), None)
        if agent is not None:
            self._busy.add(agent)
        return agent

    def _agents(self, environment: Environment, flow: Flow) -> "list[Agent]":
        residents = self._stack.addresses.homes[flow.endpoint].agents
        return [each for each in environment.shared.get(_AGENTS, ()) if each in residents]

    def _answer(self, request: Record, identity: Identity, flow: Flow) -> Environment | None:
        key = identity.transaction()
        environment = None if key in self._refused else self._load.answer()
        if environment is None:
            self._refused.add(key, None)
            refusal = response_to(request, 503, self._stack.dialogs.first_tag(identity))
            flow.send(encode(refusal), lambda cause: None)
            return None
        self._by_call[identity.call_id] = environment
        environment.at_end(lambda: self._by_call.pop(identity.call_id, None))
        return environment

    def _come_again(self, environment: Environment, data: bytes, flow: Flow, left: float) -> None:
        """The execution does something else before it opens its port."""
        if flow.endpoint not in self._stack.addresses.homes:
            return
        if self._agents(environment, flow):
            self._stack.received(data, flow)
        elif left > 0:
            self._stack.clock.call_later(
                _STEP, lambda: self._come_again(environment, data, flow, left - _STEP)
            )


def _absorb_alike(one: "Agent", other: "Agent") -> bool:
    return one.timers == other.timers and one.settings.raw == other.settings.raw
