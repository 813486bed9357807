"""How often the 80% limits of a budget hold, and how often a trend of cost is claimed."""

from dataclasses import replace

import numpy as np

import core
from core.analyses.forecast.budget import budget_of
from core.estimation.calendar.timeline import DAY, by_date
from core.estimation.forecasting.forecast import make_forecast
from core.estimation.forecasting.settings import ForecastSettings
from core.estimation.investigation import Investigation
from core.estimation.money.trend import amount_trends
from core.history.fleet import COST, PART, numbers_of
from tests.priced_fleets import priced
from tests.samples import shared_path

LEVEL, YEAR = 0.8, 365
_PLANTS, _LOGS, _FIRST_SEED = 40, 200, 7000


def tried(fleet, cut, days):
    """Whether the limits held, of a budget from the records up to a date: in all, by asset and by part."""
    position, ages = by_date(fleet).position, (cut - fleet.started.astype(float)) / DAY
    known = ages > fleet.entry
    ahead = fleet.failed & (position > cut) & (position <= cut + days * DAY) & known[fleet.system]
    cost = np.nan_to_num(numbers_of(fleet, COST)) * ahead
    investigation = Investigation(fleet.until(ages))
    forecast = make_forecast(investigation, ForecastSettings(horizon=days, level=LEVEL, backtest=False))
    budget = budget_of(investigation, forecast)

    def held(division, names):
        """Of the lines that expect a failure, since the others' limits are nearly always 0 to 0."""
        happened = np.array([cost[names == name].sum() for name in division.names]) if division else None
        return (
            []
            if division is None
            else ((division.lower <= happened) & (happened <= division.upper))[division.failures >= 1]
        )

    assets = held(budget.by_asset(), np.array(fleet.names, object)[fleet.system])
    parts = held(budget.by_part(), fleet.columns.get(PART))
    return [forecast.costs.total.holds(cost.sum())], assets, parts


def _row(title, trials):
    outcomes = (np.concatenate(each) for each in zip(*trials, strict=True))
    return title, *(f"{it.mean():.0%} of {it.size:,}" if it.size else "" for it in outcomes)


def along(fleet, days, step, first):
    named, timeline = Investigation(fleet).named_fleet(), by_date(fleet)
    cuts = np.arange(timeline.first + first * DAY, timeline.last - days * DAY, step * DAY)
    return [tried(named, cut, days) for cut in cuts]


def budgets():
    yield "Budget", "The total held", "By asset", "By part"
    excavators = core.read(shared_path("data/excavator_work_orders.csv"), failure="PM01", pm="PM02")
    yield _row("Excavators, a year ahead, each half year", along(excavators, YEAR, 182, 2 * YEAR))
    yield _row("Excavators, a quarter ahead, each half year", along(excavators, 91, 182, 2 * YEAR))
    designs = {
        "Steady prices": {},
        "Prices drift by 25% a year": {"drift": 0.25},
        "Prices rise by 10% a year": {"rise": 0.1},
    }
    for title, design in designs.items():
        fleets = (priced(np.random.default_rng(_FIRST_SEED + seed), **design) for seed in range(_PLANTS))
        yield _row(title, [tried(it, by_date(it).last - YEAR * DAY, YEAR) for it in fleets])


def _thinly_costed(random):
    fleet = priced(random)
    blank = random.random(fleet.time.size) > 0.2 + 0.8 * fleet.time / fleet.time.max()
    return replace(fleet, columns={COST: np.where(blank, np.nan, fleet.columns[COST])})


def trends():
    yield "Cost", "A trend is claimed", "Put down to the size of jobs", "To their number"
    designs = {
        "Steady": priced,
        "Steady, with very heavy tails": lambda random: priced(random, spread=2.5),
        "Steady, but entered ever more often": _thinly_costed,
        "Jobs get 3 times as dear": lambda random: priced(random, rise=np.log(3) / 6),
        "Failures come 3 times as often": lambda random: priced(random, growth=3),
    }
    for title, draw in designs.items():
        fleets = (draw(np.random.default_rng(_FIRST_SEED + seed)) for seed in range(_LOGS))
        found = [amount_trends(Investigation(fleet), 0.95)[0] for fleet in fleets]
        claimed = np.array([it.verdict in ("worse", "better") for it in found])
        causes = claimed & np.array([(it.by_size, it.by_count) for it in found]).T
        yield title, *(f"{it.mean():.0%}" for it in (claimed, *causes))


TABLES = {"budgets": budgets, "cost-trends": trends}
