"""Runs a script whose test cases state their own outcome.

A test case passes, unless the line above it says `// fail: REASON` or `// error: REASON`.
"""

import re


def check_script(ttcn, path, *options):
    stated = re.findall(r"(?m)^(?:// (fail|error): (.*)\n)?testcase (\w+)", path.read_text())
    run = ttcn("run", path, *options)
    assert run.report, run.stderr
    expected = {f"{path.stem}.{name}": verdict or "pass" for verdict, _, name in stated}
    assert run.verdicts == expected, run.stdout
    for _, reason, name in stated:
        assert reason in run.reasons[f"{path.stem}.{name}"], run.stdout
