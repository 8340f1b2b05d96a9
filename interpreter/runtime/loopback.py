"""What a system port gives back under `--loopback`."""

from __future__ import annotations

from copy import copy
from typing import TYPE_CHECKING

from pyttcn.interpreter.runtime import encoding
from pyttcn.interpreter.runtime.messages import Message
from pyttcn.interpreter.values.types import BUILT_IN, Type

if TYPE_CHECKING:
    from pyttcn.interpreter.runtime.ports import Port

_TEXT = BUILT_IN["universal charstring"]


def echo_of(message: Message, port: Port) -> Message:
    """A message with a `TextCodec` is encoded and decoded. Any other comes back as it is."""
    of = message.type
    if message.kind != "message" or not of.encodings:
        return copy(message)
    name = encoding.text_encoding_of(of, port.encodings.get(of.identity))
    if name is None:
        return copy(message)
    from pyttcn.interpreter.plugins.contract import DecodeError

    text = encoding.encvalue(message.value, of, _TEXT.kind, None, None, name)
    try:
        echo = Message(encoding.decoded(text, of, _TEXT.kind, None, name), of, message.sender)
    except DecodeError as error:
        port.owner.side.log(f"the echo on {port.name} can be received only as text: {error}")
        echo = _Undecoded(text, _TEXT, message.sender)
        echo.refused = of.names
    echo.text = text
    return echo


class _Undecoded(Message):
    refused: frozenset[str]
    """Its own type may be a text type, and must not take the text for a value."""

    def seen_as(self, of: Type | None) -> Message:
        return self if of and of.identity in self.refused else super().seen_as(of)
