"""When two URIs are the same: RFC 3261 clause 19.1.4, RFC 3966 clause 4, RFC 2141 clause 5."""

import re
from functools import lru_cache

from pyttcn.stdlib.sip.codec import limits
from pyttcn.stdlib.sip.codec.syntax import Record

_ESCAPE = re.compile(r"%([0-9A-Fa-f]{2})")
_LONGEST_IPV6 = 64
_RESERVED = ";/?:@&=+$,%"
_VISUAL_SEPARATORS = str.maketrans("", "", "-.()")
# A URI with one of these never equals a URI without it.
_NEVER_IGNORED = frozenset({"user", "ttl", "method", "maddr", "transport"})
# RFC 5031 clause 4.2 and RFC 7462 clause 7
_CASELESS_NAMESPACES = ("service", "alert")


# One URI is compared with each of a list, so what is slow is remembered.
@lru_cache(maxsize=64)
def _unescaped(text: str, keep: str = _RESERVED) -> str:
    """A character equals its escape, unless it is reserved."""

    def replace(escape: re.Match[str]) -> str:
        character = chr(int(escape[1], 16))
        return escape[0].upper() if character in keep else character

    return _ESCAPE.sub(replace, text) if "%" in text else text


def canonical_host(host: str) -> str:
    """The same string for every spelling of a host, IPv6 addresses too (RFC 5954)."""
    if ":" not in host:
        return host.lower()
    return _canonical_ipv6(host) if len(host) <= _LONGEST_IPV6 else host.lower()


@lru_cache(maxsize=2 * limits.SEPARATORS)
def _canonical_ipv6(host: str) -> str:
    from ipaddress import IPv6Address

    try:
        return str(IPv6Address(host.strip("[]")))
    except ValueError:
        return host.lower()


def _identity(uri: Record) -> tuple[object, ...]:
    """What must be equal, apart from the parameters."""
    ((kind, parts),) = uri["components"].items()
    if kind == "sip":
        user = {name: _unescaped(text) for name, text in parts.get("userInfo", {}).items()}
        where = parts["hostPort"]
        return kind, user, canonical_host(where["host"]), where.get("portField")
    if kind == "tel":
        return kind, _unescaped(parts["subscriber"]).translate(_VISUAL_SEPARATORS).lower()
    if kind == "urn":
        namespace, name = parts["namespaceId"].lower(), parts["namespaceSpecificString"]
        if namespace in _CASELESS_NAMESPACES:
            return kind, namespace, name.lower()
        return kind, namespace, _ESCAPE.sub(lambda escape: escape[0].upper(), name)
    return kind, _unescaped(parts)


def _parameters(uri: Record) -> dict[str, str]:
    params = {}
    for param in uri.get("urlParameters", ()):
        name = _unescaped(param["id"]).lower()
        value = _unescaped(param.get("paramValue", "")).lower()
        is_number = name in ("ext", "phone-context") and (name == "ext" or value[:1] == "+")
        params[name] = value.translate(_VISUAL_SEPARATORS) if is_number else value
    return params


def _headers(uri: Record) -> list[tuple[str, str]]:
    return sorted(
        (_unescaped(each["id"]).lower(), _unescaped(each.get("paramValue", ""), keep=""))
        for each in uri.get("headers", ())
    )


def _agree(one: Record, other: Record, ours: dict[str, str], theirs: dict[str, str]) -> bool:
    if one["scheme"].lower() != other["scheme"].lower() or _identity(one) != _identity(other):
        return False
    unpaired = ours.keys() ^ theirs.keys()
    if unpaired and ("tel" in one["components"] or unpaired & _NEVER_IGNORED):
        return False
    paired = ours.keys() & theirs.keys()
    return all(ours[name] == theirs[name] for name in paired) and _headers(one) == _headers(other)


def same_uri(one: Record, other: Record) -> bool:
    return _agree(one, other, _parameters(one), _parameters(other))


def uri_says(wanted: Record, found: Record) -> bool:
    """Like `same_uri`, but each wanted parameter must be there; with any value if it has none."""
    ours, theirs = _parameters(wanted), _parameters(found)
    if not ours.keys() <= theirs.keys():
        return False
    return _agree(wanted, found, {name: ours[name] or theirs[name] for name in ours}, theirs)
