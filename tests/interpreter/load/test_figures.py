from math import ceil
from random import Random

import pytest

from pyttcn.interpreter.load.figures import Figures
from pyttcn.interpreter.load.histogram import Histogram
from pyttcn.interpreter.load.outcome import Outcome
from pyttcn.interpreter.load.plan import Plan


@pytest.mark.parametrize("seed", range(5))
def test_merged_histograms_are_exact_to_a_thousandth(seed):
    random, parts = Random(seed), [Histogram(), Histogram()]
    samples = [10 ** random.uniform(-3, 3) for _ in range(2000)]
    for each in samples:
        random.choice(parts).add(each)
    parts[0].merge(parts[1])
    for percent in (1, 50, 99, 100):
        exact = sorted(samples)[ceil(len(samples) * percent / 100) - 1] * 1000
        assert parts[0].milliseconds(percent) == pytest.approx(exact, rel=0.001)


def test_a_long_load_keeps_few_points_and_its_peak():
    outcome = Outcome("tc", Plan(1.0), ())
    for second in range(1, 3000):
        figures = Figures()
        figures.add_time("INVITE", 9.0 if second == 77 else 0.001)
        outcome.add(second, figures)
    assert len(outcome.points) < 600 and max(each.p99 for each in outcome.points) >= 9000
