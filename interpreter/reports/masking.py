"""Keeps passwords and keys out of everything that a run shows or writes.

A secret is known by its name, and then found by its value, wherever that has been copied to.
Mask a text before escaping or cutting it.
"""

import re
from collections.abc import Iterator
from typing import Any

from pyttcn.interpreter.configuration import Configuration
from pyttcn.interpreter.program import Program
from pyttcn.interpreter.values.printing import quoted
from pyttcn.interpreter.values.types import Type

MASK = "********"

_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")
_SECRET_WORD = re.compile(
    r".*(password|passwd|passphrase|secret)s?|(api|auth|private)?keys?|pass|pwd?|psk|pin|token"
    r"|k|ki|op|opc|ck|ik"  # TS 35.206
)
_ABOUT_A_SECRET = frozenset({"file", "path", "type", "name", "id", "length", "size", "algorithm"})
_KEY_FILES = (".pem", ".key")
_SHORTEST_INSIDE_WORDS = 6
"""A shorter secret is masked only where it stands alone, or it would blot out half the text."""
_CUT = " ... "
_SHORTEST_PIECE = 3


def is_secret(name: str) -> bool:
    words = [each.lower() for each in _WORD.findall(name.replace("OPc", "Opc"))]
    return any(map(_SECRET_WORD.fullmatch, words)) and words[-1] not in _ABOUT_A_SECRET


class Mask:
    """It may be made before the module parameters are set: it reads them when it is used."""

    def __init__(self, program: Program, configuration: Configuration) -> None:
        self._secrets: set[str | bytes] = set()
        self._forms: list[str] = []
        self._in_text: re.Pattern[str] | None = None
        self._in_data: re.Pattern[bytes] | None = None
        self.follow(program, configuration)

    def follow(self, program: Program, configuration: Configuration) -> None:
        """Read these from now on. The secrets that were found so far stay masked."""
        self._program = program
        given = (each.value for each in configuration.port_entries if is_secret(each.name))
        self._given = [each for each in given if not each.endswith(_KEY_FILES)]
        self._read_at = 0

    def text(self, text: str) -> str:
        self._keep_up()
        if self._in_text is None:
            return text
        text = self._in_text.sub(MASK, text)
        return self._around_cuts(text) if _CUT in text else text

    def data(self, data: bytes) -> bytes:
        """Of the same length, so that a protocol's own lengths still hold."""
        self._keep_up()
        return self._in_data.sub(lambda m: b"*" * len(m[0]), data) if self._in_data else data

    def refresh(self) -> None:
        """Read the module parameters again. What was secret once stays so."""
        names = self._program.names
        found: set[str | bytes] = set(self._given)
        for each in self._program.data:
            if each.kind == "modulepar":
                named = is_secret(each.name.partition(".")[2])
                found.update(_secrets_in(names.get(each.name), names[each.type_key], named))
        if new := set(filter(None, found)) - self._secrets:
            self._secrets |= new
            self._compile()

    def _keep_up(self) -> None:
        # Parameters are set before the first test case, and do not change while one runs.
        runs = self._program.runs
        if not runs or runs != self._read_at:
            self._read_at = runs
            self.refresh()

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
        parts = text.split(_CUT)
        for form in self._forms:
            for size in range(min(len(form) - 1, len(text)), _SHORTEST_PIECE - 1, -1):
                for index in range(len(parts) - 1):
                    if parts[index].endswith(form[:size]):
                        parts[index] = parts[index][:-size] + MASK
                    if parts[index + 1].startswith(form[-size:]):
                        parts[index + 1] = MASK + parts[index + 1][size:]
        return _CUT.join(parts)


def _secrets_in(value: Any, of: Type, is_named: bool) -> Iterator[str | bytes]:
    if isinstance(value, str | bytes):
        if is_named and of.kind.endswith("string"):
            yield value
    elif isinstance(value, list):
        for each in value:
            yield from _secrets_in(each, of.element, is_named)
    elif isinstance(value, dict) and of.kind == "map":
        for each in value.values():
            yield from _secrets_in(each, of.element, is_named)
    elif isinstance(value, dict):
        for name in value.keys() & of.fields.keys():
            yield from _secrets_in(value[name], of.fields[name], is_named or is_secret(name))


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
