"""What one party of a call sent and received, as one list of transactions.

A capture may show each request on several hops, and on several forks. The caller's is where it has
the fewest Vias, and the callee's is where it has the most and leads to the answer.
"""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.captures.hops import Sighting, adopt_strays
from pyttcn.stdlib.sip.monitor.message import Message

CHALLENGES = (401, 407)


@dataclass(slots=True, eq=False)
class Transaction:
    sighting: Sighting
    is_ours: bool
    """Whether the party that the test plays sent the request."""
    responses: list[Sighting]
    """Those of the dialog that the test follows, without 100 and without repeats."""
    challenge: Sighting | None = None
    """What an earlier try of this request got."""
    ack: Sighting | None = None

    @property
    def request(self) -> Message:
        return self.sighting.message

    @property
    def final(self) -> Sighting | None:
        return next((each for each in self.responses if each.message.status >= 200), None)

    @property
    def status(self) -> int:
        return self.final.message.status if self.final else 0


class Flow(NamedTuple):
    transactions: list[Transaction]
    """Without ACK. The first is the caller's."""
    order: dict[Sighting, int]


def requests_in(sightings: list[Sighting]) -> list[Sighting]:
    return [
        each
        for each in sightings
        if each.message.is_request and each.first_copy is None and each.message.method != "ACK"
        if each.message.number >= 0
    ]


def flow_of(sightings: list[Sighting], is_caller: bool, warn: Callable[[str], object]) -> Flow:
    adopt_strays(sightings)
    requests = requests_in(sightings)
    if not requests:
        raise PluginError("the call has no request that is whole enough to make a test from")
    openers = [each for each in requests if not each.message.to_tag]
    first = next((e for e in openers if e.message.method == "INVITE"), (openers or requests)[0])
    callers_tag = first.message.from_tag
    tries = [e for e in openers if _kind(e) == _kind(first)] or [first]
    anchor = _anchor(tries, is_caller)
    node = anchor.sender if is_caller else anchor.receiver
    tag = _dialog_tag(tries, anchor)

    chosen: dict[tuple[bool, str, int, str], Sighting] = {}
    ranks: dict[object, tuple[bool, int, bool]] = {}
    others = 0
    for each in requests[requests.index(first) :]:
        it = each.message
        # A registering phone may take a new tag for each request.
        is_callers = it.from_tag == callers_tag or (not it.to_tag and each.sender == first.sender)
        is_ours = is_callers == is_caller
        is_here = (each.sender if is_ours else each.receiver)[0] == node[0]
        has_succeeded = each.final is not None and each.final.message.is_success
        if it.to_tag and tag and tag not in (it.from_tag, it.to_tag) and it.method != "REGISTER":
            others += is_here
        # What succeeded in the dialog reached the party, even if that was not captured.
        elif (is_here or has_succeeded) if it.to_tag else _is_on_hop_of(each, anchor, tries):
            key = is_ours, it.from_tag, it.number, it.method
            rank = not is_here, len(it.vias) * (1 if is_ours else -1), each.final is None
            if key not in chosen or rank < ranks[key]:
                chosen[key], ranks[key] = each, rank
    if others:
        warn("the requests in the dialogs of other forks are left out")
    order = {each: index for index, each in enumerate(sightings)}
    found = [
        Transaction(each, key[0], _responses(each, tag))
        for key, each in sorted(chosen.items(), key=lambda item: order[item[1]])
    ]
    acks = {
        (each.message.from_tag, each.message.number, is_sent): each
        for each in reversed(sightings)
        for is_sent in (True, False)
        if each.message.method == "ACK"
        and (each.sender if is_sent else each.receiver)[0] == node[0]
    }
    for transaction in found:
        request = transaction.request
        transaction.ack = acks.get((request.from_tag, request.number, transaction.is_ours))
    return Flow(_without_retries(found), order)


def _kind(request: Sighting) -> tuple[str, str]:
    return request.message.method, request.message.from_tag


def _anchor(tries: list[Sighting], is_caller: bool) -> Sighting:
    """The first request, on the hop next to the party."""
    if is_caller:
        return min(tries, key=lambda each: len(each.message.vias))

    def rank(it: Sighting) -> tuple[bool, int, bool]:
        return bool(it.final and it.final.message.is_success), len(it.message.vias), bool(it.final)

    return max(tries, key=rank)


def _is_on_hop_of(it: Sighting, anchor: Sighting, tries: list[Sighting]) -> bool:
    """For a request outside a dialog. A CANCEL has one Via, and its INVITE's branch."""
    if it.message.method == "CANCEL":
        it = next((each for each in tries if each.message.branch == it.message.branch), it)
        if it.message.method == "CANCEL":
            return (it.sender, it.receiver) == (anchor.sender, anchor.receiver)
    is_at_node = it.sender == anchor.sender and len(it.message.vias) == len(anchor.message.vias)
    is_fork = it.message.number == anchor.message.number and len(anchor.message.vias) > 1
    is_same_fork = it.message.branch == anchor.message.branch or it.message.method != "INVITE"
    return is_at_node and (is_same_fork or not is_fork)


def _dialog_tag(tries: list[Sighting], anchor: Sighting) -> str:
    """The callee's, in the dialog that was answered, or else in the one that got furthest."""
    if anchor.message.to_tag:
        return anchor.message.to_tag
    responses = [
        response.message
        for each in tries
        if _is_on_hop_of(each, anchor, tries)
        for response in each.responses
        if response.message.to_tag and response.message.status < 300
    ]
    return min(responses, key=lambda it: not it.is_success, default=anchor.message).to_tag


def _responses(request: Sighting, tag: str) -> list[Sighting]:
    final = request.final
    is_forked = request.message.method == "INVITE" and not request.message.to_tag
    has_tag = any(each.message.to_tag == tag for each in request.responses)
    found: dict[object, Sighting] = {}
    for each in request.responses:
        it = each.message
        if each is final:
            break
        if 100 < it.status < 199 and not (is_forked and has_tag and it.to_tag != tag):
            found.setdefault((it.status, it.headers.get("rSeq", {}).get("responseNum")), each)
    return [*found.values(), *filter(None, [final])]


def _without_retries(found: list[Transaction]) -> list[Transaction]:
    """The library itself answers a challenge, and tries again after 491."""
    kept: list[Transaction] = []
    latest: dict[tuple[bool, str], Transaction] = {}
    for each in found:
        key = each.is_ours, each.request.method
        before, latest[key] = latest.get(key), each
        if before and before.status in CHALLENGES:
            each.challenge = before.challenge or before.final
            kept.remove(before)
        kept.append(each)
    return [each for each in kept if each.status != 491 or not each.request.to_tag]
