"""Finds a secret by its value, wherever that has been copied to.

Mask a text before escaping or cutting it.
"""

import re
from collections.abc import Iterable, Iterator
from typing import Any

from pyttcn.interpreter.masking.names import is_secret
from pyttcn.interpreter.values.printing import quoted
from pyttcn.interpreter.values.types import Type

MASK = "********"

_SHORTEST_INSIDE_WORDS = 6
"""A shorter secret is masked only where it stands alone, or it would blot out half the text."""
CUT = " ... "
_SHORTEST_PIECE = 3


class SecretValues:
    def __init__(self, secrets: Iterable[str | bytes] = ()) -> None:
        self._secrets: set[str | bytes] = set()
        self._forms: list[str] = []
        self._in_text: re.Pattern[str] | None = None
        self._in_data: re.Pattern[bytes] | None = None
        self.add(secrets)

    def add(self, secrets: Iterable[str | bytes]) -> None:
        if new := set(filter(None, secrets)) - self._secrets:
            self._secrets |= new
            self._compile()

    def text(self, text: str) -> str:
        if self._in_text is None:
            return text
        text = self._in_text.sub(MASK, text)
        return self._around_cuts(text) if CUT in text else text

    def data(self, data: bytes) -> bytes:
        """Of the same length, so that a protocol's own lengths still hold."""
        return self._in_data.sub(lambda m: b"*" * len(m[0]), data) if self._in_data else data

    def _compile(self) -> None:
        forms = {form for each in self._secrets for form in _forms(each)}
        self._forms = sorted(forms, key=len, reverse=True)
        self._in_text = re.compile("|".join(map(_pattern, self._forms)))
        octets = {each.encode(errors="replace") for each in forms}
        octets |= {each for each in self._secrets if isinstance(each, bytes)}
        spelled = (each.decode("latin-1") for each in sorted(octets, key=len, reverse=True))
        self._in_data = re.compile("|".join(map(_pattern, spelled)).encode("latin-1"))

    def _around_cuts(self, text: str) -> str:
        """A long value is shown with its middle left out, and the cut may go through a secret."""
        parts = text.split(CUT)
        for form in self._forms:
            for size in range(min(len(form) - 1, len(text)), _SHORTEST_PIECE - 1, -1):
                for index in range(len(parts) - 1):
                    if parts[index].endswith(form[:size]):
                        parts[index] = parts[index][:-size] + MASK
                    if parts[index + 1].startswith(form[-size:]):
                        parts[index + 1] = MASK + parts[index + 1][size:]
        return CUT.join(parts)


def secrets_in(value: Any, of: Type, is_named: bool) -> Iterator[str | bytes]:
    if isinstance(value, str | bytes):
        if is_named and of.kind.endswith("string"):
            yield value
    elif isinstance(value, list):
        for each in value:
            yield from secrets_in(each, of.element, is_named)
    elif isinstance(value, dict) and of.kind == "map":
        for each in value.values():
            yield from secrets_in(each, of.element, is_named)
    elif isinstance(value, dict):
        for name in value.keys() & of.fields.keys():
            yield from secrets_in(value[name], of.fields[name], is_named or is_secret(name))


def _forms(secret: str | bytes) -> Iterator[str]:
    """The ways in which a value gets written: as it is, quoted, in hex, in a URI, in base64."""
    from base64 import b64encode
    from urllib.parse import quote

    data = secret if isinstance(secret, bytes) else secret.encode(errors="replace")
    text = secret if isinstance(secret, str) else secret.decode("latin-1")
    if isinstance(secret, str) or (text.isascii() and text.isprintable()):
        yield from (text, quoted(text).removeprefix('"').removesuffix('"'), quote(data, safe=""))
    if re.fullmatch(r"[0-9A-Fa-f]+", text):
        yield from (text.upper(), text.lower())
    if isinstance(secret, bytes) or len(data) * 2 >= _SHORTEST_INSIDE_WORDS:
        yield from (data.hex(), data.hex().upper())
    # Inside a longer text, as in RFC 7617, it may begin at any of three offsets.
    for offset in range(3):
        whole = b64encode(bytes(offset) + data).decode()
        inner = whole[(offset * 4 + 2) // 3 : (offset + len(data)) * 4 // 3]
        if len(inner) >= _SHORTEST_INSIDE_WORDS:
            yield inner


def _pattern(form: str) -> str:
    if len(form) >= _SHORTEST_INSIDE_WORDS:
        return re.escape(form)
    return rf"(?:(?<![0-9A-Za-z])|(?<=\\[nrt])){re.escape(form)}(?![0-9A-Za-z])"
