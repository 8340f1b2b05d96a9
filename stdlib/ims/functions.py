"""The external functions of IMS_Protection, where each is described."""

from pyttcn.interpreter.plugin import PluginError, SocketAddress, environment
from pyttcn.stdlib.ims.protection import protection_of
from pyttcn.stdlib.sip.codec.syntax import Record


def f_open_protected_port(beside: Record, port: int) -> int:
    if not 0 <= port <= 65535:
        raise PluginError(f"{port} is no port number")
    if beside["host"] in ("0.0.0.0", "::"):
        raise PluginError(f"a protected port needs one IP address, not {beside['host']}")
    return protection_of(environment()).open_port((beside["host"], beside["portField"]), port)


def f_install_associations(context: str, associations: Record) -> None:
    protection_of(environment()).install(context, associations)


def f_release_associations(context: str) -> None:
    protection_of(environment()).release(context)


def f_routing_info(request: Record) -> Record:
    context, flow = protection_of(environment()).arrival_of(request)
    return {
        "Protocol": flow.transport,
        "Security": context,
        "UE_Address": _address(flow.remote),
        "NW_Address": _address(flow.local),
    }


def _address(address: SocketAddress) -> Record:
    return {"host": address[0], "portField": address[1]}
