"""The statements for a transaction other than the INVITE that starts a call.

Each is written whole where its request stands. The procedures put up with messages that cross.
"""

from pyttcn.stdlib.captures.conversion import media
from pyttcn.stdlib.captures.conversion.flow import CHALLENGES, Transaction
from pyttcn.stdlib.captures.conversion.writer import Writer, plain_uri, user_of
from pyttcn.stdlib.sip.codec.addresses import uri_of
from pyttcn.stdlib.sip.monitor.message import Message
from pyttcn.stdlib.sip.text.functions import f_sipfrag_status

_HOLDS = ("sendonly", "inactive")
_ANSWERED_BY_LIBRARY = ("OPTIONS", "UPDATE", "NOTIFY")
_BINDING = """p_changes := {
  headers := {
    contact := request.msgHeader.contact, expires := request.msgHeader.expires, ... } }"""
CHALLENGE = 'f_digest_challenge("pyttcn")'


def transfer_status(it: Transaction) -> int:
    """What a NOTIFY says of a transfer; 0 for any other request."""
    fragment = it.sighting.value.get("messageBody", {}).get("sipfrag")
    return f_sipfrag_status(fragment) if fragment and it.request.method == "NOTIFY" else 0


def refusal_changes(out: Writer, response: Message) -> str:
    """With what the status needs, but which cannot be copied."""
    if response.status in CHALLENGES:
        name = "WWW-Authenticate" if response.status == 401 else "Proxy-Authenticate"
        return out.changes(response, f'{name}: Digest realm="pyttcn", nonce="unanswerable"')
    if 300 <= response.status < 400 and response.contacts():
        uri = plain_uri(uri_of(response.contacts()[0]["addressField"]))
        name = out.parameter("px_redirect_to", uri, "Where the call is redirected to.")
        return f'p_changes := {{ lines := "Contact: <" & {name} & ">" }}'
    return out.changes(response)


def authenticate(out: Writer, it: Transaction, request: str) -> tuple[str, ...]:
    """The procedure and its arguments."""
    out.needs_password = True
    out.parameter("px_user", user_of(it.request.address("fromField")) or "user", "Who calls.")
    status = it.challenge.message.status if it.challenge else 401
    return "f_authenticate", request, "px_user", "px_password", CHALLENGE, str(status)


