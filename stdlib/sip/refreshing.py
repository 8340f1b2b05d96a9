"""Keeps sessions and registrations alive, whatever the test is doing meanwhile.

It works under the port. The test sees neither a refresh nor its response, but it gets a
`TransactionFailure` if one fails.
"""

from functools import partial
from typing import TYPE_CHECKING

from pyttcn.interpreter.plugin import Alarm
from pyttcn.stdlib.sip.codec.addresses import uri_of
from pyttcn.stdlib.sip.codec.messages import label
from pyttcn.stdlib.sip.codec.parameters import find
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.composing import with_headers
from pyttcn.stdlib.sip.dialog import building, retries
from pyttcn.stdlib.sip.dialog.as_client import attempt_of
from pyttcn.stdlib.sip.dialog.changes import Changes
from pyttcn.stdlib.sip.dialog.state import Attempt, Dialog, DialogSet
from pyttcn.stdlib.sip.fields import Identity, contacts, sequence_header, with_parameter
from pyttcn.stdlib.sip.text.uri_comparison import same_uri

if TYPE_CHECKING:
    from pyttcn.stdlib.sip.stack import Stack

_UNCHANGED = Changes([], {"lines": ""})
_SOON = 1.0
"""Seconds. No refresh comes sooner, and one that meets a request of the test waits this long."""
_LONGEST = 1 << 32
_MOST_TRIES = 4


class _Refresh:
    """One that is under way. The test's own last request of its method is put back after it."""

    def __init__(self, dialogs: DialogSet, dialog: Dialog, method: str, tries: int) -> None:
        self.dialog, self.method, self.tries = dialog, method, tries
        self.displaced = dialogs.attempts.get(method)
        self.attempt: Attempt | None = None
        self.number = -1


