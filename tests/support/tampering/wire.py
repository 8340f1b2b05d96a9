"""A tampering, and the function for `--tamper` that carries it out.

A simulated run repeats itself up to the first change, so a message is known by its bytes. Its
repeats have the same bytes, and are changed alike.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

from support.tampering.flow import Point
from support.tampering.message import Message

_TIME_TO_ACKNOWLEDGE = 0.01


@dataclass(frozen=True)
class Tampering:
    change: str
    is_legal: bool
    point: Point | None
    """None for a change to every message."""
    rewrite: Callable[[Message], list] = lambda message: [message]
    """What goes in the message's place: messages or bytes, each alone or after its delay."""
    added: Message | None = None
    """A request of a new transaction, which follows the message."""
    delay: float = 0.0
    """That of the added request."""
    spares_repeats: bool = False

    @property
    def label(self):
        return self.point.label if self.point else "every message"

    @property
    def phase(self):
        return self.point.phase if self.point else "body"


def replacing(point, change, *sent, is_legal=False):
    return Tampering(change, is_legal, point, lambda _: list(sent))


class Answer(NamedTuple):
    """How the tester ends an added re-INVITE."""

    is_success: bool
    seconds: float


PROMPT_SUCCESS = Answer(True, 0.0)


class Wire:
    """The stand-in never learns of an added request, and the tester sees CSeq rise as it must.

    Nothing can be sent in reply to the tester, so the ACK of an added re-INVITE is sent ahead, for
    the `expected` answer. If `answer` turns out to be another, the run must be repeated with that.
    """

    def __init__(self, tampering, now=lambda: 0.0, expected=PROMPT_SUCCESS):
        self.tampering = tampering
        self.was_applied = False
        self.answer = None
        self._now, self._expected, self._invited = now, expected, None
        self._target = tampering.point and bytes(tampering.point.message)

    @property
    def was_mistaken(self):
        return self._invited is not None and self.answer != self._expected

    def __call__(self, data, from_stand_in):
        tampering = self.tampering
        if from_stand_in and self._target in (None, data) and (message := Message.read(data)):
            is_repeat, self.was_applied = self.was_applied, True
            if is_repeat and tampering.spares_repeats:
                return None
            sent = tampering.rewrite(message) + ([] if is_repeat else self._additions())
            return [(e[0], bytes(e[1])) if isinstance(e, tuple) else bytes(e) for e in sent]
        if self.was_applied and tampering.added and (message := Message.read(data)):
            return self._around_addition(message, from_stand_in)
        return None

    def _additions(self):
        request, delay = self.tampering.added, self.tampering.delay
        if request is None:
            return []
        sent = [(delay, request) if delay else request]
        if request.method != "INVITE" or not request.tag("To"):
            return sent
        self._invited = self._now() + delay
        if self._expected:
            ack = request.with_body("").with_header("CSeq", f"{request.number} ACK")
            ack = ack.with_uri(request.uri).without("Contact", "Require", "Proxy-Require")
            if self._expected.is_success:
                ack = ack.with_header("Via", ack["Via"].replace(ack.branch, f"{ack.branch}ack"))
            sent.append((delay + self._expected.seconds + _TIME_TO_ACKNOWLEDGE, ack))
        return sent

    def _around_addition(self, message, from_stand_in):
        added = self.tampering.added
        if message["Call-ID"] != added["Call-ID"]:
            return None
        if not from_stand_in and message.branch == added.branch:
            if self._invited is not None and message.status >= 200 and not self.answer:
                self.answer = Answer(message.status < 300, round(self._now() - self._invited, 3))
            return []
        if from_stand_in == bool(message.status) and not message["RAck"]:
            return None
        step = 1 if from_stand_in else -1

        def shifted(found):
            number = int(found[0])
            return str(number + step * (number >= added.number))

        for name in ["CSeq"] * (from_stand_in != bool(message.status)) + ["RAck"] * from_stand_in:
            message = message.with_header(name, re.sub(r"\d+(?= [A-Z])", shifted, message[name]))
        return [bytes(message)]
