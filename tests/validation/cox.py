"""Forecasts and overhaul intervals from Cox models, on fleets whose truth is known."""

import numpy as np

from core import fit
from core.estimation.cox import decisions
from core.estimation.cox.futures import CoxFutures
from core.runtime import parallel
from tests.fleets import poisson_fleet

_FLEETS, _HORIZON = 40, 0.5
DESIGNS = {
    "No wear, 40 systems": (40, 1.0, "cox-ag"),
    "No wear, 10 systems, as good as new": (10, 1.0, "cox-renewal"),
    "Wear (shape 2.5), 40 systems": (40, 2.5, "cox-ag"),
}


def outcomes(task):
    (systems, shape, model), random = DESIGNS[task[0]], np.random.default_rng(task[1])
    load, ends = random.standard_normal(systems), random.uniform(0.5, 3, systems)
    rates = 3 * np.exp(0.4 * load)
    fleet = poisson_fleet(random, ends, rates, shape=shape, columns={"load": load})
    futures = CoxFutures.of(fleet, fit(fleet, model, covariates=["load"]))
    found = decisions.forecast(futures, _HORIZON, 0)
    happened = random.poisson((rates * ((ends + _HORIZON) ** shape - ends**shape))[found.systems].sum())
    plan = decisions.plan(futures, np.arange(systems), (1.0, 1.0), 0.0, 0)
    return found.total.lower <= happened <= found.total.upper, plan.pays


def table():
    yield "Fleets", "95% limits held the count", "An overhaul was advised"
    for design in DESIGNS:
        found = parallel.map_tasks(outcomes, [(design, seed) for seed in range(_FLEETS)], "Simulating")
        yield design, *(f"{share:.0%}" for share in np.mean(list(found), axis=0))
