"""From bytes to the types of SIPmsg_Types.

The SIP codec does the parsing. It is given each line under the name of a header that has the same
grammar, which the shape of the user's type tells, so a header that it has no type for is read too.
"""

import re
from contextlib import suppress
from typing import Any

from pyttcn.interpreter.plugin import DecodeError, PluginError, Type, subtype_violation
from pyttcn.stdlib.sip.codec import limits, messages
from pyttcn.stdlib.titan.sip.headers import (
    LISTS,
    UNDEFINED,
    Header,
    by_name,
    content,
    is_address,
    is_bracketed,
    is_parameters,
)
from pyttcn.stdlib.titan.values import Record, fitted, to_text

_FOLD = re.compile(r"\r\n[ \t]+")
_is_name = re.compile(r"[A-Za-z0-9.!%*_+`'~-]+").fullmatch
_is_number = re.compile(r"[0-9]{1,1000}").fullmatch
_is_hex = re.compile(r"[0-9A-Fa-f]+").fullmatch
_marks = re.compile(r"\\.|[() \t]").finditer
_QUOTED = re.compile(r'(;[ \t]*+)?("(?:[^"\\]++|\\.)*+"?)')
_NO_NAME = "~no-name~"
_NEEDED = ("From", "To", "Via")
"""Without one of these, Titan's port takes a message to be malformed."""


def split(data: bytes) -> tuple[list[str], bytes]:
    """The lines of the head, unfolded, and the body."""
    head, end, body = data.lstrip(b"\r\n").partition(b"\r\n\r\n")
    if not end:
        raise DecodeError("no empty line ends the headers")
    if len(head) > limits.HEAD_BYTES or head.count(b"\n") > limits.HEADER_LINES:
        raise DecodeError("the headers are beyond the limits of the SIP codec")
    return _FOLD.sub(" ", to_text(head)).split("\r\n"), body


def read_head(lines: list[str], of: Type) -> Record:
    """A request or a response with no body, or `DecodeError`."""
    field = "statusLine" if "statusLine" in of.fields else "requestLine"
    headers = read_headers(lines[1:], of.fields["msgHeader"])
    known = by_name(of.fields["msgHeader"])
    for name in _NEEDED:
        if name.lower() in known and known[name.lower()].field not in headers:
            raise DecodeError(f"it has no {name} header")
    return {field: read_start_line(lines[0], of.fields[field]), "msgHeader": headers}


def is_response(line: str) -> bool:
    return line[:4].upper() == "SIP/"


def read_start_line(text: str, of: Type) -> Any:
    message = _decoded(text)
    if "statusLine" in message:
        return fitted(message["statusLine"], of)
    line = message["requestLine"]
    method = f"{text.partition(' ')[0]}_E"
    if method not in of.fields["method"].labels:
        raise DecodeError(f"the type {of.fields['method'].short_name} lacks its method")
    uri = _uri(line["requestUri"], of.fields["requestUri"])
    return fitted({**line, "method": method, "requestUri": uri}, of)


def read_headers(lines: list[str], of: Type) -> Record:
    known, headers = by_name(of), dict[str, Any]()
    undefined: list[Record] = []
    earlier: dict[str, Record] = {}
    for line in lines:
        name, colon, text = line.partition(":")
        name, text = name.rstrip(" \t"), text.strip(" \t")
        if not (colon and _is_name(name)) or "\r" in text or "\n" in text:
            raise DecodeError("a line is not a header")
        written = {"headerName": name, "headerValue": text}
        header = known.get(name.lower())
        if header is None:
            undefined.append(written)
            continue
        try:
            value = {"fieldName": header.label, **_header(header, text)}
        except DecodeError as error:
            raise DecodeError(f"{header.name}: {error}") from None
        if header.field in headers and not _has_joined(header, headers[header.field], value):
            # Titan keeps only the last line. The others are not lost here.
            undefined.append(earlier[header.field])
        headers[header.field], earlier[header.field] = value, written
    if undefined and UNDEFINED in of.fields:
        headers[UNDEFINED] = undefined
    return headers


def _has_joined(header: Header, first: Record, second: Record) -> bool:
    """Puts the elements of the first line before those of the second, if it is a list."""
    field = header.list_field
    if "contactBody" in first:
        first, second, field = first["contactBody"], second["contactBody"], "contactAddresses"
        if field not in first or field not in second:
            raise DecodeError("Contact: '*' beside another contact")
    if field and field in first:
        second[field] = first[field] + second.get(field, [])
    return field is not None


def _decoded(head: str) -> Record:
    value = messages.decode(f"{head}\r\n\r\n".encode()).value
    if "reason" in value:
        raise DecodeError(value["reason"])
    return value


