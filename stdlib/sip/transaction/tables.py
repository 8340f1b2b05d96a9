"""The four state machines of RFC 3261 clause 17, as RFC 6026 corrects them. No I/O, no clock.

A row is (state, event): (next state, action). A message with no row is absorbed. An event is a
message (a response by its class), a timer's letter, or a transport error.
"""

from typing import Final, Literal, NamedTuple

State = Literal[
    "calling", "trying", "proceeding", "accepted", "completed", "confirmed", "terminated"
]
Action = Literal["pass up", "acknowledge", "send", "send again", "give up", "nothing"]
Rows = dict[tuple[State, str], tuple[State, Action]]


class Timers(NamedTuple):
    """The base values of clause 17.1.1.1, in seconds."""

    t1: float = 0.5
    t2: float = 4.0
    t4: float = 5.0

    def duration(self, letter: str, reliable: bool) -> float:
        """Table 4 in annex A. For A, E and G it is the first interval; 0 means that it is off."""
        if letter in "BFHLM":
            return 64 * self.t1
        if reliable:
            return 0.0
        if letter in "AEG":
            return self.t1
        if letter == "D":
            return max(32.0, 64 * self.t1)
        return 64 * self.t1 if letter == "J" else self.t4

    def next_interval(self, letter: str, state: State, interval: float) -> float:
        if letter == "A":
            return 2 * interval
        return self.t2 if (letter, state) == ("E", "proceeding") else min(2 * interval, self.t2)


class Machine(NamedTuple):
    first: State
    rows: Rows
    timers: dict[State, tuple[str, str]]
    """The timer that repeats a message in a state, if any, and the one that ends the state."""


# Figure 5 of RFC 6026. Timer C belongs to proxies.
INVITE_CLIENT: Final = Machine(
    "calling",
    {
        ("calling", "A"): ("calling", "send again"),
        ("calling", "B"): ("terminated", "give up"),
        ("calling", "transport error"): ("terminated", "give up"),
        ("calling", "1xx"): ("proceeding", "pass up"),
        ("calling", "2xx"): ("accepted", "pass up"),
        ("calling", "300-699"): ("completed", "acknowledge"),
        ("proceeding", "transport error"): ("terminated", "give up"),
        ("proceeding", "1xx"): ("proceeding", "pass up"),
        ("proceeding", "2xx"): ("accepted", "pass up"),
        ("proceeding", "300-699"): ("completed", "acknowledge"),
        ("accepted", "2xx"): ("accepted", "pass up"),
        ("accepted", "M"): ("terminated", "nothing"),
        ("completed", "300-699"): ("completed", "send again"),
        ("completed", "D"): ("terminated", "nothing"),
    },
    {"calling": ("A", "B"), "accepted": ("", "M"), "completed": ("", "D")},
)

# Figure 6 of RFC 3261.
NON_INVITE_CLIENT: Final = Machine(
    "trying",
    {
        ("trying", "E"): ("trying", "send again"),
        ("trying", "F"): ("terminated", "give up"),
        ("trying", "transport error"): ("terminated", "give up"),
        ("trying", "1xx"): ("proceeding", "pass up"),
        ("trying", "2xx"): ("completed", "pass up"),
        ("trying", "300-699"): ("completed", "pass up"),
        ("proceeding", "E"): ("proceeding", "send again"),
        ("proceeding", "F"): ("terminated", "give up"),
        ("proceeding", "transport error"): ("terminated", "give up"),
        ("proceeding", "1xx"): ("proceeding", "pass up"),
        ("proceeding", "2xx"): ("completed", "pass up"),
        ("proceeding", "300-699"): ("completed", "pass up"),
        ("completed", "K"): ("terminated", "nothing"),
    },
    {"trying": ("E", "F"), "proceeding": ("E", "F"), "completed": ("", "K")},
)

# Figure 7 of RFC 6026. In the state "accepted" an ACK belongs to the 2xx, not to this machine.
INVITE_SERVER: Final = Machine(
    "proceeding",
    {
        ("proceeding", "request"): ("proceeding", "send again"),
        ("proceeding", "1xx"): ("proceeding", "send"),
        ("proceeding", "2xx"): ("accepted", "send"),
        ("proceeding", "300-699"): ("completed", "send"),
        ("accepted", "2xx"): ("accepted", "send"),
        ("accepted", "L"): ("terminated", "nothing"),
        ("completed", "request"): ("completed", "send again"),
        ("completed", "G"): ("completed", "send again"),
        ("completed", "H"): ("terminated", "give up"),
        ("completed", "ACK"): ("confirmed", "pass up"),
        ("confirmed", "I"): ("terminated", "nothing"),
    },
    {"accepted": ("", "L"), "completed": ("G", "H"), "confirmed": ("", "I")},
)

# Figure 8 of RFC 3261.
NON_INVITE_SERVER: Final = Machine(
    "trying",
    {
        ("trying", "1xx"): ("proceeding", "send"),
        ("trying", "2xx"): ("completed", "send"),
        ("trying", "300-699"): ("completed", "send"),
        ("proceeding", "request"): ("proceeding", "send again"),
        ("proceeding", "1xx"): ("proceeding", "send"),
        ("proceeding", "2xx"): ("completed", "send"),
        ("proceeding", "300-699"): ("completed", "send"),
        ("completed", "request"): ("completed", "send again"),
        ("completed", "J"): ("terminated", "nothing"),
    },
    {"completed": ("", "J")},
)

# A user agent repeats a 2xx until its ACK (clause 13.3.1.4) and a reliable provisional response
# until its PRACK (RFC 3262 clause 3), on every transport. The intervals are those of G and A.
UNTIL_ACK: Final = Machine(
    "completed",
    {
        ("completed", "G"): ("completed", "send again"),
        ("completed", "H"): ("terminated", "give up"),
        ("completed", "transport error"): ("terminated", "give up"),
        ("completed", "stop"): ("terminated", "nothing"),
    },
    {"completed": ("G", "H")},
)
UNTIL_PRACK: Final = Machine(
    "proceeding",
    {
        ("proceeding", "A"): ("proceeding", "send again"),
        ("proceeding", "B"): ("terminated", "give up"),
        ("proceeding", "transport error"): ("terminated", "give up"),
        ("proceeding", "stop"): ("terminated", "nothing"),
    },
    {"proceeding": ("A", "B")},
)


def response_event(status: int) -> str:
    return "1xx" if status < 200 else "2xx" if status < 300 else "300-699"
