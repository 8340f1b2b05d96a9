"""Waits for DTMF digits. They are kept in their order until a check takes them."""

from math import inf

from pyttcn.stdlib.media.call import Call
from pyttcn.stdlib.media.checks.check import Check, CheckFailedError
from pyttcn.stdlib.media.explanations import counted
from pyttcn.stdlib.sdp.attributes import Record


class DigitsHeard(Check):
    """It takes digits until they are enough, and then waits `quiet` seconds for one too many."""

    def __init__(
        self, call: Call, wanted: str, by_info: bool, quiet: float, limit: float, now: float
    ) -> None:
        super().__init__(call, limit, now)
        self._wanted, self._by_info, self._quiet = wanted, by_info, quiet
        self._complete_at: float | None = None
        self._heard = ""

    def is_met(self, now: float) -> bool:
        wanted, is_last = self._wanted, self.call.is_over
        if self._complete_at is not None:
            is_last = is_last or now >= self._complete_at + self._quiet
        heard = self._heard = unread_digits(self.call, self._by_info, inf if is_last else now)
        if heard[: len(wanted)] != wanted[: len(heard)] or (self._quiet and heard[len(wanted) :]):
            raise CheckFailedError(
                f"expected {self._expected()}, but {heard} came from {self.peer}"
            )
        if len(heard) < len(wanted):
            return False
        if self._complete_at is None:
            self._complete_at, self.limit = now, inf
        if self._quiet and not is_last:
            return False
        if not wanted and self.stream.agreement is None and not self.call.last_agreement:
            raise CheckFailedError(self.circumstances(""))
        take_digits(self.call, self._by_info, len(wanted))
        return True

    def failure(self, when: str) -> str:
        heard, other = self._heard, unread_digits(self.call, not self._by_info, inf)
        text = f"only {heard} came" if heard else "no digit came"
        if other:
            text += f", but {other} did by {'RFC 4733' if self._by_info else 'INFO'}"
        agreement = self.call.last_agreement
        if not self._by_info and agreement and agreement.event_type is None:
            text += "; the peer has not agreed to telephone-event"
        elif not self._by_info:
            packets = self.received and f"{counted(self.received, 'packet')} came from {self.peer}"
            text += f"; {self.circumstances(packets or '')}"
        return f"expected {self._expected()} {when}: {text}"

    def _expected(self) -> str:
        digits = f"the DTMF digits {self._wanted}" if self._wanted else "no DTMF digit"
        return f"{digits} by INFO" if self._by_info else digits


class DigitsRead(Check):
    """It never fails. The time limit begins anew with each digit."""

    def __init__(
        self, call: Call, most: int, end: str, by_info: bool, limit: float, now: float
    ) -> None:
        super().__init__(call, inf, now)
        self._most, self._end, self._by_info, self._patience = most, end, by_info, limit
        self._deadline = now + limit
        self._digits = ""

    def is_met(self, now: float) -> bool:
        is_last = self.call.is_over or now >= self._deadline
        for digit in unread_digits(self.call, self._by_info, inf if is_last else now):
            take_digits(self.call, self._by_info, 1)
            self._digits, self._deadline = self._digits + digit, now + self._patience
            if len(self._digits) >= self._most or digit in self._end:
                return True
        return self.call.is_over or now >= self._deadline

    def result(self) -> Record:
        return {"digits": self._digits}


def unread_digits(call: Call, by_info: bool, now: float) -> str:
    return call.info_digits if by_info else call.stream.receiver.digits.settled(now)


def take_digits(call: Call, by_info: bool, count: int) -> None:
    if by_info:
        call.info_digits = call.info_digits[count:]
    else:
        call.stream.receiver.digits.take(count)
