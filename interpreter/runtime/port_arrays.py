"""A plain receive on several ports in turn: `any from` and `any port` (clause 22.2.2).

The ports that do not match leave one attempt between them, with the heads of their queues.
"""

from typing import Any

from pyttcn.interpreter.runtime.component import Component
from pyttcn.interpreter.runtime.messages import Message, fits
from pyttcn.interpreter.runtime.ports import Port
from pyttcn.interpreter.runtime.snapshot import Site
from pyttcn.interpreter.values.matcher import ANY
from pyttcn.interpreter.values.prepared import Prepared
from pyttcn.interpreter.values.types import Type

_Heads = dict[Port, Message]


def receive_from_any(
    ports: list[Port], site: Site, of: Any, template: Any, is_compared: bool = False
) -> Port | None:
    """The port that has given a message. A template that `is_compared` is a value for `==`.

    With None for the type, the template is ANY.
    """
    if not ports[0].is_plain:
        return _receive_in_turn(ports, site, of, template)
    test = template.test if type(template) is Prepared else None
    heads: _Heads = {}
    for port in ports:
        if port.queue:
            head = heads[port] = port.queue[0]
            if is_compared and head.value != template:
                continue
            if (of.identity in head.names if of else head.names) and (
                test(head.value) if test else template is ANY or fits(head.value, template, of)
            ):
                break
        elif port.maps_itself:
            port.owner.tried.append(((ports, port), site, heads, of, template))
            return _receive_in_turn(ports[ports.index(port) :], site, of, template)
    else:
        port.owner.tried.append((ports, site, heads, of, template))
        return None
    port.owner.tried.append(((ports, port), site, heads, of, template))
    port.owner.received = port.queue.popleft()
    return port


def receive_from_same(
    ports: list[Port], site: Site, of: Any, template: Any, is_compared: bool = False
) -> Port | None:
    """Like `receive_from_any`, if that has just failed. It may have found all the heads."""
    tried = ports[0].owner.tried
    if tried[-1][0] is not ports:
        return receive_from_any(ports, site, of, template, is_compared)
    test = template.test if type(template) is Prepared else None
    heads: _Heads = tried[-1][2]
    for port, head in heads.items():
        if is_compared and head.value != template:
            continue
        if (of.identity in head.names if of else head.names) and (
            test(head.value) if test else template is ANY or fits(head.value, template, of)
        ):
            tried.append(((ports, port), site, heads, of, template))
            port.owner.received = port.queue.popleft()
            return port
    tried.append((ports, site, heads, of, template))
    return None


def store_index(index: Any, port: Port | None) -> Port | None:
    if port:
        index[0] = port.index
    return port


def receive_on_any_port(me: Component, site: Site, of: Type | None, template: Any) -> Port | None:
    if not me.ports:
        me.side.require_test("any port")
        return None
    return receive_from_any(me.ports, site, of, template)


def _receive_in_turn(ports: list[Port], site: Site, of: Type | None, template: Any) -> Port | None:
    for port in ports:
        if port.look(site, of, template, "take"):
            return port
    return None
