"""The dialogs of one side of a test case, by Call-ID and local tag."""

from zlib import crc32

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.sip.codec.syntax import Record, to_bytes
from pyttcn.stdlib.sip.dialog.media_handler import MediaHandler
from pyttcn.stdlib.sip.dialog.state import Dialog, DialogSet
from pyttcn.stdlib.sip.fields import Identity
from pyttcn.stdlib.sip.recent import Recent

MOST_ENDED = 512


class DialogTable:
    """A set is kept while it is in use, and after that until many newer ones have ended."""

    def __init__(self, salt: int) -> None:
        self._salt = salt
        self.in_use: dict[tuple[str, str], DialogSet] = {}
        self.ended: Recent[tuple[str, str], DialogSet] = Recent(MOST_ENDED)
        self.media: MediaHandler | None = None

    def find(self, call_id: str, local_tag: str) -> DialogSet | None:
        key = call_id, local_tag
        return self.in_use.get(key) or self.ended.get(key)

    def first_tag(self, request: Identity) -> str:
        """Our tag for a request that has none. Its repeats and its CANCEL get the same."""
        text = f"{request.call_id} {request.from_tag} {request.number} {request.branch}"
        return f"{crc32(to_bytes(text), self._salt):08x}"

    def of_peer_request(self, request: Identity) -> DialogSet | None:
        return self.find(request.call_id, request.to_tag or self.first_tag(request))

    def named(self, handle: Record) -> tuple[DialogSet, Dialog]:
        """The state behind a TTCN-3 `Dialog`."""
        key = handle["callId"], handle["localTag"]
        if dialogs := self.in_use.get(key) or self.ended.get(key):
            if "remoteTag" not in handle:
                return dialogs, dialogs.current
            if dialog := dialogs.dialogs.get(handle["remoteTag"]):
                return dialogs, dialog
        raise PluginError(
            f"the dialog with the Call-ID {handle['callId']} is unknown on this side, "
            f"or more than {MOST_ENDED} others have ended since it did"
        )

    def keep(self, dialogs: DialogSet) -> None:
        if dialogs.key not in self.in_use:
            self.in_use[dialogs.key] = dialogs
            self.ended.pop(dialogs.key, None)

    def review(self, dialogs: DialogSet) -> None:
        if dialogs.is_in_use():
            self.keep(dialogs)
        else:
            self.end(dialogs)

    def end(self, dialogs: DialogSet) -> None:
        if self.in_use.pop(dialogs.key, None) is not None:
            self.ended.add(dialogs.key, dialogs)
