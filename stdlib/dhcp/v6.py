"""DHCPv6 messages between client and server (RFC 8415 clause 8), their codec and their port."""

from functools import cache

from pyttcn.interpreter.plugin import DecodeError, PluginError
from pyttcn.stdlib.dhcp.link import LinkAdapter
from pyttcn.stdlib.dhcp.options import (
    IPV6,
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
from pyttcn.stdlib.transport.octets import Reader, Record, pack, pack_counted, pack_number

_HEADER = {"messageType": 8, "transactionId": 24}
_NAMES = (
    "SOLICIT ADVERTISE REQUEST CONFIRM RENEW REBIND REPLY RELEASE DECLINE RECONFIGURE "
    "INFORMATION_REQUEST"
)
_TYPES = {code: f"DHCP6_{name}_E" for code, name in enumerate(_NAMES.split(), 1)}
_CODES = {name: code for code, name in _TYPES.items()}
_RELAYED = (12, 13)
_DEEPEST = 4


def _record(**forms: Form) -> Form:
    return Form(
        lambda data: {name: form.read(data) for name, form in forms.items()},
        lambda value: b"".join(form.write(value[name]) for name, form in forms.items()),
    )


def _write_text(text: str) -> bytes:
    try:
        return text.encode("utf-8", "surrogateescape")
    except UnicodeError:
        raise PluginError("cannot encode a status: its text has no form in UTF-8") from None


_TEXT = Form(lambda data: data.rest().decode("utf-8", "surrogateescape"), _write_text)


def _options(depth: int) -> Form:
    def read(reader: Reader) -> Record:
        if depth > _DEEPEST:
            raise DecodeError(f"options are nested more than {_DEEPEST} deep")
        code = reader.number(2, "an option's code")
        data = reader.take(reader.number(2, f"the length of option {code}"), f"option {code}")
        return read_option(_table(depth), code, data)

    def write(option: Record) -> bytes:
        code, data = write_option(_table(depth), option)
        return pack_number(code, 2, "an option's code") + pack_counted(data, f"option {code}", 2)

    return several(Form(read, write))


@cache
def _table(depth: int) -> Table:
    inner, word = _options(depth + 1), number(4)
    address = _record(host=IPV6, preferredLifetime=word, validLifetime=word, options=inner)
    return {
        1: ("clientId", OCTETS),
        2: ("serverId", OCTETS),
        3: ("iaNa", _record(iaid=word, t1=word, t2=word, options=inner)),
        5: ("iaAddress", address),
        6: ("optionRequests", several(number(2))),
        8: ("elapsedTime", number(2)),
        13: ("status", _record(code=number(2), text=_TEXT)),
        21: ("sipServerNames", NAMES),
        22: ("sipServerAddresses", several(IPV6)),
        23: ("dnsServers", several(IPV6)),
        24: ("searchDomains", NAMES),
    }


def decode(data: bytes) -> Record:
    reader = reader_of(data)
    header = reader.fields(_HEADER, "the DHCPv6 header")
    code = header["messageType"]
    if code in _RELAYED:
        raise DecodeError("not supported: the messages of a DHCPv6 relay")
    if code not in _TYPES:
        raise DecodeError(f"the DHCPv6 message type {code} is unknown")
    return {**header, "messageType": _TYPES[code], "options": _options(1).read(reader)}


def encode(message: Record) -> bytes:
    header = pack({**message, "messageType": _CODES[message["messageType"]]}, _HEADER)
    return header + _options(1).write(message["options"])


def label(message: Record) -> str:
    name = message["messageType"].removeprefix("DHCP6_").removesuffix("_E")
    return f"DHCPv6 {name.replace('_', '-').capitalize()}"


class Dhcp6Codec(DatagramCodec):
    type_name = "DHCPv6_Types.Dhcp6Message"
    read, write, label = staticmethod(decode), staticmethod(encode), staticmethod(label)


class Dhcp6Adapter(LinkAdapter):
    protocol = "DHCPv6"
    codec = Dhcp6Codec()
    loopback = "::1"
    wildcard = "::"
    group = "ff02::1:2"  # All_DHCP_Relay_Agents_and_Servers
