"""How dialogs begin and end, and the order of their requests (RFC 3261 clauses 12 to 15)."""

from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.monitor import form, routing
from pyttcn.stdlib.sip.monitor.deadlines import Deadlines
from pyttcn.stdlib.sip.monitor.message import Message, is_same_uri, quoted, shown
from pyttcn.stdlib.sip.monitor.state import Call, Dialog, Fork, Party, Transaction, tags_of

MOST_DIALOGS = 64
"""In one call."""
_MOST_REQUESTS = 16
"""Remembered of each party. No request is believed to be overtaken by more."""
_MAKES_DIALOG = ("INVITE", "SUBSCRIBE", "REFER")
_REFRESHES_TARGET = ("INVITE", "UPDATE", "SUBSCRIBE", "NOTIFY", "REFER")
_NOT_OF_A_PARTY = ("transport", "maddr", "ttl", "method", "lr")
_NEEDS_DIALOG = ("BYE", "PRACK", "UPDATE", "INFO")
_NEEDS_CALL = ("INVITE", "UPDATE", "INFO", "BYE")


class Dialogs:
    def __init__(self, deadlines: Deadlines) -> None:
        self._deadlines = deadlines

    # ---- Requests

    def request(self, call: Call, transaction: Transaction) -> None:
        """Any but ACK and CANCEL. It sets the transaction's dialog."""
        request = transaction.request
        if not request.to_tag:
            _begin_series(call, transaction)
            return
        dialog = call.dialogs.get(tags_of(request)) or _unknown_dialog(call, request)
        if dialog is None:
            return
        party = dialog.parties[request.sent]
        copied = party.requests.get(request.number)
        if copied and len(request.vias) > 1 and copied.first_branch == request.first_branch:
            return  # The same request, by another way or on its second round.
        transaction.dialog = dialog
        transaction.is_late = _check_order(dialog, party, request)
        _check_uris(dialog, request)
        is_first_notify = request.method == "NOTIFY" and len(party.requests) == 1
        if is_first_notify and dialog.first.request.method != "INVITE":
            routing.learn_routes_from_notify(dialog, request)
        routing.check(dialog, request, dialog.parties[not request.sent].targets)
        if request.method in _REFRESHES_TARGET:
            routing.learn_target(party, request, is_certain=False)
        if request.method in _NEEDS_CALL and not transaction.is_late:
            self._check_turn(dialog, party, transaction)

    def _check_turn(self, dialog: Dialog, party: Party, transaction: Transaction) -> None:
        request, bye, invite = transaction.request, party.bye, party.invite
        timeout = 64 * self._deadlines.t1
        if bye and bye.status < 300 and (bye.status or request.method != "BYE"):
            request.breaks("request-after-bye", "its sender has sent BYE in this dialog")
        if request.method == "INVITE":
            party.invite = transaction
            is_open = invite and not invite.status
            if invite and is_open and request.time - invite.request.time < timeout:
                text = f"the INVITE with CSeq {invite.request.number} has no final response yet"
                request.breaks("invite-overlap", text)
        elif request.method == "BYE":
            party.bye = transaction
            first, success = dialog.first.request, dialog.success
            if first.method == "INVITE" and first.sent != request.sent:
                if success is None:
                    request.breaks("bye-early", "the callee has sent no 2xx")
                elif not dialog.is_acknowledged and request.time - success.time < timeout - 1:
                    request.breaks("bye-early", "the callee's 2xx has had no ACK yet")
            # The 2xx may not be repeated any more, so a lost ACK is not made up for.
            for each in dialog.parties:
                for fork in each.invite.forks.values() if each.invite else ():
                    if fork.dialog is dialog and fork.final and fork.final.is_success:
                        self._deadlines.excuse(fork, request)

    def acknowledge(self, transaction: Transaction, fork: Fork, ack: Message) -> None:
        """The ACK for a 2xx."""
        dialog = fork.dialog
        if dialog is None or fork.final is None:
            return
        dialog.is_acknowledged |= fork.final is dialog.success
        _check_uris(dialog, ack)
        server, target = dialog.parties[not ack.sent], fork.final.target
        if server.targets[-1:] == [target]:
            routing.learn_target(server, fork.final, is_certain=True)
            routing.check(dialog, ack, server.targets)
        else:
            # The target has changed again, and the ACK may be older than that.
            routing.check(dialog, ack, [target, *server.targets])

    # ---- Responses

    def response(self, call: Call, transaction: Transaction, fork: Fork, response: Message) -> None:
        """It sets the fork's dialog."""
        request = transaction.request
        if request.to_tag:
            if transaction.dialog:
                _answer_in_dialog(transaction.dialog, transaction, response)
        elif request.method not in _MAKES_DIALOG:
            pass
        elif response.status >= 300:
            for each in transaction.forks.values():
                if each.dialog and not each.dialog.success:
                    each.dialog.has_ended = True
        elif not response.to_tag or not request.from_tag:
            call.is_partial = True
        elif response.is_success or (request.method == "INVITE" and response.status != 199):
            _make_dialog(call, transaction, fork, response)


