"""`SipUrl`: sip and sips (RFC 3261 clause 19.1), tel (RFC 3966), urn (RFC 2141) and the rest."""

import re
from functools import lru_cache

from pyttcn.stdlib.sip.codec.memory import by_identity
from pyttcn.stdlib.sip.codec.parameters import write_parameters
from pyttcn.stdlib.sip.codec.syntax import DIGITS_RULE, MalformedError, Record

# host = hostname / IPv4address / IPv6reference; real host names have underscores too
HOST_RULE = r"(?:([A-Za-z0-9._-]++)|\[([0-9A-Fa-f]*+:[0-9A-Fa-f:.]++)\])"

# absoluteURI = scheme ":" ( hier-part / opaque-part )
_match_uri = re.compile(r"([A-Za-z][A-Za-z0-9+.-]*+):([!#-;=?-~]++)").match
# SIP-URI = "sip:" [ user [ ":" password ] "@" ] hostport uri-parameters [ headers ]
_match_sip = re.compile(
    rf"(?:([^@:]++)(?::([^@]*+))?@)?{HOST_RULE}(?::({DIGITS_RULE}))?(?:;([^?]*+))?(?:\?(.*+))?"
).match

_LONGEST_CACHED = 256


def parse_uri(text: str, offset: int = 0) -> Record:
    """Read a whole URI. `offset` is where it stands in a longer text, for the complaint."""
    try:
        return _parse_cached(text) if len(text) <= _LONGEST_CACHED else _parse(text)
    except MalformedError as error:
        raise MalformedError(error.reason, offset + error.offset) from None


def _parse(text: str) -> Record:
    found = _match_uri(text)
    if found is None:
        raise MalformedError("expected a URI", 0)
    if found.end() != len(text):
        raise MalformedError("a character that a URI must escape", found.end())
    scheme, rest, start = found[1].lower(), found[2], found.start(2)
    if scheme in ("sip", "sips"):
        return _parse_sip(scheme, text, start)
    if scheme == "tel":
        subscriber, semicolon, params = rest.partition(";")
        if not subscriber:
            raise MalformedError("expected a telephone number", start)
        uri: Record = {"scheme": scheme, "components": {"tel": {"subscriber": subscriber}}}
        if semicolon:
            uri["urlParameters"] = _parse_parameters(params, ";", start + len(subscriber) + 1)
        return uri
    if scheme == "urn":
        namespace, _, specific = rest.partition(":")
        if not (namespace and specific):
            raise MalformedError("expected a namespace, ':' and a name", start)
        urn = {"namespaceId": namespace, "namespaceSpecificString": specific}
        return {"scheme": scheme, "components": {"urn": urn}}
    return {"scheme": scheme, "components": {"other": rest}}


_parse_cached = lru_cache(maxsize=1024)(_parse)


def _parse_sip(scheme: str, text: str, start: int) -> Record:
    found = _match_sip(text, start)
    if found is None or found.end() != len(text):
        raise MalformedError("expected a host and port", found.end() if found else start)
    user, password, host, ipv6, port, params, headers = found.groups()
    parts: Record = {}
    if user is not None:
        parts["userInfo"] = {"userOrTelephoneSubscriber": user}
        if password is not None:
            parts["userInfo"]["password"] = password
    parts["hostPort"] = host_port(host or ipv6, port)
    uri: Record = {"scheme": scheme, "components": {"sip": parts}}
    if params is not None:
        uri["urlParameters"] = _parse_parameters(params, ";", found.start(6))
    if headers is not None:
        uri["headers"] = _parse_parameters(headers, "&", found.start(7))
    return uri


def _parse_parameters(text: str, separator: str, offset: int) -> list[Record]:
    params = []
    for piece in text.split(separator):
        name, equals, value = piece.partition("=")
        # A header always has "=" and may be empty; a parameter has a value or no "=".
        if not name or (not equals if separator == "&" else equals and not value):
            raise MalformedError("expected a name and a value", offset)
        params.append({"id": name, "paramValue": value} if value else {"id": name})
        offset += len(piece) + 1
    return params


def host_port(host: str, port: str | None) -> Record:
    return {"host": host} if port is None else {"host": host, "portField": int(port)}


def write_host_port(value: Record) -> str:
    host: str = value["host"]
    if ":" in host and host[0] != "[":
        host = f"[{host}]"
    return f"{host}:{value['portField']}" if "portField" in value else host


@by_identity
def write_uri(uri: Record) -> str:
    components = uri["components"]
    if "sip" in components:
        parts = components["sip"]
        rest = write_host_port(parts["hostPort"])
        if user := parts.get("userInfo"):
            password = f":{user['password']}" if "password" in user else ""
            rest = f"{user['userOrTelephoneSubscriber']}{password}@{rest}"
    elif "tel" in components:
        rest = components["tel"]["subscriber"]
    elif "urn" in components:
        rest = "{namespaceId}:{namespaceSpecificString}".format_map(components["urn"])
    else:
        rest = components["other"]
    if "urlParameters" in uri:
        rest += write_parameters(uri["urlParameters"])
    if headers := uri.get("headers"):
        rest += "?" + "&".join(f"{each['id']}={each.get('paramValue', '')}" for each in headers)
    return f"{uri['scheme']}:{rest}"
