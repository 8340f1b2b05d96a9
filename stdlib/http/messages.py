"""The parts of a message value, and of its URL."""

import re
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from pyttcn.interpreter.plugin import PluginError

Record = dict[str, Any]

_AUTHORITY = re.compile(r"https?://[^/?#]*", re.IGNORECASE)


class Url(NamedTuple):
    secure: bool
    host: str
    port: int
    authority: str
    target: str


def read_url(text: str) -> Url:
    try:
        parts = urlsplit(text)
        host, port = parts.hostname, parts.port
    except ValueError as error:
        raise PluginError(f"{text!r} is no URL: {error}") from None
    if not _AUTHORITY.match(text) or not host or "@" in parts.netloc:
        raise PluginError(f"a request to send needs a URL like http://HOST/PATH, not {text!r}")
    secure = parts.scheme == "https"
    usual = 443 if secure else 80
    return Url(secure, host, usual if port is None else port, parts.netloc, origin_form(text))


def origin_form(target: str) -> str:
    """The path and query of a target, which may be a whole URL (RFC 9112 clause 3.2)."""
    if found := _AUTHORITY.match(target):
        return "/" + target[found.end() :].partition("#")[0].removeprefix("/")
    return target


def header_lines(headers: list[Record], name: str) -> list[str]:
    return [each["text"] for each in headers if each["name"].lower() == name.lower()]


def header(headers: list[Record], name: str) -> str:
    return ", ".join(header_lines(headers, name))


def with_header(message: Record, name: str, text: str) -> Record:
    others = [each for each in message["headers"] if each["name"].lower() != name.lower()]
    return {**message, "headers": [*others, {"name": name, "text": text}]}


def body_of(message: Record) -> bytes:
    body = message.get("body", {"octets": b""})
    return bytes(body["octets"]) if "octets" in body else body["text"].encode(errors="replace")


def with_body(message: Record, data: bytes) -> Record:
    try:
        return {**message, "body": {"text": data.decode()}} if data else message
    except UnicodeDecodeError:
        return {**message, "body": {"octets": data}}


def label(message: Record) -> str:
    if "method" in message:
        return f"{message['method']} {origin_form(message['target'])}"
    return f"{message['status']} {message['reason']}".strip()
