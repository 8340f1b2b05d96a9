"""The codec for `with { encode "JSON" }`."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

from pyttcn.interpreter.plugin import DecodeError, IncompleteError, TextCodec, Type, environment
from pyttcn.stdlib.json.documents import Members, Node, parse, parse_bytes
from pyttcn.stdlib.json.instructions import instructions_of
from pyttcn.stdlib.json.layout import CHOICES, TEXTS, layout_of
from pyttcn.stdlib.json.reading import MismatchError, Reader
from pyttcn.stdlib.json.writing import Style, write, write_object


class JsonCodec(TextCodec):
    def encode_text(self, value: Any, of: Type, info: str = "") -> str:
        style = Style().within(of)
        text = write(value, of, style)
        if info == "noType":
            return text
        if _names_its_alternative(of):
            return write_object([(layout_of(of).fields[next(iter(value))].member, text)], style)
        wrapper = _wrapper(of)
        return text if wrapper is None else write_object([(wrapper, text)], style)

    def decode_text(self, text: str, of: Type) -> tuple[Any, int]:
        if "\0" in text[:2]:
            # A body in UTF-16 with no byte-order mark can pass for UTF-8, and so arrive as text.
            data = text.encode("utf-8", "surrogatepass")
            value, used = self.decode(data, of)
            return value, len(data[:used].decode("utf-8", "ignore"))
        return _decode(lambda: parse(text), text, of)

    def decode(self, data: bytes, of: Type) -> tuple[Any, int]:
        """The bytes say what their encoding is."""
        return _decode(lambda: parse_bytes(data), data, of)


def _wrapper(of: Type) -> str | None:
    """Clause 7.1: a whole value is the one member of an object, under the name of its type."""
    own = instructions_of(of)
    if not own.flags.isdisjoint(("noType", "as value")):
        return None
    while of.parent and "." in of.short_name:  # A field's own type has no name.
        of = of.parent
    return own.name(of.short_name) if own.name else of.name


def _names_its_alternative(of: Type) -> bool:
    """ETSI's tests take "as value" on a whole value to remove the wrapper, and nothing else."""
    flags = instructions_of(of).flags
    return of.kind in CHOICES and "as value" in flags and flags.isdisjoint(("noType", "asValue"))


def _read(node: Node, of: Type) -> Any:
    """Peers know no TTCN-3 types, so the wrapper need not be there."""
    if isinstance(node, Members) and len(node.pairs) == 1:
        name, inner = node.pairs[0]
        if _names_its_alternative(of) and (field := layout_of(of).by_member.get(name)):
            return {field.name: Reader().read(inner, field.type, (None, name))}
        if name == _wrapper(of):
            node = inner
    return Reader().read(node, of)


def _decode(
    parsed: Callable[[], tuple[Node, int]], source: str | bytes, of: Type
) -> tuple[Any, int]:
    try:
        node, used = parsed()
        return _read(node, of), used
    except DecodeError as error:
        # B.3.13: an error that is let pass gives the text as it is, which only a string can hold.
        behaviour = instructions_of(of).behaviours.get(_error_type(error), "ERROR")
        if behaviour == "WARNING":
            environment().log(f"warning: this does not decode as {of.short_name}: {error}")
        if behaviour != "ERROR" and of.kind in TEXTS:
            with suppress(MismatchError):
                text = source if isinstance(source, str) else source.decode("utf-8", "replace")
                return Reader().read(text, of), len(source)
        raise


def _error_type(error: DecodeError) -> str:
    if isinstance(error, MismatchError):
        return error.error_type
    return "INCOMPL_MSG" if isinstance(error, IncompleteError) else "INVAL_MSG"
