"""Whether a header has all that a wanted one says.

RFC 3261 clause 7.3.1: letter case does not matter, except in quoted strings and where a header's
own definition says so.
"""

import re
from functools import lru_cache
from typing import Any

from pyttcn.stdlib.sip.codec.addresses import uri_of
from pyttcn.stdlib.sip.codec.header_kinds import Header
from pyttcn.stdlib.sip.codec.syntax import MalformedError, Record, unquote
from pyttcn.stdlib.sip.codec.uris import parse_uri
from pyttcn.stdlib.sip.text.uri_comparison import canonical_host, uri_says

# Fields, and headers that list bare strings, whose case matters: Call-IDs (clause 20.8), methods
# (7.1), dates (20.17), event types (RFC 3265 clause 7.2.1), and what is quoted or opaque.
_EXACT = frozenset({"callid", "inReplyTo", "method", "allow", "sipDate"}) | {
    *("eventType", "allowEvents", "entityTag", "msgId", "warnText")
}
# A quoted string, a URI in brackets, a delimiter or a word. One left open takes the rest.
_pieces = re.compile(r'"(?:[^"\\]++|\\.?)*"?|<[^>]*+>?|[,;=]|[^\s",;=<]++').findall
_unquoted = lru_cache(maxsize=64)(unquote)


def header_says(header: Header, wanted: Record, found: Record) -> bool:
    if wanted == found:
        return True
    # An ordered list is searched onwards from the last hit, and any other from its start.
    elements = header.elements(found)
    candidates = iter(elements) if header.ordered else elements
    return all(
        any(_says(header.field, element, candidate) for candidate in candidates)
        for element in header.elements(wanted)
    )


def _says(name: str, wanted: Any, found: Any) -> bool:
    if isinstance(wanted, str):
        return _string_says(name, wanted, found)
    if isinstance(wanted, list):
        return all(any(_says(name, each, other) for other in found) for each in wanted)
    if not isinstance(wanted, dict):
        return bool(wanted == found)
    if name == "addressField":
        return _address_says(wanted, found)
    if name == "nameAddr":
        return _address_says({name: wanted}, {name: found})
    return all(key in found and _says(key, field, found[key]) for key, field in wanted.items())


def _string_says(name: str, wanted: str, found: str) -> bool:
    if wanted == found or name in _EXACT:
        return wanted == found
    if name == "host":
        return canonical_host(wanted) == canonical_host(found)
    if name == "url":
        try:
            return uri_says(parse_uri(wanted), parse_uri(found))
        except MalformedError:
            return False
    if wanted[:1] == '"' or found[:1] == '"':
        return _unquoted(wanted) == _unquoted(found)
    return wanted.lower().split() == found.lower().split()


def _address_says(wanted: Record, found: Record) -> bool:
    name = wanted.get("nameAddr", {}).get("displayName")
    other = found.get("nameAddr", {}).get("displayName", "")
    if name is not None and not _string_says("displayName", name, other):
        return False
    return uri_says(uri_of(wanted), uri_of(found))


def text_elements(text: str) -> list[tuple[str, ...]]:
    """The value of a header with no known grammar, as a comma-separated list in comparable form."""
    elements: list[list[str]] = [[]]
    for piece in _pieces(text):
        if piece == ",":
            elements.append([])
        else:
            elements[-1].append(piece if piece[0] in '"<' else piece.lower())
    return [tuple(element) for element in elements if element]
