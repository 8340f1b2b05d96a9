"""The entry points. They import the rest only once a file is theirs."""

import heapq
import io
import re
from collections.abc import Iterator

from pyttcn.interpreter.plugin import (
    Annotation,
    CapturedCall,
    Conversion,
    Converter,
    DecodeError,
    Inspection,
    Inspector,
    Packet,
    Script,
)
from pyttcn.stdlib.sdp.keys import SRTP_KEY

# pcap in either byte order, pcapng, gzip, bzip2 and xz
_is_packed = re.compile(
    rb"\xa1\xb2..|..\xb2\xa1|\n\r\r\n.{4}(?:\x1a\x2b|\x4d\x3c)|\x1f\x8b|BZh.1A|\xfd7zXZ", re.DOTALL
).match


def first_message(file: bytes) -> tuple[bytes, list[str]] | None:
    """For `ttcn decode sip`, with its warnings. None if the file is plain text."""
    if not _is_packed(file):
        return None
    from pyttcn.stdlib.captures.messages.sources import source_of
    from pyttcn.stdlib.captures.packets.files import Content

    warnings: list[str] = []
    source = source_of(Content(io.BytesIO(file)), lambda text, line: warnings.append(text))
    if not (found := heapq.nsmallest(2, source, key=lambda each: each.place)):
        raise DecodeError(f"it holds no SIP: {source.contents()}")
    if found[1:]:
        place = f"{source.unit} {found[0].place}"
        warnings.append(f"the file holds several messages; this is the first, of {place}")
    return found[0].data, warnings


class SipInspector(Inspector):
    is_last_resort = True
    secret_pattern = SRTP_KEY

    def recognises(self, path: str, start: bytes) -> bool:
        return True  # It can best say what is wrong with any other file.

    def inspect(self, inspection: Inspection) -> Iterator[CapturedCall]:
        from pyttcn.stdlib.captures.inspection import inspected

        return inspected(inspection)

    @staticmethod
    def annotate_packet(packet: Packet) -> Annotation | None:
        from pyttcn.stdlib.sip.annotation import annotation_of

        return annotation_of(packet.data)


class CaptureConverter(Converter):
    kind = "a capture or a log of SIP"
    has_calls = True
    is_last_resort = True

    def recognises(self, path: str, start: bytes) -> bool:
        text = start.replace(b"\0", b"")
        # A long log may begin with much else.
        is_long_text = len(start) >= 1 << 16 and b"\0" not in start
        return bool(_is_packed(start)) or b"SIP/2.0" in text or is_long_text

    def convert(self, conversion: Conversion) -> Script:
        from pyttcn.stdlib.captures.conversion.script import converted

        return Script(converted(conversion))
