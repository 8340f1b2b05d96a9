"""A SIP port's settings, from [TESTPORT_PARAMETERS], `f_open` and `f_set`."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from pyttcn.interpreter.plugin import PluginError, SocketAddress, Tls, format_address
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.transaction.tables import Timers
from pyttcn.stdlib.sip.transport.hops import (
    TRANSPORTS,
    WEBSOCKETS,
    Hop,
    Upgrade,
    default_port,
    is_ip_address,
    read_uri,
)

_HOST_AND_PORT = r"(?:\[(.+)\]|([\w-]+(?:\.[\w-]+)*\.?))(?::([0-9]{1,5}))?"

SHORTEST_SESSION = 90
"""Seconds (RFC 4028 clause 4)."""


class Settings(NamedTuple):
    local: Record | None = None
    proxy: Record | None = None
    transport: str = "UDP"
    user: str | None = None
    auth_user: str | None = None
    password: str | None = None
    raw: bool = False
    follow_via: bool = False
    symmetric: bool = False
    public_address: SocketAddress | None = None
    """Its port is 0 if the NAT keeps ours."""
    certificate: str | None = None
    key: str | None = None
    ca_file: str | None = None
    verify: bool = True
    server_name: str | None = None
    session_expires: int | None = None
    min_se: int | None = None
    session_refresher: str | None = None
    keep_registered: bool = False
    follow_redirects: bool = False
    dns_server: tuple[SocketAddress, ...] | None = None
    """With none in it, the system's are meant."""
    switch_to_tcp: bool = False
    websocket_path: str | None = None
    websocket_origin: str | None = None
    t1: float = 0.5
    t2: float = 4.0
    t4: float = 5.0

    def updated(self, texts: Mapping[str, str]) -> "Settings":
        """An empty text leaves its setting as it is."""
        values: dict[str, Any] = {}
        for name, text in texts.items():
            if name not in self._fields:
                known = ", ".join(self._fields)
                raise PluginError(f"a SIP port has no setting {name!r}; it has {known}")
            if text:
                if name in ("local", "proxy") and text.lower().startswith(("ws://", "wss://")):
                    text, path = _read_url(name, text)
                    values |= {"websocket_path": path} if path else {}
                values[name] = _READERS.get(name, _text)(name, text)
        return self._replace(**values) if values else self

    def timers(self) -> Timers:
        return Timers(self.t1, self.t2, self.t4)

    def tls(self, server_name: str | None) -> Tls:
        name = self.server_name or server_name
        return Tls(self.certificate, self.key, self.ca_file, self.verify, name)

    def upgrade(self, hop: Hop) -> Upgrade | None:
        if hop.transport not in WEBSOCKETS:
            return None
        host = format_address((hop.host, hop.port))
        host = host.removesuffix(f":{default_port(hop.transport)}")
        return Upgrade(host, self.websocket_path, self.websocket_origin)


def _text(name: str, text: str) -> str:
    return text


def _address(name: str, text: str) -> Record:
    return read_uri(text, f"the SIP port's {name} address")


def _read_url(name: str, text: str) -> tuple[str, str]:
    """A WebSocket's URL as a SIP URI and a path."""
    scheme, _, rest = text.partition("://")
    place, path = re.split(r"(?=[/?]|\Z)", rest, maxsplit=1)
    path = path and _path(f"{name} path", "/" + path.removeprefix("/"))
    return f"{place};transport={scheme.lower()}", path


def _path(name: str, text: str) -> str:
    if not text.startswith("/"):
        raise PluginError(f"the SIP port's {name} must begin with /, and {text!r} does not")
    return _visible_ascii(name, text)


def _visible_ascii(name: str, text: str) -> str:
    if not re.fullmatch("[!-~]+", text):
        raise PluginError(f"the SIP port's {name} must be ASCII with no blanks, not {text!r}")
    return text


def _host_and_port(name: str, text: str) -> SocketAddress:
    """The port is 0 if the text has none."""
    if is_ip_address(text) and text == text.strip("[]"):
        return text, 0
    if found := re.fullmatch(_HOST_AND_PORT, text, re.ASCII):
        host, port = found[1] or found[2], found[3]
        is_name = found[2] and host.rstrip(".").rpartition(".")[2][0].isalpha()
        if (is_name or is_ip_address(host)) and 0 < int(port or 1) <= 65535:
            return host, int(port or 0)
    raise PluginError(f"the SIP port's {name} must be HOST or HOST:PORT, not {text!r}")


def _name_servers(name: str, text: str) -> tuple[SocketAddress, ...]:
    from ipaddress import ip_address

    if text.lower() == "system":
        return ()
    try:
        given = [_host_and_port(name, each.strip()) for each in text.split(",")]
        return tuple((str(ip_address(host)), port or 53) for host, port in given)
    except (PluginError, ValueError):
        forms = "IP addresses with commas between them, each with or without :PORT, or system"
        raise PluginError(f"the SIP port's {name} must be {forms}, not {text!r}") from None


def _transport(name: str, text: str) -> str:
    if text.upper() not in TRANSPORTS:
        raise PluginError(f"the SIP port's {name} must be udp, tcp, tls, ws or wss, not {text!r}")
    return text.upper()


def _switch(name: str, text: str) -> bool:
    if text.lower() not in ("true", "false", "yes", "no"):
        raise PluginError(f"the SIP port's {name} must be true or false, not {text!r}")
    return text.lower() in ("true", "yes")


def _interval(name: str, text: str) -> int:
    if not (re.fullmatch("[0-9]{1,9}", text) and int(text) >= SHORTEST_SESSION):
        raise PluginError(
            f"the SIP port's {name} must be {SHORTEST_SESSION} seconds or more, not {text!r}"
        )
    return int(text)


def _party(name: str, text: str) -> str:
    if text.lower() not in ("local", "remote"):
        raise PluginError(f"the SIP port's {name} must be local or remote, not {text!r}")
    return text.lower()


def _seconds(name: str, text: str) -> float:
    try:
        seconds = float(text)
    except ValueError:
        seconds = math.nan
    if not 0.001 <= seconds < math.inf:
        raise PluginError(f"the SIP port's {name} must be 0.001 seconds or more, not {text!r}")
    return seconds


_READERS: dict[str, Callable[[str, str], Any]] = {
    "local": _address,
    "proxy": _address,
    "public_address": _host_and_port,
    "dns_server": _name_servers,
    "transport": _transport,
    "websocket_path": _path,
    "websocket_origin": _visible_ascii,
    **dict.fromkeys(("raw", "follow_via", "symmetric", "switch_to_tcp", "verify"), _switch),
    **dict.fromkeys(("t1", "t2", "t4"), _seconds),
    **dict.fromkeys(("session_expires", "min_se"), _interval),
    "session_refresher": _party,
    **dict.fromkeys(("keep_registered", "follow_redirects"), _switch),
}
