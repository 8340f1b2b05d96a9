"""DNS messages. dnspython reads and writes names and record data.

Its `Message` is not used, since that merges, reorders and hides records that a test must see.
"""

import io
from typing import Any

import dns.exception
import dns.name
import dns.rdata
import dns.rdatatype
import dns.wire

from pyttcn.interpreter.plugin import DecodeError, PluginError
from pyttcn.stdlib.dns import names
from pyttcn.stdlib.transport.datagrams import DatagramCodec, UdpAdapter
from pyttcn.stdlib.transport.octets import Reader, Record, chosen, pack, pack_counted, pack_ip

INTERNET = 1
MOST_RECORDS = 1024
"""With the questions. A record of a few octets can point at names of 127 labels."""
TYPES = {"a": 1, "ns": 2, "cname": 5, "ptr": 12, "aaaa": 28, "srv": 33, "naptr": 35}
_KINDS = {number: kind for kind, number in TYPES.items()}
_HEADER = {
    **{"id": 16, "isResponse": 1, "opcode": 4, "authoritative": 1, "truncated": 1},
    **{"recursionDesired": 1, "recursionAvailable": 1, "_z": 1, "authenticData": 1},
    **{"checkingDisabled": 1, "rcode": 4},
}
_COUNTS = dict.fromkeys(("questions", "answers", "authorities", "additionals"), 16)
_QUESTION = {"qType": 16, "qClass": 16}
_RECORD = {"rrType": 16, "rrClass": 16, "ttl": 32}
_MAY_COMPRESS = (2, 5, 6, 12, 15)
"""The types of RFC 1035 with names in their data, but for the obsolete ones."""


def type_of(data: Record) -> int:
    kind, value = chosen(data)
    return TYPES.get(kind) or int(value["rrType"])


def decode(data: bytes) -> Record:
    reader = Reader(data)
    message: Record = {"header": reader.fields(_HEADER, "the DNS header")}
    counts = reader.fields(_COUNTS, "the DNS header")
    if (total := sum(counts.values())) > MOST_RECORDS:
        raise DecodeError(f"the header counts {total} records, beyond the limit of {MOST_RECORDS}")
    parser = dns.wire.Parser(data, reader.used)
    for section, count in counts.items():
        entries = message[section] = []
        read = _read_question if section == "questions" else _read_record
        for index in range(count):
            offset = parser.current
            try:
                entries.append(read(parser))
            except dns.exception.DNSException as error:
                where = f"{section}[{index}] at offset {offset}"
                raise DecodeError(f"{where} is bad: {names.cause(error)}") from None
    if parser.remaining():
        left = parser.remaining()
        raise DecodeError(f"the DNS message ends at offset {parser.current}, with {left} left over")
    return message


def encode(message: Record) -> bytes:
    out, seen = io.BytesIO(), dict[dns.name.Name, int]()
    out.write(pack(message["header"], _HEADER))
    out.write(pack({section: len(message[section]) for section in _COUNTS}, _COUNTS))
    for section in _COUNTS:
        for entry in message[section]:
            names.parse(entry["name"]).to_wire(out, seen)
            if section == "questions":
                out.write(pack(entry, _QUESTION))
            else:
                out.write(pack({**entry, "rrType": type_of(entry["data"])}, _RECORD))
                out.write(pack_counted(_write_data(*chosen(entry["data"])), "a record's data", 2))
    return out.getvalue()


def label(message: Record) -> str:
    header = message["header"]
    words = ["DNS response" if header["isResponse"] else "DNS query"]
    for question in message["questions"][:1]:
        words += [dns.rdatatype.to_text(question["qType"]), question["name"]]
    return " ".join(words) + (f" (error {header['rcode']})" if header["rcode"] else "")


def _read_name(parser: dns.wire.Parser) -> str:
    name, used = dns.name.from_wire(parser.wire, parser.current)
    parser.seek(parser.current + used)
    return names.show(name)


def _read_question(parser: dns.wire.Parser) -> Record:
    name = _read_name(parser)
    return {"name": name, **Reader(parser.get_bytes(4)).fields(_QUESTION, "a question")}


def _read_record(parser: dns.wire.Parser) -> Record:
    name = _read_name(parser)
    number, rr_class, ttl, size = parser.get_struct("!HHIH")
    with parser.restrict_to(size):
        if rr_class == INTERNET and (number in _KINDS or number in _MAY_COMPRESS):
            data = _read_data(number, dns.rdata.from_wire_parser(rr_class, number, parser))
        else:
            data = {"other": {"rrType": number, "octets": parser.get_bytes(size)}}
    return {"name": name, "rrClass": rr_class, "ttl": ttl, "data": data}


def _read_data(number: int, rdata: Any) -> Record:
    kind = _KINDS.get(number)
    if kind is None:
        return {"other": {"rrType": number, "octets": rdata.to_wire()}}
    if kind in ("a", "aaaa"):
        return {kind: (Reader.ipv4 if kind == "a" else Reader.ipv6)(Reader(rdata.to_wire()))}
    if kind == "srv":
        numbers = {"priority": rdata.priority, "weight": rdata.weight, "portField": rdata.port}
        return {kind: {**numbers, "target": names.show(rdata.target)}}
    if kind == "naptr":
        texts = {"flags": rdata.flags, "services": rdata.service, "expression": rdata.regexp}
        value = {name: text.decode("utf-8", "surrogateescape") for name, text in texts.items()}
        value |= {"order": rdata.order, "preference": rdata.preference}
        return {kind: {**value, "replacement": names.show(rdata.replacement)}}
    return {kind: names.show(rdata.target)}


def _write_data(kind: str, value: Any) -> bytes:
    if kind == "other":
        return bytes(value["octets"])
    if kind in ("a", "aaaa"):
        return pack_ip(value, 4 if kind == "a" else 6)
    if kind == "srv":
        numbers = pack(value, {"priority": 16, "weight": 16, "portField": 16})
        return numbers + names.write_list([value["target"]])
    if kind == "naptr":
        data = pack(value, {"order": 16, "preference": 16})
        for name in ("flags", "services", "expression"):
            try:
                data += pack_counted(value[name].encode("utf-8", "surrogateescape"), name)
            except UnicodeError:
                raise PluginError(f"cannot encode {name}: it has no form in UTF-8") from None
        return data + names.write_list([value["replacement"]])
    return names.write_list([value])


class DnsCodec(DatagramCodec):
    type_name = "DNS_Types.DnsMessage"
    read, write, label = staticmethod(decode), staticmethod(encode), staticmethod(label)


class DnsAdapter(UdpAdapter):
    protocol = "DNS"
    codec = DnsCodec()
