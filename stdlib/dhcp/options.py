"""The forms that an option's data takes, in both versions of DHCP."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.dns import names
from pyttcn.stdlib.transport.octets import Reader, Record, chosen, pack_ip, pack_number

LONGEST_MESSAGE = 9216
"""A jumbo frame. With compression, every two octets of an option can be a name of 127 labels."""


class Form(NamedTuple):
    read: Callable[[Reader], Any]
    write: Callable[[Any], bytes]


def reader_of(message: bytes) -> Reader:
    if len(message) > LONGEST_MESSAGE:
        raise DecodeError(f"the message is longer than the limit of {LONGEST_MESSAGE} octets")
    return Reader(message)


def number(octets: int) -> Form:
    what = "a number"
    return Form(lambda data: data.number(octets, what), lambda n: pack_number(n, octets, what))


def several(form: Form) -> Form:
    return Form(lambda data: data.each(form.read), lambda all: b"".join(map(form.write, all)))


OCTETS = Form(Reader.rest, bytes)
IPV4 = Form(Reader.ipv4, lambda text: pack_ip(text, 4))
IPV6 = Form(Reader.ipv6, lambda text: pack_ip(text, 6))
NAMES = Form(lambda data: names.read_list(data.rest()), names.write_list)

Table = Mapping[int, tuple[str, Form]]
"""By code: the alternative of the option's union, and its form."""


def read_option(table: Table, code: int, data: bytes) -> Record:
    if code not in table:
        return {"other": {"code": code, "data": data}}
    (name, form), reader = table[code], Reader(data)
    try:
        value = form.read(reader)
        reader.finish("its value")
    except DecodeError as error:
        raise DecodeError(f"in option {code} ({name}), {error}") from None
    return {name: value}


def write_option(table: Table, option: Record) -> tuple[int, bytes]:
    kind, value = chosen(option)
    for code, (name, form) in table.items():
        if name == kind:
            return code, form.write(value)
    return value["code"], value["data"]
