"""`MIME_Part_Header` has the same grammars as `MessageHeader`, under names of its own."""

from pyttcn.stdlib.sip.codec.header_section import undefined_header
from pyttcn.stdlib.sip.codec.headers import BY_FIELD, UNDEFINED
from pyttcn.stdlib.sip.codec.syntax import Record

_TYPED = ("contentType", "contentDisposition", "contentId")
_PART_NAMES = {"mediaType": "typeAndSubtype", "mediaParams": "typeParams"}
_MESSAGE_NAMES = {part: message for message, part in _PART_NAMES.items()}


def _renamed(value: Record, names: dict[str, str], label: str) -> Record:
    return {names.get(name, name): field for name, field in value.items()} | {"fieldName": label}


def as_part_header(headers: Record) -> Record:
    part: Record = {}
    others = []
    for field, value in headers.items():
        if field in _TYPED:
            part[field] = _renamed(value, _PART_NAMES, "MIME_" + value["fieldName"])
        elif field != UNDEFINED:
            header = BY_FIELD[field]
            others += [undefined_header(header.name, text) for text in header.write(value)]
    if undefined := others + headers.get(UNDEFINED, []):
        part[UNDEFINED] = undefined
    return part


def as_message_header(part: Record) -> Record:
    return {
        field: _renamed(value, _MESSAGE_NAMES, BY_FIELD[field].label) if field in _TYPED else value
        for field, value in part.items()
    }
