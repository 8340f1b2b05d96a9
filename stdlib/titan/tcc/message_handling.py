"""TCCMessageHandling_Functions: the length of the first message in a stream, or -1 if unknown."""

from pyttcn.stdlib.sip.codec.framing import declared_length, skip_line_ends


def f_TCCMessageHandling_getMessageLength(stream: bytes) -> int:
    """For SIP and HTTP. It gives -2 for a Content-Length that is malformed."""
    end = stream.find(b"\r\n\r\n", skip_line_ends(stream))
    if end < 0:
        return -1
    try:
        declared = declared_length(stream[: end + 4])
    except ValueError:
        return -2
    return end + 4 + (declared[0] if declared else 0)


def f_TCCMessageHandling_getMessageLength4Diameter(stream: bytes) -> int:
    return int.from_bytes(stream[1:4]) if len(stream) >= 4 else -1


def f_TCCMessageHandling_getMessageLength4Radius(stream: bytes) -> int:
    return int.from_bytes(stream[2:4]) if len(stream) >= 4 else -1
