"""Changes to what the UE suite's stand-in sends, and a run of one test case under such a change.

A change takes the phone's data and the SIP messages that the phone has sent before.
"""

import re

from support.tampering.annex_a import bench
from support.tampering.message import Message


def text(where, old, new):
    """Replaces a pattern in each message that has the pattern `where`."""

    def change(data, _):
        sent = data.decode("latin-1")
        if not re.search(where, sent, re.DOTALL):
            return None
        head, blank, body = re.sub(old, new, sent).partition("\r\n\r\n")
        head = re.sub(r"(?<=Content-Length: )\d+", str(len(body)), head)
        return [(head + blank + body).encode("latin-1")]

    return change


def header(where, line):
    return text(where, "(?=Content-Length)", f"{line}\r\n")


def sip(where, rewrite):
    def change(data, earlier):
        if not re.search(where, data.decode("latin-1"), re.DOTALL):
            return None
        sent = rewrite(Message.read(data), earlier)
        return [(e[0], bytes(e[1])) if isinstance(e, tuple) else bytes(e) for e in sent]

    return change


def later(where, seconds):
    return sip(where, lambda message, _: [(seconds, message)])


def run(case, change, *parameters):
    earlier, changed = [], []

    def tamper(data, from_stand_in):
        if not from_stand_in:
            return None
        sent = change(data, earlier)
        changed.append(sent not in (None, [data]))
        if message := Message.read(data):
            earlier.append(message)
        return sent

    outcome = bench(*parameters).run(case, tamper)
    assert any(changed)
    return outcome
