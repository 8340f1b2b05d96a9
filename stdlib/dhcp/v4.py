"""DHCPv4 messages (RFC 2131 clause 2), their codec and their port."""

from pyttcn.interpreter.plugin import DecodeError, PluginError
from pyttcn.stdlib.dhcp.link import LinkAdapter
from pyttcn.stdlib.dhcp.options import (
    IPV4,
    NAMES,
    OCTETS,
    Form,
    Table,
    number,
    read_option,
    reader_of,
    several,
    write_option,
)
from pyttcn.stdlib.transport.datagrams import DatagramCodec
from pyttcn.stdlib.transport.octets import Reader, Record, chosen, pack, pack_ip

_HEADER = {
    **{"op": 8, "htype": 8, "hlen": 8, "hops": 8, "xid": 32},
    **{"secs": 16, "broadcast": 1, "_flags": 15},
}
_ADDRESSES = ("ciaddr", "yiaddr", "siaddr", "giaddr")
_PADDED = {"chaddr": 16, "sname": 64, "file": 128}
_COOKIE = bytes([99, 130, 83, 99])
_PAD, _OVERLOAD, _MESSAGE_TYPE, _END = 0, 52, 53, 255
_SHORTEST = 300
"""RFC 1542 clause 2.1: a relay may drop less."""
_TYPES = {
    code: f"DHCP{name}_E"
    for code, name in enumerate("DISCOVER OFFER REQUEST DECLINE ACK NAK RELEASE INFORM".split(), 1)
}
_CODES = {name: code for code, name in _TYPES.items()}
_SIP_SERVERS = {"names": NAMES, "addresses": several(IPV4)}
"""RFC 3361 clause 3, in the order of the encoding octet."""


def _read_sip_servers(reader: Reader) -> Record:
    encoding = reader.number(1, "the encoding")
    if encoding > 1:
        raise DecodeError(f"the encoding is {encoding}, not 0 (names) or 1 (addresses)")
    if not reader.left:
        raise DecodeError("there is no server")
    kind, form = list(_SIP_SERVERS.items())[encoding]
    return {kind: form.read(reader)}


def _write_sip_servers(servers: Record) -> bytes:
    kind, listed = chosen(servers)
    return bytes([list(_SIP_SERVERS).index(kind)]) + _SIP_SERVERS[kind].write(listed)


_TYPE = Form(lambda data: _TYPES[data.number(1, "the type")], lambda name: bytes([_CODES[name]]))
_OPTIONS: Table = {
    1: ("subnetMask", IPV4),
    3: ("routers", several(IPV4)),
    6: ("dnsServers", several(IPV4)),
    50: ("requestedAddress", IPV4),
    51: ("leaseTime", number(4)),
    53: ("messageType", _TYPE),
    54: ("serverId", IPV4),
    55: ("parameterRequests", several(number(1))),
    61: ("clientId", OCTETS),
    120: ("sipServers", Form(_read_sip_servers, _write_sip_servers)),
}


def decode(data: bytes) -> Record:
    reader = reader_of(data)
    message = reader.fields(_HEADER, "the DHCP header")
    message |= {name: reader.ipv4(name) for name in _ADDRESSES}
    padded = {name: reader.part(size, name) for name, size in _PADDED.items()}
    if (length := message.pop("hlen")) > _PADDED["chaddr"]:
        raise DecodeError(f"hlen is {length}, but chaddr has 16 octets")
    if reader.take(4, "the magic cookie") != _COOKIE:
        raise DecodeError("the magic cookie is not 99.130.83.99")
    joined: dict[int, bytes] = {}
    _gather(reader, joined, "the options")
    overload = joined.pop(_OVERLOAD, None)
    if overload not in (None, b"\1", b"\2", b"\3"):
        raise DecodeError("option 52 (overload) must be 1, 2 or 3")
    for bit, name in ((1, "file"), (2, "sname")):  # the order of RFC 3396 clause 5
        if overload and overload[0] & bit:
            _gather(padded[name], joined, f"the options in {name}")
        message[name] = padded[name].rest().rstrip(b"\0")
    message["chaddr"] = padded["chaddr"].take(length, "chaddr")
    message["options"] = [_read(code, value) for code, value in joined.items()]
    return message


def encode(message: Record) -> bytes:
    data = pack({**message, "hlen": len(message["chaddr"])}, _HEADER)
    data += b"".join(pack_ip(message[name], 4) for name in _ADDRESSES)
    for name, size in _PADDED.items():
        if len(message[name]) > size:
            raise PluginError(f"cannot encode {name}: it has more than {size} octets")
        data += message[name].ljust(size, b"\0")
    data += _COOKIE
    for option in message["options"]:
        code, value = write_option(_OPTIONS, option)
        for start in range(0, len(value) or 1, 255):  # RFC 3396
            part = value[start : start + 255]
            data += bytes([code, len(part)]) + part
    return (data + bytes([_END])).ljust(_SHORTEST, b"\0")


def label(message: Record) -> str:
    kinds = (each["messageType"] for each in message["options"] if "messageType" in each)
    return str(next(kinds, "BOOTP")).removesuffix("_E")


def _gather(reader: Reader, joined: dict[int, bytes], what: str) -> None:
    while (code := reader.number(1, f"the end of {what}")) != _END:
        if code != _PAD:
            joined[code] = joined.get(code, b"") + reader.counted(f"option {code}").rest()
    reader.rest()


def _read(code: int, data: bytes) -> Record:
    is_later_type = code == _MESSAGE_TYPE and data and data[0] not in _TYPES
    return read_option({} if is_later_type else _OPTIONS, code, data)


class Dhcp4Codec(DatagramCodec):
    type_name = "DHCPv4_Types.Dhcp4Message"
    read, write, label = staticmethod(decode), staticmethod(encode), staticmethod(label)


class Dhcp4Adapter(LinkAdapter):
    protocol = "DHCPv4"
    codec = Dhcp4Codec()
    wildcard = "0.0.0.0"
