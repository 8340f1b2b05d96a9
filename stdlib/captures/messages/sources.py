"""The two kinds of file that hold messages: a capture, and a log."""

import codecs
import io
import re
from collections import Counter
from collections.abc import Callable, Iterator

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.captures.messages import limits
from pyttcn.stdlib.captures.messages.captured import Captured, Fidelity
from pyttcn.stdlib.captures.messages.headings import Headings
from pyttcn.stdlib.captures.messages.streams import Streams, in_datagram
from pyttcn.stdlib.captures.packets.files import Content, is_capture
from pyttcn.stdlib.captures.packets.payload import Payload
from pyttcn.stdlib.captures.packets.reader import PayloadReader
from pyttcn.stdlib.sip.text.logs import LogReader

Warn = Callable[[str, int | None], object]

_PORTS = {
    **{53: "DNS", 67: "DHCP", 68: "DHCP", 123: "NTP", 137: "NetBIOS", 138: "NetBIOS"},
    **{22: "SSH", 80: "HTTP", 443: "HTTPS", 500: "IKE", 4500: "IKE or encrypted ESP"},
    **{1720: "H.323", 1900: "SSDP", 2000: "Skinny", 2427: "MGCP", 2727: "MGCP", 2944: "H.248"},
    **{2123: "GTP-C", 3868: "Diameter", 4569: "IAX2", 5353: "mDNS", 8805: "PFCP"},
    **{36412: "S1AP", 38412: "NGAP", 5061: "TLS on the port of SIP"},
}
_OTHER_FILES = {
    b"PK\3\4": "a zip archive: unpack it first",
    b"7z\xbc\xaf": "a 7z archive: unpack it first",
    b"Rar!": "a RAR archive: unpack it first",
    b"\x28\xb5\x2f\xfd": "compressed with zstd: unpack it first",
    b"\x04\x22\x4d\x18": "compressed with LZ4: unpack it first",
    **dict.fromkeys(
        (b"GMBU", b"snoop\0", b"XCP\0", b"\x7fver", b"TRSNIFF"),
        "a capture in another format: convert it with `editcap -F pcapng`",
    ),
}
_MOST_KINDS_SHOWN = 8


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


class Capture:
    unit = "frame"

    def __init__(self, content: Content, warn: Warn) -> None:
        self._warn = warn
        self._reader = PayloadReader(content, lambda text: warn(text, None))
        self._others: Counter[str] = Counter()

    @property
    def end(self) -> float | None:
        return self._reader.end

    def __iter__(self) -> Iterator[Captured]:
        cut = first_cut = 0
        for message in self._messages():
            if message.fidelity:
                cut, first_cut = cut + 1, first_cut or message.place
            yield message
        if cut:
            self._warn(
                f"the capture has only the start of {counted(cut, 'message')}, the first in frame "
                f"{first_cut}; a snap length, a filter by port or a lost packet does that",
                None,
            )
        for name, count in self._reader.skipped.items():
            if name.startswith(("link type", "encrypted ESP")):
                self._warn(f"skipped {counted(count, 'frame')} of {name}", None)
        if count := self._others[_PORTS[5061]]:
            self._warn(f"skipped {counted(count, 'frame')} of TLS on port 5061", None)

    def _messages(self) -> Iterator[Captured]:
        streams, others = Streams(), self._others
        for payload in self._reader:
            data = payload.data
            if payload.transport == "TCP" and not payload.is_framed:
                yield from streams.feed(payload)
                others[_kind_of(payload)] += 1
            elif payload.transport == "UDP" and len(data) >= 12 and data[0] >> 6 == 2:
                others[_PORTS.get(min(payload.source[1], payload.destination[1]), "RTP")] += 1
            elif message := in_datagram(payload):
                yield message
            else:
                others[_kind_of(payload)] += 1
        yield from streams.close()

    def contents(self) -> str:
        """For a file with no SIP."""
        if not self._reader.frames:
            return "it has no frames"
        kinds = (self._others + self._reader.skipped).most_common(_MOST_KINDS_SHOWN)
        listed = ", ".join(f"{name} ({count:,})" for name, count in kinds) or "TCP with no data"
        hint = ""
        if any("TLS" in name for name, _ in kinds):
            hint = "; to read TLS, decrypt it in Wireshark and use File > Export PDUs to File"
        return f"it has {counted(self._reader.frames, 'frame')}: {listed}{hint}"


