"""The responses that SIPp puts up with after the scenario has gone past their step."""

from typing import NamedTuple

from pyttcn.stdlib.sipp.calls.messages import Message
from pyttcn.stdlib.sipp.reading.keywords import Template


class Sent(NamedTuple):
    step: int
    template: Template
    lost: float


class Transaction:
    def __init__(self) -> None:
        self.branch: bytes | None = None
        self.late: set[int] = set()
        self.ack: Sent | None = None
        self.response = b""


class Requests:
    """Those that a call has sent."""

    def __init__(self) -> None:
        self.methods: set[bytes] = set()
        """Outside the named transactions."""
        self.acks: dict[int, Sent] = {}
        """By the status of the response in the step before each."""
        self._named: dict[str, Transaction] = {}

    def named(self, name: str) -> Transaction:
        return self._named.setdefault(name, Transaction())

    def names_of(self, response: Message) -> list[str]:
        return [name for name, each in self._named.items() if each.branch == response.branch]

    def reply_to_late(self, response: Message) -> Sent | bool:
        """The ACK to send again, or else whether to ignore the response."""
        for each in map(self.named, self.names_of(response)):
            if response.status in each.late:
                if response.status >= 200 and each.ack:
                    return each.ack
                if response.status < 200 or response.data == each.response:
                    return True
        is_to_invite = response.sequence[1] == b"INVITE" and b"INVITE" in self.methods
        return is_to_invite and self.acks.get(response.status, False)
