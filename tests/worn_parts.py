"""Simulated logs of parts with Weibull lives, and the true cost of an interval."""

from dataclasses import dataclass

import numpy as np

from core.history.building import build_fleet
from core.history.fleet import Event


@dataclass(frozen=True)
class Worn:
    name: str
    shape: float
    scale: float
    every: float = np.inf
    """The age at which it is changed if it has not failed."""
    planned: float = 100.0
    failed: float = 1000.0
    units: int = 1

    def cost(self, age):
        """For each day, by the trapezoid rule."""
        ages = np.linspace(0, min(age, self.scale * 25 ** (1 / self.shape)), 4001)
        alive = np.exp(-((ages / self.scale) ** self.shape))
        return (self.failed * (1 - alive[-1]) + self.planned * alive[-1]) / np.trapezoid(alive, ages)

    @property
    def best(self):
        ages = np.append(self.scale * np.geomspace(0.03, 4, 200), np.inf)
        return min(ages, key=self.cost)


def log_of_parts(parts, random, assets=10, days=2000.0, whole_days=False):
    """Each asset is new at day 0 and holds one of each part. Each order says that it replaced its part."""
    rows = [(asset, days, Event.END, "", "", np.nan) for asset in range(assets)]
    for part in parts:
        most = int(3 * days / min(0.8 * part.scale, part.every)) + 20
        lives = part.scale * random.weibull(part.shape, (assets, most))
        times = np.cumsum(np.minimum(lives, part.every), axis=1)
        for asset, place in zip(*np.nonzero(times < days), strict=True):
            time = np.ceil(times[asset, place]) if whole_days else times[asset, place]
            event, cost = (
                (Event.PM, part.planned) if lives[asset, place] > part.every else (Event.FAILURE, part.failed)
            )
            rows += [(asset, time, event, part.name, "Replaced", cost / part.units)] * part.units
    return fleet_of_orders(rows, assets)


def fleet_of_orders(rows, assets):
    """From rows of asset, day, event, part, action and cost."""
    system, time, event, part, action, cost = zip(*rows, strict=True)
    columns = {
        "part": np.array(part, object),
        "repair_action": np.array(action, object),
        "cost": np.array(cost),
    }
    return build_fleet(
        [f"A{asset:03}" for asset in range(assets)],
        system,
        time,
        event,
        columns=columns,
        started=np.full(assets, np.datetime64("2018-01-01", "s")),
        time_unit="days",
        days_per_unit=1.0,
    )


def changes_at(days_by_part, end, assets=1, random=None):
    """Failures that each got a new part, on the first asset or on any."""
    rows = [(asset, end, Event.END, "", "", np.nan) for asset in range(assets)]
    for name, days in days_by_part.items():
        where = random.integers(assets, size=len(days)) if random else [0] * len(days)
        rows += [
            (asset, day, Event.FAILURE, name, "Replaced", 50.0)
            for asset, day in zip(where, days, strict=True)
        ]
    return fleet_of_orders(rows, assets)
