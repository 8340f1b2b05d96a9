"""What ut_baresip reads from its program. tests/peers/test_ims_ue.py has the real one."""

import json
from random import Random

import pytest

from pyttcn.interpreter.plugin import PluginError
from pyttcn.stdlib.upper_tester.baresip import call_control, take_netstring

MESSAGES = [{"event": True, "peeruri": "sip:é@b"}, {"response": True, "data": "1:,\n"}]
STREAM = b"".join(b"%d:%s," % (len(e), e) for e in (json.dumps(e).encode() for e in MESSAGES))
ACTIVE = "  [line 1]  0:00:09  ESTABLISHED             sip:a@b\n"
HELD = "  [line 2]  0:00:05  ESTABLISHED  (on hold)  sip:c@d\n"
WAITING = "> [line 3]  0:00:00   INCOMING             sip:e@f\n"


@pytest.mark.parametrize("size", [1, 7, len(STREAM)])
def test_messages_are_taken_whole_however_they_are_cut(size):
    received, taken = bytearray(), []
    for start in range(0, len(STREAM), size):
        received += STREAM[start : start + size]
        while (message := take_netstring(received)) is not None:
            taken.append(message)
    assert (taken, received) == (MESSAGES, b"")


@pytest.mark.parametrize("data", [b"hello there", b"999999:", b"2:[],", b"1:{,", b"9" * 20])
def test_anything_else_is_an_error(data):
    with pytest.raises(PluginError, match="baresip sent no"):
        take_netstring(bytearray(data))


def test_garbled_bytes_raise_no_other_error():
    random, refused = Random(1), 0
    for _ in range(500):
        data = bytearray(STREAM)
        data[random.randrange(len(data))] = random.randrange(256)
        try:
            while take_netstring(data) is not None:
                pass
        except PluginError:
            refused += 1
    assert refused


@pytest.mark.parametrize(
    ("action", "table", "deeds"),
    [
        ("A", ACTIVE + WAITING, "3 accept"),
        ("A", ACTIVE, ""),
        ("+CHUP", ACTIVE + HELD, "1 hangup 2 hangup"),
        (0, ACTIVE + HELD, "2 hangup"),
        (0, HELD + WAITING, "3 hangup"),
        (1, ACTIVE + HELD + WAITING, "1 hangup 3 accept"),
        (2, ACTIVE + HELD, "1 hold 2 resume"),
        (2, "", ""),
    ],
)
def test_a_command_goes_to_the_calls_that_it_means(action, table, deeds):
    assert " ".join(" ".join(each) for each in call_control(action, table)) == deeds
