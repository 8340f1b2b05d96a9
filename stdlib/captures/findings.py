"""Runs the monitor over a captured call, and keeps the findings that the capture proves.

The monitor watches from where a user agent stands. What it says of that agent's peer holds even
if the peer is a proxy, so each hop is watched twice, once from each end, for the other's faults.

The monitor also takes it that it sees all that its own side sends and receives, and a capture
drops packets. So a finding that rests on a message being absent needs more evidence here.
"""

import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from pyttcn.interpreter.plugin import SocketAddress
from pyttcn.stdlib.captures.gaps import has_gap
from pyttcn.stdlib.captures.hops import Hop, Sighting, hops_of
from pyttcn.stdlib.captures.messages.captured import Fidelity
from pyttcn.stdlib.sip.monitor.message import Message
from pyttcn.stdlib.sip.monitor.monitor import Breach, Monitor
from pyttcn.stdlib.sip.monitor.reliability import rseq_of
from pyttcn.stdlib.sip.monitor.rules import Rule

_SILENCES = {"response-missing", "ack-missing", "prack-missing"}
"""The side that waits repeats its message, and that shows that nothing reached it."""
_LATE_MESSAGES = {"notify-missing", "cancel-unfinished"}
_NEED_EVERY_MESSAGE = {
    *("response-unmatched", "ack-unmatched", "cancel-differs", "cancel-early", "dialog-tags"),
    *("tag-outside-dialog", "remote-target", "route-set", "invite-overlap", "bye-early"),
    *("request-after-bye", "reliable-overlap", "rseq-order", "rack", "success-before-prack"),
    *("offer-missing", "offer-overlap", "offer-in-prack", "answer-missing", "answer-changed"),
    *("prack-answer-missing", "update-answer-missing", "origin-step", "payload-remapped"),
    *("notify-unmatched", "notify-after-end", *_LATE_MESSAGES),
}
_BROKEN_BY_EDITS = {"header-syntax", "sdp-syntax", "sdp-rtpmap", "origin-changed", "origin-version"}
_ENOUGH_COPIES = 4
"""They take 3.5 s, with T1 at its default."""
_TIMEOUT = 32.0


class Found(NamedTuple):
    sighting: Sighting
    rule: Rule
    name: str
    """Of the message, such as "200 to INVITE"."""
    text: str
    culprit: SocketAddress


def findings_of(sightings: list[Sighting], end: float | None) -> list[Found]:
    """`end` is when the capture ends, on the call's clock. A log has none: it is an excerpt."""
    order = {each: index for index, each in enumerate(sightings)}
    judges = [_Judge(hop, sightings, end) for hop in hops_of(sightings)]
    # What a proxy has passed on from a hop that cannot be judged is not held against the proxy.
    unjudged = {(e.receiver, _name(e)) for it in judges if it.has_gap for e in it.sightings}
    found = [
        it
        for judge in judges
        for it in judge.findings()
        if it.rule.id not in _NEED_EVERY_MESSAGE
        or (it.sighting.sender, _name(it.sighting)) not in unjudged
    ]
    found.sort(key=lambda it: order[it.sighting])
    kept: dict[object, Found] = {}
    for it in found:
        # A proxy passes a fault on, and waits in vain for what it is not given. So the culprit is
        # where a message is first seen, or where a silence is last seen.
        message, rule = it.sighting.message, it.rule.id
        is_its_own = rule.startswith("via-") and message.branch
        detail = it.text if rule.startswith("header-") else is_its_own
        key = rule, message.from_tag, message.to_tag, message.number, it.name, detail
        if key not in kept or rule in _SILENCES:
            kept[key] = it
    return sorted(kept.values(), key=lambda it: order[it.sighting])


def _name(it: Sighting) -> tuple[str, int, str]:
    """What a message keeps from hop to hop."""
    return it.message.from_tag, it.message.number, it.message.name


def _acknowledged(prack: Message) -> tuple[int | None, int | None]:
    rack = prack.headers.get("rAck", {})
    return rack.get("responseNum"), rack.get("seqNumber")