def _new_dialog(call: Call, first: Transaction, tag: str) -> Dialog:
    request = first.request
    client, server = Party(request.address("fromField")), Party(request.address("toField"))
    client.requests[request.number] = request
    client.invite = first if request.method == "INVITE" else None
    routing.learn_target(client, request, is_certain=True)
    dialog = Dialog(first, (server, client) if request.sent else (client, server))
    dialog.may_change_uris = request.allows("from-change")  # RFC 4916
    call.dialogs[(request.from_tag, tag) if request.sent else (tag, request.from_tag)] = dialog
    if len(call.dialogs) > MOST_DIALOGS:
        del call.dialogs[next(iter(call.dialogs))]
        call.is_partial = True
    return dialog


def _make_dialog(call: Call, transaction: Transaction, fork: Fork, response: Message) -> None:
    request = transaction.request
    if fork.dialog is None:
        tags = (request.from_tag, response.to_tag)
        known = call.dialogs.get(tags if request.sent else (tags[1], tags[0]))
        if known and known.first is transaction:
            fork.dialog = known  # A NOTIFY has made it.
        else:
            fork.dialog = _new_dialog(call, transaction, response.to_tag)
            if not response.is_success:
                form.check_early_contact(response)
    dialog = fork.dialog
    if response.is_success:
        dialog.success = response
    dialog.may_change_uris |= response.allows("from-change")
    routing.learn_target(dialog.parties[response.sent], response, is_certain=False)
    routing.learn_routes(dialog, request, response)


def _answer_in_dialog(dialog: Dialog, transaction: Transaction, response: Message) -> None:
    request = transaction.request
    if request.method in _REFRESHES_TARGET and response.status < 300:
        client = dialog.parties[request.sent]
        is_newest = request.number == max(client.requests, default=0)
        # RFC 6141 clause 4.7 has the ends of an early dialog disagree about the target.
        is_sure = request.method == "INVITE" or (request.method == "UPDATE" and dialog.success)
        if response.is_success and is_newest and is_sure:
            routing.learn_target(client, request, is_certain=True)
        routing.learn_target(dialog.parties[response.sent], response, is_certain=False)
    if request.method == "BYE" and response.status >= 200 and response.status not in (401, 407):
        dialog.has_ended = True


def _unknown_dialog(call: Call, request: Message) -> Dialog | None:
    """A request has a tag in To, but no response has made its dialog."""
    opener = call.series.get((not request.sent, request.to_tag))
    method = opener.request.method if opener else ""
    if opener and method in ("SUBSCRIBE", "REFER") and request.method == "NOTIFY":
        return _new_dialog(call, opener, request.from_tag) if request.from_tag else None
    if request.method in ("REGISTER", "PUBLISH"):
        request.breaks("tag-outside-dialog", "To has a tag")
    elif call.is_partial or not call.series or (opener and not opener.status and request.from_tag):
        call.is_partial = True  # It began unseen, or this request has overtaken the response.
    elif not call.dialogs:
        request.breaks("tag-outside-dialog", "To has a tag, but its Call-ID has no dialog")
    else:
        request.breaks("dialog-tags", "no dialog with its Call-ID has its tags")
    return None


