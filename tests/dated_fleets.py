"""Simulated fleets with dates, whose failures come in bursts and whose systems differ."""

from dataclasses import dataclass

import numpy as np

from core.history.building import build_fleet
from core.history.fleet import Event

OPENING = np.datetime64("2018-01-01", "s")
_LEAD_IN = 365


@dataclass(frozen=True)
class Site:
    """Times are days since `OPENING`. A fault leaves `burst` failures on average, some `delay` days later."""

    systems: int = 5
    days: int = 1826
    faults: float = 20
    """For each system over all the days, at a factor of 1."""
    unlike: float = 0.7
    """The coefficient of variation of the systems' rates."""
    burst: float = 2.5
    delay: float = 3
    chained: bool = False
    """Whether each failure can set off further ones, which makes a burst last much longer than `delay`."""
    storms: int = 0
    """If given, half of all faults fall on so many days, which the systems share."""
    stagger: float = 0
    """Systems enter service over so many days, centred on the opening."""

    def draw(self, random, factor=lambda day, age: 1.0, most=1.0):
        """`factor` multiplies the rate, and is never above `most`. Also gives each system's daily rate."""
        born = np.floor(self.stagger * (random.random(self.systems) - 0.5))
        own = random.gamma(self.unlike**-2, self.unlike**2, self.systems) if self.unlike else 1.0
        rates = np.full(self.systems, self.faults / self.days) * own
        system = np.repeat(np.arange(self.systems), random.poisson(rates * most * (self.days + _LEAD_IN)))
        day = random.uniform(-_LEAD_IN, self.days, system.size)
        if self.storms:
            stormy = random.uniform(-_LEAD_IN, self.days, self.storms)
            day = np.where(random.random(day.size) < 0.5, random.choice(stormy, day.size), day)
        kept = random.random(day.size) * most < factor(day, day - born[system])
        system, day = self._bursts(random, system[kept], day[kept])
        seen = (day >= np.maximum(born, 0)[system]) & (day < self.days)
        ages = day[seen] - born[system[seen]]
        return dated_fleet(system[seen], ages, self.days - born, born), rates * self.burst

    def _bursts(self, random, system, day):
        def followers(system, day, counts):
            return np.repeat(system, counts), np.repeat(day, counts) + random.exponential(
                self.delay, counts.sum()
            )

        if self.chained:
            waves = [(system, day)]
            while size := waves[-1][0].size:
                waves.append(followers(*waves[-1], random.poisson(1 - 1 / self.burst, size)))
            system, day = map(np.concatenate, zip(*waves, strict=True))
        else:
            system, day = followers(system, day, random.geometric(1 / self.burst, day.size))
        return system, np.floor(day)


def dated_fleet(system, ages, ends, born=0, **columns):
    """Failures at ages in days, of systems that entered service `born` days after `OPENING`."""
    count, born = len(ends), np.broadcast_to(born, len(ends))
    return build_fleet(
        [str(index) for index in range(count)],
        np.concatenate((system, np.arange(count))),
        np.concatenate((ages, ends)),
        np.repeat([Event.FAILURE, Event.END], [len(ages), count]),
        entry=np.maximum(-born, 0),
        started=OPENING + born.astype("timedelta64[D]"),
        columns={name: np.append(values, np.full(count, np.nan)) for name, values in columns.items()},
        time_unit="days",
        days_per_unit=1.0,
    )
