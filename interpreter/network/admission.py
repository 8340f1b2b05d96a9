"""Whether a network has room for one more accepted stream."""

import sys

MOST_STREAMS = {"TCP": 10_000, "TLS": 1_000}
"""asyncio gives each TLS stream a buffer of 256 KiB."""
_SPARE_FILES = 32
"""Peers never get the last ones: the run needs them for its own sockets, imports and reports."""


class Admission:
    def __init__(self) -> None:
        self._streams: dict[str, set[object]] = {transport: set() for transport in MOST_STREAMS}

    def admit(self, stream: object, transport: str, descriptor: int) -> str | None:
        """Count the stream, or say why it is refused."""
        most = MOST_STREAMS[transport]
        if len(self._streams[transport]) >= most:
            return f"refused here: the limit of {most} accepted {transport} connections is reached"
        if sys.platform != "win32":
            import resource

            files = resource.getrlimit(resource.RLIMIT_NOFILE)[0]
            # A new descriptor is the lowest free one, so all below it are taken.
            if files != resource.RLIM_INFINITY and descriptor >= files - _SPARE_FILES:
                return f"refused here: the limit of {files} open files is near; raise `ulimit -n`"
        self._streams[transport].add(stream)
        return None

    def forget(self, stream: object) -> None:
        for streams in self._streams.values():
            streams.discard(stream)
