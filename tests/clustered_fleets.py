"""Fleets as real logs have them, from simulators that share no code with the models."""

import numpy as np

from tests.samples import fleet_of


def clustered(random, systems=8, bursts=15, size=2.0, delay=0.05, variance=0.5, shape=1.0, branching=False):
    """Each system has `bursts` first failures on average, times a gamma factor with this `variance`.

    Each brings on further failures, `size` in all, after delays of this mean in gaps between bursts.
    With `branching`, those bring on others in turn. The rate is constant unless `shape` is not 1.
    """
    histories, lead = {}, 20 * delay * (shape == 1)
    for name in range(systems):
        factor = random.gamma(1 / variance, variance) if variance else 1.0
        count = random.poisson(factor * (bursts + lead))
        ages = parents = (bursts + lead) * random.random(count) ** (1 / shape) - lead
        while parents.size:
            parents = np.repeat(
                parents, random.poisson(1 - 1 / size if branching else size - 1, parents.size)
            )
            parents = parents + random.exponential(delay, parents.size)
            ages, parents = np.append(ages, parents), parents[: parents.size * branching]
        histories[f"unit {name}"] = np.sort(ages[(ages > 0) & (ages < bursts)]).tolist(), float(bursts)
    return fleet_of(histories)


def repaired(random, systems=8, end=20.0, shape=2.5, theta=0.3, variance=0.0, all_age=True):
    """A Weibull hazard of scale 1. A repair leaves `theta` of all the age, or of the latest stretch's."""
    histories = {}
    for name in range(systems):
        factor = random.gamma(1 / variance, variance) if variance else 1.0
        ages, age, virtual = [], 0.0, 0.0
        while (
            age := age + (gap := (virtual**shape + random.exponential() / factor) ** (1 / shape) - virtual)
        ) < end:
            ages.append(age)
            virtual = theta * (virtual + gap) if all_age else virtual + theta * gap
        histories[f"unit {name}"] = ages, end
    return fleet_of(histories)
