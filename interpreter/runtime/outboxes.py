"""Before a test case passes, what its ports have sent must have left.

A library that can tell keeps an `Outbox` in the list `shared["outboxes"]` of its side. This is no
part of the public contract.
"""

from __future__ import annotations

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Protocol

from pyttcn.interpreter.events import Judgement
from pyttcn.interpreter.network.clock import VirtualClock

if TYPE_CHECKING:
    from pyttcn.interpreter.runtime.component import Component
    from pyttcn.interpreter.runtime.side import Side

SECONDS_TO_SEND = 4.0
_SECONDS_BETWEEN_CHECKS = 0.002


class Outbox(Protocol):
    def is_sending(self) -> bool:
        """Whether a message is still on its way, and may be lost."""

    def abandon(self, cause: str) -> None:
        """Count those messages as lost."""

    def note_unread(self, values: Iterable[Any]) -> None:
        """These messages were left in a queue, so the test never learnt what they say."""

    def failure(self) -> str | None:
        """Why a message was not sent, if the test has not learnt of that."""


def note_unread(component: Component) -> None:
    for outbox in component.side.shared.get("outboxes", ()):
        for port in component.ports:
            if port.queue:
                outbox.note_unread(each.value for each in port.queue)


def flush(side: Side) -> None:
    """Let the network and the clock run on, but no component, and fail for what is unsent."""
    outboxes: list[Outbox] = side.shared.get("outboxes", [])
    if not outboxes or side.role == "sut" or side.run.judgement.verdict != "pass":
        return
    clock, network = side.clock, side.scheduler.network
    deadline = clock.now() + SECONDS_TO_SEND
    for _ in range(2):  # An error that a send met is told in the turn after it.
        if network:
            network.wait(0)
        clock.ring_due()
    while clock.now() < deadline and any(each.is_sending() for each in outboxes):
        if isinstance(clock, VirtualClock):
            due = clock.next_due()
            clock.move_to(deadline if due is None else min(deadline, due))
        elif network:
            network.wait(_SECONDS_BETWEEN_CHECKS)
        clock.ring_due()
    for outbox in outboxes:
        outbox.abandon(f"still on its way {SECONDS_TO_SEND:g} s after the test case had ended")
    for component in side.everyone():
        note_unread(component)
    if reason := next(filter(None, (each.failure() for each in outboxes)), None):
        side.run.record(Judgement("fail", reason, (), (), side.root.name), side.root)
