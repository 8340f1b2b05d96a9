"""What one side has learnt from DNS, which server each call uses, and which have failed."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

from pyttcn.interpreter.plugin import (
    NoRouteError,
    PluginError,
    SocketAddress,
    can_suspend,
    format_address,
    suspend,
)
from pyttcn.stdlib.dns.client import Answer, Query, system_servers
from pyttcn.stdlib.sip.recent import Recent
from pyttcn.stdlib.sip.transport.addresses import Home
from pyttcn.stdlib.sip.transport.hops import Destination, Hop
from pyttcn.stdlib.sip.transport.location import Question, Server, in_order, locate

if TYPE_CHECKING:
    from pyttcn.stdlib.sip.agent import Agent
    from pyttcn.stdlib.sip.stack import Stack

_SHORTEST_TTL = 1
"""So that one look-up serves for building a request and for sending it."""
_RECORDS_SHOWN = 6

_Key = tuple[Destination, tuple[SocketAddress, ...] | None, tuple[str, ...]]
"""What is sought, from which name servers, and with which types of address."""


class Location(NamedTuple):
    servers: list[Server]
    expiry: float
    report: str
    """What was asked and answered."""


class Selection(NamedTuple):
    """The servers for one Call-ID. It keeps to the first for as long as that works."""

    name: str
    location: Location
    targets: list[Hop]
    home: Home | None


class Locator:
    def __init__(self, stack: "Stack") -> None:
        self._stack = stack
        self._locations: Recent[_Key, Location] = Recent(256)
        self._selections: Recent[tuple[str, _Key], Selection] = Recent(4096)
        self._avoided: Recent[Hop, float] = Recent(256)
        """Until when each comes last."""

    def select(
        self,
        agent: "Agent",
        destination: Destination,
        home: Home | None,
        call_id: str,
        in_use: Hop | None = None,
    ) -> Selection:
        """It has at least one target. `in_use` comes first, if it is among them."""
        kinds = ("a", "aaaa") if home is None else ("aaaa" if ":" in home.endpoint.host else "a",)
        key, now = (destination, agent.settings.dns_server, kinds), self._stack.clock.now()
        location = self._locations.get(key)
        if location is None or (location.expiry <= now and can_suspend()):
            location = self._look_up(agent, key)
            self._locations.add(key, location)
        selection = self._selections.get((call_id, key))
        if selection is None or selection.location is not location or selection.home is not home:
            targets = in_order(location.servers, self._stack.environment.random)
            targets = [each for each in targets if self._has_route(each.host)]
            if not targets:
                cause = "this machine has no route to its servers; " if location.servers else ""
                raise PluginError(cause + location.report)
            first = selection.targets[0] if selection else in_use
            targets.sort(key=lambda each: each != first)
            selection = Selection(destination.hop.host, location, targets, home)
        self._selections.add((call_id, key), selection, len(call_id))
        selection.targets.sort(key=lambda each: self._avoided.get(each, now) > now)
        return selection

    def avoid(self, target: Hop, seconds: float) -> None:
        self._avoided.add(target, self._stack.clock.now() + seconds)

    def _has_route(self, host: str) -> bool:
        try:
            self._stack.addresses.source_for(host)
        except NoRouteError:
            return False
        return True

    def _look_up(self, agent: "Agent", key: _Key) -> Location:
        destination, given, kinds = key
        if not can_suspend():
            raise PluginError("not supported: asking DNS in the guard or the template of an alt")
        environment = self._stack.environment
        servers = given or system_servers(environment)
        heard: dict[Question, Answer] = {}

        def start(questions: list[Question], resume: Callable[[], None]) -> None:
            def note(question: Question, answer: Answer) -> None:
                answers[question] = answer
                if len(answers) == len(questions):
                    heard.update((each, answers[each]) for each in questions)
                    resume()

            answers: dict[Question, Answer] = {}
            for each in questions:
                Query(environment, servers, agent.port.trace, partial(note, each)).ask(*each)

        def ask(questions: list[Question]) -> list[Answer]:
            new = [each for each in dict.fromkeys(questions) if each not in heard]
            if new and not any(each.is_unreachable for each in heard.values()):
                suspend(partial(start, new))
            return [heard.get(each) or Answer([]) for each in questions]

        found = locate(destination, kinds, ask)
        ttl = min((each.ttl for each in heard.values() if each.records), default=0)
        expiry = self._stack.clock.now() + max(ttl if found else 0, _SHORTEST_TTL)
        lines = "; ".join(_in_words(*each) for each in heard.items())
        return Location(found, expiry, f"DNS at {', '.join(map(format_address, servers))}: {lines}")


def _in_words(question: Question, answer: Answer) -> str:
    name, kind = question
    shown = [_shown(kind, each) for each in answer.records[:_RECORDS_SHOWN]]
    if len(answer.records) > len(shown):
        shown.append(f"and {len(answer.records) - len(shown)} more")
    return f"{kind.upper()} {name} gave {', '.join(shown) or answer.problem}"


def _shown(kind: str, data: Any) -> str:
    """As in a zone file."""
    if kind == "srv":
        return "{priority} {weight} {portField} {target}".format(**data)
    if kind == "naptr":
        return "{order} {preference} {flags!a} {services!a} {replacement}".format(**data)
    return str(data)
