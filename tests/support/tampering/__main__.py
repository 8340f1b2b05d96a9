"""Runs a suite's tamperings, and prints the wrong verdicts by kind and then the counts.

python tests/support/tampering mcid -k N01_005 --change 'SDP .*' --phase body
"""

import argparse
import re
import runpy
import sys
from collections import Counter, defaultdict
from pathlib import Path

TESTS = Path(__file__).parents[2]
sys.path[0] = str(TESTS)

from support.tampering.checks import TamperingChecks, sampled  # noqa: E402


def options():
    parser = argparse.ArgumentParser(prog="python tests/support/tampering", description=__doc__)
    parser.add_argument("suite", help="the name of a folder in examples/")
    parser.add_argument("-k", default="", help="a pattern that is in the test case's name")
    parser.add_argument("-p", action="append", default=[], metavar="NAME=VALUE")
    for name in ("change", "message", "phase"):
        parser.add_argument(f"--{name}", default=".*", help="a pattern, as in a rule")
    parser.add_argument("--only", choices=["faults", "variations"])
    parser.add_argument("--sample", type=int, help="at most so many tamperings of each test case")
    parser.add_argument("--seed", default="", help="for another sample")
    parser.add_argument("-v", action="store_true", help="print every outcome as it comes")
    return parser.parse_args()


def checks_of(suite):
    names = runpy.run_path(str(TESTS / "examples" / f"test_{suite}_tampering.py"))
    return next(each for each in TamperingChecks.__subclasses__() if each in names.values())


def is_chosen(tampering, asked):
    patterns = asked.change, asked.message, asked.phase
    texts = tampering.change, tampering.label, tampering.phase
    kind = "variations" if tampering.is_legal else "faults"
    return asked.only in (None, kind) and all(map(re.fullmatch, patterns, texts))


def outcomes(checks, asked):
    bench = checks.bench()
    for case in filter(re.compile(asked.k).search, bench.cases):
        chosen = [each for each in bench.tamperings(case) if is_chosen(each, asked)]
        for tampering in sampled(chosen, asked.sample, case + asked.seed):
            yield bench.attempt(case, tampering)


def main():
    asked = options()
    checks = checks_of(asked.suite)
    checks.parameters += tuple(asked.p)
    counts, excused, wrong = Counter(), Counter(), defaultdict(list)
    for outcome in outcomes(checks, asked):
        if asked.v:
            print(outcome, flush=True)
        kind = "legal variations" if outcome.tampering.is_legal else "faults"
        counts[f"{kind} in the {outcome.tampering.phase}: {outcome.verdict}"] += 1
        if outcome.is_right:
            continue
        if rule := checks.rule_for(outcome):
            excused[rule.why] += 1
        else:
            wrong[kind, outcome.tampering.change, outcome.verdict].append(outcome)
    for (kind, change, verdict), found in sorted(wrong.items()):
        places = Counter(f"{each.tampering.label} ({each.tampering.phase})" for each in found)
        print(f"{kind}, {change}: {verdict} in", ", ".join(f"{n} x {e}" for e, n in places.items()))
        print(f"    {found[0]}")
    print(*(f"{count:6} {what}" for what, count in sorted(counts.items())), sep="\n")
    print(*(f"{count:6} by the rule: {why}" for why, count in excused.most_common()), sep="\n")
    print(f"{sum(map(len, wrong.values())):6} wrong, and under no rule")
    return bool(wrong)


sys.exit(main())
