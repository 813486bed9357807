"""The sizes of the calendar's tests, and the coverage of its limits, on simulated fleets."""

from dataclasses import replace

import numpy as np

from core.estimation.calendar.age_or_date import age_or_date
from core.estimation.calendar.change import compare_sides
from core.estimation.calendar.downtime import Downtime
from core.estimation.calendar.periods import by_period
from core.estimation.calendar.season import find_season
from core.estimation.calendar.timeline import DAY, by_date, months_of
from core.runtime import parallel
from tests.dated_fleets import OPENING, Site, dated_fleet

_FLEETS, _LEVEL = 1000, 0.95
_SITES = {
    "5 like systems, no bursts": Site(unlike=0, burst=1),
    "1 system": Site(systems=1, unlike=0),
    "5 systems": Site(),
    "5 systems, bursts of 5 over a month": Site(burst=5, delay=30),
    "5 systems, chains over three months": Site(burst=3.3, delay=27, chained=True),
    "8 systems, 3 faults each": Site(systems=8, faults=3),
    "20 systems, shared storms": Site(systems=20, storms=60),
    "200 systems, 1 fault each, staggered": Site(systems=200, faults=1, stagger=3000),
}


def _change(site, random, day, *rate):
    fleet, _ = site.draw(random, *rate)
    return compare_sides(by_date(fleet), OPENING.astype(float) + day * DAY, _LEVEL)


def _changes(task):
    site, random = task[0], np.random.default_rng(task[1])
    halved = _change(site, random, 913, lambda day, _: np.where(day < 913, 1, 0.5))
    drifting = _change(site, random, 913, lambda day, _: 4 ** (day / site.days - 1) * 2, 2)
    return (
        _change(site, random, 913).evidence.rejects(_LEVEL),
        _change(site, random, 1550).evidence.rejects(_LEVEL),
        halved.evidence.rejects(_LEVEL),
        not halved.ratio.excludes(0.5) if halved.ratio else np.nan,
        drifting.is_doubtful if drifting.evidence.rejects(_LEVEL) else np.nan,
        halved.is_doubtful if halved.evidence.rejects(_LEVEL) else np.nan,
    )


def _calendar(task):
    site, random = task[0], np.random.default_rng(task[1])
    fleet, rates = site.draw(random)
    cost = np.where(fleet.failed, random.lognormal(-0.5, 1, fleet.time.size), np.nan)
    timeline = by_date(replace(fleet, columns={"cost": cost}))
    periods = by_period(timeline, "quarter", _LEVEL)
    days = (periods.edges - OPENING.astype(float)) / DAY
    entered = (fleet.started - OPENING).astype(float) / DAY
    expected = rates @ np.diff(np.clip(days, entered[:, None], site.days))
    trending, _ = site.draw(random, lambda day, _: 2 ** (day / site.days - 1))
    seasonal, _ = site.draw(random, lambda day, _: 1 + np.cos(2 * np.pi * day / 365.25) / 2, 1.5)
    return (
        _held(periods.failures, expected),
        _held(periods.cost, expected) if periods.cost else np.nan,
        *(find_season(by_date(other), _LEVEL).evidence.rejects(_LEVEL) for other in (trending, seasonal)),
    )


def _ageing(task):
    site, random = task[0], np.random.default_rng(task[1])
    span = site.days + site.stagger / 2
    aged = age_or_date(
        by_date(site.draw(random, lambda _, age: (0.1 + np.abs(age) / span) * 2, 2.2)[0]), _LEVEL
    )
    dated = age_or_date(
        by_date(site.draw(random, lambda day, _: np.where(day < 913, 0.5, 1.5), 1.5)[0]), _LEVEL
    )
    return [
        slope is not None and slope.evidence.rejects(_LEVEL)
        for slope in (aged.date, dated.age, aged.age, dated.date)
    ]


def _availability(task):
    """Systems that are up and down by turns, with lognormal repairs, over 1,826 days."""
    (systems, mtbf, mttr, spread), random = task[0], np.random.default_rng(task[1])
    shape = (systems, round(3 * 1826 / mtbf) + 20)
    down = mttr * random.lognormal(-(spread**2) / 2, spread, shape)
    ages = np.cumsum(random.exponential(mtbf, shape) + down, axis=1) - down
    seen = ages < 1826
    timeline = by_date(dated_fleet(np.nonzero(seen)[0], ages[seen], [1826] * systems, downtime=down[seen]))
    downtime, truth = Downtime(timeline, _LEVEL), mtbf / (mtbf + mttr)
    groups = downtime.whole, downtime.by_system(), downtime.by_period(months_of(timeline, 3))
    return *(_held(group.share, truth) for group in groups), _held(downtime.whole.mtbf, mtbf)


def _held(bounded, truth):
    return np.mean(~(bounded.lower > truth) & ~(bounded.upper < truth), where=~np.isnan(bounded.lower))


def _rows(measure, designs):
    for name, design in designs.items():
        tasks = [(design, seed) for seed in range(_FLEETS)]
        results = np.array(list(parallel.map_tasks(measure, tasks, "Simulating")), dtype=float)
        yield name, *(f"{share:.1%}" for share in np.nanmean(results, axis=0))


def changes():
    yield (
        "Fleet",
        "False claim, mark in the middle",
        "False claim, mark at 85%",
        "Halving found",
        "Limits hold",
        "Warned, given a trend",
        "Warned, given a step",
    )
    yield from _rows(_changes, _SITES)


def calendar():
    yield "Fleet", "A quarter's failures held", "Its cost held", "False season", "Season found"
    yield from _rows(_calendar, _SITES)


def ageing():
    yield "Systems", "Age taken for date", "Date taken for age", "Age found", "Date found"
    yield from _rows(_ageing, {str(count): Site(count, faults=10, stagger=3000) for count in (8, 30, 200)})


def availability():
    yield "Systems, MTBF, MTTR, log-sd of repairs", "Fleet", "Each system", "Each quarter", "MTBF"
    designs = (1, 100, 2, 1), (5, 30, 1, 0.5), (5, 30, 1, 1.5), (5, 10, 5, 1), (40, 900, 5, 1)
    yield from _rows(_availability, {", ".join(map(str, design)): design for design in designs})


TABLES = {"change": changes, "calendar": calendar, "age-or-date": ageing, "availability": availability}
