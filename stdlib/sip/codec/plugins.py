"""The codec behind `encvalue` and `decvalue`, and the reader behind `ttcn decode sip`."""

import sys
from typing import Any

from pyttcn.interpreter.plugin import (
    Codec,
    DecodeError,
    Decoder,
    IncompleteError,
    PluginError,
    Type,
)
from pyttcn.stdlib.sip.codec import messages
from pyttcn.stdlib.sip.codec.saved import as_sent
from pyttcn.stdlib.sip.codec.syntax import Record

_FIRST_FIELDS = ("requestLine", "statusLine", "data")


def _first_field(of: Type) -> str:
    first = next(iter(of.fields), "")
    if first not in _FIRST_FIELDS:
        raise PluginError(f"SIPCodec handles whole SIP messages, and {of.short_name} is not one")
    return first


def _complaint(undecodable: Record) -> str:
    return f"not a SIP message: {undecodable['reason']} (at offset {undecodable['offset']})"


class SipCodec(Codec):
    def encode(self, value: Any, of: Type) -> bytes:
        _first_field(of)
        return messages.encode(value)

    def decode(self, data: bytes, of: Type) -> tuple[Any, int]:
        first = _first_field(of)
        if first == "data" and "reason" not in of.fields:
            return {"data": data}, len(data)
        (value, types), size = messages.decode_prefix(data)
        if "reason" in value and first != "data":
            raise (IncompleteError if size > len(data) else DecodeError)(_complaint(value))
        other_method = of.name in messages.METHOD_TYPES and of.name not in types
        if first not in value or other_method:
            raise DecodeError(f"{messages.label(value)} is no {of.short_name}")
        return value, min(size, len(data))


class SipDecoder(Decoder):
    module = "SIP_Types"

    def decode(self, data: bytes) -> tuple[Any, str]:
        from pyttcn.stdlib.captures.plugins import first_message

        sent, doubts = first_message(data) or as_sent(data)
        value, types = messages.decode(sent)
        if messages.UNDECODABLE in types:
            raise DecodeError(_complaint(value))
        for doubt in doubts:
            print(f"ttcn: warning: {doubt}", file=sys.stderr)
        return value, types[0]

    def encode(self, value: Any, of: Type) -> bytes:
        return messages.encode(value, raw=True)

    def is_text(self, of: Type) -> bool:
        return "requestLine" in of.fields or "statusLine" in of.fields
