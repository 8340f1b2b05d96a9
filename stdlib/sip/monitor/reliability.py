"""Reliable provisional responses and PRACK (RFC 3262)."""

from pyttcn.stdlib.sip.monitor.deadlines import Deadlines
from pyttcn.stdlib.sip.monitor.message import Message, quoted
from pyttcn.stdlib.sip.monitor.state import Call, Fork, Transaction

_MOST_UNDER_WAY = 4


def rseq_of(response: Message) -> int | None:
    """None unless the response is sent reliably."""
    if "rSeq" in response.headers and response.has_option("require", "100rel"):
        return int(response.headers["rSeq"]["responseNum"]) if response.status < 200 else None
    return None


def check_trying(response: Message) -> None:
    if response.has_option("require", "100rel") and "rSeq" in response.headers:
        response.breaks("reliable-100", "it asks for a PRACK")


class Reliability:
    def __init__(self, deadlines: Deadlines) -> None:
        self._deadlines = deadlines

    def response(self, call: Call, invite: Transaction, fork: Fork, response: Message) -> None:
        if response.status < 200:
            self._provisional(call, invite.request, fork, response)
            return
        for rseq, earlier in fork.reliable.items():
            if response.is_success and earlier.sdp and rseq not in fork.pracks:
                text = f"the {earlier.status} with SDP has had no PRACK yet"
                response.breaks("success-before-prack", text)
        # They are not repeated any more, so a lost one is never acknowledged.
        for each in invite.forks.values():
            for earlier in each.reliable.values():
                self._deadlines.excuse(earlier, response)

    def _provisional(self, call: Call, invite: Message, fork: Fork, response: Message) -> None:
        rseq = rseq_of(response)
        if rseq is None:
            _check_unreliable(invite, response)
            return
        if not invite.allows("100rel"):
            response.breaks("reliable-unasked", "the INVITE does not name 100rel")
        if rseq in fork.reliable:
            earlier = fork.reliable[rseq]
            if (earlier.status, earlier.sdp) != (response.status, response.sdp):
                response.breaks("rseq-order", f"the {earlier.status} before it had RSeq {rseq} too")
            return
        if not fork.reliable and not 0 < rseq < 1 << 31:
            response.breaks("rseq-order", f"the first RSeq is {quoted(str(rseq))}")
        elif fork.reliable:
            self._check_step(call, fork, response, rseq)
        if fork.reliable and not fork.pracks:
            response.breaks("reliable-overlap", "the first reliable response has had no PRACK yet")
        fork.reliable[rseq] = response
        is_in_turn = max(fork.reliable) - min(fork.reliable) < len(fork.reliable)
        if is_in_turn:
            self._deadlines.meet((fork, "RSeq"))
        if is_in_turn and invite.allows("100rel") and not response.findings:
            self._deadlines.set(response, call, "prack-missing", response, invite.sent, "PRACK")

    def _check_step(self, call: Call, fork: Fork, response: Message, rseq: int) -> None:
        highest = max(fork.reliable)
        if rseq == highest + 1:
            return
        # Only the second response must wait for a PRACK, so later ones may overtake each other.
        is_direct = response.sent or response.is_on_connection
        if is_direct or not min(fork.reliable) < rseq <= highest + _MOST_UNDER_WAY:
            text = f"RSeq is {quoted(str(rseq))}, and the one before was {highest}"
            response.breaks("rseq-order", text)
        elif rseq > highest:
            missing = f"response with RSeq {highest + 1}"
            self._deadlines.presume((fork, "RSeq"), call, "rseq-order", response, missing)

    def prack(self, call: Call, transaction: Transaction) -> tuple[Fork, Message] | None:
        """The response that it acknowledges."""
        prack = transaction.request
        if "rAck" not in prack.headers:
            if prack.lacks("rAck"):
                prack.breaks("rack", "it has no RAck")
            return None
        rack = prack.headers["rAck"]
        rseq, named = rack["responseNum"], (prack.sent, rack["seqNumber"], rack["method"])
        for (side, _, number, method), invite in call.transactions.items():
            fork = invite.forks.get(prack.to_tag) if (side, number, method) == named else None
            if fork and rseq in fork.reliable:
                earlier, fork.pracks[rseq] = fork.pracks.get(rseq), transaction
                if earlier and 200 <= earlier.status < 300:
                    prack.breaks("rack", f"the response with RSeq {rseq} has had its PRACK")
                self._deadlines.meet(fork.reliable[rseq])
                return fork, fork.reliable[rseq]
        if not call.is_partial:
            text = quoted(f"{rseq} {rack['seqNumber']} {rack['method']}")
            prack.breaks("rack", f"RAck is {text}, which names no reliable response")
        return None


def _check_unreliable(invite: Message, response: Message) -> None:
    if "require" in response.malformed or "rSeq" in response.malformed:
        return
    if "rSeq" in response.headers:
        response.breaks("rseq-missing", "it has RSeq, but does not require 100rel")
    elif response.has_option("require", "100rel"):
        response.breaks("rseq-missing", "it requires 100rel, but has no RSeq")
    # A proxy may send 199, and cannot send it reliably (RFC 6228).
    elif invite.has_option("require", "100rel") and response.status != 199:
        response.breaks("reliable-required", "the INVITE requires 100rel, but it is not reliable")
