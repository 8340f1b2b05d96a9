"""From a capture file to the data that its UDP, TCP and SCTP carry."""

from collections.abc import Callable, Iterator
from typing import IO

from pyttcn.stdlib.captures.packets import exports, files, links
from pyttcn.stdlib.captures.packets.ip import UNREADABLE, IpLayer
from pyttcn.stdlib.captures.packets.payload import Payload


class PayloadReader:
    """Iterate over it once. That raises `DecodeError` if the file is no capture.

    Payloads come in the order of their frames, except for those that waited in vain for a lost
    fragment or TCP segment. A datagram that the capture holds twice comes twice.
    """

    def __init__(self, file: IO[bytes] | files.Content, warn: Callable[[str], object]) -> None:
        self._content = file if isinstance(file, files.Content) else files.Content(file)
        self._warn = warn
        self._layer = IpLayer()
        self.frames = 0
        self.skipped = self._layer.skipped
        """How many frames held something else, by its name."""
        self.start = self.end = 0.0
        """The time of the first frame, and the latest so far."""

    def __iter__(self) -> Iterator[Payload]:
        layer, found = self._layer, self._layer.found
        for number, time, link, frame in files.frames(self._content, self._warn):
            if not self.frames:
                self.start = time
            self.frames = number
            if time > self.end:
                self.end = time
            try:
                if link == exports.EXPORTED_PDU:
                    found.append(exports.exported_pdu(number, time, frame))
                else:
                    layer.packet(number, time, links.ip_packet(link, frame))
            except UNREADABLE as error:
                layer.skip(error)
            yield from found
            found.clear()
        layer.close()
        yield from found
