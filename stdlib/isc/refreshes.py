"""Which of the server's requests change nothing in their session (RFC 4028 clause 7.4).

That is decided when a request arrives, since its dialog has taken over its SDP by the time that
the test gets to it.
"""

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.isc.media import media_difference
from pyttcn.stdlib.sdp.codec import decode
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.dialog.table import DialogTable
from pyttcn.stdlib.sip.fields import Identity, reliable_number, sdp_of
from pyttcn.stdlib.sip.recent import Recent

_MOST_REMEMBERED = 4096


class Refreshes:
    def __init__(self, table: DialogTable) -> None:
        self._table = table
        self._changes_nothing = Recent[object, bool](_MOST_REMEMBERED)
        """For each message that has come, so that its repeats are known too."""
        self._last_sdp = Recent[tuple[str, str | None], str](_MOST_REMEMBERED)
        """By Call-ID and the server's tag."""

    def note(self, message: Record, *_: object) -> None:
        if "msgHeader" not in message:
            return
        identity, key = Identity(message), _key(message)
        if key in self._changes_nothing:
            return
        self._changes_nothing.add(key, not identity.status and self._judge(message, identity))
        sdp = sdp_of(message)
        if sdp and identity.status < 300 and identity.method != "OPTIONS":
            tag = identity.to_tag if identity.status else identity.from_tag
            self._last_sdp.add((identity.call_id, tag), sdp)

    def changes_nothing(self, request: Record) -> bool:
        return bool(self._changes_nothing.get(_key(request)))

    def _judge(self, request: Record, identity: Identity) -> bool:
        sdp, last = sdp_of(request), self._last_sdp.get((identity.call_id, identity.from_tag))
        if sdp and not (last and _is_same(sdp, last)):
            return False
        if identity.method == "ACK":
            return True
        return (
            identity.method in ("INVITE", "UPDATE")
            and not _has_more_than_sdp(request.get("messageBody"))
            and self._is_in_turn(identity, has_offer=bool(sdp))
        )

    def _is_in_turn(self, request: Identity, *, has_offer: bool) -> bool:
        """RFC 3261 clause 14.1 and RFC 3311 clause 5.1."""
        dialogs = self._table.of_peer_request(request)
        dialog = dialogs.dialogs.get(request.from_tag) if dialogs else None
        if dialogs is None or dialog is None or request.to_tag is None or dialog.peer_hung_up:
            return False
        if request.method == "UPDATE" and not has_offer:
            return True
        others = {key[0] for key in dialogs.unanswered if key != (request.method, request.number)}
        if dialog.phase == "EARLY_E":
            return request.method == "UPDATE" and "UPDATE" not in others
        return others.isdisjoint(("INVITE", "UPDATE"))


def _key(message: Record) -> object:
    identity = Identity(message)
    order = reliable_number(message) if identity.status else None
    return identity.transaction(), identity.status, identity.to_tag, order


def _is_same(sdp: str, last: str) -> bool:
    try:
        new, old = decode(sdp), decode(last)
    except DecodeError:
        return False
    return not media_difference(new, old)


def _has_more_than_sdp(body: Record | None) -> bool:
    if body is not None and "mimeMessageBody" in body:
        parts = body["mimeMessageBody"]["mimePartList"]
        return any(_has_more_than_sdp(part["body"]) for part in parts)
    return body is not None and "sdpMessageBody" not in body
