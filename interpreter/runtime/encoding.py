"""encvalue, decvalue, decmatch and `=>`, through the codec contract (C.5, B.1.2.9, clause 7.3)."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from pyttcn.interpreter.errors import RunError
from pyttcn.interpreter.plugins import discovery, validation
from pyttcn.interpreter.predefined.conversions import bit2oct, oct2bit
from pyttcn.interpreter.runtime.component import current_component
from pyttcn.interpreter.values.explanation import differences
from pyttcn.interpreter.values.matcher import Difference, Matcher
from pyttcn.interpreter.values.matching import matches
from pyttcn.interpreter.values.printing import show
from pyttcn.interpreter.values.types import Type
from pyttcn.interpreter.values.unbound import bound

if TYPE_CHECKING:
    from pyttcn.interpreter.plugins.contract import Codec

_PLAIN = "the plain codec"
# UTF-16 and UTF-32 with no order named are little-endian, like the plain codec's numbers.
_SERIALIZATIONS = {
    "UTF-8": "utf-8",
    **{
        f"UTF-{bits}{end}": f"utf-{bits}-{end.lower() or 'le'}"
        for bits in (16, 32)
        for end in ("", "LE", "BE")
    },
}


def _text_encoding(serialization: str | None) -> str:
    serialization = "UTF-8" if serialization is None else serialization
    if serialization not in _SERIALIZATIONS:
        known = ", ".join(_SERIALIZATIONS)
        raise RunError(f"the string encodings are {known}, and not {serialization}")
    return _SERIALIZATIONS[serialization]


def _codec(of: Type, serialization: str | None, chosen: str | None) -> tuple[Codec, str]:
    from pyttcn.interpreter.plugins.contract import Codec
    from pyttcn.interpreter.plugins.plain_codec import WIDTH, PlainCodec

    name = chosen or current_component().encodings.get(of.identity)
    if name and name not in of.encodings:
        raise RunError(f'{of.short_name} has no encode attribute "{name}"')
    if not name and len(of.encodings) > 1:
        raise RunError(f"{of.short_name} has several encodings: choose one, or use setencode")
    name = name or next(iter(of.encodings), None)
    if name is None or WIDTH.fullmatch(name):
        return PlainCodec(_text_encoding(serialization)), _PLAIN
    made = discovery.find_class("codecs", name, Codec, current_component().side.run.settings.plugin)
    if made is None:
        raise RunError(f'not supported: the encoding "{name}" of {of.short_name}')
    with discovery.errors_of(f"the codec {name}"):
        return made(), f"the codec {name}"


def _as_string(data: bytes, kind: str, serialization: str | None) -> Any:
    if kind in ("octetstring", "bitstring", "hexstring"):
        return (
            data
            if kind == "octetstring"
            else oct2bit(data)
            if kind == "bitstring"
            else data.hex().upper()
        )
    try:
        return data.decode(_text_encoding(serialization), "surrogatepass")
    except UnicodeDecodeError:
        raise RunError(f"the encoded value is not {serialization or 'UTF-8'} text") from None


def _as_bytes(string: Any, kind: str, serialization: str | None) -> bytes:
    """Digits that fill no last octet are left out."""
    if kind == "octetstring":
        return bytes(bound(string))
    if kind == "bitstring":
        return bit2oct(string[: len(string) // 8 * 8])
    if kind == "hexstring":
        return bytes.fromhex(string[: len(string) // 2 * 2])
    return str(string).encode(_text_encoding(serialization), "surrogatepass")


def encvalue(
    value: Any, of: Type, kind: str, serialization: str | None, info: str | None, chosen: str | None
) -> Any:
    from pyttcn.interpreter.plugins.contract import TextCodec

    codec, name = _codec(of, serialization, _encoding_named(of, info, chosen))
    with discovery.errors_of(name):
        if not isinstance(codec, TextCodec) or not (info or kind.endswith("charstring")):
            data = validation.encoded(name, codec.encode(value, of))
            return _as_string(data, kind, serialization)
        text = codec.encode_text(value, of, info or "")
        if not isinstance(text, str):
            raise validation.refusal(f"encode_text of {name}", "a str", text)
    if kind.endswith("charstring"):
        _text_encoding(serialization)
        return text
    return _as_string(text.encode("utf-8", "surrogatepass"), kind, None)


def text_encoding_of(of: Type, chosen: str | None) -> str | None:
    """The encoding that is in force for a message, if its codec is a `TextCodec`."""
    from pyttcn.interpreter.plugins.contract import Codec, TextCodec

    me = current_component()
    name = chosen or me.encodings.get(of.identity) or (len(of.encodings) == 1 and of.encodings[0])
    if not name:
        return None
    made = discovery.find_class("codecs", name, Codec, me.side.run.settings.plugin)
    if not (made and issubclass(made, TextCodec)):
        return None
    with discovery.errors_of(f"the codec {name}"):
        made().check_message(of)
    return name


def _encoding_named(of: Type, info: str | None, chosen: str | None) -> str | None:
    """Titan's users name the encoding in the parameter that the standard leaves to the tool."""
    return chosen or (info if info in of.encodings else None)