def _read_as(name: str, text: str) -> Record:
    """The codec's value of a line, without its `fieldName`."""
    ((field, value),) = _decoded(f"SIP/2.0 200 OK\r\n{name}: {text}")["msgHeader"].items()
    if field == UNDEFINED:
        raise DecodeError(value[0]["fault"])
    return {name: each for name, each in value.items() if name != "fieldName"}


def _header(header: Header, text: str) -> Record:
    fields = content(header.type)
    name, of = next(iter(fields.items()))
    if not text and header.type.optional >= fields.keys():
        return {}
    if "wildcard" in of.fields:
        if text == "*":
            return {name: {"wildcard": "*"}}
        return {name: {"contactAddresses": _elements(text, of.fields["contactAddresses"].element)}}
    if header.list_field:
        if header.list_separator == ",":
            return {name: _elements(text, of.element)}
        words = _products(text) if header.list_separator == " " else text.split(";")
        return {name: [_simple(each.strip(), of.element) for each in words]}
    if header.name == "Authentication-Info":
        return {name: _read_as(header.name, text)["ainfo"]}
    if header.name == "Retry-After":
        value = _read_as(header.name, text)
        seconds = _simple(re.split(r"\D", text)[0], of)
        return {field: e for field, e in {**value, name: seconds}.items() if field in fields}
    if header.name == "P-Charging-Vector" and not is_parameters(of):
        first, *others = _read_as(header.name, text)["chargeParams"]
        if first["id"].lower() != "icid-value" or "paramValue" not in first:
            raise DecodeError("expected icid-value")
        return _record(header.type, [first["paramValue"]], others)
    if header.name == "P-DCS-Redirect":
        text = re.sub(r'^"([^"]*)"', r"<\1>", text)
    if header.name == "P-DCS-Billing-Info":
        word, parameters = _only(_tokens(text))
        return _record(header.type, re.split("[/@]", word), parameters)
    if len(fields) == 1 and of.fields and not is_address(of):
        return {name: _only(_elements(text, of))}
    if any(is_parameters(each) or is_address(each) for each in fields.values()):
        return dict(_only(_elements(text, header.type)))
    if len(fields) == 1:
        return {name: _simple(text, of)}
    words = text.split(None if header.separator == " " else header.separator, len(fields) - 1)
    return _record(header.type, words)


def _only(elements: list[Any]) -> Any:
    if len(elements) != 1:
        raise DecodeError("expected one value, and not a list")
    return elements[0]


def _tokens(text: str) -> list[tuple[str, list[Record]]]:
    """A parameter may be a quoted string with no name, as in RFC 7315's access-info."""
    named = _QUOTED.sub(lambda each: f";{_NO_NAME}={each[2]}" if each[1] else each[0], text)
    found = _read_as("P-Visited-Network-ID", named)["vNetworkSpecs"]
    return [(each["token"], list(map(_unnamed, each.get("params", [])))) for each in found]


def _unnamed(parameter: Record) -> Record:
    is_bare = parameter["id"] == _NO_NAME and "paramValue" in parameter
    return {"id": parameter["paramValue"]} if is_bare else parameter


def _elements(text: str, of: Type) -> list[Any]:
    """The values of a type that a line lists."""
    if "sentBy" in of.fields:
        return [fitted(each, of) for each in _read_as("Via", text)["viaBody"]]
    if "warnCode" in of.fields:
        return [_warning(each, of) for each in _read_as("Warning", text)["warningValue"]]
    if "digestCln" in of.fields or "digestResponse" in of.fields:
        return [_authentication(each, of) for each in _read_as("Authorization", text)["body"]]
    if is_parameters(of):
        starred = text if text.startswith("*") else f"*;{text}"
        return [parameters for _, parameters in _tokens(starred)]
    name, first = next(iter(content(of).items()), ("", of))
    if is_parameters(first):
        return [{name: each} for each in _elements(text, first)]
    found: list[tuple[Any, list[Record]]]
    if is_address(of) or is_address(first):
        listed = _read_as("Diversion", text)
        found = [(each["addressField"], each.get("params", [])) for each in listed["addresses"]]
    elif is_bracketed(name):
        listed = _read_as("Call-Info", text)
        found = [(each["url"], each.get("genericParams", [])) for each in listed["callInfoBody"]]
    else:
        found = list(_tokens(text))
    if "fieldName" in of.fields or (not is_address(of) and any(map(is_parameters, _types(of)))):
        return [_record(of, [head], parameters) for head, parameters in found]
    return [_without_parameters(head, parameters, of) for head, parameters in found]


def _types(of: Type) -> list[Type]:
    return list(of.fields.values())


