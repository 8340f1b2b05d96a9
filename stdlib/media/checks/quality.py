"""Judges loss, jitter and the estimated MOS."""

from pyttcn.stdlib.media.call import Call
from pyttcn.stdlib.media.checks.check import Check, CheckFailedError
from pyttcn.stdlib.media.explanations import counted
from pyttcn.stdlib.media.streams.agreement import name_of

_PACKETS_FOR_QUALITY = 25


class Quality(Check):
    """A stream that has stopped shows no loss, so a running one must first bring new packets."""

    def __init__(
        self, call: Call, loss: float, jitter: float, mos: float, limit: float, now: float
    ) -> None:
        super().__init__(call, limit, now)
        self._loss, self._jitter, self._mos = loss, jitter, mos

    def is_met(self, now: float) -> bool:
        stream, agreement = self.stream, self.stream.agreement
        statistics, score = stream.receiver.statistics, stream.score()
        is_stale = agreement is not None and agreement.receives and not self.received
        if is_stale or stream.receiver.codec is None or statistics.received < _PACKETS_FOR_QUALITY:
            return False
        jitter, faults = 1000 * statistics.highest_jitter, []
        if statistics.loss > self._loss:
            lost = f"{statistics.lost} of {statistics.lost + statistics.received} packets"
            faults.append(f"lost {statistics.loss:.2f}% ({lost}), more than {self._loss:g}%")
        if jitter > self._jitter:
            faults.append(f"had a jitter of {jitter:.1f} ms, more than {self._jitter:g} ms")
        if score is None and self._mos > 1:
            codec = name_of(stream.receiver.codec)
            faults.append(f"is {codec}, for which no MOS is estimated: give 1.0 as p_mos")
        elif score is not None and score < self._mos:
            faults.append(f"has an estimated MOS of {score:.2f}, less than {self._mos:g}")
        if faults:
            raise CheckFailedError(f"the audio from {self.peer} {', and '.join(faults)}")
        return True

    def failure(self, when: str) -> str:
        count = self.stream.receiver.statistics.received
        has_some = self.received or (self.call.is_over and count)
        few = f"only {counted(count, 'packet')} came from {self.peer}" if has_some else ""
        return f"too little audio came {when} to judge its quality: {self.circumstances(few)}"
