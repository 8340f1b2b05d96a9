"""A plain receive on several ports in turn: `any from` and `any port` (clause 22.2.2).

The ports that do not match leave one attempt between them, with the heads of their queues.
"""

from typing import Any

from pyttcn.interpreter.runtime.component import Component
from pyttcn.interpreter.runtime.messages import Message
from pyttcn.interpreter.runtime.ports import Port
from pyttcn.interpreter.runtime.snapshot import Site
from pyttcn.interpreter.values.matcher import ANY
from pyttcn.interpreter.values.matching import matches
from pyttcn.interpreter.values.prepared import Instance, Prepared
from pyttcn.interpreter.values.types import Type

_Heads = dict[Port, Message]


def receive_from_any(ports: list[Port], site: Site, of: Type | None, template: Any) -> Port | None:
    """The port that has given a message."""
    if not ports[0].is_plain:
        return _receive_in_turn(ports, site, of, template)
    heads: _Heads = {}
    is_compared = type(template) is int or type(template) is str
    for port in ports:
        if port.queue:
            head = port.queue[0]
            if (not is_compared or head.value == template) and _fits(head, of, template):
                owner = port.owner
                owner.received = port.queue.popleft()
                if port is not ports[0]:
                    owner.tried.append(((ports, port), site, heads, of, template))
                return port
            heads[port] = head
        elif port.maps_itself:
            port.owner.tried.append(((ports, port), site, heads, of, template))
            return _receive_in_turn(ports[ports.index(port) :], site, of, template)
    port.owner.tried.append((ports, site, heads, of, template))
    return None


def receive_from_same(ports: list[Port], site: Site, of: Type | None, template: Any) -> Port | None:
    """Like `receive_from_any`, if that has just failed. It may have found all the heads."""
    owner = ports[0].owner
    subject, _, noted, _, _ = owner.tried[-1]
    if subject is not ports:
        return receive_from_any(ports, site, of, template)
    heads: _Heads = noted
    is_compared = type(template) is int or type(template) is str
    for port, head in heads.items():
        if (not is_compared or head.value == template) and _fits(head, of, template):
            owner.received = port.queue.popleft()
            owner.tried.append(((ports, port), site, heads, of, template))
            return port
    owner.tried.append((ports, site, heads, of, template))
    return None


def receive_on_any_port(me: Component, site: Site, of: Type | None, template: Any) -> Port | None:
    if not me.ports:
        me.side.require_test("any port")
        return None
    return receive_from_any(me.ports, site, of, template)


def store_index(ports: list[Port], index: Any, first: int, port: Port | None) -> bool:
    if port is not None:
        index[0] = first + ports.index(port)
    return port is not None


def _fits(message: Message, of: Type | None, template: Any) -> bool:
    if of is None:
        return message.kind == "message"
    if of.identity not in message.names:
        return False
    kind = type(template)
    if kind is Prepared:
        test = template.test
        return test(message.value)  # type: ignore[no-any-return]
    if kind is Instance:
        test = template.outline.test
        return test(message.value, template.operands)  # type: ignore[no-any-return]
    return kind is int or kind is str or template is ANY or matches(message.value, template, of)


def _receive_in_turn(ports: list[Port], site: Site, of: Type | None, template: Any) -> Port | None:
    for port in ports:
        if port.look(site, of, template, "take"):
            return port
    return None