def _without_parameters(head: Any, parameters: list[Record], of: Type) -> Any:
    """Where the type has no place for them, they belong to the URI or to the text."""
    if parameters and is_address(of) and "addrSpecUnion" in head:
        head = {"addrSpecUnion": {**head["addrSpecUnion"], "urlParameters": parameters}}
    elif parameters and of.kind == "charstring":
        head = ";".join([head, *("=".join(each.values()) for each in parameters)])
    elif parameters:
        raise DecodeError(f"{of.short_name} has no place for a parameter")
    return _simple(head, of)


def _record(of: Type, parts: list[Any], parameters: list[Record] | None = None) -> Record:
    """The parts go into the fields in their order, and the parameters into their list."""
    value: Record = {}
    for name, field in content(of).items():
        if is_parameters(field):
            if parameters or name not in of.optional:
                value[name], parameters = parameters or [], None
        elif parts and field.kind in LISTS:
            value[name], parts = [_simple(each, field.element) for each in parts], []
        elif parts:
            value[name], parts = _simple(parts[0], field), parts[1:]
        elif name not in of.optional:
            raise DecodeError(f"expected its {name}")
    if parts or parameters:
        raise DecodeError(f"it has more than {of.short_name} can hold")
    return value


def _simple(word: Any, of: Type) -> Any:
    """`word` is text, or the codec's `Addr_Union`."""
    value: Any = word
    if is_address(of):
        return _address(word, of)
    if "portField" in of.fields:
        return _host_and_port(word)
    if of.kind == "record":
        return _record(of, word.split("."))
    if of.kind == "integer":
        if not _is_number(word):
            raise DecodeError("expected a number")
        value = int(word)
    elif of.kind == "hexstring":
        if not _is_hex(word):
            raise DecodeError("expected hexadecimal digits")
        value = word.upper()
    elif not of.kind.endswith("charstring"):
        raise PluginError(f"not supported: the type {of.short_name} in a SIP header")
    if subtype_violation(value, of):
        raise DecodeError(f"a value is outside the type {of.short_name}")
    return value


def _address(address: Record, of: Type) -> Any:
    named = address.get("nameAddr") or {"addrSpec": address["addrSpecUnion"]}
    named = {**named, "addrSpec": _uri(named["addrSpec"], _uri_type(of))}
    if "scheme" in of.fields:
        return fitted(named["addrSpec"], of)
    if "addrSpec" in of.fields:
        if "nameAddr" not in address:
            raise DecodeError("expected a URI between < and >")
        return fitted(named, of)
    is_named = "nameAddr" in address
    return fitted({"nameAddr": named} if is_named else {"addrSpecUnion": named["addrSpec"]}, of)


def _uri_type(address: Type) -> Type:
    named = address.fields.get("nameAddr", address)
    return named.fields.get("addrSpec", named)


def _uri(uri: Record, of: Type) -> Record:
    """In Titan's flat layout, unless the type has the `components` of ETSI's later libraries."""
    if "components" in of.fields:
        return uri
    ((kind, parts),) = uri["components"].items()
    if kind == "tel":
        parts = {"userInfo": {"userOrTelephoneSubscriber": parts["subscriber"]}, "hostPort": {}}
    elif kind == "urn":
        parts = {"hostPort": {"host": ":".join(parts.values())}}
    elif kind != "sip":
        # Titan reads any scheme, such as im or pres, by the grammar of sip.
        with suppress(DecodeError):
            like_sip = _decoded(f"OPTIONS sip:{parts} SIP/2.0")["requestLine"]["requestUri"]
            return {**_uri(like_sip, of), "scheme": uri["scheme"]}
        parts = {"hostPort": {"host": parts}}
    return {**uri, **parts}


def _host_and_port(text: str) -> Record:
    return dict(_read_as("Via", f"SIP/2.0/UDP {text}")["viaBody"][0]["sentBy"])


def _warning(warning: Record, of: Type) -> Record:
    agent = warning["warnAgent"]
    if of.fields["warnAgent"].kind == "union":
        is_host = "." in agent or ":" in agent
        agent = {"hostPort": _host_and_port(agent)} if is_host else {"pseudonym": agent}
    return dict(zip(of.fields, (warning["warnCode"], agent, warning["warnText"]), strict=True))


def _authentication(credentials: Record, of: Type) -> Record:
    digest, other = of.fields
    if "digestResponse" in credentials:
        return {digest: credentials["digestResponse"]}
    return {other: {"authParams": [], **credentials["otherResponse"]}}


def _products(text: str) -> list[str]:
    """The products and comments of Server and User-Agent."""
    words, start, depth = [], 0, 0
    for mark in _marks(text):
        depth += (mark[0] == "(") - (mark[0] == ")" and depth > 0)
        if mark[0] in " \t" and not depth:
            words.append(text[start : mark.start()])
            start = mark.end()
    return list(filter(None, [*words, text[start:]]))
