"""From, To, Contact and Record-Route when they break their grammar. They never count as absent.

The codec leaves such a header among the undefined ones. From and To are used as they came, since
only their tags must be understood. A remote target or a route set cannot be guessed.
"""

import re
from contextlib import suppress

from pyttcn.stdlib.sip.codec.headers import BY_FIELD, UNDEFINED, canonical
from pyttcn.stdlib.sip.codec.syntax import MalformedError, Record
from pyttcn.stdlib.sip.codec.uris import parse_uri

PARTIES = ("fromField", "toField")
FIELDS = (*PARTIES, "contact", "recordRoute", "serviceRoute")
_PARAMETERS = {"fromField": "fromParams", "toField": "toParams"}
_find_tag = re.compile(r";[ \t]*+tag[ \t]*+=[ \t]*+([^;,>\s]++)", re.IGNORECASE).search
_find_uri = re.compile(r"\b(?:sips?|tel|urn):[!#-:=?-~]++", re.IGNORECASE).search
_INVALID = parse_uri("sip:malformed.invalid")


def lines_of(headers: Record, field: str) -> list[Record]:
    """The lines of a header that has no value, ready to be sent as they came."""
    if UNDEFINED not in headers or field in headers:
        return []
    name = BY_FIELD[field].name
    return [
        {"headerName": name, "headerValue": re.sub("[\r\n]", " ", each["headerValue"])}
        for each in headers[UNDEFINED]
        if canonical(each["headerName"]) == name.lower()
    ]


def party(headers: Record, field: str) -> Record | None:
    """From or To. Of a malformed one, this is the tag and as much of the URI as can be read."""
    if field in headers:
        header: Record = headers[field]
        return header
    if not (lines := lines_of(headers, field)):
        return None
    text, uri = lines[0]["headerValue"], _INVALID
    if found := _find_uri(text):
        with suppress(MalformedError):
            uri = parse_uri(found[0])
    header = {"fieldName": BY_FIELD[field].label, "addressField": {"nameAddr": {"addrSpec": uri}}}
    if tag := _find_tag(text, text.rfind(">") + 1) or _find_tag(text):
        header[_PARAMETERS[field]] = [{"id": "tag", "paramValue": tag[1]}]
    return header


def as_it_came(headers: Record, field: str, name: str, tag: str | None = None) -> list[Record]:
    """The line of a malformed From or To under a name, with a tag added if one is given."""
    suffix = f";tag={tag}" if tag else ""
    lines = lines_of(headers, field)[:1]
    return [{"headerName": name, "headerValue": each["headerValue"] + suffix} for each in lines]


def fault_in(headers: Record, *fields: str) -> str:
    """Names the first of these headers that is malformed, or is ""."""
    for each in headers.get(UNDEFINED, ()):
        for field in fields if "fault" in each else ():
            name = BY_FIELD[field].name
            if canonical(each["headerName"]) == name.lower():
                return f"{name} is malformed ({each['fault']}): {each['headerValue'][:200]}"
    return ""


def without_malformed(headers: Record) -> Record:
    others = [each for each in headers.get(UNDEFINED, ()) if "fault" not in each]
    kept = {field: value for field, value in headers.items() if field != UNDEFINED}
    return {**kept, UNDEFINED: others} if others else kept


def with_substitutes(headers: Record) -> Record:
    """Sound values for the malformed headers, to tell what a template makes of their presence."""
    substitutes = {
        field: (field in PARTIES and party(headers, field))
        or BY_FIELD[field].parse("<sip:malformed.invalid>")
        for field in FIELDS
        if lines_of(headers, field)
    }
    return {**without_malformed(headers), **substitutes}
