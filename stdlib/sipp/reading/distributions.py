"""The distributions of `pause` and `sample`."""

import math
from collections.abc import Callable, Sequence
from random import Random
from typing import NamedTuple

from pyttcn.interpreter.plugin import PluginError


class Distribution(NamedTuple):
    parameters: tuple[str, ...]
    draw: Callable[..., float]


def _generalised_pareto(random: Random, shape: float, scale: float, location: float) -> float:
    return location + scale * (math.pow(1 - random.random(), -shape) - 1) / shape


def _negative_binomial(random: Random, successes: float, chance: float) -> float:
    """The failures before each success are geometric."""
    if not 0 <= successes <= 100_000:
        raise ValueError
    draws = (math.log(1 - random.random()) for _ in range(round(successes)))
    return 0.0 if chance == 1 else float(sum(each // math.log(1 - chance) for each in draws))


DISTRIBUTIONS = {
    "fixed": Distribution(("value",), lambda _, value: value),
    "uniform": Distribution(("min", "max"), Random.uniform),
    "normal": Distribution(("mean", "stdev"), Random.normalvariate),
    "lognormal": Distribution(("mean", "stdev"), Random.lognormvariate),
    "exponential": Distribution(("mean",), lambda random, mean: mean * random.expovariate(1.0)),
    "weibull": Distribution(("lambda", "k"), Random.weibullvariate),
    "pareto": Distribution(("k", "x_m"), lambda random, k, least: least * random.paretovariate(k)),
    "gpareto": Distribution(("shape", "scale", "location"), _generalised_pareto),
    "gamma": Distribution(("k", "theta"), Random.gammavariate),
    "negbin": Distribution(("n", "p"), _negative_binomial),
}


def sample(random: Random, name: str, parameters: Sequence[float]) -> float:
    if name not in DISTRIBUTIONS:
        raise PluginError(f"there is no distribution {name}; there are {', '.join(DISTRIBUTIONS)}")
    try:
        return DISTRIBUTIONS[name].draw(random, *parameters)
    except (ArithmeticError, TypeError, ValueError):
        names = ", ".join(DISTRIBUTIONS[name].parameters)
        raise PluginError(f"{name} cannot take {list(parameters)} as its {names}") from None
