"""Text in short messages: the coding schemes and the 7 bit alphabet of TS 23.038."""

from typing import Literal

from pyttcn.interpreter.plugin import PluginError

_ESCAPE = 0x1B
# Clause 6.2.1, by code. An escape that leads nowhere shows as a space.
_DEFAULT = (
    "@£$¥èéùìòÇ\nØø\rÅåΔ_ΦΓΛΩΠΨΣΘΞ ÆæßÉ !\"#¤%&'()*+,-./0123456789:;<=>?"
    "¡ABCDEFGHIJKLMNOPQRSTUVWXYZÄÖÑÜ§¿abcdefghijklmnopqrstuvwxyzäöñüà"
)
_EXTENSION = dict(zip(b"\x0a\x14\x28\x29\x2f\x3c\x3d\x3e\x40\x65", "\f^{}\\[~]|€", strict=True))
_CODES = {
    **{character: [code] for code, character in enumerate(_DEFAULT) if code != _ESCAPE},
    **{character: [_ESCAPE, code] for code, character in _EXTENSION.items()},
}

Alphabet = Literal["septets", "octets", "ucs2"]


def alphabet_of(scheme: int) -> Alphabet:
    """Clause 4. Reserved codings count as the default alphabet, and compressed text as octets."""
    if scheme < 0x80:
        by_bits: tuple[Alphabet, ...] = ("septets", "octets", "ucs2", "septets")
        return "octets" if scheme & 0x20 else by_bits[scheme >> 2 & 3]
    if scheme >> 4 == 0xE:
        return "ucs2"
    return "octets" if scheme >> 4 == 0xF and scheme & 4 else "septets"


def has_all(text: str) -> bool:
    return all(character in _CODES for character in text)


def pack_text(text: str, fill: int = 0) -> tuple[bytes, int]:
    """The packed text after `fill` zero bits, and the number of its septets."""
    try:
        codes = [code for character in text for code in _CODES[character]]
    except KeyError as error:
        raise PluginError(f"cannot encode {error}: the GSM 7 bit alphabet lacks it") from None
    bits = sum(code << 7 * index for index, code in enumerate(codes)) << fill
    return bits.to_bytes((fill + 7 * len(codes) + 7) // 8, "little"), len(codes)


def unpack_text(data: bytes, first: int, end: int) -> str:
    bits = int.from_bytes(data, "little")
    codes = (bits >> 7 * index & 0x7F for index in range(first, end))
    text = []
    for code in codes:
        if code == _ESCAPE:
            extended = next(codes, _ESCAPE)
            text.append(_EXTENSION.get(extended, _DEFAULT[extended]))  # clause 6.2.1.1
        else:
            text.append(_DEFAULT[code])
    return "".join(text)
