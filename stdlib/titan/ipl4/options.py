"""The parameters of IPL4asp_PT, and the options of its functions."""

from collections.abc import Mapping

from pyttcn.interpreter.plugin import PluginError, Tls
from pyttcn.stdlib.titan.values import Record

PARAMETERS = (
    *("defaultListeningHost", "defaultListeningPort", "RemoteHost", "RemotePort"),
    *("map_behavior", "map_protocol", "lazy_conn_id_handling", "connId_release_mode"),
    *("extendedPortEvents", "useExtendedResult", "pureNonBlocking", "broadcast"),
    *("ssl_certificate_chain_file", "ssl_private_key_file", "ssl_trustedCAlist_file"),
    "ssl_verify_certificate",
)
WITHOUT_EFFECT = (
    *("debug", "backlog", "sockListSizeInit", "max_num_of_poll", "poll_timeout", "noDelay"),
    *("tcpReuseAddress", "udpReuseAddress", "sslReuseAddress", "sctpReuseAddress"),
    *("TLS_CERT_PER_CONN", "ssl_reconnect_attempts", "ssl_reconnect_delay"),
)
_OPTIONS_WITHOUT_EFFECT = ("reuseAddress", "no_delay")
_TLS_OPTIONS = ("cert_options", "tls_hostname")
_FILES = {
    "ssl_certificate_file": "ssl_certificate_chain_file",
    "ssl_key_file": "ssl_private_key_file",
    "ssl_trustedCAlist_file": "ssl_trustedCAlist_file",
}


def check(options: list[Record], *, opens: bool) -> None:
    for name in (name for each in options for name in each):
        if name not in _OPTIONS_WITHOUT_EFFECT and not (opens and name in _TLS_OPTIONS):
            raise PluginError(f"not supported: the option {name} of IPL4asp_PT")


def tls_of(
    settings: Mapping[str, str], options: list[Record], verifies: bool, server: str | None
) -> Tls:
    """`server` is the host that is connected to, or None for a listener."""
    given = {name: value for each in options for name, value in each.items()}
    own = given.get("cert_options", {})
    if unknown := own.keys() - _FILES.keys():
        raise PluginError(f"not supported: {min(unknown)} in the option cert_options")
    certificate, key, authorities = (own.get(a) or settings.get(b) for a, b in _FILES.items())
    name = given.get("tls_hostname", server) if server else None
    return Tls(certificate, key, authorities if verifies else None, verifies, name)