class _Judge:
    def __init__(self, hop: Hop, call: list[Sighting], end: float | None) -> None:
        self._call, self._end = call, end
        self.sightings = [each for each in hop.sightings if each.first_copy is None]
        self._read = [e for e in self.sightings if e.captured.fidelity < Fidelity.HEADERS_LOST]
        self._is_cut = any(e.captured.fidelity >= Fidelity.BODY_LOST for e in self.sightings)
        self.has_gap = not hop.is_whole or self._is_cut or has_gap(self.sightings)

    def findings(self) -> list[Found]:
        found = list(self._from_both_ends())
        # If both parties skip a version at once, a whole offer and answer have been lost.
        skips = Counter(_name(it.sighting)[:2] for it in found if it.rule.id == "origin-step")
        return [
            it for it in found if it.rule.id != "origin-step" or skips[_name(it.sighting)[:2]] < 2
        ]

    def _from_both_ends(self) -> Iterator[Found]:
        first = self.sightings[0]
        for is_first_side in (True, False):
            monitor, by_packet = Monitor(), {}
            for each in self._read:
                if first.sender == first.receiver:
                    is_first = each.message.is_request == first.message.is_request
                else:
                    is_first = each.sender == first.sender
                packet = each.packet._replace(sent=is_first == is_first_side)
                by_packet[id(packet)] = each, packet
                monitor.observe(each.time, packet, each.value)
            monitor.finish(math.inf)
            for breach in monitor.breaches:
                it, packet = by_packet[id(breach.packet)]
                if not breach.is_local and (text := self._proven(breach, it)):
                    culprit = packet.destination if packet.sent else packet.source
                    yield Found(it, breach.rule, breach.message, text, culprit)

    def _proven(self, breach: Breach, it: Sighting) -> str | None:
        """The finding's text, if it stands."""
        rule = breach.rule.id
        if rule in _SILENCES:
            return self._silence(breach, it)
        if rule in _NEED_EVERY_MESSAGE and self.has_gap:
            return None
        if rule in _BROKEN_BY_EDITS and any(each.captured.fidelity for each in self.sightings):
            return None
        if rule in _LATE_MESSAGES:
            is_proven = self._has_waited(it) and not self._may_bypass(it)
        elif rule == "cancel-early":
            is_proven = self._is_before_response(it)
        elif rule == "response-via" and it.request is None:
            is_proven = not self.has_gap
        else:
            is_proven = True
        return breach.text if is_proven else None

    def _has_waited(self, it: Sighting) -> bool:
        return self._end is not None and self._end - it.time >= _TIMEOUT

    def _silence(self, breach: Breach, it: Sighting) -> str | None:
        if len(self._read) < len(self.sightings):
            return None
        if breach.rule.id == "response-missing":
            is_met = bool(it.responses if it.message.method == "INVITE" else it.final)
        else:
            is_met = self._is_acknowledged(it)
        if is_met:  # It came after the monitor had given up, or by another way.
            return None
        if it.copies >= _ENOUGH_COPIES:
            silence = re.sub(r" came .*", " came", breach.text)
            return f"it was sent {it.copies} times, and {silence}"
        # Over a connection a request is not repeated, but an INVITE that is answered leads to more.
        is_last = all(each.time <= it.time or each.request is it for each in self.sightings)
        is_heard = any(each.sender == it.receiver for each in self.sightings)
        is_on_connection = it.message.is_request and it.packet.transport != "UDP"
        is_proven = is_on_connection and is_last and is_heard and self._has_waited(it)
        return breach.text if is_proven else None

    def _is_acknowledged(self, response: Sighting) -> bool:
        """With no Record-Route, the ACK or PRACK goes past the proxy."""
        it = response.message
        wanted = it.number if it.status >= 200 else (rseq_of(it), it.number)
        return any(
            (each.method, each.from_tag, each.to_tag)
            == ("ACK" if it.status >= 200 else "PRACK", it.from_tag, it.to_tag)
            and (each.number if it.status >= 200 else _acknowledged(each)) == wanted
            for each in (other.message for other in self._call if other.sender == response.receiver)
        )

    def _may_bypass(self, response: Sighting) -> bool:
        """Whether the NOTIFY may have gone another way than its SUBSCRIBE."""
        it = response.message
        if it.method == "CANCEL":
            return False
        ends = response.sender, response.receiver
        notifies = (each for each in self._call if each.message.method == "NOTIFY")
        if any(each.sender not in ends or each.receiver not in ends for each in notifies):
            return True
        target = it.target
        host = target and target["components"].get("sip", {}).get("hostPort", {}).get("host")
        is_direct = len(it.vias) == 1 and host == response.packet.source[0]
        return not (is_direct or "recordRoute" in it.headers)

    def _is_before_response(self, cancel: Sighting) -> bool:
        """A provisional response may be all that the capture has lost."""
        return any(
            each.copies > 1 or any(it.message.status < 200 for it in each.responses)
            for each in self.sightings
            if each.message.is_request and each.message.method == "INVITE"
            if each.message.branch == cancel.message.branch
        )
