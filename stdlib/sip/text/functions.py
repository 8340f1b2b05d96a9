"""The external functions of SIP_Text, where each is described."""

from typing import Any
from urllib.parse import quote, unquote

from pyttcn.interpreter.plugin import Matcher, PluginError, environment, trusted
from pyttcn.stdlib.sip.codec import limits, syntax
from pyttcn.stdlib.sip.codec.addresses import ADDRESS, uri_of
from pyttcn.stdlib.sip.codec.bodies import write_body
from pyttcn.stdlib.sip.codec.header_section import (
    has_too_many_pieces,
    read_headers,
    undefined_header,
    unfold,
)
from pyttcn.stdlib.sip.codec.headers import BY_FIELD, BY_NAME, UNDEFINED, canonical
from pyttcn.stdlib.sip.codec.parameters import find
from pyttcn.stdlib.sip.codec.part_headers import as_message_header
from pyttcn.stdlib.sip.codec.start_lines import read_start_line
from pyttcn.stdlib.sip.codec.syntax import MalformedError, Record
from pyttcn.stdlib.sip.codec.uris import parse_uri, write_uri
from pyttcn.stdlib.sip.recent import Recent, remembering
from pyttcn.stdlib.sip.text import templates
from pyttcn.stdlib.sip.text.pasted import complaint, headers_of_message, parse_lines, pasted_lines
from pyttcn.stdlib.sip.text.uri_comparison import same_uri


@remembering  # A receive statement evaluates its template at every snapshot.
def _like(text: str) -> tuple[dict[Any, Matcher], str]:
    lines, note = headers_of_message(text) or (text, "")
    return templates.like(lines), note


@remembering
def _headers(lines: str) -> Record:
    return parse_lines(pasted_lines(lines))


@trusted
def like(lines: str) -> dict[Any, Matcher]:
    template, note = _like(lines)
    if note:
        _warn_once(note)
    return template


def _warn_once(note: str) -> None:
    try:
        side = environment()
    except Exception:  # A module's constants are evaluated before there is a log.
        return
    told: Recent[str, None] = side.shared.setdefault("sip like", Recent(64))
    if note not in told:
        told.add(note, None)
        side.log(f"warning: {note}")


@trusted
def f_headers(lines: str) -> Record:
    return _headers(lines)


@trusted
def f_with_headers(headers: Record, lines: str) -> Record:
    return f_merge_headers(headers, _headers(lines))


@trusted
def f_merge_headers(headers: Record, changes: Record) -> Record:
    if UNDEFINED not in headers and UNDEFINED not in changes:
        return {**headers, **changes}
    added = changes.get(UNDEFINED, [])
    names = [BY_FIELD[field].name for field in changes if field != UNDEFINED]
    kept = _without(headers, {*names, *(each["headerName"] for each in added)})
    merged = {**kept, **changes}
    if undefined := kept.get(UNDEFINED, []) + added:
        merged[UNDEFINED] = undefined
    return merged


@trusted
def f_with_verbatim_header(headers: Record, name: str, value: str) -> Record:
    return f_merge_headers(headers, {UNDEFINED: [undefined_header(name, value)]})


@trusted
def f_without_header(headers: Record, name: str) -> Record:
    return _without(headers, {name})


def _without(headers: Record, spellings: set[str]) -> Record:
    names = set(map(canonical, spellings))
    fields = {UNDEFINED, *(BY_NAME[name].field for name in names if name in BY_NAME)}
    kept = {field: value for field, value in headers.items() if field not in fields}
    undefined = headers.get(UNDEFINED, ())
    if others := [each for each in undefined if canonical(each["headerName"]) not in names]:
        kept[UNDEFINED] = others
    return kept


def _header_lines(headers: Record, name: str) -> list[str]:
    name = canonical(name)
    header = BY_NAME.get(name)
    lines = header.write(headers[header.field]) if header and header.field in headers else []
    undefined = headers.get(UNDEFINED, ())
    return lines + [e["headerValue"] for e in undefined if canonical(e["headerName"]) == name]


@trusted
def f_has_header(headers: Record, name: str) -> bool:
    return bool(_header_lines(headers, name))


@trusted
def f_header_text(headers: Record, name: str) -> str:
    return ", ".join(_header_lines(headers, name))


@trusted
def like_uri(text: str) -> Matcher:
    return templates.LikeUri(f_uri(text))


@trusted
def f_uri(text: str) -> Record:
    try:
        return parse_uri(text)
    except MalformedError as error:
        raise complaint("URI", text, error) from None


def f_uri_text(uri: Record) -> str:
    return write_uri(uri)


@trusted
def f_same_uri(one: Record, other: Record) -> bool:
    return same_uri(one, other)


@trusted
def f_address(text: str) -> Record:
    text = text.strip(" \t")
    try:
        if "<" not in text:
            return {"nameAddr": {"addrSpec": parse_uri(text)}}
        address: Record = ADDRESS.parse(text)
    except MalformedError as error:
        raise complaint("address", text, error) from None
    return address


@trusted
def f_address_text(address: Record) -> str:
    return ADDRESS.write(address)


@trusted
def f_address_uri(address: Record) -> Record:
    return uri_of(address)


@trusted
def f_uri_escape(text: str) -> str:
    return quote(text, safe="!*'()", errors="surrogateescape")


@trusted
def f_uri_unescape(text: str) -> str:
    return unquote(text, errors="surrogateescape")


def _listed(params: Any) -> list[Record]:
    return params if isinstance(params, list) else []


@trusted
def f_has_param(params: Any, name: str) -> bool:
    return find(_listed(params), name) is not None


@trusted
def f_param(params: Any, name: str) -> str:
    return syntax.unquote(find(_listed(params), name) or "")


@trusted
def f_with_param(params: Any, name: str, value: str) -> list[Record]:
    others = [param for param in _listed(params) if param["id"].lower() != name.lower()]
    return [*others, {"id": name, "paramValue": value} if value else {"id": name}]


@trusted
def f_body_text(headers: Record, body: Any, media_type: str) -> str:
    if not isinstance(body, dict):
        return ""
    (content,) = body.values()
    if "mimeMessageBody" in body:
        texts = (
            f_body_text(as_message_header(part["header"]), part["body"], media_type)
            for part in content["mimePartList"]
        )
        return next(filter(None, texts), "")
    declared = headers.get("contentType", {}).get("mediaType", "text/plain")
    if declared.lower() != media_type.lower() or isinstance(content, bytes):
        return ""
    return content if isinstance(content, str) else syntax.to_text(write_body(body, raw=True))


def _split_sipfrag(sipfrag: str) -> tuple[Record, list[str]]:
    """sipfrag = [ start-line ] *message-header [ CRLF [ message-body ] ]; phones also send LF."""
    lines = unfold(sipfrag.replace("\r\n", "\n").replace("\n", "\r\n")).split("\r\n")
    lines = lines[: [*lines, ""].index("")]
    try:
        return read_start_line(lines[0] if lines else "")[1], lines[1:]
    except MalformedError:
        return {}, lines


@trusted
def f_sipfrag_status(sipfrag: str) -> int:
    return int(_split_sipfrag(sipfrag)[0].get("statusCode", 0))


@trusted
def f_sipfrag_headers(sipfrag: str) -> Record:
    lines = _split_sipfrag(sipfrag)[1]
    if len(lines) > limits.HEADER_LINES or has_too_many_pieces("".join(lines)):
        raise PluginError(
            f"the sipfrag is beyond the limit of {limits.HEADER_LINES} lines, "
            f"or of {limits.SEPARATORS} list elements and parameters"
        )
    return read_headers(lines)
