"""TCCInterface_Functions: those that ask. A test does not change this machine's interfaces."""

import ipaddress
import socket
import struct
import sys
from functools import partial

from pyttcn.interpreter.plugin import (
    PluginError,
    PortInUseError,
    Reference,
    can_suspend,
    environment,
    suspend,
)

_ADDRESS, _MASK, _BROADCAST = 0x8915, 0x891B, 0x8919
"""Linux's requests for the addresses of an interface, from netdevice(7)."""


def f_getHostName() -> str:
    return "localhost" if environment().network.is_simulated else socket.gethostname()


def f_getIpAddresses(host: str) -> dict[str, list[str]]:
    network = environment().network
    found = suspend(partial(network.look_up, host))[0] if can_suspend() else network.resolve(host)
    return {
        "ipv4List": [each for each in found if ":" not in each],
        "ipv6List": [each for each in found if ":" in each],
    }


def f_getIpAddr(host: str, version: str = "IPv4") -> str:
    """The empty string if the host has no such address."""
    found = f_getIpAddresses(host)
    ipv4, ipv6 = found["ipv4List"], found["ipv6List"]
    return next(iter({"IPv4": ipv4, "IPv6": ipv6}.get(version, ipv4 + ipv6)), "")


def f_getIP(
    interface: str, address: Reference, mask: Reference, broadcast: Reference, version: str = "IPv4"
) -> None:
    if version != "IPv4" or sys.platform != "linux" or environment().network.is_simulated:
        raise PluginError("not supported: f_getIP, but for IPv4 on Linux and outside simulation")
    import fcntl

    name = struct.pack("256s", interface.encode()[:15])
    with socket.socket(type=socket.SOCK_DGRAM) as probe:
        for request, result in ((_ADDRESS, address), (_MASK, mask), (_BROADCAST, broadcast)):
            try:
                result.value = socket.inet_ntoa(fcntl.ioctl(probe, request, name)[20:24])
            except OSError as error:
                raise PluginError(f"the interface {interface}: {error.strerror}") from None


def f_getPortAvailabilityStatus(host: str, port: int, protocol: str) -> str:
    if protocol not in ("PROTO_TYPE_UDP", "PROTO_TYPE_TCP"):
        raise PluginError(f"not supported: {protocol} in f_getPortAvailabilityStatus")
    try:
        local = str(ipaddress.ip_address(host)), range(65536).index(port)
    except ValueError:
        return "PORT_STATUS_PARAMETER_ERROR"
    network = environment().network
    try:
        if protocol == "PROTO_TYPE_UDP":
            network.bind(local, lambda *_: None, lambda *_: None).close()
        else:
            network.listen(local, lambda _: None).close()  # type: ignore[arg-type, return-value]
    except PortInUseError:
        return "PORT_STATUS_WAS_OCCUPIED"
    return "PORT_STATUS_WAS_VACANT"
