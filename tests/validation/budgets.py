"""How often the 80% limits of a budget hold, and how often a trend of cost is claimed."""

from dataclasses import replace

import numpy as np

from core.estimation.calendar.timeline import DAY, by_date
from core.estimation.forecasting.forecast import make_forecast
from core.estimation.forecasting.settings import ForecastSettings
from core.estimation.investigation import Investigation
from core.history.fleet import COST, numbers_of
from tests.dated_fleets import Site

LEVEL = 0.8
_PLANTS, _FIRST_SEED = 100, 7000


def priced(random, spread=1.6, drift=0.0, rise=0.0, site=Site(systems=20, days=2191, faults=30, burst=1.5)):
    """Lognormal costs, whose level makes a random walk of `drift` and rises by `rise`, both in logs a year."""
    fleet, _ = site.draw(random)
    months = np.cumsum(random.normal(rise / 12, drift / 12**0.5, site.days // 30 + 1))
    own = random.normal(0, 0.4, fleet.system_count)[fleet.system]
    cost = random.lognormal(6 + own + months[(fleet.time // 30).astype(int)], spread)
    return replace(fleet, columns={COST: np.where(fleet.failed, cost, np.nan)}, step=1.0)


def tried(fleet, cut, days):
    """A forecast from the records up to a date, and each system's cost while the horizon lasted."""
    timeline, ages = by_date(fleet), (cut - fleet.started.astype(float)) / DAY / fleet.days_per_unit
    ahead = fleet.failed & (timeline.position > cut) & (timeline.position <= cut + days * DAY)
    ahead &= (ages > fleet.entry)[fleet.system]
    settings = ForecastSettings(horizon=days / fleet.days_per_unit, level=LEVEL, backtest=False)
    investigation = Investigation(fleet.until(ages))
    return (
        investigation,
        make_forecast(investigation, settings),
        np.nan_to_num(numbers_of(fleet, COST)) * ahead,
    )
