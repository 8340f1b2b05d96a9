"""Remembers the last packets, for the ladder under a failure. Its memory is bounded."""

from collections import deque

from pyttcn.interpreter import events as e
from pyttcn.interpreter.reports import ladder
from pyttcn.interpreter.reports.masking import Mask

_KEPT = 256
_SHOWN = 12
_MOST_COMPONENTS = 3


class RecentPackets:
    def __init__(self, events: e.Events, mask: Mask) -> None:
        self._mask = mask
        self._packets: deque[e.PacketSeen] = deque(maxlen=_KEPT)
        self._verdict = "pass"
        self._before_verdict: list[e.PacketSeen] = []
        self._component = ""
        events.on(e.TestcaseStarted, lambda _: self.forget())
        events.on(e.PacketSeen, self._packets.append)
        events.on(e.VerdictSet, self._judged)

    def forget(self) -> None:
        self._packets.clear()
        self._verdict, self._before_verdict, self._component = "pass", [], ""

    def _judged(self, event: e.VerdictSet) -> None:
        # A test case may go on for long after its failure, and push out what led to it.
        verdict = event.finding.verdict
        if e.worst(self._verdict, verdict) != self._verdict and not event.moment.in_stand_in:
            self._verdict, self._component = verdict, event.moment.component
            self._before_verdict = list(self._packets)

    def ladder(self, finding: e.Finding, width: int = 96) -> list[str]:
        """Of the packets that came before the finding."""
        is_its_own = finding.verdict == self._verdict
        kept = self._before_verdict if is_its_own else self._packets
        seen = [each for each in kept if not each.moment.in_stand_in]
        if is_its_own and len({each.moment.component for each in seen}) > _MOST_COMPONENTS:
            seen = [each for each in seen if each.moment.component == self._component] or seen
        arrows = ladder.arrows_of(seen)[-_SHOWN:]
        masked = [each._replace(label=self._mask.text(each.label)) for each in arrows]
        return ladder.draw(masked, width)
