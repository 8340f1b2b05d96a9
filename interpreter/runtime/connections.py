"""connect, map and their undoing (clauses 9.1 and 21.1)."""

from typing import Any

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.runtime.component import Component
from pyttcn.interpreter.runtime.mapping import Mapping, adapter_name, settings_for
from pyttcn.interpreter.runtime.ports import Port


def _is_system(port: Port) -> bool:
    return port.owner is port.owner.side.system


def _require_alive(port: Port) -> None:
    if not port.owner.alive():
        raise RunError(f"{port.owner} has ended, so its port {port.name} is gone")


def _withdraw(port: Port) -> None:
    """Undo a mapping that was made only because the port was looked at, as by `any port`."""
    if port.mapping and port.mapping.is_tentative:
        unmap(port.owner, port, None)


def connect(me: Component, one: Port, other: Port) -> None:
    if one.is_linked_to(other):
        return
    for port, peer in ((one, other), (other, one)):
        _require_alive(port)
        if _is_system(port):
            raise RunError(f"{port} is a port of the system, so it is mapped and not connected")
        _withdraw(port)
        if port.mapping:
            raise RunError(f"the port {port} is mapped, so it cannot be connected too")
        if peer.owner in port.peers:
            raise RunError(f"the port {port} is already connected to a port of {peer.owner}")
        _check_flow(port, port.type.outgoing, peer, peer.type.incoming)
    one.link(other)
    other.link(one)


def _check_flow(
    source: Port, sent: frozenset[str] | None, target: Port, taken: frozenset[str] | None
) -> None:
    """For components whose types the checker did not know. None stands for `all`."""
    if sent is not None and taken is not None and not sent <= taken:
        raise RunError(f"{source} carries {min(sent - taken)}, which {target} does not")


def disconnect(me: Component, one: Port, other: Port | None) -> None:
    if other and (_is_system(one) or _is_system(other)):
        raise RunError("a port of the system is unmapped, and not disconnected")
    for peer in [other] if other else list(one.peers.values()):
        one.unlink(peer)
        peer.unlink(one)


def _sides(one: Port, other: Port) -> tuple[Port, Port]:
    if _is_system(one) == _is_system(other):
        raise RunError("a mapping is between a port of a component and a port of the system")
    return (other, one) if _is_system(one) else (one, other)


def map_ports(me: Component, one: Port, other: Port, *arguments: Any) -> None:
    port, system_port = _sides(one, other)
    _require_alive(port)
    known = port.mapping
    if known and known.system_port is system_port and not (arguments and known.is_tentative):
        known.is_tentative = False
        return
    for each in port.owner.ports:
        if each is port or (each.mapping and each.mapping.system_port is system_port):
            _withdraw(each)
    if port.mapping or port.peers:
        raise RunError(f"the port {port} is already {'mapped' if port.mapping else 'connected'}")
    for sibling in port.owner.ports:
        if sibling.mapping and sibling.mapping.system_port is system_port:
            raise RunError(f"{system_port} is already mapped to {sibling} of the same component")
    _check_flow(port, port.type.outgoing, system_port, system_port.type.outgoing)
    _check_flow(system_port, system_port.type.incoming, port, port.type.incoming)
    port.maps_itself, port.was_linked = False, True
    port.mapping = Mapping(port, system_port)
    try:
        port.mapping.open(arguments)
    except RunError:
        port.mapping = None
        raise


def map_implicitly(port: Port) -> None:
    side = port.owner.side
    system_port = side.system.ports[port.owner.ports.index(port)]
    is_free = not any(e.mapping and e.mapping.system_port is system_port for e in port.owner.ports)
    has_far_end = side.run.settings.loopback or adapter_name(port, settings_for(port, system_port))
    if is_free and has_far_end:
        map_ports(port.owner, port, system_port)
        assert port.mapping
        port.mapping.is_tentative = not port.queue
    port.maps_itself = False


def unmap(me: Component, one: Port, other: Port | None, *arguments: Any) -> None:
    if other:
        one, other = _sides(one, other)
    elif _is_system(one):
        one, other = None, one  # type: ignore[assignment]
    for port in [one] if one else [each for owner in me.side.everyone() for each in owner.ports]:
        port.maps_itself = False
        if (mapping := port.mapping) and other in (None, mapping.system_port):
            port.mapping = None
            mapping.close(arguments)


def separate_all(me: Component, operation: str, owner: Component | None) -> None:
    """`all port` of one component, or with None of all components."""
    me.side.require_test(operation)
    if owner is None:
        me.side.require_root(me, "all component")
    for each in [owner] if owner else me.side.everyone():
        for port in each.ports:
            (disconnect if operation == "disconnect" else unmap)(me, port, None)


def release(owner: Component) -> None:
    """Separate the ports of a component that has ended."""
    for port in owner.ports:
        port.queue.clear()
        if port.peers:
            disconnect(owner, port, None)
        if port.mapping:
            try:
                unmap(owner, port, None)
            except RunError as error:
                owner.side.run.fail_by(error, owner)
