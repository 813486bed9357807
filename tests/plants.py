"""Simulated plants: kinds with very different rates, mild differences within each, and a few bad assets."""

from dataclasses import dataclass, replace

import numpy as np

from core.history.attributes import Attribute, Attributes
from tests.dated_fleets import dated_fleet


@dataclass(frozen=True)
class Plant:
    assets: int = 700
    kinds: int = 20
    days: int = 1461
    median: float = 2.5
    """The failures of an asset of the middling kind, over all the days."""
    between: float = 1.0
    within: float = 0.3
    """The standard deviations of the logs of the kinds' rates, and of the assets' within a kind."""
    gamma: bool = False
    repeats: float = 0.15
    """The chance that a failure is followed by a further call, some `delay` days later."""
    delay: float = 3
    uneven: float = 0.7
    """The standard deviation of the logs of the kinds' sizes."""
    late: float = 0
    """The share of the assets that join during the log."""
    bad: int = 5
    times: float = 8

    def draw(self, random):
        """The fleet, whose systems are named by their numbers, and for each system whether it is bad."""
        sizes = random.lognormal(0, self.uneven, self.kinds)
        kind = random.choice(self.kinds, self.assets, p=sizes / sizes.sum())
        own = random.lognormal(-(self.within**2) / 2, self.within, self.assets)
        if self.gamma:
            own = random.gamma(self.within**-2, self.within**2, self.assets)
        bad = random.choice(self.assets, self.bad, replace=False)
        own[bad] = self.times
        born = np.floor(random.uniform(0, 0.8 * self.days, self.assets)) * (
            random.random(self.assets) < self.late
        )
        means = (
            self.median * random.lognormal(0, self.between, self.kinds)[kind] * own * (1 - born / self.days)
        )
        system = np.repeat(np.arange(self.assets), random.poisson(means * (1 - self.repeats)))
        waves = [(system, random.random(system.size) * (self.days - born[system]))]
        while waves[-1][0].size:
            system, age = waves[-1]
            again = random.random(system.size) < self.repeats
            waves.append((system[again], age[again] + random.exponential(self.delay, again.sum())))
        system, age = map(np.concatenate, zip(*waves, strict=True))
        seen = age < self.days - born[system]
        fleet = dated_fleet(system[seen], np.floor(age[seen]), self.days - born, born)
        return with_classes(fleet, [f"K{each}" for each in kind]), np.isin(numbers_of(fleet), bad)


def numbers_of(fleet):
    return np.array([int(name) for name in fleet.names])


def with_classes(fleet, classes):
    """`classes` are in the order of the systems' numbers."""
    texts, codes = np.unique(classes, return_inverse=True)
    attributes = Attributes(
        tuple(map(str, range(len(classes)))),
        {"Class": Attribute(texts.astype(object), codes)},
        class_header="Class",
    )
    return replace(fleet, attributes=attributes, step=1.0)
