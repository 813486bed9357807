"""Simulated fleets whose failures have heavy-tailed costs."""

from dataclasses import replace

import numpy as np

from core.history.fleet import COST
from tests.dated_fleets import Site

_SITE = Site(systems=20, days=2191, faults=30, burst=1.5)


def priced(random, spread=1.6, drift=0.0, rise=0.0, growth=1.0):
    """The log of the cost walks by `drift` and rises by `rise` a year. Failures grow `growth`-fold."""
    fleet, _ = _SITE.draw(random, lambda day, _: growth ** (day / _SITE.days - 0.5), growth**0.5)
    months = np.cumsum(random.normal(rise / 12, drift / 12**0.5, _SITE.days // 30 + 1))
    own = random.normal(0, 0.4, fleet.system_count)[fleet.system]
    cost = random.lognormal(6 + own + months[(fleet.time // 30).astype(int)], spread)
    return replace(fleet, columns={COST: np.where(fleet.failed, cost, np.nan)}, step=1.0)
