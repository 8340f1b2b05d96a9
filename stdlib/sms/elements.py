"""Addresses, times and user data (TS 23.040 clauses 9.1 and 9.2.3, TS 24.011 clause 8.2.5)."""

from pyttcn.interpreter.plugin import DecodeError, PluginError
from pyttcn.stdlib.sms.alphabet import alphabet_of, pack_text, unpack_text
from pyttcn.stdlib.transport.octets import Reader, Record, chosen, pack, pack_counted, pack_number

_DIGITS = "0123456789*#abc"
_FILLER = 0xF
_ADDRESS_TYPE = {"last": 1, "typeOfNumber": 3, "numberingPlan": 4}
_ALPHANUMERIC = 5
_TIME = ("year", "month", "day", "hour", "minute", "second")
_MOST_OCTETS = 140
_NATIONAL_TABLES = (0x24, 0x25)


def read_rp_address(reader: Reader, what: str) -> Record | None:
    part = reader.counted(what)
    if not part.left:
        return None
    address = _read_address_type(part, what)
    data = part.rest()
    count = 2 * len(data) - (bool(data) and data[-1] >> 4 == _FILLER)
    return {**address, "digits": _read_digits(data, count, what)}


def write_rp_address(address: Record | None) -> bytes:
    if address is None:
        return b"\0"
    return pack_counted(_address_type(address) + _write_digits(address["digits"]), "an address")


def read_tp_address(reader: Reader, what: str) -> Record:
    count = reader.number(1, f"the length of {what}")
    address = _read_address_type(reader, what)
    data = reader.take((count + 1) // 2, what)
    if address["typeOfNumber"] == _ALPHANUMERIC:
        return {**address, "digits": unpack_text(data, 0, count * 4 // 7)}
    return {**address, "digits": _read_digits(data, count, what)}


def write_tp_address(address: Record) -> bytes:
    if address["typeOfNumber"] == _ALPHANUMERIC:
        data, septets = pack_text(address["digits"])
        count = (7 * septets + 3) // 4
    else:
        data, count = _write_digits(address["digits"]), len(address["digits"])
    return pack_number(count, 1, "the length of an address") + _address_type(address) + data


def _read_address_type(reader: Reader, what: str) -> Record:
    address = reader.fields(_ADDRESS_TYPE, f"the type of {what}")
    if not address.pop("last"):
        raise DecodeError(f"the type of {what} must have its highest bit set")
    return address


def _address_type(address: Record) -> bytes:
    return pack({**address, "last": True}, _ADDRESS_TYPE)


def _read_digits(data: bytes, count: int, what: str) -> str:
    halves = [half for octet in data for half in (octet & 0xF, octet >> 4)][:count]
    if _FILLER in halves:
        raise DecodeError(f"{what} has a filler among its digits")
    return "".join(_DIGITS[half] for half in halves)


def _write_digits(digits: str) -> bytes:
    if not set(digits) <= set(_DIGITS):
        raise PluginError(f"cannot encode the number {digits!r}: its digits must be {_DIGITS}")
    halves = [*map(_DIGITS.index, digits), _FILLER]
    return bytes(low | high << 4 for low, high in zip(halves[::2], halves[1::2], strict=False))


def read_time(reader: Reader, what: str) -> Record:
    *octets, zone = reader.take(7, what)
    time = {}
    for name, octet in zip((*_TIME, "zone"), (*octets, zone & ~8), strict=True):
        if octet & 0xF > 9 or octet >> 4 > 9:
            raise DecodeError(f"the {name} of {what} is not decimal")
        time[name] = 10 * (octet & 0xF) + (octet >> 4)
    return {**time, "zone": -time["zone"]} if zone & 8 else time


def write_time(time: Record) -> bytes:
    numbers = [*(time[name] for name in _TIME), abs(time["zone"])]
    if not all(0 <= number <= 99 for number in numbers) or numbers[-1] > 79:
        raise PluginError("cannot encode a time: a field has two digits, and the zone is -79..79")
    data = bytearray(number // 10 | number % 10 << 4 for number in numbers)
    data[-1] |= 8 * (time["zone"] < 0)
    return bytes(data)


def read_user_data(reader: Reader, scheme: int, has_header: bool) -> Record:
    alphabet = alphabet_of(scheme)
    length = reader.number(1, "TP-UDL")
    size = (7 * length + 7) // 8 if alphabet == "septets" else length
    if size > _MOST_OCTETS:
        raise DecodeError(f"TP-UDL gives {size} octets, but {_MOST_OCTETS} is the most")
    part = reader.part(size, "TP-UD")
    value: Record = {}
    if has_header:
        value["header"] = part.counted("the user data header").each(_read_header_element)
    header_size, data = part.used, part.rest()
    if alphabet == "octets":
        return {**value, "content": {"octets": data}}
    if alphabet == "ucs2":
        if len(data) % 2:
            raise DecodeError("TP-UD is UCS2, but has an odd number of octets")
        # A long message may be cut between the halves of a surrogate pair.
        return {**value, "content": {"text": data.decode("utf-16-be", "surrogatepass")}}
    if _shifts(value):
        raise DecodeError("not supported: national language shift tables")
    first = (8 * header_size + 6) // 7
    if first > length:
        raise DecodeError("the user data header is longer than TP-UDL")
    return {**value, "content": {"text": unpack_text(bytes(header_size) + data, first, length)}}


def write_user_data(value: Record, scheme: int) -> bytes:
    header = b""
    if "header" in value:
        elements = b"".join(map(_write_header_element, value["header"]))
        header = pack_counted(elements, "the user data header")
    alphabet, (kind, content) = alphabet_of(scheme), chosen(value["content"])
    if (kind == "octets") != (alphabet == "octets"):
        raise PluginError(f"cannot encode {kind} with the coding scheme {scheme}")
    if alphabet == "septets":
        if _shifts(value):
            raise PluginError("not supported: national language shift tables")
        data, septets = pack_text(content, -8 * len(header) % 7)
        length = (8 * len(header) + 6) // 7 + septets
    else:
        data = content if kind == "octets" else content.encode("utf-16-be", "surrogatepass")
        length = len(header + data)
    if (size := len(header + data)) > _MOST_OCTETS:
        raise PluginError(f"cannot encode {size} octets of user data: {_MOST_OCTETS} is the most")
    return bytes([length]) + header + data


def _read_header_element(reader: Reader) -> Record:
    what = "an element of the user data header"
    return {"identifier": reader.number(1, what), "data": reader.counted(what).rest()}


def _write_header_element(element: Record) -> bytes:
    return pack(element, {"identifier": 8}) + pack_counted(element["data"], "a header element")


def _shifts(user_data: Record) -> bool:
    return any(each["identifier"] in _NATIONAL_TABLES for each in user_data.get("header", ()))
