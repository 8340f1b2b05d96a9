"""The example in docs/reference/reports.md runs, and prints what the page says."""

import re
import shlex
from pathlib import Path

MANUAL = Path(__file__).parents[3] / "docs/reference/reports.md"


def test_the_example(ttcn):
    blocks = re.findall(r"^```(\w+)\n(.*?)^```", MANUAL.read_text(), re.M | re.S)
    (script,) = (text for kind, text in blocks if kind == "ttcn")
    first, second = (text.partition("\n") for kind, text in blocks if kind == "console")
    for command, _, printed in (first, second):
        outcome = ttcn(*shlex.split(command)[2:], files={"waiting.ttcn": script})
        assert outcome.status == 1
        if printed:
            assert without_times(outcome.stdout) == without_times(printed)
    assert all((ttcn.folder / each).stat().st_size for each in re.findall(r"run\.\w+", second[0]))


def without_times(text):
    return re.sub(r"\d+\.\d\d s|--seed \d+", "", text)
