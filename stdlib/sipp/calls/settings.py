"""The parameters of a call, with SIPp's defaults."""

import re
from collections.abc import Mapping
from typing import Any, NamedTuple

from pyttcn.interpreter.plugin import PluginError, Tls
from pyttcn.stdlib.sipp.reading.keywords import to_bytes

USUAL_PORT = 5060

_TRANSPORTS = {
    **dict.fromkeys(("udp", "u1", "un"), "UDP"),
    **dict.fromkeys(("tcp", "t1", "tn"), "TCP"),
    **dict.fromkeys(("tls", "l1", "ln"), "TLS"),
}
_ADDRESS = re.compile(r"(?:\[([^\[\]\s]+)\]|([^\[\]:\s@/]*))(?::([0-9]{1,5}))?|([0-9A-Fa-f:.]+)")


class Address(NamedTuple):
    host: str
    port: int | None


class Settings(NamedTuple):
    remote: Address
    local: Address
    transport: str
    service: bytes
    user: bytes
    password: bytes
    options: Mapping[str, Any]
    """The record `Options`."""

    def tls(self) -> Tls:
        certificate, key, authorities = (
            self.options[each] or None for each in ("certificateFile", "keyFile", "caFile")
        )
        name = self.remote.host or None
        return Tls(certificate, key, authorities, authorities is not None, name)


def address_of(text: str, name: str) -> Address:
    found = _ADDRESS.fullmatch(text.strip().removeprefix("sip:"))
    if found is None or int(found[3] or 0) > 65535:
        raise PluginError(f"{name} must be HOST or HOST:PORT, such as 127.0.0.1:5060, not {text!r}")
    return Address(found[1] or found[2] or found[4] or "", int(found[3]) if found[3] else None)


def transport_of(text: str, name: str) -> str:
    if text.lower() not in _TRANSPORTS:
        raise PluginError(f"{name} must be udp, tcp or tls, not {text!r}")
    return _TRANSPORTS[text.lower()]


def settings_of(
    given: Mapping[str, str], options: Mapping[str, Any], *, calls: bool, is_stand_in: bool
) -> Settings:
    remote, local = address_of(given["remote"], "px_remote"), address_of(given["local"], "px_local")
    # One -p sets the parameter of both scenarios, and it is meant as the test sees it.
    if is_stand_in and calls:
        remote = local if given["local"] else remote
        remote, local = remote._replace(host=remote.host or "127.0.0.1"), Address("", None)
    elif is_stand_in and given["remote"]:
        remote, local = local, remote
    if calls and not remote.host:
        raise PluginError("this scenario calls: say where with -p px_remote=HOST:PORT")
    if not calls and local.port is None:
        local = local._replace(port=USUAL_PORT)
    service = to_bytes(given["service"])
    user, password = to_bytes(given["authUser"]) or service, to_bytes(given["password"])
    transport = transport_of(given["transport"], "px_transport")
    return Settings(remote, local, transport, service, user, password or b"password", options)
