"""Addresses as tests write them, and the external functions of Transport_Types."""

from collections.abc import Iterable, Mapping
from typing import Any

from pyttcn.interpreter.plugin import (
    Adapter,
    Environment,
    MappedPort,
    Network,
    PluginError,
    SocketAddress,
    environment,
    format_address,
    parse_address,
)
from pyttcn.stdlib.transport.octets import Record

UNDECODABLE = "Transport_Types.UndecodableData"
_OPENED = "transport.opened"


def f_endpoint(text: str) -> Record:
    return endpoint_of(parse_address(text))


def f_endpoint_text(endpoint: Record) -> str:
    return format_address((endpoint["host"], endpoint["portField"]))


def fx_last_opened() -> Record:
    opened = environment().shared.pop(_OPENED, None)
    if opened is None:
        raise PluginError("the port opened no socket; --loopback replaces its adapter")
    return endpoint_of(opened)


def fx_situation(local: Record) -> str:
    adapter = open_adapters(environment()).get((local["host"], local["portField"]))
    return f" ({adapter.explain_silence()})" if adapter else ""


def open_adapters(side: Environment) -> dict[SocketAddress, Adapter]:
    adapters: dict[SocketAddress, Adapter] = side.shared.setdefault("transport.adapters", {})
    return adapters


def fx_random_bits(count: int) -> int:
    return environment().random.getrandbits(count)


def note_opened(port: MappedPort, local: SocketAddress) -> None:
    """`map` has no result, so the procedure that maps fetches the address straight after."""
    port.environment.shared[_OPENED] = local


def endpoint_of(address: SocketAddress) -> Record:
    return {"host": address[0], "portField": address[1]}


def resolve(network: Network, endpoint: Record, like: str | None = None) -> SocketAddress:
    """With `like`, the address must be of that IP address's family."""
    hosts = network.resolve(endpoint["host"])
    usable = [each for each in hosts if like is None or (":" in each) == (":" in like)]
    if not usable:
        raise PluginError(f"{endpoint['host']} cannot be reached from {like}: IP versions differ")
    return usable[0], endpoint["portField"]


def ipv4_first(network: Network, address: SocketAddress) -> SocketAddress:
    """Resolve the host: to IPv6 only if it has no IPv4 address."""
    return min(network.resolve(address[0]), key=lambda each: ":" in each), address[1]


def read_settings(
    port: MappedPort, protocol: str, arguments: tuple[Any, ...], more: Iterable[str] = ()
) -> dict[str, str]:
    """The configuration's entries, overridden by `map ... param (local, remote)`."""
    known = ("local", "remote", *more)
    for name in port.settings:
        if name not in known:
            listed = ", ".join(known)
            raise PluginError(f"the {protocol} port has no setting {name!r}; it has {listed}")
    given = zip(known, arguments, strict=False)
    return {name: text for name, text in (*port.settings.items(), *given) if text}


def read_ends(
    network: Network, settings: Mapping[str, str], loopback: str = "127.0.0.1"
) -> tuple[SocketAddress, SocketAddress | None]:
    """With no local address, take a free port: towards the remote one, or else on loopback."""
    local = resolve(network, f_endpoint(settings["local"])) if "local" in settings else None
    if "remote" not in settings:
        return local or (loopback, 0), None
    remote = resolve(network, f_endpoint(settings["remote"]), local[0] if local else None)
    return local or (network.source_for(remote[0]), 0), remote
