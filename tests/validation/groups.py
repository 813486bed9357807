"""How often two groups are said to differ, where they do not and where they do."""

from functools import partial

import numpy as np

from core.estimation.nonparametric.difference import mcf_difference
from tests.fleets import poisson_fleet
from tests.samples import fleet_of

_PAIRS = 1000


def poisson(random, systems, failures, shape=1.0, variance=0.0, shortest=0.5):
    """`failures` is the mean count up to age 1."""
    rates = failures * (random.gamma(1 / variance, variance, systems) if variance else 1.0)
    return poisson_fleet(random, random.uniform(shortest, 1, systems), rates, shape=shape)


def renewed(random, systems, failures, shape):
    ages = np.cumsum(random.weibull(shape, (systems, 12 * failures)), axis=1) / failures
    ends = random.uniform(0.5, 1, systems)
    return fleet_of(
        {str(i): (row[row < end], end) for i, (row, end) in enumerate(zip(ages, ends, strict=True))}
    )


def _alike(draw, first, second):
    return partial(draw, systems=first), partial(draw, systems=second)


DESIGNS = {
    "Alike: 15 and 15 systems, 3 failures each": _alike(partial(poisson, failures=4), 15, 15),
    "Alike: 3 and 3, 8 each": _alike(partial(poisson, failures=10), 3, 3),
    "Alike: 4 and 60, 0.4 each": _alike(partial(poisson, failures=0.5), 4, 60),
    "Alike: 6 and 15 unequal systems": _alike(partial(poisson, failures=8, variance=0.5), 6, 15),
    "Alike: 80 and 80 unequal systems": _alike(partial(poisson, failures=4, variance=0.5), 80, 80),
    "Alike: 5 and 20, regular failures": _alike(partial(renewed, failures=4, shape=3.0), 5, 20),
    "Alike: 8 and 8, in bursts": _alike(partial(renewed, failures=6, shape=0.6), 8, 8),
    "Twice the rate: 15 and 15": (
        partial(poisson, systems=15, failures=4),
        partial(poisson, systems=15, failures=8),
    ),
    "Curves that cross: 15 and 15": (
        partial(poisson, systems=15, failures=5, shape=0.7, shortest=1),
        partial(poisson, systems=15, failures=5, shape=1.6, shortest=1),
    ),
}


def rejections(design, pairs):
    """The shares rejected at 5% by the finding's rule, the constant weight and the linear one."""
    random = np.random.default_rng(list(DESIGNS).index(design))
    found = (mcf_difference(*(draw(random) for draw in DESIGNS[design]), 0.95) for _ in range(pairs))
    return np.mean(
        [[test.rejects(0.95) for test in (it.evidence, *it.tests.values())] for it in found], axis=0
    )


def table():
    yield "Groups", "The finding", "Constant weight", "Linear weight"
    for design in DESIGNS:
        yield design, *(f"{share:.1%}" for share in rejections(design, _PAIRS))
