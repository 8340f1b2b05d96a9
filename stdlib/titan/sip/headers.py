"""Which headers the user's `MessageHeader` has, and what the shapes of their types mean."""

from functools import lru_cache
from typing import NamedTuple

from pyttcn.interpreter.plugin import PluginError, Type, subtype_violation

UNDEFINED = "undefinedHeader_List"
LISTS = ("record of", "set of")

# A header's name is the label in its `fieldName`, but for these.
_NAMES = {
    "P_ASSERTED_ID": "P-Asserted-Identity",
    "P_PREFERRED_ID": "P-Preferred-Identity",
    "P_MEDIA_AUTH": "P-Media-Authorization",
    "P_CHARGING_FUNCTION_ADDRESS": "P-Charging-Function-Addresses",
    "P_DCS_TRACE_PTY_ID": "P-DCS-Trace-Party-ID",
    "REQUEST_DISP": "Request-Disposition",
}
_SPELLINGS = {
    each.upper(): each
    for each in (
        *("ID", "UID", "URI", "WWW", "MIME", "SE", "SIP", "DCS", "OSPS", "LAES", "AUT", "FCI"),
        *("CSeq", "RAck", "RSeq", "ETag", "InReplyTo", "CHGDelay", "CHGInfo"),
    )
}
_COMPACT = {
    **{"Accept-Contact": "a", "Referred-By": "b", "Content-Type": "c", "Request-Disposition": "d"},
    **{"Content-Encoding": "e", "From": "f", "Call-ID": "i", "Reject-Contact": "j"},
    **{"Supported": "k", "Content-Length": "l", "Contact": "m", "Event": "o", "Refer-To": "r"},
    **{"Subject": "s", "To": "t", "Allow-Events": "u", "Via": "v", "Session-Expires": "x"},
}
# What stands between the simple fields of a header's own record, if not a space.
_SEPARATORS = {"MIME-Version": ".", "Geolocation-Routing": "=", "X-CHGInfo": ";"}
# What stands between the elements of its list, if not a comma.
_LIST_SEPARATORS = {"Privacy": ";", "Server": " ", "User-Agent": " "}


class Header(NamedTuple):
    name: str
    field: str
    label: str
    type: Type

    @property
    def compact(self) -> str:
        return _COMPACT.get(self.name, self.name)

    @property
    def separator(self) -> str:
        return _SEPARATORS.get(self.name, " ")

    @property
    def list_separator(self) -> str:
        return _LIST_SEPARATORS.get(self.name, ",")

    @property
    def list_field(self) -> str | None:
        """The field that holds its elements, if it is a list."""
        fields = content(self.type)
        name, of = next(iter(fields.items()))
        return name if len(fields) == 1 and of.kind in LISTS and not is_parameters(of) else None


@lru_cache(maxsize=8)
def headers_of(of: Type) -> dict[str, Header]:
    """By field, in the order of the type."""
    return {name: _header(name, each) for name, each in of.fields.items() if name != UNDEFINED}


@lru_cache(maxsize=8)
def by_name(of: Type) -> dict[str, Header]:
    """By long and compact name, in lower case."""
    return {name.lower(): e for e in headers_of(of).values() for name in (e.name, e.compact)}


def _header(field: str, of: Type) -> Header:
    marker = of.fields.get("fieldName")
    labels = [e for e in marker.labels if not subtype_violation(e, marker)] if marker else []
    if len(labels) != 1 or not content(of):
        raise PluginError(
            f"not supported: the header type {of.short_name}, which needs a fieldName of one label"
            " and at least one more field"
        )
    words = labels[0].removesuffix("_E")
    name = "-".join(_SPELLINGS.get(each) or each.capitalize() for each in words.split("_"))
    return Header(_NAMES.get(words, name), field, labels[0], of)


def content(of: Type) -> dict[str, Type]:
    return {name: each for name, each in of.fields.items() if name != "fieldName"}


def is_parameters(of: Type) -> bool:
    return of.kind in LISTS and "paramValue" in of.element.fields


def is_address(of: Type) -> bool:
    """`Addr_Union`, `NameAddr` or `SipUrl`."""
    return not of.fields.keys().isdisjoint(("addrSpecUnion", "addrSpec", "scheme"))


def is_bracketed(field: str) -> bool:
    """Whether a charstring of this name is a URI between < and >."""
    return field in ("url", "uri")
