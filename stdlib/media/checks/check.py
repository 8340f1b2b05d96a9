"""What a procedure waits for. It asks its check now and then, and pauses in between."""

from abc import ABC, abstractmethod
from collections import Counter

from pyttcn.interpreter.plugin import format_address
from pyttcn.stdlib.media import explanations
from pyttcn.stdlib.media.call import Call
from pyttcn.stdlib.media.explanations import counted
from pyttcn.stdlib.media.streams.receiver import Ignored
from pyttcn.stdlib.sdp.attributes import Record

INTERVAL = 0.1


class CheckFailedError(Exception):
    """Says why."""


class Check(ABC):
    def __init__(self, call: Call, limit: float, now: float) -> None:
        self.call, self.stream, self.limit, self.start = call, call.stream, limit, now
        self.ignored_before = call.stream.receiver.ignored.copy()
        self._received_before = call.stream.receiver.statistics.received
        self._duplicates_before = call.stream.receiver.statistics.duplicates
        self._was_over = False

    def poll(self, now: float) -> float | None:
        """The seconds until it is to be asked again, or None if it is met. It may raise."""
        if self.is_met(now):
            return None
        # The refusal of an INVITE is not the end if the library's default sends it again.
        if self.call.is_over and self._was_over:
            raise CheckFailedError(self.failure(f"before the call ended{self._ending()}"))
        self._was_over = self.call.is_over
        left = self.start + self.limit - now
        if left <= 0:
            raise CheckFailedError(self.failure(f"within {self.limit:g} s"))
        return min(INTERVAL, max(left, 0.001))

    @abstractmethod
    def is_met(self, now: float) -> bool: ...

    def failure(self, when: str) -> str:
        """For a check that can run out of time, or outlast the call."""
        return f"nothing happened {when}"

    def result(self) -> Record:
        """The TTCN-3 `Progress`, once it is met."""
        return {"isMet": True}

    def close(self) -> None:  # noqa: B027
        """The procedure has its result."""

    @property
    def received(self) -> int:
        """Packets of the peer's since the check began."""
        return self.stream.receiver.statistics.received - self._received_before

    @property
    def peer(self) -> str:
        source = self.stream.receiver.source or self.stream.destination
        return format_address(source) if source else "the peer"

    def ignored(self) -> Counter[Ignored]:
        return self.stream.receiver.ignored - self.ignored_before

    def circumstances(self, heard: str) -> str:
        """`heard` is "" if nothing came that counts."""
        call, stream, ignored = self.call, self.stream, self.ignored()
        if call.fault and not (call.is_over and call.last_agreement):
            heard = f"the call has no audio stream: {call.fault}"
        count = stream.receiver.statistics.duplicates - self._duplicates_before
        kind = "usable " if ignored or count or self.received else ""
        parts = [heard or f"no {kind}RTP came from the peer to {format_address(stream.local)}"]
        parts += [f"ignored {each}" for each in explanations.ignored_in_words(ignored)]
        if count and not heard:
            parts.append(f"ignored {counted(count, 'packet')} with a repeated sequence number")
        if stream.agreement and not stream.agreement.receives:
            parts.append("the SDP does not let the peer send, as on hold")
        if not heard:
            parts += explanations.causes(stream, call.our_host, call.their_host, ignored)
        return "; ".join(parts)

    def _ending(self) -> str:
        dialogs = self.call.dialogs
        if dialogs.current.peer_hung_up:
            return " with the peer's BYE"
        final = dialogs.opening and not dialogs.is_decided and dialogs.opening.final
        return f" with {final}" if final else ""
