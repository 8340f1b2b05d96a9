"""Relay messages (TS 24.011 clause 7.3), and the external functions of SMS_Types."""

from typing import Any

from pyttcn.interpreter.plugin import Codec, DecodeError, PluginError, Type
from pyttcn.stdlib.sms import alphabet, elements, transfer
from pyttcn.stdlib.transport.octets import Reader, Record, chosen, pack, pack_counted

_KINDS = ("rpData", "rpAck", "rpError", "rpSmma")
_DIRECTIONS = ("MS_TO_NETWORK_E", "NETWORK_TO_MS_E")
_HEADER = {"_spare": 5, "kind": 2, "toPhone": 1, "reference": 8}
_CAUSE = {"_extension": 1, "cause": 7}
_USER_DATA = 0x41
"""The identifier of RP-User-Data, where that is optional."""


def decode(data: bytes) -> Record:
    reader = Reader(data)
    value = reader.fields(_HEADER, "the RP header")
    kind, to_phone = _KINDS[value.pop("kind")], value.pop("toPhone")
    if kind == "rpSmma":
        if to_phone:
            raise DecodeError("the RP message type 7 is reserved")
        reader.finish("the RP message")
        return {kind: value}
    value["direction"] = _DIRECTIONS[to_phone]
    if kind == "rpData":
        for name in ("originator", "destination"):
            if address := elements.read_rp_address(reader, f"the RP {name}"):
                value[name] = address
    elif kind == "rpError":
        cause = reader.counted("RP-Cause")
        value.update(cause.fields(_CAUSE, "the cause"))
        if cause.left:
            value["diagnostic"] = cause.number(1, "the diagnostic")
        cause.finish("RP-Cause")
    if kind == "rpData" or reader.left:
        if kind != "rpData" and (found := reader.number(1, "an element")) != _USER_DATA:
            raise DecodeError(f"expected RP-User-Data (0x41), not the element {found:#04x}")
        value["tpdu"] = transfer.read(reader.counted("RP-User-Data"), kind, not to_phone)
    reader.finish("the RP message")
    return {kind: value}


def encode(message: Record) -> bytes:
    kind, value = chosen(message)
    if kind == "undecodable":
        return bytes(value["data"])
    to_phone = value.get("direction") == _DIRECTIONS[1]
    data = pack({**value, "kind": _KINDS.index(kind), "toPhone": to_phone}, _HEADER)
    if kind == "rpData":
        data += elements.write_rp_address(value.get("originator"))
        data += elements.write_rp_address(value.get("destination"))
    elif kind == "rpError":
        diagnostic = pack(value, {"diagnostic": 8}) if "diagnostic" in value else b""
        data += pack_counted(pack(value, _CAUSE) + diagnostic, "RP-Cause")
    if "tpdu" in value:
        data += b"" if kind == "rpData" else bytes([_USER_DATA])
        data += pack_counted(transfer.write(value["tpdu"]), "RP-User-Data")
    return data


class SmsCodec(Codec):
    def encode(self, value: Any, of: Type) -> bytes:
        _check(of)
        return encode(value)

    def decode(self, data: bytes, of: Type) -> tuple[Any, int]:
        _check(of)
        return decode(data), len(data)


def _check(of: Type) -> None:
    if "rpData" not in of.fields:
        raise PluginError(f"SMSCodec is for RpMessage, not {of.short_name}")


def f_sms_encode(message: Record) -> bytes:
    return encode(message)


def f_sms_decode(data: bytes) -> Record:
    try:
        return decode(data)
    except DecodeError as error:
        return {"undecodable": {"data": data, "reason": str(error)}}


def f_sms_coding_scheme(text: str) -> int:
    return 0 if alphabet.has_all(text) else 8
