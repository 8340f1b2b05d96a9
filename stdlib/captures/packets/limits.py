"""What bounds the memory and the time that a capture can take."""

from typing import Final

BLOCK_BYTES: Final = 1 << 24
"""One frame, or one block of a pcapng file."""
INTERFACES: Final = 4096
TUNNEL_DEPTH: Final = 8
FRAGMENTED_DATAGRAMS: Final = 512
"""How many may be waiting for their other fragments."""
FRAGMENTS: Final = 128
"""Of one datagram."""
TCP_DIRECTIONS: Final = 20_000
TCP_HELD_BYTES: Final = 1 << 25
"""What all connections together may hold while they wait for an earlier segment."""
TCP_HELD_SEGMENTS: Final = 256
"""What one direction may hold."""
