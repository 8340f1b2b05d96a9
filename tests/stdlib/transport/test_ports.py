from pathlib import Path

import pytest

from pyttcn.interpreter.plugin import DecodeError
from pyttcn.stdlib.transport.framing import MOST_OCTETS, Framer
from support.stated_verdicts import check_script


@pytest.mark.parametrize("options", [["--simulate"], []])
def test_ports(ttcn, options):
    check_script(ttcn, Path(__file__).with_name("ports.ttcn"), *options)


@pytest.mark.parametrize(
    ("framing", "frames"),
    [
        ("LINES_E", [b"one\r\n", b"\n", b"two\n"]),
        ("LENGTH_16_E", [b"\0\2\n\0", b"\0\0", b"\1\0" + bytes(256)]),
        ("LENGTH_32_E", [b"\0\0\0\0", b"\0\0\0\1x"]),
    ],
)
def test_a_stream_reads_alike_however_it_is_cut(framing, frames):
    stream = b"".join(frames)
    for size in range(1, len(stream) + 1):
        framer, pieces = Framer(framing), (stream[at:][:size] for at in range(0, len(stream), size))
        assert [frame for piece in pieces for frame in framer.feed(piece)] == frames


def test_an_endless_line_is_refused():
    with pytest.raises(DecodeError, match="a line is longer"):
        list(Framer("LINES_E").feed(bytes(MOST_OCTETS) + b"\n"))


SILENCE = """import from UDP all;
testcase tc() runs on UdpAgent {
  map(self:udp, system:udp); udp.send('00'O); expect udp.receive within 1.0 }"""


def run_with(ttcn, setting):
    files = {"a.ttcn": SILENCE, "a.cfg": f"[TESTPORT_PARAMETERS]\n*.udp.{setting}"}
    return ttcn("run", "a.ttcn", "-c", "a.cfg", "--simulate", files=files)


def test_silence_names_the_address_and_the_icmp_error(ttcn):
    assert "127.0.0.1:9: port unreachable" in run_with(ttcn, 'remote := "127.0.0.1:9"').stdout


def test_an_unknown_setting_is_refused(ttcn):
    assert "no setting 'remot'" in run_with(ttcn, 'remot := "x"').reasons["a.tc"]
