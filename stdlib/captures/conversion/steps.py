"""The statements of a test case, in the order of the captured call."""

from pyttcn.stdlib.captures.conversion import descriptions, headers, media
from pyttcn.stdlib.captures.conversion.flow import Flow, Transaction
from pyttcn.stdlib.captures.conversion.requests import (
    Requests,
    authenticate,
    refusal_changes,
    unautomated,
)
from pyttcn.stdlib.captures.conversion.writer import Writer
from pyttcn.stdlib.captures.hops import Sighting
from pyttcn.stdlib.sip.codec.start_lines import METHODS
from pyttcn.stdlib.sip.monitor.message import Message, quoted
from pyttcn.stdlib.sip.monitor.reliability import rseq_of

MOST_TRANSACTIONS = 200
_NEED_A_CALL = ("INVITE", "BYE", "UPDATE", "INFO", "PRACK", "CANCEL")


class Steps:
    def __init__(self, flow: Flow, out: Writer, target: str) -> None:
        """`target` is an expression for where the caller's first request goes."""
        self._flow, self._out, self._target = flow, out, target
        self._requests = Requests(out)
        self._invite: Transaction | None = None
        """The one that starts the call, until it has its final response."""
        self._has_dialog = self._is_in_call = False
        self._is_last_request = True
        """Whether the INVITE is still the last request that the test has sent."""

    def write(self) -> None:
        transactions, order = self._flow
        if len(transactions) > MOST_TRANSACTIONS:
            self._out.warn(f"only the call's first {MOST_TRANSACTIONS} requests are in the test")
            transactions = transactions[:MOST_TRANSACTIONS]
        self._prepare(transactions)
        events = [(each.sighting, each) for each in transactions]
        events += [(r, each) for each in transactions if _opens_call(each) for r in each.responses]
        for sighting, transaction in sorted(events, key=lambda each: order[each[0]]):
            if sighting is transaction.sighting:
                self._request(transaction)
            elif transaction is self._invite:
                self._response(transaction, sighting)
            self._out.now = sighting.time
        if self._invite or self._is_in_call:
            self._out.line("// The capture does not show how the call ended.")
            self._out.statement("f_release", "dialog")

    def _prepare(self, transactions: list[Transaction]) -> None:
        out = self._out
        messages = [(e.sighting.message, e.is_ours) for e in transactions]
        messages += [(r.message, not e.is_ours) for e in transactions for r in e.responses]
        messages += [(e.ack.message, e.is_ours) for e in transactions if e.ack]
        messages.sort(key=lambda each: each[0].time)
        own, theirs = ([it for it, is_ours in messages if is_ours == e] for e in (True, False))
        if descriptions.are_needed(own, theirs):
            out.descriptions = descriptions.Descriptions()
        else:
            self._choose_formats(own, theirs)
        answered = [each for each in transactions if each.final]
        if statement := unautomated(answered, bool(out.descriptions)):
            out.line(statement)
        unkept = (each for it in own for each in headers.unkept_options(it, out.more_options))
        if options := dict.fromkeys(unkept):
            out.warn(f"the test does not require what the party did: {quoted(', '.join(options))}")

    def _choose_formats(self, own: list[Message], theirs: list[Message]) -> None:
        out = self._out
        firsts = (next((it for it in side if it.sdp), None) for side in (own, theirs))
        if formats := media.formats(*firsts):
            out.assign("vc_sip_offered", formats)
            out.line("vc_sip_accepted := vc_sip_offered;")
        if unkept := dict.fromkeys(each for it in own for each in media.unkept(it)):
            lacks = quoted(", ".join(unkept))
            out.warn(f"the test sends the library's SDP for plain audio, which lacks: {lacks}")

    def _request(self, it: Transaction) -> None:
        out, method = self._out, it.request.method
        if _opens_call(it):
            self._start(it)
        elif method == "CANCEL":
            self._cancel(it)
        elif method == "PRACK":
            pass  # It goes with its provisional response.
        elif method not in METHODS:
            out.warn(f"{quoted(method)} is left out: the library has no procedure for it")
        elif it.final is None and method != "BYE":  # A capture often ends with its BYE.
            out.warn(f"{method} is left out: the capture has no final response to it")
        elif self._join(it):
            self._requests.write(it)
            self._is_last_request &= not it.is_ours
            if method == "BYE" and it.status not in (401, 407):
                self._is_in_call = False
                if not it.is_ours:
                    self._invite = None  # The procedure has answered it with 487.

    def _join(self, it: Transaction) -> bool:
        """Sees to the dialog that a request needs. False if there can be none."""
        out, request = self._out, it.request
        if not request.to_tag or request.method == "REGISTER":
            is_renewal = self._has_dialog and request.method == "REGISTER"
            if it.is_ours and request.method == "REGISTER" and not is_renewal:
                out.statement("f_new_registration", into="Dialog dialog")
            elif it.is_ours and not (is_renewal or self._invite or self._is_in_call):
                out.statement("f_new_dialog", self._target, into="Dialog dialog")
            makes_dialog = request.method in ("SUBSCRIBE", "REFER") and it.status < 300
            self._has_dialog |= it.is_ours or makes_dialog
        elif not self._has_dialog and request.method in _NEED_A_CALL:
            out.warn("the call began before the capture, so the test first sets up a plain one")
            if self._flow.transactions[0].is_ours:
                out.statement("f_establish", self._target, into="Dialog dialog")
            else:
                out.statement("f_accept_call", into="Dialog dialog")
            self._has_dialog = self._is_in_call = True
        elif not self._has_dialog:
            out.warn(f"{request.method} is left out: its dialog began before the capture")
            return False
        return True

    # ---- The INVITE that starts a call

    def _start(self, it: Transaction) -> None:
        out, request = self._out, it.request
        if self._invite or self._is_in_call:
            out.statement("f_release", "dialog")
        self._invite, self._has_dialog, self._is_last_request = it, True, True
        self._is_in_call = False
        if not it.is_ours:
            out.show(it.sighting)
            out.statement("f_await_invite", into="Dialog dialog")
            if it.challenge:
                name, *arguments = authenticate(out, it, "f_pending(dialog)")
                out.statement(name, *arguments, into="Request request")
                out.statement("f_dialog_of", "request", into="Dialog dialog")
            return
        has_offer = request.has_body or request.headers.get("contentType")
        body = "" if has_offer or it.sighting.captured.fidelity else "p_body := omit"
        body = out.sdp(it.sighting) or body
        out.statement("f_invite", self._target, out.changes(request), body, into="Dialog dialog")
        if it.challenge:
            out.needs_password = True
            out.line(
                f"sip.send(f_authorized(f_await_response(dialog, {it.challenge.message.status})));"
            )
        if not it.responses:
            out.warn("the capture has no response to the INVITE but 100, so the test takes any")
            out.statement("f_await_response", "dialog", "?")

    def _response(self, invite: Transaction, it: Sighting) -> None:
        status = it.message.status
        if invite.is_ours:
            self._await(invite, it)
        else:
            self._give(it)
        if status >= 200:
            self._invite, self._is_in_call = None, status < 300

    def _await(self, invite: Transaction, it: Sighting) -> None:
        out, status = self._out, it.message.status
        out.show(it)
        answer = out.sdp(invite.ack) if it.message.is_success else ""
        if status == 200 and not answer:
            out.statement("f_await_answer", "dialog", out.limit(it))
            return
        method = "" if self._is_last_request else "p_method := INVITE_E"
        out.statement("f_await_response", "dialog", str(status), method, out.limit(it))
        if rseq_of(it.message) is not None:
            prack = self._prack_of(it)
            out.statement("f_prack", "dialog", out.sdp(prack.sighting if prack else None))
        elif it.message.is_success:
            out.statement("f_ack", "dialog", answer)

    def _give(self, it: Sighting) -> None:
        out, response, status = self._out, it.message, it.message.status
        changes = out.changes(response, but=("supported",))
        body = out.sdp(it) if status < 300 else ""
        if status >= 300:
            out.statement("f_reject", "dialog", str(status), refusal_changes(out, response))
        elif status >= 200:
            out.statement("f_answer", "dialog", changes, body)
        elif rseq_of(response) is not None:
            out.statement("f_progress", "dialog", str(status), "p_reliable := true", changes, body)
            prack = self._prack_of(it)
            if answer := out.sdp(prack.final if prack else None):
                out.statement("f_await_request", "dialog", "PRACK_E", into="Request request")
                out.statement("f_respond", "request", "200", answer)
            else:
                out.statement("f_await_prack", "dialog")
        elif status == 180 and not body:
            out.statement("f_ring", "dialog", changes)
        else:
            out.statement("f_progress", "dialog", str(status), changes, body)

    def _prack_of(self, response: Sighting) -> Transaction | None:
        rseq = rseq_of(response.message)
        racks = ((e.request.headers.get("rAck", {}), e) for e in self._flow.transactions)
        return next((each for rack, each in racks if rack.get("responseNum") == rseq), None)

    def _cancel(self, it: Transaction) -> None:
        out, invite = self._out, self._invite
        if invite is None or invite.request.number != it.request.number:
            out.warn("a CANCEL is left out: it came too late, or was for a re-INVITE")
        elif 200 <= invite.status < 300:
            out.warn("a CANCEL is left out: it crossed the 2xx, which a test cannot bring about")
        elif it.is_ours:
            out.show(invite.final)
            status = str(invite.status) if invite.status else ""
            out.statement("f_cancel", "dialog", status, out.changes(it.request, but=("supported",)))
            self._invite = None
        elif invite.status in (0, 487):
            out.show(it.sighting)
            out.statement("f_await_cancel", "dialog", out.limit(it.sighting))
            self._invite = None
        else:
            out.statement("f_accept", "dialog", "CANCEL_E", out.limit(it.sighting))


def _opens_call(it: Transaction) -> bool:
    return it.request.method == "INVITE" and not it.request.to_tag
