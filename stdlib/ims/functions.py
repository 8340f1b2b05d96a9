"""The external functions of the IMS modules, where each is described."""

import re
from ipaddress import ip_address

from pyttcn.interpreter.plugin import PluginError, SocketAddress, environment
from pyttcn.stdlib.ims.protection import algorithm_name, protection_of
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.functions.automatic_replies import fx_request_reply
from pyttcn.stdlib.sip.functions.dialogs import fx_unacknowledged

_NOT_REFUSING = "NO_REPLY_E", "ACCEPT_IT_E", "KEEP_E"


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


fx_integrity_name = fx_cipher_name = algorithm_name


def fx_has_been_used() -> bool:
    return protection_of(environment()).has_been_used


def fx_is_refused(agent: int, request: Record) -> bool:
    return fx_request_reply(agent, request, True, []) not in _NOT_REFUSING


def fx_owes_prack(dialog: Record) -> bool:
    return bool(fx_unacknowledged(dialog, "INVITE_E"))


def fx_can_reach(own: str, other: str) -> bool:
    try:
        address = ip_address(other)
    except ValueError:
        return False
    is_ipv6 = address.version == 6
    return is_ipv6 == (":" in own) and not address.is_multicast


def fx_answer_fault(offer: str, answer: str) -> str:
    """By the monitor's rules, as far as the media depends on them."""
    from pyttcn.stdlib.sip.monitor.descriptions import check_answer
    from pyttcn.stdlib.sip.monitor.sdp import read

    faults: dict[str, str] = {}
    if (asked := read(offer)) and (given := read(answer)):
        check_answer(faults.setdefault, asked, given)
    faults.pop("answer-time", None)
    return next(iter(faults.values()), "")


def fx_lower_preconditions(sdp: str) -> str:
    return re.sub(r"(?m)^a=(curr|des|conf):[ -~]*", lambda line: line[0].lower(), sdp)


def _address(address: SocketAddress) -> Record:
    return {"host": address[0], "portField": address[1]}
