"""A SIP port's settings, from [TESTPORT_PARAMETERS], `f_open` and `f_set`."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from pyttcn.interpreter.plugin import PluginError, Tls
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.transaction.tables import Timers
from pyttcn.stdlib.sip.transport.hops import TRANSPORTS, read_uri


class Settings(NamedTuple):
    local: Record | None = None
    proxy: Record | None = None
    transport: str = "UDP"
    user: str | None = None
    auth_user: str | None = None
    password: str | None = None
    raw: bool = False
    follow_via: bool = False
    certificate: str | None = None
    key: str | None = None
    ca_file: str | None = None
    verify: bool = True
    server_name: str | None = None
    t1: float = 0.5
    t2: float = 4.0
    t4: float = 5.0

    def updated(self, texts: Mapping[str, str]) -> "Settings":
        """An empty text leaves its setting as it is."""
        values = {}
        for name, text in texts.items():
            if name not in self._fields:
                known = ", ".join(self._fields)
                raise PluginError(f"a SIP port has no setting {name!r}; it has {known}")
            if text:
                values[name] = _READERS.get(name, _text)(name, text)
        return self._replace(**values) if values else self

    def timers(self) -> Timers:
        return Timers(self.t1, self.t2, self.t4)

    def tls(self, server_name: str | None) -> Tls:
        name = self.server_name or server_name
        return Tls(self.certificate, self.key, self.ca_file, self.verify, name)


def _text(name: str, text: str) -> str:
    return text


def _address(name: str, text: str) -> Record:
    return read_uri(text, f"the SIP port's {name} address")


def _transport(name: str, text: str) -> str:
    if text.upper() not in TRANSPORTS:
        raise PluginError(f"the SIP port's {name} must be udp, tcp or tls, not {text!r}")
    return text.upper()


def _switch(name: str, text: str) -> bool:
    if text.lower() not in ("true", "false", "yes", "no"):
        raise PluginError(f"the SIP port's {name} must be true or false, not {text!r}")
    return text.lower() in ("true", "yes")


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
    "transport": _transport,
    **dict.fromkeys(("raw", "follow_via", "verify"), _switch),
    **dict.fromkeys(("t1", "t2", "t4"), _seconds),
}
