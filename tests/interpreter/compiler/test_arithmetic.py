"""Operators give the standard's result whether their operands are variables or constants."""

import math
import operator
from itertools import product

ORDER = ["-infinity", "-1.5", "-0.0", "0.0", "2.0", "infinity", "not_a_number"]
COMPARISONS = {
    **{"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge},
    **{"==": operator.eq, "!=": operator.ne},
}


def assert_all(ttcn, of, cases):
    checks = [
        f"a := {a}; b := {b}; if (({left} {sign} {right}) != {result})"
        f' {{ setverdict(fail, "{a} {sign} {b}") }}'
        for a, sign, b, result in cases
        for left, right in (("a", "b"), ("a", f"({b})"), (f"({a})", "b"))
    ]
    body = f"var {of} a, b; {chr(10).join(checks)} setverdict(pass)"
    source = f"type component C {{}} testcase tc() runs on C {{ {body} }}"
    outcome = ttcn("run", "m.ttcn", files={"m.ttcn": source})
    assert outcome.status == 0, outcome.stdout + outcome.stderr


def test_floats_have_one_total_order(ttcn):
    pairs = product(enumerate(ORDER), enumerate(ORDER), COMPARISONS.items())
    cases = [(a, sign, b, str(holds(i, j)).lower()) for (i, a), (j, b), (sign, holds) in pairs]
    assert_all(ttcn, "float", cases)


def test_integer_division_rounds_towards_zero(ttcn):
    pairs = list(product((-7, -6, 0, 6, 7), (-3, 3)))
    cases = [(a, "/", b, int(a / b)) for a, b in pairs]
    assert_all(ttcn, "integer", cases + [(a, "rem", b, int(math.fmod(a, b))) for a, b in pairs])
