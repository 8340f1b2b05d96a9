"""Keeps the harnesses working between fuzzing runs. It needs no atheris."""

from importlib import import_module
from itertools import islice
from random import Random

import pytest
from fuzz.run import harness_names


def mutated(seed, random):
    start = random.randint(0, len(seed))
    inserted = random.randbytes(random.randint(0, 2))
    return seed[:start] + inserted + seed[start + random.randint(0, 2) :]


@pytest.mark.parametrize("name", harness_names())
def test_seeds_and_their_mutations_pass(name):
    harness, random = import_module(f"fuzz.{name}"), Random(1)
    seeds = list(islice(harness.seeds(), 5))
    assert seeds
    for data in (b"", *seeds, *(mutated(each, random) for each in seeds * 4)):
        harness.check(data)
