"""What the methods mean for a dialog, and the subscriptions that keep one alive (RFC 5057)."""

from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.dialog import session_timers
from pyttcn.stdlib.sip.dialog.state import Dialog, DialogSet
from pyttcn.stdlib.sip.fields import to_tag

DIALOG_METHODS = frozenset({"INVITE", "SUBSCRIBE", "REFER"})
TARGET_REFRESHES = DIALOG_METHODS | {"UPDATE", "NOTIFY"}
_MOST_PACKAGES = 16


def note_session_timer(
    dialogs: DialogSet,
    dialog: Dialog,
    method: str,
    success: Record,
    theirs: Record,
    *,
    as_client: bool,
) -> None:
    """`success` are the headers of a 2xx, and `theirs` those of the peer's half of the exchange."""
    if method in session_timers.REFRESHES and dialog.in_call:
        dialog.timer = session_timers.agreed(success, as_client=as_client)
        if dialogs.owner.settings.session_expires:
            dialogs.owner.stack.refresher.session_agreed(dialogs, dialog, theirs)


def note_subscription(dialogs: DialogSet, method: str, headers: Record) -> None:
    """It counts from the request on, because a NOTIFY may overtake the response."""
    if method in ("SUBSCRIBE", "REFER"):
        dialogs.event = headers.get("event") if method == "SUBSCRIBE" else _refer_event(headers)
        if headers.get("referSub", {}).get("referSubValue", "").lower() != "false":  # RFC 4488
            dialogs.subscriptions |= {_package(method, headers)}
    elif method == "NOTIFY":
        state = headers.get("subscriptionState", {}).get("subState", "")
        if state.lower() == "terminated":
            dialogs.subscriptions -= {_package(method, headers)}
        elif state and to_tag(headers) and len(dialogs.subscriptions) < _MOST_PACKAGES:
            # With no To tag it is unsolicited, and belongs to no subscription.
            dialogs.subscriptions |= {_package(method, headers)}


def refuse_subscription(dialogs: DialogSet, method: str, headers: Record) -> None:
    if method in ("SUBSCRIBE", "REFER", "NOTIFY"):
        dialogs.subscriptions -= {_package(method, headers)}


def _refer_event(headers: Record) -> Record:
    """RFC 3515 clause 2.4.6."""
    number = {"id": "id", "paramValue": str(headers.get("cSeq", {}).get("seqNumber", 0))}
    return {"fieldName": "EVENT_E", "eventType": "refer", "eventParams": [number]}


def _package(method: str, headers: Record) -> str:
    return "refer" if method == "REFER" else str(headers.get("event", {}).get("eventType", ""))
