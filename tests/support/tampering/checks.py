"""The test of a suite under tampering. `tests/examples/test_SUITE_tampering.py` derives from it:

class TestMcidUnderTampering(TamperingChecks):
    folder = EXAMPLES / "mcid"
    sample = 200
    harmless = (Rule("Allow is optional.", change="Allow: .*"),)
"""

import re
from collections import defaultdict
from dataclasses import dataclass
from functools import cache
from itertools import chain, islice, zip_longest
from pathlib import Path
from random import Random

import pytest

from support.tampering.bench import Bench

SHARES = 8
"""Into how many tests a suite's test cases are split."""


@dataclass(frozen=True)
class Rule:
    """Why some wrong-looking verdicts are right. Each pattern must match the whole of its text."""

    why: str
    change: str = ".*"
    message: str = ".*"
    """Such as INVITE, re-INVITE, 180 INVITE or `every message`."""
    case: str = ".*"
    phase: str = ".*"
    """preamble, body or postamble."""
    verdict: str = "pass"

    def covers(self, outcome):
        tampering = outcome.tampering
        patterns = self.change, self.message, self.case, self.phase, self.verdict
        texts = tampering.change, tampering.label, outcome.case, tampering.phase, outcome.verdict
        return all(map(re.fullmatch, patterns, texts))


class TamperingChecks:
    folder: Path
    parameters: tuple[str, ...] = ()
    """NAME=VALUE"""
    sample: int
    """How many tamperings of each test case `make slow` tries."""
    harmless: tuple[Rule, ...] = ()
    """The changes among the faults that may survive. No rule excuses `error`."""
    illegal: tuple[Rule, ...] = ()
    """The variations that a test purpose forbids. Give these rules a verdict."""

    @classmethod
    @cache
    def bench(cls):
        return Bench(cls.folder, cls.parameters)

    @classmethod
    def sample_of(cls, case):
        return cls.sample

    @classmethod
    def rule_for(cls, outcome):
        rules = cls.illegal if outcome.tampering.is_legal else cls.harmless
        if outcome.verdict == "error":
            return None
        return next((each for each in rules if each.covers(outcome)), None)

    @pytest.mark.slow
    @pytest.mark.parametrize("share", range(SHARES))
    def test_faults_fail_and_legal_variations_pass(self, share):
        bench = self.bench()
        outcomes = [
            bench.attempt(case, tampering)
            for case in list(bench.cases)[share::SHARES]
            for tampering in sampled(bench.tamperings(case), self.sample_of(case), case)
        ]
        assert {each.tampering.is_legal for each in outcomes} == {True, False}
        wrong = [str(each) for each in outcomes if not (each.is_right or self.rule_for(each))]
        assert not wrong, "\n".join(wrong)


def sampled(tamperings, count, seed):
    """As many different changes as fit, each in the test body before it is tried elsewhere."""
    shuffled = Random(seed).sample(tamperings, len(tamperings))
    by_change = defaultdict(list)
    for each in sorted(shuffled, key=lambda each: each.phase != "body"):
        by_change[each.change].append(each)
    groups = Random(seed).sample(list(by_change.values()), len(by_change))
    return list(islice(filter(None, chain.from_iterable(zip_longest(*groups))), count))
