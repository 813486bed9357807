"""How often the Parts page raises a false flag, and how often it finds a planted one."""

from dataclasses import replace

import numpy as np

from core.estimation.investigation import Investigation
from core.estimation.parts.survey import Trend, Wear, survey_parts
from core.runtime import parallel
from tests.dated_fleets import Site, dated_fleet

_FLEETS, _PARTS, _LEVEL = 300, 30, 0.95
_SITES = {
    "5 systems, no bursts": Site(unlike=0, burst=1),
    "5 systems, bursts of 2.5": Site(unlike=0),
    "5 systems, bursts of 5 over a month": Site(unlike=0, burst=5, delay=30),
    "5 unlike systems, bursts of 2.5": Site(),
    "1 system, bursts of 2.5": Site(systems=1, faults=100, unlike=0),
    "100 unlike systems, shared storms": Site(systems=100, faults=1, burst=1.3, storms=60),
}


def _failures(fleet):
    return fleet.system[fleet.failed], fleet.time[fleet.failed]


def _fleet(site, random, *planted):
    """Unchanging parts, of which the nth has 1/n of the first one's faults, and the planted ones."""
    drawn = [
        _failures(replace(site, faults=3 * site.faults / rank).draw(random)[0])
        for rank in range(1, _PARTS + 1)
    ]
    drawn += planted
    fleet = dated_fleet(
        np.concatenate([system for system, _ in drawn]),
        np.concatenate([ages for _, ages in drawn]),
        np.full(site.systems, site.days),
        part=np.repeat(np.arange(len(drawn)), [ages.size for _, ages in drawn]),
    )
    return replace(fleet, columns={"part": fleet.labels("part")})


def _wearing(site, random):
    """Weibull lives of shape 3: about 50 in the fleet, and at least 3 in each system."""
    lives = max(50 // site.systems, 3)
    ages = np.cumsum(random.weibull(3, (site.systems, 4 * lives)) * site.days / lives / 0.893, axis=1)
    return np.nonzero(ages < site.days)[0], np.floor(ages[ages < site.days])


def _flags(task):
    site, random = task[0], np.random.default_rng(task[1])
    rising = site.draw(random, lambda day, _: 5 ** (day / site.days - 0.5), 2.3)[0]
    survey = survey_parts(Investigation(_fleet(site, random, _failures(rising), _wearing(site, random))))
    parts = {int(part.name): part for part in survey.examined}
    rising, wearing = parts.pop(_PARTS), parts.pop(_PARTS + 1)
    return (
        any(part.trend(_LEVEL) in (Trend.WORSE, Trend.BETTER) for part in parts.values()),
        any(part.wear(_LEVEL) is Wear.WEARS for part in parts.values()),
        bool(survey.surpluses(_LEVEL)) if site.systems > 1 and not site.unlike else np.nan,
        rising.trend(_LEVEL) is Trend.WORSE,
        wearing.wear(_LEVEL) is Wear.WEARS,
    )


def flags():
    yield (
        "Fleet",
        "Any false trend",
        "Any false wear",
        "Any false system",
        "Rise found",
        "Wear found",
    )
    for name, site in _SITES.items():
        tasks = [(site, seed) for seed in range(_FLEETS)]
        shares = np.mean(list(parallel.map_tasks(_flags, tasks, "Simulating")), axis=0)
        yield name, *("–" if np.isnan(share) else f"{share:.1%}" for share in shares)


TABLES = {"parts": flags}
