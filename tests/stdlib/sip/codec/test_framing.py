import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyttcn.stdlib.sip.codec import limits
from pyttcn.stdlib.sip.codec.framing import PING, Framer, is_keep_alive
from pyttcn.stdlib.sip.codec.messages import decode

START = b"BYE sip:a SIP/2.0\r\n"
LENGTHS = [b"Content-Length: %d", b"l:%d", b"CONTENT-LENGTH \t:\r\n 0%d ", b"l\r\n : %d"]

bodies = st.binary(max_size=20) | st.sampled_from([b"\r\n\r\n", START + b"l: 5\r\n\r\n"])
messages = st.builds(
    lambda line, body: START + line % len(body) + b"\r\nX-l: 9\r\n\r\n" + body,
    st.sampled_from(LENGTHS),
    bodies,
)
seeded = settings(derandomize=True, max_examples=150, deadline=None, database=None)


def framed(stream, sizes):
    framer, pieces = Framer(), []
    for size in sizes:
        pieces += framer.feed(stream[:size])
        stream = stream[size:]
    return pieces + framer.feed(stream), framer.broken, framer.close()


@seeded
@given(st.lists(messages | st.just(PING), max_size=5), st.lists(st.integers(0, 40)))
def test_a_stream_gives_its_messages_however_it_is_cut(pieces, sizes):
    stream = b"".join(pieces)
    for cuts in ([], sizes, [1] * len(stream)):
        assert framed(stream, cuts) == (pieces, None, b"")
    assert all("msgHeader" in decode(piece).value for piece in pieces if piece != PING)


@seeded
@given(st.lists(st.sampled_from([b"\r", b"\n", b"\r\n", b"l:", b"2", b" ", b"x", START])))
def test_so_does_rubbish(pieces):
    stream = b"".join(pieces)
    assert framed(stream, [1] * len(stream)) == framed(stream, [])


def test_a_pong_is_skipped_and_a_message_with_no_length_has_no_body():
    message = START + b"\r\n"
    assert Framer().feed(b"\r\n" + message + b"\r\n" + message) == [message, message]


@pytest.mark.parametrize(
    "head",
    [b"l: x\r\n\r\n", b"l: 1\r\nl: 2\r\n\r\n", b"l: 2000000\r\n\r\n", b"x" * limits.HEAD_BYTES],
    ids=["no number", "two lengths", "long body", "long head"],
)
def test_a_message_with_no_knowable_end_breaks_the_stream_at_once(head):
    framer = Framer()
    (piece,) = framer.feed(START + head + START + b"\r\n")
    assert decode(piece).value["reason"] == framer.broken
    assert framer.feed(START + b"\r\n") == []


def test_closing_hands_over_a_message_that_was_cut_short():
    framer = Framer()
    assert framer.feed(START + b"l: 4\r\n\r\nab") == []
    reason = decode(framer.close()).value["reason"]
    assert reason == "the message is cut short: Content-Length is 4, but 2 bytes follow"


def test_keep_alive_datagrams():
    assert all(map(is_keep_alive, [PING, b"\r\n", b"\0\0\0\0"]))
    assert not is_keep_alive(START)
