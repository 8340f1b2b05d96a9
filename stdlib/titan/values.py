"""Values as Titan has them."""

from typing import Any

from pyttcn.interpreter.plugin import PluginError, Type

Record = dict[str, Any]


def to_text(data: bytes) -> str:
    """Titan's charstring has a character for each byte."""
    return data.decode("latin-1")


def to_bytes(text: str) -> bytes:
    """A character that is more than a byte is written in UTF-8."""
    try:
        return text.encode("latin-1")
    except UnicodeEncodeError:
        return b"".join(
            each.encode("latin-1" if each <= "\xff" else "utf-8", "replace") for each in text
        )


def fitted(value: Any, of: Type) -> Any:
    """The value without None, and without the fields that this release of the type lacks."""
    if not isinstance(value, dict):
        return value
    kept = {
        name: fitted(each, of.fields[name])
        for name, each in value.items()
        if name in of.fields and each is not None
    }
    if of.kind == "union" and not kept:
        raise PluginError(f"not supported: a type {of.short_name} without {next(iter(value))}")
    if of.kind != "union" and (missing := of.fields.keys() - of.optional - kept.keys()):
        raise PluginError(f"not supported: the field {min(missing)} of {of.short_name}")
    return kept
