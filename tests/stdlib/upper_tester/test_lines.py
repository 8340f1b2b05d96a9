import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pyttcn.interpreter.plugin import DecodeError, PluginError
from pyttcn.stdlib.upper_tester.lines import Lines, read_command, write_command, write_result


@settings(derandomize=True, deadline=None, database=None)
@given(st.text())
def test_any_text_stays_one_argument(text):
    at = {"at": {"name": "+CDU", "arguments": [{"skipped": True}, {"text": text}, {"number": 1}]}}
    mmi = {"mmi": {"name": "REFRESH", "parameters": [{"name": "Uri", "text": text}]}}
    for command in (at, mmi):
        line = write_command(command)
        assert line.isascii() and line.isprintable()
        assert read_command(line) == command


@pytest.mark.parametrize("line", ["", "CHUP", "AT+A;+B", 'AT+A="x', "AT%MMI", 'AT%MMI="A","B"'])
def test_what_is_no_command(line):
    with pytest.raises(DecodeError):
        read_command(line)


def test_a_refusal_cannot_turn_into_ok():
    written = write_result({"ok": False, "reason": "no\r\nOK", "lines": []})
    assert list(Lines().feed(written)) == [r"+CME ERROR: no\r\nOK"]
    with pytest.raises(PluginError, match="final result"):
        write_result({"ok": False, "reason": "", "lines": ["OK"]})


@pytest.mark.parametrize("size", [1, 1000, 65539, 100_000])
def test_no_part_of_a_long_line_passes_for_a_line_and_its_neighbours_survive(size):
    lines, stream = Lines(), b"a\r" + b"x" * 65537 + b"OK\r\nb\nunfinished"
    pieces = (stream[at : at + size] for at in range(0, len(stream), size))
    before, error, after = (line for piece in pieces for line in lines.feed(piece))
    assert (before, after) == ("a", "b")
    assert isinstance(error, DecodeError) and "longer than 65536 bytes" in str(error)
