"""The table of templates in docs/reference/language.md is true."""

import re
from pathlib import Path

MANUAL = (Path(__file__).parents[2] / "docs/reference/language.md").read_text("utf-8")

# What each row of the table of templates matches, and what it does not.
TRIALS = {
    "?": ("integer", "1", "omit"),
    "*": ("integer", "omit", None),
    "omit": ("integer", "omit", "1"),
    "60 ifpresent": ("integer", "omit", "61"),
    "(180, 183)": ("integer", "183", "181"),
    "complement(100)": ("integer", "180", "100"),
    "(200 .. 299)": ("integer", "299", "300"),
    'pattern "sip:*@?+"': ("charstring", '"sip:bob@host"', '"sip:bob@"'),
    "? length (1 .. 3)": ("charstring", '"abc"', '""'),
    '{ permutation("a", "b"), * }': ("record of charstring", '{"b", "a", "c"}', '{"c", "a", "b"}'),
    'superset("a")': ("set of charstring", '{"b", "a"}', '{"b"}'),
    'subset("a", "b")': ("set of charstring", '{"b"}', '{"c"}'),
}


def test_the_table_of_templates(ttcn):
    table = MANUAL.partition("| Template | Matches |")[2].partition("\n\n")[0]
    first_column = " ".join(re.findall(r"(?m)^\| (.*?) \|", table))
    assert re.findall("`(.*?)`", first_column) == list(TRIALS)
    lines = ["type component Node {}"]
    for at, (template, (of, good, bad)) in enumerate(TRIALS.items()):
        tests = [f"match(R{at}:{{ {good} }}, mw_{at})"]
        tests += [f"not match(R{at}:{{ {bad} }}, mw_{at})"] if bad else []
        lines += [
            f"type record R{at} {{ {of} field optional }}",
            f"template R{at} mw_{at} := {{ {template} }}",
            f"testcase tc_{at}() runs on Node {{",
            f"  if ({' and '.join(tests)}) {{ setverdict(pass) }} }}",
        ]
    outcome = ttcn("run", "m.ttcn", files={"m.ttcn": "\n".join(lines)})
    assert outcome.status == 0, outcome.stdout + outcome.stderr
