"""Requests and their responses, ACK and CANCEL (RFC 3261 clauses 8, 9 and 17)."""

from collections.abc import Iterator

from pyttcn.stdlib.sip.codec.headers import BY_FIELD
from pyttcn.stdlib.sip.codec.syntax import Record
from pyttcn.stdlib.sip.monitor.deadlines import Deadlines
from pyttcn.stdlib.sip.monitor.message import (
    Message,
    are_same_uris,
    branch_of,
    is_same_uri,
    quoted,
    shown,
)
from pyttcn.stdlib.sip.monitor.state import Call, Fork, Transaction, tags_of
from pyttcn.stdlib.sip.recent import Recent

MOST_TRANSACTIONS = 128
"""In one call. The oldest is forgotten first."""
MOST_RESPONSES = 128
"""Different ones to one request. Further ones are judged only by their form."""
_PARTIES = {"From": ("response-from", "fromField"), "To": ("response-to", "toField")}
_MAKE_IT_NEW = ("authorization", "proxyAuthorization", "rAck", "referTo", "subscriptionState")


class Transactions:
    def __init__(self, deadlines: Deadlines) -> None:
        self._deadlines = deadlines
        self._branches: Recent[int, tuple[int, str]] = Recent(4096)
        """For the hash of a sender and a branch: that of the Call-ID and number, and the method."""
        self._call_ids: Recent[int, int] = Recent(1024)
        """For the hash of the tags in a response to an INVITE: that of its Call-ID."""

    def open(self, call: Call, request: Message) -> Transaction | None:
        """None for a repeat."""
        key = request.sent, request.branch, request.number, request.method
        if key in call.transactions:
            first = call.transactions[key].request
            if request.branch and (field := _change(first, request)):
                text = f"an earlier {quoted(first.method)} had this branch, but another {field}"
                request.breaks("branch-reused", text)
            # It may be tried again over another transport (clause 18.1.1).
            first.vias = request.vias
            return None
        transaction = call.transactions[key] = Transaction(request)
        if len(call.transactions) > MOST_TRANSACTIONS:
            forgotten = call.transactions.pop(next(iter(call.transactions)))
            self.forget(forgotten)
            call.is_partial = True
        if request.method == "CANCEL":
            _check_cancel(call, request)
        elif request.method != "ACK":
            self._check_branch(request)
        if request.method != "ACK" and _can_be_answered(request):
            missing = "response" if request.method == "INVITE" else "final response"
            debtor = not request.sent
            self._deadlines.set(transaction, call, "response-missing", request, debtor, missing)
        return transaction

    def forget(self, transaction: Transaction) -> None:
        """What it awaits can no longer be recognised."""
        self._deadlines.meet(transaction)
        for fork in transaction.forks.values():
            self._deadlines.meet(fork)
            self._deadlines.meet((fork, "RSeq"))
            for response in fork.reliable.values():
                self._deadlines.meet(response)

    def _check_branch(self, request: Message) -> None:
        if request.branch.startswith("z9hG4bK"):
            key, use = _branch_key(request, request.sent), (_series(request), request.method)
            before = self._branches.get(key, use)
            if before != use:
                request.breaks("branch-reused", f"an earlier {quoted(before[1])} had this branch")
            self._branches.add(key, use)

    def check_call_id(self, call: Call, request: Message) -> None:
        """For a request with a tag in To, whose Call-ID is new."""
        if self._call_ids.get(hash(tags_of(request)), hash(call.id)) != hash(call.id):
            request.breaks("dialog-tags", "its tags belong to another Call-ID")

    # ---- Responses

    def match(self, call: Call, response: Message) -> Transaction | None:
        side, number, method = not response.sent, response.number, response.method
        transaction = call.transactions.get((side, response.branch, number, method))
        if transaction is not None and method != "ACK":
            return transaction
        known = self._branches.get(_branch_key(response, side))
        if known and known[0] != _series(response):
            text = f"its Call-ID or CSeq is not that of the {quoted(known[1])} with its branch"
            response.breaks("response-unmatched", text)
        elif call.is_partial or not call.transactions:
            call.is_partial = True
        elif method != "ACK" and any(_requests(call, side, number, method)):
            response.breaks("response-via", "the top Via does not have the request's branch")
        else:
            text = f"no request that takes a response has CSeq {number} {quoted(method)}"
            response.breaks("response-unmatched", text)
        return None

    def respond(self, call: Call, transaction: Transaction, response: Message) -> Fork | None:
        """None if the response changes nothing."""
        request = transaction.request
        _check_copies(request, response)
        if response.status >= 200 or (request.method == "INVITE" and not transaction.seen):
            self._deadlines.meet(transaction)
        transaction.seen.add(hash(response.packet.data))
        if response.status <= 100:
            return None
        fork = transaction.forks.get(response.to_tag)
        if fork is None:
            fork = transaction.forks[response.to_tag] = Fork(transaction.dialog)
            if request.method == "INVITE" and not request.to_tag:
                self._call_ids.add(hash(tags_of(response)), hash(call.id))
        if response.status < 200:
            return None if fork.final or transaction.status >= 300 else fork
        # A proxy passes on each fork's 2xx, even after a refusal (clause 16.7).
        is_fork = request.method == "INVITE" and not fork.final and not request.to_tag
        if transaction.status and not (is_fork and response.is_success):
            before = fork.final.status if fork.final else transaction.status
            # A fork's 2xx may overtake the proxy's one refusal.
            if before != response.status and not (is_fork and before < 300):
                response.breaks("response-twice", f"the request was answered with {before} before")
            elif fork.final and response.is_success and _has_other_sdp(fork.final, response):
                response.breaks("response-twice", f"an earlier {before} had other SDP")
            return None
        transaction.status, fork.final = transaction.status or response.status, response
        if request.method == "INVITE":
            self._deadlines.set(fork, call, "ack-missing", response, request.sent, "ACK")
        elif request.method == "CANCEL" and response.is_success:
            invite = call.transactions.get((request.sent, request.branch, request.number, "INVITE"))
            if invite and not invite.status:
                missing = "final response to the INVITE"
                self._deadlines.set(
                    invite, call, "cancel-unfinished", response, response.sent, missing
                )
        return fork

    # ---- ACK

    def acknowledge(self, call: Call, ack: Message) -> tuple[Transaction, Fork] | None:
        """The response that it is the first ACK for."""
        invites = list(_requests(call, ack.sent, ack.number, "INVITE"))
        if len(invites) > 1:
            invites.sort(key=lambda each: each.request.branch != ack.branch)
        for invite in invites:
            fork = invite.forks.get(ack.to_tag)
            if fork and fork.final and invite.request.from_tag == ack.from_tag:
                if fork.is_acknowledged:
                    return None
                fork.is_acknowledged = True
                self._deadlines.meet(fork)
                _check_ack(invite.request, fork.final, ack)
                return invite, fork
        if call.is_partial:
            for fork in (each for invite in invites for each in invite.forks.values()):
                self._deadlines.meet(fork)
        elif not invites:
            ack.breaks("ack-unmatched", f"no INVITE has CSeq {ack.number}")
        elif not any(each.status for each in invites):
            ack.breaks("ack-unmatched", "the INVITE has no final response yet")
        elif not any(each.status >= 300 and _has_tags(each, ack) for each in invites):
            ack.breaks("ack-unmatched", "its tags are not those of the final response")
        return None


