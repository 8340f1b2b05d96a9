"""DTMF digits in the body of INFO, as application/dtmf-relay or application/dtmf."""

import re

from pyttcn.stdlib.media.streams.telephone_events import DIGITS
from pyttcn.stdlib.sip.codec.syntax import Record

_DIGIT = r"[ \t]*(1[0-5]|[0-9*#A-D])[ \t]*\r?$"
_FORMS = {
    "application/dtmf-relay": rf"^[ \t]*Signal[ \t]*={_DIGIT}",
    "application/dtmf": f"^{_DIGIT}",
}


def digit_in(request: Record) -> str:
    """It is "" if there is none. Some senders give the event code, such as 11 for #."""
    media_type = request["msgHeader"].get("contentType", {}).get("mediaType", "").lower()
    body = request.get("messageBody", {})
    text = body.get("commonText") or body.get("commonBinary", b"").decode("latin-1")
    found = media_type in _FORMS and re.search(_FORMS[media_type], text, re.I | re.M | re.A)
    if not found:
        return ""
    return DIGITS[int(found[1])] if found[1].isdigit() else found[1].upper()
