"""What bounds the memory that the messages of a capture can take."""

from typing import Final

STREAMS: Final = 20_000
"""Directions of TCP connections that are in the middle of a message, or carry WebSocket."""
STREAM_BYTES: Final = 1 << 26
"""What they may hold together."""
CALL_MESSAGES: Final = 5_000
CALL_BYTES: Final = 1 << 23
"""A call with more messages or bytes is counted whole, but only its start is looked at."""
WARNINGS: Final = 20