class Refresher:
    def __init__(self, stack: "Stack") -> None:
        self._stack = stack
        self._alarms: dict[Dialog, Alarm] = {}
        self._under_way: dict[DialogSet, _Refresh] = {}

    # ---- Sessions (RFC 4028 clause 10)

    def session_agreed(self, dialogs: DialogSet, dialog: Dialog, theirs: Record) -> None:
        """`theirs` are the headers of the peer's request or 2xx."""
        if "allow" in theirs:
            dialog.allows_update = "UPDATE" in theirs["allow"].get("methods", ())
        self.forget(dialog)
        if (timer := dialog.timer) is None:
            return
        seconds = min(timer.seconds, _LONGEST)
        if timer.is_ours:
            self._later(dialog, seconds / 2, partial(self._refresh_session, dialogs, dialog, 1))
        else:
            seconds_left = min(32, seconds / 3)
            self._later(dialog, seconds - seconds_left, partial(self._expire, dialogs, dialog))

    def forget(self, dialog: Dialog) -> None:
        if alarm := self._alarms.pop(dialog, None):
            alarm.cancel()

    def _later(self, dialog: Dialog, seconds: float, step: "partial[None]") -> None:
        self.forget(dialog)
        self._alarms[dialog] = self._stack.clock.call_later(max(seconds, _SOON), step)

    def _refresh_session(self, dialogs: DialogSet, dialog: Dialog, tries: int) -> None:
        self.forget(dialog)
        if not (dialog.in_call and dialogs.owner.is_open):
            return
        if _is_busy(dialogs, "INVITE", "UPDATE") or dialog.unacknowledged:
            self._later(dialog, _SOON, partial(self._refresh_session, dialogs, dialog, tries))
            return
        # Clause 7.4: an UPDATE needs no offer, and a re-INVITE repeats the last description.
        method, sdp = "UPDATE" if dialog.allows_update else "INVITE", dialog.negotiation.local
        body = {"sdpMessageBody": sdp} if method == "INVITE" and sdp else None
        request = building.request(dialogs.owner, dialogs, dialog, method, _UNCHANGED, body)
        self._begin(dialogs, _Refresh(dialogs, dialog, method, tries), request)

    def _expire(self, dialogs: DialogSet, dialog: Dialog) -> None:
        self.forget(dialog)
        if not (dialog.in_call and dialog.timer and dialogs.owner.is_open):
            return
        waiting = [method for method, _ in dialogs.unanswered if method in ("INVITE", "UPDATE")]
        cause = f"its {waiting[0]} is unanswered" if waiting else "the peer has not refreshed it"
        reason = f"the session of {dialog.timer.seconds} s is running out, as {cause}"
        self._end_call(dialogs, dialog)
        self._fail(dialogs, dialog, "BYE", f"{reason} (RFC 4028 clause 10)")

    def _end_call(self, dialogs: DialogSet, dialog: Dialog) -> None:
        dialog.is_dismissed = True
        self._send(
            dialogs, building.request(dialogs.owner, dialogs, dialog, "BYE", _UNCHANGED, None)
        )

    # ---- Registrations (RFC 3261 clause 10.2.4)

    def registered(self, dialogs: DialogSet, asked: Record, success: Record) -> None:
        self.forget(dialogs.origin)
        if dialogs.registered:
            seconds = min(_granted(asked["msgHeader"], success), _LONGEST)
            # The times of TS 24.229 clause 5.1.1.4.1, which suit any registrar.
            wait = seconds / 2 if seconds <= 1200 else seconds - 600
            self._later(dialogs.origin, wait, partial(self._register, dialogs, asked, 1))

    def _register(self, dialogs: DialogSet, last: Record, tries: int) -> None:
        agent, origin = dialogs.owner, dialogs.origin
        self.forget(origin)
        if not (dialogs.registered and agent.is_open and agent.settings.keep_registered):
            return
        if _is_busy(dialogs, "REGISTER"):
            self._later(origin, _SOON, partial(self._register, dialogs, last, tries))
            return
        top, *others = (via := last["msgHeader"]["via"])["viaBody"]
        params = with_parameter(top.get("viaParams"), "branch", agent.branch())
        request = with_headers(
            last,
            via={**via, "viaBody": [{**top, "viaParams": params}, *others]},
            cSeq=sequence_header(dialogs.next_number(origin), "REGISTER"),
        )
        request = agent.credentials.sign(dialogs, request)
        self._begin(dialogs, _Refresh(dialogs, origin, "REGISTER", tries), request)

    # ---- The requests themselves

    def _begin(self, dialogs: DialogSet, refresh: _Refresh, request: Record) -> None:
        self._under_way[dialogs] = refresh
        refresh.number = Identity(request).number
        self._send(dialogs, request)
        refresh.attempt = dialogs.attempts.get(refresh.method)

    def _send(self, dialogs: DialogSet, request: Record) -> None:
        latest, agent = dialogs.latest, dialogs.owner
        last_sent = agent.last_sent
        agent.send(request)
        dialogs.latest, agent.last_sent = latest, last_sent

    def owns(self, dialogs: DialogSet, message: Identity) -> bool:
        refresh = self._under_way.get(dialogs)
        return bool(
            refresh and (refresh.method, refresh.number) == (message.method, message.number)
        )

    def responded(self, dialogs: DialogSet, response: Record, identity: Identity) -> None:
        """Called after the dialog has seen a response that it `owns`."""
        if identity.status < 200:
            return
        refresh, agent = self._under_way[dialogs], dialogs.owner
        attempt = attempt_of(dialogs, identity)
        if attempt and agent.is_open and retries.is_due(agent, attempt):
            self._begin(dialogs, refresh, retries.again(agent, dialogs, attempt))
            return
        dialog = refresh.dialog
        if identity.status < 300 and refresh.method == "INVITE" and attempt and agent.is_open:
            self._send(dialogs, building.request(agent, dialogs, dialog, "ACK", _UNCHANGED, None))
        self.ended(dialogs)
        if identity.status >= 300 and attempt and not self._tries_again(dialogs, refresh, attempt):
            what = "registration" if refresh.method == "REGISTER" else "session"
            reason = f"the {refresh.method} that was to refresh the {what} was answered with"
            if dialog.in_call or refresh.method == "REGISTER":
                self._fail(dialogs, dialog, refresh.method, f"{reason} {label(response)}")
            if dialog.in_call and identity.status in (408, 481) and agent.is_open:
                self._end_call(dialogs, dialog)

    def ended(self, dialogs: DialogSet) -> None:
        refresh = self._under_way.pop(dialogs)
        if refresh.displaced and dialogs.attempts.get(refresh.method) is refresh.attempt:
            dialogs.attempts[refresh.method] = refresh.displaced

    def _tries_again(self, dialogs: DialogSet, refresh: _Refresh, attempt: Attempt) -> bool:
        assert attempt.refusal is not None
        status, dialog = attempt.refusal["statusLine"]["statusCode"], refresh.dialog
        headers, tries = attempt.refusal["msgHeader"], refresh.tries + 1
        if tries > _MOST_TRIES:
            return False
        if refresh.method == "REGISTER":
            if status != 423 or "minExpires" not in headers:
                return False
            expires = {"fieldName": "EXPIRES_E", "deltaSec": headers["minExpires"]["deltaSec"]}
            self._register(dialogs, with_headers(attempt.request, expires=expires), tries)
        elif status == 491:  # RFC 3261 clause 14.1
            is_caller = dialogs.origin.remote_tag is None
            wait = self._stack.random.uniform(*((2.1, 4.0) if is_caller else (0.0, 2.0)))
            self._later(dialog, wait, partial(self._refresh_session, dialogs, dialog, tries))
        elif status in (405, 501) and refresh.method == "UPDATE":
            dialog.allows_update = False
            self._refresh_session(dialogs, dialog, tries)
        else:
            return False
        return True

    def _fail(self, dialogs: DialogSet, dialog: Dialog, method: str, reason: str) -> None:
        self._stack.tell_of_failure(
            dialogs.owner, dialogs.handle(dialog.remote_tag), method, reason
        )


def _is_busy(dialogs: DialogSet, *methods: str) -> bool:
    ours = (dialogs.attempts.get(each) for each in methods)
    is_open = any(e and (e.final is None or retries.is_due(dialogs.owner, e)) for e in ours)
    return is_open or any(method in methods for method, _ in dialogs.unanswered)


def _granted(asked: Record, success: Record) -> int:
    ours = [uri_of(each["addressField"]) for each in contacts(asked)]
    for each in contacts(success):
        seconds = find(each.get("contactParams"), "expires") or ""
        is_ours = any(same_uri(uri_of(each["addressField"]), own) for own in ours)
        if is_ours and seconds.isascii() and seconds.isdigit():
            return int(seconds[:20])
    header = success.get("expires") or asked.get("expires")
    return int(header["deltaSec"]) if header else building.USUAL_EXPIRY
