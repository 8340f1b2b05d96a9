"""Runs the .ttcn files beside this one. Each states its own expected result, in comments.

    // options: --strict        anywhere: more options for the command line
    // error: TEXT              in refused/: this line has an error that says TEXT
    // verdict fail: TEXT       in running/: the test case ends so, on this line, and says TEXT
    // and: TEXT                the same reason also says TEXT

A refused file has the stated errors and no others. A test case with no comment must pass. A verdict
comment that stands right above `testcase` leaves the line open. A long error comment may stand
alone, under its line. library/ holds what the files import.
"""

import re
from collections import defaultdict
from dataclasses import dataclass, field
from functools import cache
from pathlib import Path

import pytest

HERE = Path(__file__).parent
RUNNING = sorted(HERE.glob("running/*.ttcn*"))
REFUSED = sorted(HERE.glob("refused/*.ttcn*"))


@dataclass
class Expected:
    verdict: str = "pass"
    phrases: list[str] = field(default_factory=list)
    line: int | None = None


def options(path):
    stated = " ".join(re.findall(r"// options: (.*)", path.read_text("utf-8")))
    return ["-I", HERE / "library", *stated.split()]


def numbered_lines(path):
    """A line that is only a comment counts as the last line of code above it."""
    at = 0
    for number, line in enumerate(path.read_text("utf-8").splitlines(), 1):
        at = at if line.lstrip().startswith("//") else number
        yield at, line


def expected_verdicts(path):
    found = {}
    current, ahead = Expected(), None
    for number, line in numbered_lines(path):
        if name := re.match(r"\s*testcase (\w+)", line):
            current = found[name[1]] = ahead or Expected()
            ahead = None
        if mark := re.search(r"// verdict (\w+): (.*)", line):
            if line.startswith("//"):
                ahead = Expected(mark[1], [mark[2]])
            else:
                assert current.line is None, f"{path}:{number}: a test case has one verdict"
                current.verdict, current.phrases, current.line = mark[1], [mark[2]], number
        if more := re.search(r"// and: (.*)", line):
            (ahead or current).phrases.append(more[1])
    return found


@pytest.fixture(scope="module")
def run_once(module_ttcn):
    # The time limit only keeps a bug from hanging the tests.
    usual = ("--simulate", "--seed", "1", "--timeout", "120")
    return cache(lambda path: module_ttcn("run", path, *usual, *options(path)))


@pytest.mark.parametrize(
    ("path", "name", "expected"),
    [
        pytest.param(path, name, expected, id=f"{path.stem}.{name}")
        for path in RUNNING
        for name, expected in expected_verdicts(path).items()
    ],
)
def test_the_test_case_ends_as_stated(run_once, path, name, expected):
    outcome = run_once(path)
    assert outcome.status in (0, 1), outcome.stderr
    (result,) = (e for e in outcome.report["testcases"] if e["name"].endswith(f".{name}"))
    assert result["verdict"] == expected.verdict, result
    assert [each for each in expected.phrases if each not in result["reason"]] == [], result
    if expected.line:
        assert any(f"{path.name}:{expected.line}:" in each for each in result["stack"]), result


@pytest.mark.parametrize("path", REFUSED, ids=lambda path: path.stem)
def test_the_file_has_exactly_the_stated_errors(ttcn, path):
    stated, found = defaultdict(list), defaultdict(list)
    for number, line in numbered_lines(path):
        stated[number] += [each.strip() for each in line.split("// error: ")[1:]]
    outcome = ttcn("check", path, *options(path))
    assert outcome.status == 2, outcome.stderr
    for file, number, message in re.findall(r"(?m)^(\S.*?):(\d+):\d+: error: (.*)", outcome.stderr):
        assert Path(file).name == path.name, message
        found[int(number)].append(message)
    wrong = [
        f"line {number}: stated {stated[number]}, found {found[number]}"
        for number in sorted(stated.keys() | found.keys())
        if len(stated[number]) != len(found[number])
        or not all(text in its for text, its in zip(stated[number], found[number], strict=True))
    ]
    assert not wrong, "\n".join(wrong)
