"""From the types of SIPmsg_Types to text.

Every string goes out as it is, with no quotes added and nothing refused, because conformance suites
build their malformed messages from these types.
"""

import ipaddress
from collections.abc import Iterator
from typing import Any, NamedTuple

from pyttcn.interpreter.plugin import PluginError, Type
from pyttcn.stdlib.titan.sip.headers import (
    LISTS,
    UNDEFINED,
    Header,
    content,
    headers_of,
    is_address,
    is_bracketed,
    is_parameters,
)
from pyttcn.stdlib.titan.values import Record, to_bytes


class Style(NamedTuple):
    is_compact: bool = False
    has_line_for_each: bool = False
    """Whether each element of a list has a header line of its own."""
    brackets_ipv6: bool = True
    counts_body: bool = True
    """Whether a Content-Length of 0 stands for the length of the body."""


def write(message: Record, of: Type, style: Style) -> bytes:
    """A request, a response, or a fragment, in which every part is optional."""
    writer = _Writer(style)
    body = to_bytes(message.get("messageBody", ""))
    if "messageBody" not in message and "payload" in message:
        body = message["payload"]["payloadvalue"]
    lines = [*writer.start_line(message.get("firstLine", message))]
    if "msgHeader" in message:
        lines += writer.headers(message["msgHeader"], of.fields["msgHeader"], len(body))
    if body or "msgHeader" not in of.optional:
        lines.append("")
    return to_bytes("".join(f"{each}\r\n" for each in lines)) + body


def _parameters(parameters: list[Record], separator: str) -> str:
    return separator.join(
        f"{each['id']}={each['paramValue']}" if "paramValue" in each else each["id"]
        for each in parameters
    )


def _behind(parameters: list[Record] | None) -> str:
    return f";{_parameters(parameters, ';')}" if parameters else ""


class _Writer:
    def __init__(self, style: Style) -> None:
        self._style = style

    def start_line(self, message: Record) -> Iterator[str]:
        if line := message.get("statusLine"):
            yield f"{line['sipVersion']} {line['statusCode']} {line['reasonPhrase']}"
        elif line := message.get("requestLine"):
            method = line["method"].removesuffix("_E")
            yield f"{method} {self._uri(line['requestUri'])} {line['sipVersion']}"

    def headers(self, headers: Record, of: Type, body_length: int) -> Iterator[str]:
        for field, header in headers_of(of).items():
            if field in headers:
                name = header.compact if self._style.is_compact else header.name
                for text in self._lines(header, headers[field]):
                    if header.name == "Content-Length" and text == "0" and self._style.counts_body:
                        text = str(body_length)
                    yield f"{name}: {text}" if text else f"{name}:"
        for each in headers.get(UNDEFINED, ()):
            yield f"{each['headerName']}: {each['headerValue']}"

    def _lines(self, header: Header, value: Record) -> list[str]:
        fields = content(header.type)
        name, of = next(iter(fields.items()))
        if "wildcard" in of.fields:
            if "wildcard" in value[name]:
                return [value[name]["wildcard"]]
            value, name, of = value[name], "contactAddresses", of.fields["contactAddresses"]
        elif not header.list_field:
            return [self._single(header, value, name, of)]
        # The lists of bare parameters are those of Accept-Contact and Reject-Contact.
        texts = [
            f"*{_behind(each)}" if is_parameters(of.element) else self._text(each, of.element)
            for each in value.get(name, ())
        ]
        is_stacked = self._style.has_line_for_each or "digestCln" in of.element.fields
        if texts and is_stacked and header.list_separator == ",":
            return texts
        return [header.list_separator.join(texts)]

    def _single(self, header: Header, value: Record, name: str, of: Type) -> str:
        if is_parameters(of):
            separator = "," if header.name == "Authentication-Info" else ";"
            return _parameters(value.get(name, []), separator)
        text = self._record(value, header.type, header.separator)
        if header.name == "P-DCS-Billing-Info":
            return text.replace(" ", "/", 1).replace(" ", "@", 1)
        if header.name == "P-DCS-Redirect":
            return f'"{text[1:]}'.replace(">", '"', 1)
        return f"icid-value={text}" if header.name == "P-Charging-Vector" else text

    def _record(self, value: Record, of: Type, separator: str) -> str:
        words, parameters = [], ""
        for name, field in content(of).items():
            if name not in value:
                continue
            if is_parameters(field):
                parameters += _behind(value[name])
            elif field.kind in LISTS:
                words += [self._text(each, field.element) for each in value[name]]
            else:
                text = self._text(value[name], field)
                form = "<{}>" if is_bracketed(name) else "({})" if name == "comment" else "{}"
                words.append(form.format(text))
        return separator.join(words) + parameters

    def _text(self, value: Any, of: Type) -> str:
        if of.kind in ("charstring", "universal charstring", "integer", "hexstring"):
            return str(value)
        if is_address(of):
            return self._address(value)
        if "portField" in of.fields:
            return self._host_and_port(value)
        if "protocolName" in of.fields:
            return self._record(value, of, "/")
        if "warnCode" in of.fields:
            code, agent, text = (self._text(value[name], e) for name, e in of.fields.items())
            return f'{code} {agent} "{text}"'
        if "authScheme" in of.fields:
            return f"{value['authScheme']} {_parameters(value.get('authParams', []), ',')}"
        if of.kind == "record":
            return self._record(value, of, " " if "sentBy" in of.fields else ".")
        if of.kind == "union":
            ((name, chosen),) = value.items()
            if name.startswith("digest"):
                return f"Digest {_parameters(chosen, ',')}"
            return self._text(chosen, of.fields[name])
        raise PluginError(f"not supported: the type {of.short_name} in a SIP header")

    def _address(self, value: Record) -> str:
        if uri := value.get("addrSpecUnion"):
            needs_brackets = "urlParameters" in uri or "headers" in uri
            return f"<{self._uri(uri)}>" if needs_brackets else self._uri(uri)
        value = value.get("nameAddr", value)
        name = f"{value['displayName']} " if "displayName" in value else ""
        return f"{name}<{self._uri(value.get('addrSpec', value))}>"

    def _uri(self, uri: Record) -> str:
        parts = next(iter(uri["components"].values())) if "components" in uri else uri
        if isinstance(parts, str) or "hostPort" not in parts:
            rest = parts if isinstance(parts, str) else ":".join(parts[e] for e in sorted(parts))
        else:
            rest = self._host_and_port(parts["hostPort"])
            if user := parts.get("userInfo"):
                password = f":{user['password']}" if "password" in user else ""
                at = "@" if "host" in parts["hostPort"] else ""
                rest = f"{user['userOrTelephoneSubscriber']}{password}{at}{rest}"
        headers = "&".join(f"{e['id']}={e.get('paramValue', '')}" for e in uri.get("headers", ()))
        rest += _behind(uri.get("urlParameters")) + (headers and f"?{headers}")
        return f"{uri['scheme']}:{rest}"

    def _host_and_port(self, value: Record) -> str:
        host: str = value.get("host", "")
        if ":" in host and self._style.brackets_ipv6 and _is_ipv6(host):
            host = f"[{host}]"
        return f"{host}:{value['portField']}" if "portField" in value else host


def _is_ipv6(host: str) -> bool:
    try:
        ipaddress.IPv6Address(host)
    except ValueError:
        return False
    return True
