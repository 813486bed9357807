"""Plants in which nothing changes, or in which one pump flares up in the last month."""

from dataclasses import dataclass, replace

import numpy as np

from tests.dated_fleets import dated_fleet

DAYS, LAST_MONTH = 1461, 31
"""From 2018 to 2021, so the last month is December."""
PUMP = "0"


@dataclass(frozen=True)
class Plant:
    assets: int = 700
    yearly: float = 1.0
    """Failures of an average asset, repeat calls included."""
    unlike: float = 0.8
    """The standard deviation of the log of the assets' rates."""
    repeat: float = 0.3
    """The chance that a failure is followed by a repeat call, which may be followed in its turn."""
    delay: float = 3
    parts: int = 40
    season: float = 0.0
    days: int = DAYS

    def draw(self, random, flare=0):
        """The pump fails once a year. With `flare`, it fails that often on random days of the last month."""
        rates = self.yearly * random.lognormal(-(self.unlike**2) / 2, self.unlike, self.assets)
        rates[0] = 1
        mean = rates * (1 - self.repeat) * (1 + self.season) * (DAYS + 60) / 365.25
        system = np.repeat(np.arange(self.assets), random.poisson(mean))
        day = random.uniform(-60, DAYS, system.size)
        kept = random.random(day.size) * (1 + self.season) < 1 + self.season * np.cos(
            day * 2 * np.pi / 365.25
        )
        shares = 1 / np.arange(1, self.parts + 1)
        part = random.choice(self.parts, kept.sum(), p=shares / shares.sum())
        waves = [(system[kept], day[kept], part)]
        while size := waves[-1][0].size:
            again = random.random(size) < self.repeat
            system, day, part = (each[again] for each in waves[-1])
            waves.append((system, day + random.exponential(self.delay, day.size), part))
        system, day, part = map(np.concatenate, zip(*waves, strict=True))
        born = DAYS - self.days
        seen = (day >= born) & (day < DAYS) & ~((system == 0) & (day >= DAYS - LAST_MONTH) & (flare > 0))
        system = np.append(system[seen], np.zeros(flare, int))
        day = np.floor(np.append(day[seen], random.uniform(DAYS - LAST_MONTH, DAYS, flare)))
        part = np.append(part[seen], random.choice(self.parts, flare))
        cost = random.lognormal(6, 1.6, day.size)
        ends = np.full(self.assets, self.days - 0.5)
        fleet = dated_fleet(system, day - born, ends, born, cost=cost, code=part.astype(float))
        columns = dict(fleet.columns)
        names = np.array([*(f"part {it}" for it in range(self.parts)), ""], object)
        columns["part"] = names[np.nan_to_num(columns.pop("code"), nan=-1).astype(int)]
        return replace(fleet, columns=columns, step=1.0, parts_are_named=True)