class Requests:
    def __init__(self, out: Writer) -> None:
        self._out = out
        self._is_held = {True: False, False: False}
        """By whether it is our doing."""

    def write(self, it: Transaction) -> None:
        if it.is_ours:
            self._out.needs_password |= it.challenge is not None
            self._out.show(it.final)
            self._send(it)
        else:
            self._out.show(it.sighting)
            self._receive(it)

    def _change_of_hold(self, it: Transaction) -> str:
        """hold, resume, or nothing."""
        offered = media.direction(it.request)
        answered = media.direction(it.final.message if it.final else None)
        was_held, change = self._is_held[it.is_ours], ""
        if offered in _HOLDS and answered in ("recvonly", "inactive") and not was_held:
            is_answering_hold = self._is_held[not it.is_ours] and offered == "sendonly"
            change = "" if is_answering_hold else "hold"
        elif was_held and offered not in _HOLDS and answered in ("sendrecv", "sendonly"):
            change = "resume"
        self._is_held[it.is_ours] = change == "hold" if change else was_held
        return change

    # ---- The test is the client

    def _send(self, it: Transaction) -> None:
        out, request, status = self._out, it.request, it.status
        method, is_success = request.method, 200 <= status < 300
        if method in ("INVITE", "UPDATE"):
            self._modify(it)
        elif method == "BYE" and status in (0, 200):
            out.statement("f_bye", "dialog", out.changes(request, but=("supported",)))
        elif method == "REFER" and is_success and request.to_tag and "referTo" in request.headers:
            uri = uri_of(request.headers["referTo"]["addressField"])
            if "headers" in uri:
                out.warn("Refer-To names another call, which the test does not make")
            target = out.parameter("px_refer_to", plain_uri(uri), "The target of the transfer.")
            out.statement("f_refer", "dialog", target, out.changes(request))
        elif is_success and (progress := transfer_status(it)):
            out.statement("f_notify_transfer", "dialog", str(progress))
        else:
            content = out.content(request, but=("supported",) * bool(request.to_tag))
            out.statement("f_exchange", "dialog", f"{method}_E", *content, f"p_status := {status}")

    def _modify(self, it: Transaction) -> None:
        out, request, method = self._out, it.request, it.request.method
        changes = out.changes(
            request, but=("supported",) * ("sessionExpires" not in request.headers)
        )
        # An INVITE has an offer unless told otherwise, and an UPDATE has none.
        written = out.sdp(it.sighting)
        is_usual = bool(request.sdp) == (method == "INVITE") and not written
        body = written or ("p_body := *" if request.sdp else "p_body := omit")
        answer = out.sdp(it.ack) if method == "INVITE" and it.status < 300 else ""
        if it.status >= 300 or answer:
            out.statement("f_request", "dialog", f"{method}_E", body, into="Request request")
            out.line("sip.send(request);")
            out.statement("f_await_response", "dialog", str(it.status), f"p_method := {method}_E")
            if answer:
                out.statement("f_ack", "dialog", answer)
        elif not written and (change := self._change_of_hold(it)):
            out.statement(f"f_{change}", "dialog", "UPDATE_E" * (method == "UPDATE"), changes)
        else:
            name = "f_reinvite" if method == "INVITE" else "f_update"
            out.statement(name, "dialog", changes, "" if is_usual else body)

    # ---- The test is the server

    def _receive(self, it: Transaction) -> None:
        out, method, status = self._out, it.request.method, it.status
        limit, is_in_dialog = out.limit(it.sighting), it.request.to_tag and method != "REGISTER"
        changes = ""
        if it.final and status >= 300:
            changes = refusal_changes(out, it.final.message)
        elif it.final:
            changes = out.changes(it.final.message, but=("supported",))
        body = out.sdp(it.final) if status < 300 else ""
        is_plain = status in (0, 200) and is_in_dialog and not body
        if is_plain and method == "BYE":
            out.statement("f_await_bye", "dialog", limit)
        elif is_plain and method in ("INVITE", "UPDATE") and (change := self._change_of_hold(it)):
            out.statement(f"f_await_{change}", "dialog", limit)
        elif is_plain and (progress := transfer_status(it)):
            if progress >= 200:
                out.statement("f_await_transfer", "dialog", str(progress), limit)
        elif is_plain:
            out.statement("f_accept", "dialog", f"{method}_E", changes, limit)
        else:
            self._respond(it, bool(is_in_dialog), changes, body, limit)

    def _respond(
        self, it: Transaction, is_in_dialog: bool, changes: str, body: str, limit: str
    ) -> None:
        out, method = self._out, it.request.method
        if is_in_dialog:
            out.statement("f_await_request", "dialog", f"{method}_E", limit, into="Request request")
        else:
            out.statement("f_await_new_request", f"{method}_E", limit, into="Request request")
            if it.challenge:
                out.statement(*authenticate(out, it, "request"), into="Request request")
        if method == "REGISTER" and 200 <= it.status < 300:
            changes = _BINDING * bool(it.request.contacts())
        out.statement("f_respond", "request", str(it.status or 200), changes, body)
        if method == "INVITE":
            out.statement("f_await_ack", "dialog")
        elif not is_in_dialog and method in ("SUBSCRIBE", "REFER") and it.status < 300:
            out.statement("f_dialog_of", "request", into="Dialog dialog")


def unautomated(transactions: list[Transaction], writes_sdp: bool) -> str:
    """A statement, if the library would accept by itself what the test answers in another way."""
    refused = {
        each.request.method
        for each in transactions
        if not each.is_ours and (each.status != 200 or (writes_sdp and each.request.sdp))
    }
    kept = [f"{each}_E" for each in _ANSWERED_BY_LIBRARY if each not in refused]
    if len(kept) == len(_ANSWERED_BY_LIBRARY):
        return ""
    return f"vc_sip_answered := {{ {', '.join(kept)} }};".replace("{  }", "{}")
