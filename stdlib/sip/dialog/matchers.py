"""Templates for the headers that tie a message to a dialog or to a request."""

from typing import Any

from pyttcn.interpreter.plugin import Difference, Matcher, Type
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.dialog.state import Attempt
from pyttcn.stdlib.sip.dialog.table import DialogTable
from pyttcn.stdlib.sip.fields import Identity, call_id, from_tag, to_tag

_REQUEST_LINE = {"method": "CANCEL_E"}


class _DialogMatcher(Matcher):
    def _mismatch(self, headers: Any) -> tuple[str, str, str | None] | None:
        """The first header field that differs, with what is expected and what is found."""
        raise NotImplementedError

    def matches(self, value: Any, of: Type) -> bool:
        return self._mismatch(value) is None

    def differences(self, value: Any, of: Type) -> list[Difference]:
        mismatch = self._mismatch(value)
        return [Difference((mismatch[0],), *mismatch[1:])] if mismatch else []


def _tag(tag: str | None) -> str:
    return f"tagged {tag}" if tag else "without a tag"


class Answers(_DialogMatcher):
    """A response to one request, or with no attempt, to any request of the method."""

    def __init__(self, handle: Record, method: str, attempt: Attempt | None) -> None:
        self._call_id, self._local_tag = handle["callId"], handle["localTag"]
        self._remote_tag = (attempt and attempt.to_tag) or handle.get("remoteTag")
        self._method = method
        self._attempt = attempt

    def _mismatch(self, headers: Any) -> tuple[str, str, str | None] | None:
        if (found := call_id(headers)) != self._call_id:
            return "callId", self._call_id, found or None
        sequence, attempt = headers.get("cSeq"), self._attempt
        if (
            sequence is None
            or (self._method and sequence["method"] != self._method)
            or (attempt is not None and sequence["seqNumber"] != attempt.number)
        ):
            wanted = f"{attempt.number} {self._method}" if attempt else self._method
            return "cSeq", wanted, sequence and f"{sequence['seqNumber']} {sequence['method']}"
        if (tag := from_tag(headers) or "") != self._local_tag:
            return "fromField", f"one {_tag(self._local_tag)}", _tag(tag)
        # 100 Trying may come without the tag.
        if self._remote_tag and (other := to_tag(headers)) not in (None, self._remote_tag):
            return "toField", f"one {_tag(self._remote_tag)}", _tag(other)
        return None

    def describe(self, of: Type) -> str:
        return f"a response to {self._method or 'a request'} with the Call-ID {self._call_id}"


class InDialog(_DialogMatcher):
    """A request in the dialog, the one that made it, or that one's CANCEL."""

    def __init__(self, table: DialogTable, key: tuple[str, str], remote_tag: str | None) -> None:
        self._table = table
        self._call_id, self._local_tag = key
        self._dialogs = table.find(*key)
        self._remote_tag = remote_tag

    def _mismatch(self, headers: Any) -> tuple[str, str, str | None] | None:
        dialogs, wanted = self._dialogs, self._remote_tag
        if (found := call_id(headers)) != self._call_id:
            return "callId", self._call_id, found or None
        tag = to_tag(headers)
        if tag != self._local_tag and not (tag is None and self._is_first(headers)):
            return "toField", f"one {_tag(self._local_tag)}", _tag(tag)
        tag = from_tag(headers) or ""
        if wanted is None and dialogs is not None and tag not in dialogs.dialogs:
            return "fromField", f"one {_tag(dialogs.current.remote_tag)}", _tag(tag)
        if wanted not in (None, tag):
            return "fromField", f"one {_tag(wanted)}", _tag(tag)
        return None

    def _is_first(self, headers: Any) -> bool:
        identity = Identity({"requestLine": _REQUEST_LINE, "msgHeader": headers})
        first_tag = self._dialogs.first_tag if self._dialogs else self._local_tag
        return self._table.first_tag(identity) == first_tag

    def describe(self, of: Type) -> str:
        return f"a request in the dialog with the Call-ID {self._call_id}"


class OutsideDialogs(_DialogMatcher):
    def _mismatch(self, headers: Any) -> tuple[str, str, str | None] | None:
        tag = to_tag(headers)
        return None if tag is None else ("toField", "one without a tag", _tag(tag))

    def describe(self, of: Type) -> str:
        return "a request outside any dialog"
