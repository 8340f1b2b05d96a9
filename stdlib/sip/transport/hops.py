"""Where a request goes next: a transport, a host and a port, as far as its URI says."""

import re
from functools import lru_cache
from typing import NamedTuple

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.codec.parameters import find
from pyttcn.stdlib.sip.codec.syntax import MalformedError, Record
from pyttcn.stdlib.sip.codec.uris import parse_uri, write_uri

TRANSPORTS = ("UDP", "TCP", "TLS", "WS", "WSS")
SECURE = ("TLS", "WSS")
WEBSOCKETS = ("WS", "WSS")
_PORTS = {"TLS": 5061, "WS": 80, "WSS": 443}  # RFC 7118 clause 5.5
_LONGEST_IPV6 = 64
_OCTET = "(?:1[0-9][0-9]|2[0-4][0-9]|25[0-5]|[1-9]?[0-9])"
_is_ipv4 = re.compile(rf"{_OCTET}(?:\.{_OCTET}){{3}}").fullmatch


class Hop(NamedTuple):
    transport: str
    host: str
    port: int


class Destination(NamedTuple):
    hop: Hop
    """The domain, with the transport and port that hold if it has only address records."""
    transports: tuple[str, ...] = ()
    """Those that may be used. There is none if the port is given, which rules out SRV."""
    has_naptr: bool = False
    """Whether to ask for NAPTR, which is only if the URI names no transport."""


class Upgrade(NamedTuple):
    """What a WebSocket's handshake asks for. A server has no host, and with no path takes any."""

    host: str
    path: str | None
    origin: str | None = None


def read_uri(text: str, what: str) -> Record:
    """Read a URI that a test gave; `sip:` may be left out."""
    text = text.strip().removeprefix("<").removesuffix(">")
    has_scheme = text.lower().startswith(("sip:", "sips:", "tel:", "urn:"))
    try:
        return parse_uri(text if has_scheme else f"sip:{text}")
    except MalformedError as error:
        raise PluginError(f"{what} {text!r} is no URI or HOST:PORT: {error.reason}") from None


def hop_of(uri: Record, usual_transport: str, *, secure: bool = False) -> Hop:
    """RFC 3263 clause 4, as far as the URI itself says. `secure` reads it as a sips URI."""
    if "sip" not in uri["components"]:
        raise PluginError(f"{write_uri(uri)} names no host; set the SIP port's proxy")
    params, place = uri.get("urlParameters"), uri["components"]["sip"]["hostPort"]
    transport = (find(params, "transport") or usual_transport).upper()
    secure = secure or uri["scheme"] == "sips"
    # A URI has transport=ws for both kinds of WebSocket (RFC 7118 clause 5.2).
    if transport in WEBSOCKETS:
        transport = "WSS" if secure or usual_transport == "WSS" else transport
    elif secure:
        transport = "TLS"
    if transport not in TRANSPORTS:
        raise PluginError(f"not supported: the transport {transport} of {write_uri(uri)}")
    port = place.get("portField", default_port(transport))
    if not 0 <= port <= 65535:
        raise PluginError(f"{write_uri(uri)} has no valid port number")
    return Hop(transport, (find(params, "maddr") or place["host"]).strip("[]"), port)


def default_port(transport: str) -> int:
    return _PORTS.get(transport, 5060)


def first_route(request: Record) -> Record | None:
    """The URI of a loose router that comes before the Request-URI (RFC 3261 clause 8.1.2)."""
    route = request["msgHeader"].get("route")
    if route and route["routeBody"]:
        uri: Record = route["routeBody"][0]["nameAddr"]["addrSpec"]
        return uri
    return None


def names_transport(request: Record) -> bool:
    uri = first_route(request) or request["requestLine"]["requestUri"]
    return find(uri.get("urlParameters"), "transport") is not None


def leads_to_ip_address(uri: Record) -> bool:
    """Whether its hop needs no name to be looked up."""
    if "sip" not in uri["components"]:
        return False
    host = uri["components"]["sip"]["hostPort"]["host"]
    if "urlParameters" in uri:
        host = find(uri["urlParameters"], "maddr") or host
    return is_ip_address(host)


def needs_look_up(host: str) -> bool:
    """The name localhost is never sent to a name server (RFC 6761 clause 6.3)."""
    return not is_ip_address(host) and host.lower() != "localhost"


def is_ip_address(host: str) -> bool:
    if ":" in host:
        return len(host) <= _LONGEST_IPV6 and _is_ipv6(host)
    return _is_ipv4(host) is not None


@lru_cache(maxsize=64)
def _is_ipv6(host: str) -> bool:
    from ipaddress import IPv6Address

    try:
        IPv6Address(host.strip("[]"))
    except ValueError:
        return False
    return True