def _kind_of(payload: Payload) -> str:
    ports = payload.source[1], payload.destination[1]
    if payload.transport == "TCP" and re.match(rb"[\x14-\x17]\x03[\0-\4]", payload.data):
        return _PORTS[5061] if 5061 in ports else "TLS"
    if payload.data[4:8] == b"\x21\x12\xa4\x42":
        return "STUN"
    known = (_PORTS[each] for each in sorted(ports) if each in _PORTS and each != 5061)
    return next(known, f"other {payload.transport}")


class Log:
    unit = "line"

    def __init__(self, content: Content, warn: Warn) -> None:
        self._content, self._warn = content, warn
        self.end: float | None = None
        text = codecs.getincrementaldecoder(_encoding(content.peek(64)))
        errors = (
            "surrogateescape" if text is codecs.getincrementaldecoder("utf-8-sig") else "replace"
        )
        self._decoder = text(errors)
        self._newlines = io.IncrementalNewlineDecoder(None, translate=True)
        self._reader = LogReader(self._read)

    def _read(self, size: int) -> str:
        data = self._content.read(size)
        text = self._decoder.decode(data, final=not data).replace("\r\r\n", "\n")
        return self._newlines.decode(text, final=not data) or (self._read(size) if data else "")

    def __iter__(self) -> Iterator[Captured]:
        headings, found = Headings(), 0
        mends: dict[str, tuple[str, int, int]] = {}
        for it in self._reader:
            found += 1
            for mend in it.mends:
                kind = re.sub("[0-9]+", "", mend)
                text, line, count = mends.get(kind, (mend, it.line, 0))
                mends[kind] = text, line, count + 1
            heading = headings.read(it.heading)
            self.end = self.end if heading.time is None else heading.time
            fidelity = Fidelity.EDITED if it.is_edited else Fidelity.EXACT
            if it.may_lack_headers or it.lacks_body:
                fidelity = Fidelity.HEADERS_LOST if it.may_lack_headers else Fidelity.BODY_LOST
            yield Captured(it.line, self.end, *heading[1:], it.data, fidelity)
        for text, line, count in list(mends.values())[: limits.WARNINGS]:
            more = f" (and the like in {counted(count - 1, 'later message')})" * (count > 1)
            self._warn(text + more, line)
        if found and self._reader.skipped:
            self._warn(f"skipped {counted(self._reader.skipped, 'line')} around the messages", None)
        if self._content.damage:
            self._warn(f"{self._content.damage}; what comes before was read", None)

    def contents(self) -> str:
        lines = counted(self._reader.skipped, "line")
        return f"it has {lines} of text, but no start line of SIP with headers after it"


def _encoding(start: bytes) -> str:
    if start.startswith((codecs.BOM_UTF32_LE, codecs.BOM_UTF32_BE)):
        return "utf-32"
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if re.match(rb"(?:[^\0]\0){8}|(?:\0[^\0]){8}", start):
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    return "utf-8-sig"


def source_of(content: Content, warn: Warn) -> Capture | Log:
    start = content.peek(4096)
    if is_capture(start):
        return Capture(content, warn)
    if not start:
        raise DecodeError(content.damage or "the file is empty")
    for magic, words in _OTHER_FILES.items():
        if start.startswith(magic):
            raise DecodeError(f"it is {words}")
    if start[257:262] == b"ustar":
        raise DecodeError("it is a tar archive: unpack it first")
    if start.count(0) > 8 and _encoding(start) == "utf-8-sig":
        raise DecodeError("it is neither a pcap or pcapng file nor text")
    return Log(content, warn)