def _has_tags(invite: Transaction, ack: Message) -> bool:
    return ack.to_tag in invite.forks and ack.from_tag == invite.request.from_tag


def _requests(call: Call, side: bool, number: int, method: str) -> Iterator[Transaction]:
    for key, transaction in call.transactions.items():
        if key[2] == number and key[0] == side and key[3] == method:
            yield transaction


def _can_be_answered(request: Message) -> bool:
    """Whether a response that copies its fields could be told to belong to it."""
    headers = request.headers
    is_whole = "fromField" in headers and "toField" in headers
    return is_whole and headers["cSeq"]["method"] == request.method


def _has_other_sdp(first: Message, copy: Message) -> bool:
    return bool(first.sdp and copy.sdp and first.sdp.content != copy.sdp.content)


def _change(first: Message, copy: Message) -> str | None:
    """What shows that a request is no repeat, though it has the same branch and CSeq."""
    if first.packet.data == copy.packet.data or first.malformed or copy.malformed:
        return None
    same = {
        "Request-URI": is_same_uri(first.uri, copy.uri),
        "tag": (first.from_tag, first.to_tag) == (copy.from_tag, copy.to_tag),
        "body": first.has_body == copy.has_body and not _has_other_sdp(first, copy),
        **{BY_FIELD[e].name: first.headers.get(e) == copy.headers.get(e) for e in _MAKE_IT_NEW},
    }
    return next((name for name, is_same in same.items() if not is_same), None)