def decode_prefix(
    string: Any, of: Type, kind: str, serialization: str | None, chosen: str | None = None
) -> tuple[Any, Any]:
    """The value and the rest of the string, or `DecodeError`."""
    from pyttcn.interpreter.plugins.contract import DecodeError, TextCodec

    codec, name = _codec(of, serialization, chosen)
    data = _as_bytes(string, kind, serialization)
    rest = None
    with discovery.errors_of(name):
        if isinstance(codec, TextCodec) and kind.endswith("charstring"):
            value, used = validation.decoded(name, codec.decode_text(string, of), len(string))
            rest = string[used:]
        else:
            value, used = validation.decoded(name, codec.decode(data, of), len(data))
        wrong = validation.wrong_value(value, of)
    if wrong and (name == _PLAIN or validation.is_only_outside_subtype(value, of, wrong)):
        raise DecodeError(wrong)
    if wrong:
        raise RunError(f"{name} gave a wrong value: {wrong}")
    if rest is not None:
        return value, rest
    try:
        return value, string[len(_as_string(data[:used], kind, serialization)) :]
    except RunError:
        raise DecodeError("the value ends in the middle of a character") from None


def decvalue(
    source: Any, result: Any, of: Type, kind: str, serialization: str | None, *names: str | None
) -> int:
    from pyttcn.interpreter.plugins.contract import DecodeError, IncompleteError

    try:
        result[0], source[0] = decode_prefix(
            source[0], of, kind, serialization, _encoding_named(of, *names)
        )
    except DecodeError as error:
        return 2 if isinstance(error, IncompleteError) else 1
    return 0


def decoded(
    string: Any, of: Type, kind: str, serialization: str | None, chosen: str | None = None
) -> Any:
    from pyttcn.interpreter.plugins.contract import DecodeError

    try:
        value, rest = decode_prefix(string, of, kind, serialization, chosen)
    except DecodeError as error:
        raise DecodeError(f"this does not decode as {of.short_name}: {error}") from None
    if rest:
        raise DecodeError(f"this does not decode as {of.short_name}: {len(rest)} elements are left")
    return value


def counting_bits(encoded: bytes, cell: Any) -> bytes:
    cell[0] = 8 * len(encoded)
    return encoded


class Decoded(Matcher):
    def __init__(self, inner: Any, of: Type, kind: str, serialization: str | None) -> None:
        _text_encoding(serialization)
        self._inner, self._of, self._form = inner, of, (kind, serialization)
        self.content = inner, of

    def matches(self, value: Any, of: Type) -> bool:
        from pyttcn.interpreter.plugins.contract import DecodeError

        try:
            return matches(decoded(value, self._of, *self._form), self._inner, self._of)
        except DecodeError:
            return False

    def describe(self, of: Type) -> str:
        return f"decmatch {self._of.short_name}:{show(self._inner, self._of)}"

    def differences(self, value: Any, of: Type) -> list[Difference]:
        from pyttcn.interpreter.plugins.contract import DecodeError

        try:
            return differences(decoded(value, self._of, *self._form), self._inner, self._of)
        except DecodeError as error:
            return [Difference((), self.describe(of), f"{show(value, of)} ({error})")]
