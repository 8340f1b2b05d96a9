"""Waits until audio or DTMF has been sent."""

from math import inf

from pyttcn.stdlib.media.call import Call
from pyttcn.stdlib.media.checks.check import Check, CheckFailedError
from pyttcn.stdlib.media.streams.agreement import name_of


def sending_fault(call: Call) -> str:
    agreement = call.stream.agreement
    if call.is_over:
        return "the call has ended"
    if agreement is None:
        return f"the call has no audio stream: {call.fault}"
    if not agreement.sends:
        return "the SDP does not let us send, as on hold"
    if call.stream.destination is None:
        return f"the peer's SDP has {call.their_host or 'no address'} in place of an IP address"
    return ""


class Played(Check):
    def __init__(self, call: Call, now: float) -> None:
        super().__init__(call, inf, now)

    def is_met(self, now: float) -> bool:
        sender = self.stream.sender
        if not sender.is_playing:
            return True
        if fault := sending_fault(self.call) or sender.source.fault(sender.agreement):
            raise CheckFailedError(self.failure(fault))
        return False

    def failure(self, when: str) -> str:
        return f"the audio was not played to its end: {when}"


class DigitsSent(Check):
    def __init__(self, call: Call, digits: str, seconds: float, gap: float, now: float) -> None:
        super().__init__(call, inf, now)
        self._digits, self._target, sender = digits, 0, call.stream.sender
        self._fault = digits and sending_fault(call)
        if digits and not self._fault and sender.agreement.event_type is None:
            agreed = ", ".join(map(name_of, sender.agreement.outgoing))
            self._fault = f"the peer has not agreed to telephone-event, only to {agreed}"
        if digits and not self._fault:
            self._target = sender.press(digits, round(1000 * seconds), round(1000 * gap))

    def is_met(self, now: float) -> bool:
        sender = self.stream.sender
        if not self._fault and sender.digits_sent < self._target and not sender.is_pressing:
            self._fault = sending_fault(self.call) or "the session changed meanwhile"
        if self._fault:
            raise CheckFailedError(self.failure(self._fault))
        return not sender.is_pressing

    def failure(self, when: str) -> str:
        return f"could not send the DTMF digits {self._digits}: {when}"
