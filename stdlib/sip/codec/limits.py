"""How much a peer may send in one message. Beyond these it is refused, with the limit named."""

from typing import Final

MESSAGE_BYTES: Final = 1 << 20
HEAD_BYTES: Final = 1 << 16
"""The start line and the headers."""
HEADER_LINES: Final = 512
SEPARATORS: Final = 4096
"""The commas, semicolons and ampersands in the head, since its lists get searched and compared."""
BODY_DEPTH: Final = 8
"""Multipart bodies inside one another."""
BODY_PARTS: Final = 256
"""In one multipart body."""
LOG_LINES: Final = 4096
"""Of one message in a pasted log."""