def _begin_series(call: Call, transaction: Transaction) -> None:
    request = transaction.request
    if "toField" not in request.headers:
        return
    if request.method in _NEEDS_DIALOG or (request.method == "NOTIFY" and call.dialogs):
        if not call.is_partial:
            request.breaks("dialog-tags", "To has no tag")
        return
    key = request.sent, request.from_tag
    earlier = call.series.pop(key, None)
    if earlier is None and request.method == "REGISTER":
        # Clause 10.2: the numbers rise with the Call-ID, whatever the tag.
        earlier = next(
            (
                each
                for (side, _), each in reversed(call.series.items())
                if side == request.sent and each.request.method == "REGISTER"
                if is_same_uri(each.request.address("toField"), request.address("toField"))
            ),
            None,
        )
    call.series[key] = transaction
    if len(call.series) > MOST_DIALOGS:
        del call.series[next(iter(call.series))]
        call.is_partial = True
    if earlier is None or earlier.request.method != request.method:
        return
    before = earlier.request
    # Another server may get the same request (RFC 3263 clause 4.3), and a fork may come twice.
    is_copy = before.first_branch == request.first_branch or (
        before.packet.destination != request.packet.destination and not _is_retry(before, request)
    )
    is_overtaken = request.number < before.number and request.method not in ("INVITE", "REGISTER")
    if request.number <= before.number and not is_copy and not is_overtaken:
        text = (
            f"CSeq is {request.number}, and the {quoted(before.method)} before had {before.number}"
        )
        request.breaks("cseq-order", text)
    elif request.method == "INVITE" and not is_copy:
        dialogs = (each.dialog for each in earlier.forks.values() if each.dialog)
        if any(each.success and not each.has_ended for each in dialogs):
            request.breaks("dialog-tags", "To has no tag, though the call is established")


def _is_retry(before: Message, request: Message) -> bool:
    """With new credentials. In IMS it goes to another port."""
    fields = "authorization", "proxyAuthorization"
    return any(before.headers.get(each) != request.headers.get(each) for each in fields)


def _check_order(dialog: Dialog, party: Party, request: Message) -> bool:
    """Whether the request is older than one that came before it."""
    requests, number = party.requests, request.number
    highest = max(requests, default=-1)
    is_late = number <= highest
    if is_late and not _may_be_overtaken(dialog, party, request, highest):
        before = requests.get(number, requests[highest])
        text = f"CSeq is {number}, and an earlier {quoted(before.method)} had {before.number}"
        request.breaks("cseq-order", text)
    requests.setdefault(number, request)
    if len(requests) > _MOST_REQUESTS:
        del requests[min(requests)]
    return is_late


def _may_be_overtaken(dialog: Dialog, party: Party, request: Message, highest: int) -> bool:
    """A request whose first copy was lost comes after its successors, and that is no fault."""
    first = dialog.first.request
    later = (each for number, each in party.requests.items() if number > request.number)
    return not (
        request.sent
        or request.is_on_connection
        or request.method == "BYE"
        or any(_waits_for(each, request) for each in later)
        or request.number in party.requests
        or request.number < highest - _MOST_REQUESTS
        or (first.sent == request.sent and request.number <= first.number)
    )


def _waits_for(later: Message, earlier: Message) -> bool:
    """Whether it could not have been sent before the earlier one was answered."""
    methods = {later.method, earlier.method}
    are_offers = bool(later.sdp and earlier.sdp) and methods <= {"INVITE", "UPDATE"}
    return are_offers or methods == {"INVITE"}


def _as_party(uri: Record | None) -> Record | None:
    """Without what From and To may not hold, which a user agent ignores (clause 19.1.1)."""
    if uri is None or "sip" not in uri["components"]:
        return uri
    parts = uri["components"]["sip"]
    params = [e for e in uri.get("urlParameters", ()) if e["id"].lower() not in _NOT_OF_A_PARTY]
    components = {"sip": {**parts, "hostPort": {"host": parts["hostPort"]["host"]}}}
    return {"scheme": uri["scheme"], "components": components, "urlParameters": params}


def _check_uris(dialog: Dialog, request: Message) -> None:
    if dialog.may_change_uris:
        return
    for name, field, side in (
        ("From", "fromField", request.sent),
        ("To", "toField", not request.sent),
    ):
        uri, right = request.address(field), dialog.parties[side].uri
        if not is_same_uri(uri, right) and not is_same_uri(uri, _as_party(right)):
            request.breaks("dialog-uris", f"{name} is {shown(uri)}, not {shown(right)}")
