"""What the ladder of the HTML page shows of a SIP message: its call, its SDP, what it answers."""

import re
from collections.abc import Iterator

from pyttcn.interpreter.plugin import Annotation
from pyttcn.stdlib.sip.codec.messages import decode
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.fields import Identity

# RFC 3264 clause 5.1. A stream is sendrecv unless it, or its session, says otherwise.
_DIRECTION = re.compile(r"^a=(sendrecv|sendonly|recvonly|inactive)[ \t]*\r?$", re.MULTILINE)
_MEDIA = re.compile(r"^m=", re.MULTILINE)


def annotation_of(data: bytes) -> Annotation | None:
    message = decode(data).value
    if "msgHeader" not in message:
        return None
    identity = Identity(message)
    marks = dict.fromkeys(map(_mark, _descriptions(message.get("messageBody", {}))))
    is_answer = "statusLine" in message and identity.method
    return Annotation(identity.call_id, tuple(marks), f"to {identity.method}" if is_answer else "")


def _descriptions(body: Record) -> Iterator[str]:
    if "sdpMessageBody" in body:
        yield body["sdpMessageBody"]
    for part in body.get("mimeMessageBody", {}).get("mimePartList", ()):
        yield from _descriptions(part["body"])


def _mark(description: str) -> str:
    """With the direction if all streams have the same, as they do when a call is held."""
    session, *streams = (_DIRECTION.findall(each) for each in _MEDIA.split(description))
    directions = {(each or session or ["sendrecv"])[0] for each in streams}
    is_told = len(directions) == 1 and "sendrecv" not in directions
    return f"SDP {directions.pop()}" if is_told else "SDP"
