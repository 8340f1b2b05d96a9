"""Domain names as text and on the wire. DHCP carries them too."""

import dns.exception
import dns.name

from pyttcn.interpreter.plugin import DecodeError, PluginError


def parse(text: str) -> dns.name.Name:
    try:
        return dns.name.from_text(text)
    except (dns.exception.DNSException, ValueError) as error:
        raise PluginError(f"{text!r} is no domain name: {cause(error)}") from None


def show(name: dns.name.Name) -> str:
    return name.to_text(omit_final_dot=True)


def read_list(data: bytes) -> list[str]:
    names, offset = [], 0
    while offset < len(data):
        try:
            name, used = dns.name.from_wire(data, offset)
        except dns.exception.DNSException as error:
            raise DecodeError(f"a domain name is bad: {cause(error)}") from None
        names.append(show(name))
        offset += used
    return names


def write_list(names: list[str]) -> bytes:
    return b"".join(parse(each).to_wire() or b"" for each in names)


def cause(error: Exception) -> str:
    return " ".join(str(error).split()).rstrip(".")
