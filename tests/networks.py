"""Invented assets of known ages, sizes and rates, so that what a renewal avoids is known."""

from dataclasses import dataclass

import numpy as np

from core.history.building import build_fleet
from core.history.fleet import Event


@dataclass(frozen=True)
class Network:
    """The rate is size x own factor x age^power, in years, and the old material fails `old_material` times as
    often. The records cover the last `years`."""

    assets: int = 300
    failures: float = 400
    variance: float = 0.0
    power: float = 0.0
    oldest: float = 60
    """If this is `years`, all were new when the records began."""
    years: float = 20
    old_material: float = 1.0
    sized: bool = True

    def draw(self, seed=0, horizon=5, more=None):
        """The fleet; and by name, the true mean failures over the horizon if kept and if new.

        `more` gives further columns, from the counts of failures.
        """
        dice, count, shape = np.random.default_rng(seed), self.assets, self.power + 1
        end = dice.uniform(1, self.oldest, count) if self.oldest > self.years else np.full(count, self.years)
        entry = np.maximum(end - self.years, 0)
        length = dice.lognormal(3, 1, count) if self.sized else np.ones(count)
        own = dice.gamma(1 / self.variance, self.variance, count) if self.variance else np.ones(count)
        is_old = end + dice.normal(0, 3, count) > self.oldest / 2
        rate = length * own * np.where(is_old, self.old_material, 1)
        level = self.failures / (rate @ (end**shape - entry**shape))
        counts = dice.poisson(level * rate * (end**shape - entry**shape))
        failed = np.repeat(np.arange(count), counts)
        times = dice.uniform(entry[failed] ** shape, end[failed] ** shape) ** (1 / shape)
        system, names = np.append(failed, np.arange(count)), [f"{place:05}" for place in range(count)]
        columns = {"length": length} if self.sized else {}
        if self.old_material != 1:
            columns["material"] = np.where(is_old, "iron", "plastic").astype(object)
        columns |= more(counts) if more else {}
        fleet = build_fleet(
            names,
            system,
            np.append(times, end),
            np.repeat([Event.FAILURE, Event.END], [failed.size, count]),
            entry=entry,
            columns={name: values[system] for name, values in columns.items()},
            time_unit="years",
        )
        kept, new = level * rate * ((end + horizon) ** shape - end**shape), level * length * horizon**shape
        return fleet, dict(zip(names, zip(kept, new, strict=True), strict=True))
