"""Writes out a party's own SDP, for a call that the library's plain audio would not repeat.

Either all of the party's descriptions are written out or none is, since they share one o= line.
"""

import re

from pyttcn.stdlib.captures.conversion import headers
from pyttcn.stdlib.captures.conversion.notation import text_pieces
from pyttcn.stdlib.sip.codec.syntax import to_text
from pyttcn.stdlib.sip.monitor.message import Message

FUNCTION = """\
type record of charstring Lines;

// A captured description, from its attributes and streams.
function f_description(integer p_version, Lines p_lines) return MessageBody {
  var charstring host := "IN IP4 " & px_media_host & c_crlf;
  var charstring text := "v=0" & c_crlf & "o=- 1 " & int2str(p_version) & " " & host;
  text := text & "s=-" & c_crlf & "c=" & host & "t=0 0" & c_crlf;
  for (var integer i := 0; i < lengthof(p_lines); i := i + 1) {
    text := text & p_lines[i] & c_crlf;
  }
  return { sdpMessageBody := text };
}"""
# What belongs to the captured endpoint: its keys, its addresses and its sources.
_is_endpoints_own = re.compile(
    r"a=(?:crypto|fingerprint|setup|ice-|candidate|end-of-cand|rtcp:|ssrc|msid|zrtp|path|altc|acap)"
).match
_MOST_LINES, _ROOM = 80, 90


def are_needed(own: list[Message], theirs: list[Message]) -> bool:
    """For preconditions, and for a stream other than audio that made a difference to the call."""
    own = [each for each in own if each.sdp]
    streams = [it for each in own if each.sdp for it in each.sdp.streams if it.port]
    if any(each.sdp and each.sdp.fault for each in own) or any(
        "SAVP" in e.profile for e in streams
    ):
        return False
    has_preconditions = any(b"\na=des:qos" in each.packet.data for each in own)
    is_taken_up = any(map(_has_other_media, own[1:])) or any(map(_has_other_media, theirs))
    return has_preconditions or (any(map(_has_other_media, own)) and is_taken_up)


def _has_other_media(message: Message) -> bool:
    streams = message.sdp.streams if message.sdp else []
    return any(each.port and each.media != "audio" for each in streams)


class Descriptions:
    def __init__(self) -> None:
        self._latest: list[str] = []
        self._version = 0

    def argument(self, message: Message) -> str:
        """The messages must come in their order."""
        body = to_text(message.packet.data.partition(b"\r\n\r\n")[2])
        lines = [
            each
            for each in re.findall(r"(?m)^[mab]=[ -~]{1,400}+(?=\r?$)", body)
            if not (_is_endpoints_own(each) or headers.holds_secret(each))
            if not headers.holds_address(each)
        ][:_MOST_LINES]
        if lines != self._latest:
            self._latest, self._version = lines, self._version + 1
        rows: list[str] = []
        for line in lines:
            item = "\n    & ".join(text_pieces(line))
            is_apart = line.startswith("m=") or not rows or "\n" in item + rows[-1]
            if is_apart or len(rows[-1] + item) > _ROOM - 4:
                rows.append(item)
            else:
                rows[-1] += f", {item}"
        return f"p_body := f_description({self._version}, {{\n  " + ",\n  ".join(rows) + " })"
