"""`NameAddr` and `Addr_Union` (RFC 3261 clause 20.10)."""

import re

from pyttcn.stdlib.sip.codec.memory import by_identity
from pyttcn.stdlib.sip.codec.syntax import (
    QUOTED_RULE,
    SPACE_RULE,
    TOKEN_RULE,
    MalformedError,
    Record,
    Syntax,
    quote,
)
from pyttcn.stdlib.sip.codec.uris import parse_uri, write_uri

# display-name = *(token LWS) / quoted-string
_DISPLAY_RULE = rf"{QUOTED_RULE}|{TOKEN_RULE}(?:[ \t]++{TOKEN_RULE})*"
# name-addr = [ display-name ] LAQUOT addr-spec RAQUOT
_match_name_addr = re.compile(rf"({_DISPLAY_RULE})?{SPACE_RULE}<([^>]*+)>").match
# A URI with no brackets cannot hold a comma, a semicolon or a question mark.
_match_addr_spec = re.compile(r"[^,;? \t]*+").match
_needs_brackets = re.compile(r"[,;?]").search
_is_display_name = re.compile(_DISPLAY_RULE).fullmatch


def uri_of(address: Record) -> Record:
    """The URI of an `Addr_Union`."""
    uri: Record = address.get("addrSpecUnion") or address["nameAddr"]["addrSpec"]
    return uri


def _name_addr(found: re.Match[str]) -> Record:
    uri = parse_uri(found[2], found.start(2))
    return {"addrSpec": uri} if found[1] is None else {"displayName": found[1], "addrSpec": uri}


def _read_name_addr(text: str, position: int) -> tuple[Record, int]:
    found = _match_name_addr(text, position)
    if found is None:
        raise MalformedError("expected a URI between < and >", position)
    return _name_addr(found), found.end()


def _write_name_addr(value: Record) -> str:
    uri = write_uri(value["addrSpec"])
    name = value.get("displayName")
    if not name:
        return f"<{uri}>"
    return f"{name if _is_display_name(name) else quote(name)} <{uri}>"


def _read_address(text: str, position: int) -> tuple[Record, int]:
    if found := _match_name_addr(text, position):
        return {"nameAddr": _name_addr(found)}, found.end()
    found = _match_addr_spec(text, position)
    assert found is not None
    return {"addrSpecUnion": parse_uri(found[0], position)}, found.end()


@by_identity
def _write_address(value: Record) -> str:
    if "nameAddr" in value:
        return _write_name_addr(value["nameAddr"])
    uri = write_uri(value["addrSpecUnion"])
    return f"<{uri}>" if _needs_brackets(uri) else uri


NAME_ADDR = Syntax(_read_name_addr, _write_name_addr)
ADDRESS = Syntax(_read_address, _write_address)