def _series(message: Message) -> int:
    return hash((message.call_id, message.number))


def _branch_key(message: Message, side: bool) -> int:
    sender = message.vias[0]["sentBy"]
    return hash((side, message.branch, sender["host"], sender.get("portField")))


def _via(via: Record) -> tuple[object, ...]:
    """Without what a server adds (clause 18.2.1)."""
    sender, protocol = via["sentBy"], "/".join(via["sentProtocol"].values()).upper()
    return protocol, sender["host"].lower(), sender.get("portField"), branch_of(via)


def _check_copies(request: Message, response: Message) -> None:
    theirs, its = request.vias, response.vias
    if len(theirs) != len(its):
        text = f"it has {len(its)} Via entries, and the request had {len(theirs)}"
        response.breaks("response-via", text)
    elif theirs != its and list(map(_via, theirs)) != list(map(_via, its)):
        response.breaks("response-via", "a Via is not as in the request")
    asked, given = request.headers, response.headers
    if asked.get("fromField") != given.get("fromField"):
        _check_party(request, response, "From", request.from_tag == response.from_tag)
    if asked.get("toField") != given.get("toField"):
        _check_party(request, response, "To", request.to_tag in ("", response.to_tag))


def _check_party(request: Message, response: Message, name: str, has_its_tag: bool) -> None:
    rule, field = _PARTIES[name]
    theirs, its = request.address(field), response.address(field)
    if theirs is None or its is None:
        return
    if not is_same_uri(theirs, its):
        response.breaks(rule, f"{name} is {shown(its)}, and the request had {shown(theirs)}")
    elif not has_its_tag:
        response.breaks(rule, f"{name} does not have the request's tag")


def _difference(invite: Message, other: Message) -> str | None:
    """The first field that a CANCEL, or the ACK for a refusal, should have repeated."""
    same = {
        "Request-URI": is_same_uri(invite.uri, other.uri),
        "Via": [_via(invite.vias[0])] == list(map(_via, other.vias)),
        "From": is_same_uri(invite.address("fromField"), other.address("fromField"))
        and invite.from_tag == other.from_tag,
        "To": is_same_uri(invite.address("toField"), other.address("toField"))
        and (other.method == "ACK" or invite.to_tag == other.to_tag),
        "Route": are_same_uris(invite.routes("route"), other.routes("route")),
    }
    return next((name for name, is_same in same.items() if not is_same), None)


def _check_ack(invite: Message, response: Message, ack: Message) -> None:
    if not response.is_success:
        if not ack.malformed and (field := _difference(invite, ack)):
            ack.breaks("ack-differs", f"its {field} is not the INVITE's")
    # A stateless proxy may work out the same branch for both.
    elif ack.branch and ack.branch == invite.branch and len(ack.vias) == 1:
        ack.breaks("branch-reused", "the ACK for a 2xx has the INVITE's branch")


def _check_cancel(call: Call, cancel: Message) -> None:
    others = [
        transaction
        for (side, branch, number, method), transaction in call.transactions.items()
        if side == cancel.sent
        and method not in ("CANCEL", "ACK")
        and (branch == cancel.branch or number == cancel.number)
    ]
    if not others:
        # Its request may be from before the watch began.
        call.is_partial |= len(call.transactions) == 1
        if not call.is_partial:
            cancel.breaks("cancel-differs", "no request has its branch or its CSeq")
        return
    cancelled = max(others, key=lambda each: each.request.branch == cancel.branch)
    request = cancelled.request
    field = "CSeq" if request.number != cancel.number else _difference(request, cancel)
    if field and not cancel.malformed and not request.malformed:
        cancel.breaks("cancel-differs", f"its {field} is not the {quoted(request.method)}'s")
    # A stateless proxy passes on a CANCEL that another branch's response has allowed.
    if not cancelled.seen and len(request.vias) == 1:
        cancel.breaks("cancel-early", f"the {quoted(request.method)} has had no response yet")
