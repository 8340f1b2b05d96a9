"""Remembers the last packets, for the ladder under a failure. Its memory is bounded."""

from collections import deque

from pyttcn.interpreter import events as e
from pyttcn.interpreter.reports import ladder
from pyttcn.interpreter.reports.masking import Mask

_KEPT = 256
_LONGEST_KEPT = 4096
"""The ladder needs a packet's bytes only to tell it from others."""
_SHOWN = 12
_MOST_COMPONENTS = 3
_STEP = "Step "
"""A log line that begins so is drawn between the arrows."""

_Entry = e.PacketSeen | e.Logged


class RecentPackets:
    def __init__(self, events: e.Events, mask: Mask) -> None:
        self._mask = mask
        self._packets: deque[_Entry] = deque(maxlen=_KEPT)
        self._verdict = "pass"
        self._before_verdict: list[_Entry] = []
        self._component = ""
        events.on(e.TestcaseStarted, lambda _: self.forget())
        events.on(e.PacketSeen, self._keep)
        events.on(e.Logged, self._keep_step)
        events.on(e.RuleBroken, self._mark)
        events.on(e.VerdictSet, self._judged)

    def forget(self) -> None:
        self._packets.clear()
        self._verdict, self._before_verdict, self._component = "pass", [], ""

    def _keep(self, event: e.PacketSeen) -> None:
        if not event.moment.in_stand_in:
            if len(event.packet.data) > _LONGEST_KEPT:
                data = ladder.fingerprint(event.packet.data)
                event = event._replace(packet=event.packet._replace(data=data))
            self._packets.append(event)

    def _keep_step(self, event: e.Logged) -> None:
        if event.text.startswith(_STEP) and not event.moment.in_stand_in:
            self._packets.append(event)

    def _mark(self, event: e.RuleBroken) -> None:
        journey = ladder.journey(event.violation.packet)
        for index, each in enumerate(self._packets):
            if isinstance(each, e.PacketSeen) and ladder.journey(each.packet) == journey:
                label = ladder.marked(each.packet.label, event.violation.rule)
                self._packets[index] = each._replace(packet=each.packet._replace(label=label))
                return

    def _judged(self, event: e.VerdictSet) -> None:
        # A test case may go on for long after its failure, and push out what led to it.
        verdict = event.judgement.verdict
        if e.worst(self._verdict, verdict) != self._verdict and not event.moment.in_stand_in:
            self._verdict, self._component = verdict, event.moment.component
            self._before_verdict = list(self._packets)

    def ladder(self, judgement: e.Judgement, width: int = 96) -> list[str]:
        """Of the packets that came before the judgement."""
        is_its_own = judgement.verdict == self._verdict
        kept = self._before_verdict if is_its_own else list(self._packets)
        own = [each for each in kept if each.moment.component == self._component]
        is_crowded = len({each.moment.component for each in kept}) > _MOST_COMPONENTS
        # A component that numbers its steps tells the story alone.
        has_steps = any(isinstance(each, e.Logged) for each in own)
        if is_its_own and (is_crowded or has_steps) and _arrows(own):
            kept = own
        arrows = _arrows(kept)
        masked = [each._replace(label=self._mask.text(each.label)) for each in arrows[-_SHOWN:]]
        lines = ladder.draw(masked, width)
        # From the last to the first, each before the arrows that came after it.
        end = len(lines)
        for index, entry in reversed(list(enumerate(kept))):
            if lines and isinstance(entry, e.Logged):
                later = len(arrows) - len(_arrows(kept[:index]))
                if later > len(masked):
                    break
                lines.insert(end - later, ladder.caption(self._mask.text(entry.text), width))
        return lines


def _arrows(entries: list[_Entry]) -> list[ladder.Arrow]:
    return ladder.arrows_of(each for each in entries if isinstance(each, e.PacketSeen))
