"""Says so when a message that got no answer looks like the victim of a NAT."""

from ipaddress import ip_address, ip_network

from pyttcn.interpreter.plugin import SocketAddress, format_address
from pyttcn.stdlib.sip.transport.hops import is_ip_address

# RFC 1918, RFC 6598, RFC 7335 and RFC 4193, then the link-local and loopback addresses.
_PREFIXES = (
    "10.0.0.0/8 172.16.0.0/12 192.168.0.0/16 100.64.0.0/10 192.0.0.0/29 fc00::/7 "
    "169.254.0.0/16 fe80::/10 127.0.0.0/8 ::1/128"
)
_PRIVATE = [ip_network(each) for each in _PREFIXES.split()]


def is_private(host: str) -> bool:
    if not is_ip_address(host):
        return False
    address = ip_address(host.strip("[]"))
    return any(address in each for each in _PRIVATE)


def about_peer(given: str, source: SocketAddress) -> str:
    """For a request to the host that the peer gave in Contact or Record-Route."""
    if given == source[0] or not is_private(given) or ip_address(given) == ip_address(source[0]):
        return ""
    return (
        f"; the peer gave the private address {given}, but its messages came from "
        f"{format_address(source)}: if it is behind a NAT, set the SIP port's symmetric to true"
    )


def about_us(ours: str, peer: str) -> str:
    """For a response whose ACK or PRACK was to come to our Contact."""
    if not is_private(ours) or is_private(peer):
        return ""
    return (
        f"; our Contact has the private address {ours}: "
        "if this machine is behind a NAT, set the SIP port's public_address"
    )
