"""How often the summary claims a trend or useful repairs, in fleets without them and in fleets with them."""

from functools import partial

import numpy as np

from core.estimation.assessment.choice import ModelChoice
from core.estimation.assessment.diagnosis import diagnosis_of
from core.estimation.investigation import Investigation
from core.runtime import parallel
from tests.clustered_fleets import clustered, repaired
from tests.fleets import poisson_fleet

_FLEETS = 200
DESIGNS = {
    "Constant: 1 system, 25 failures": partial(poisson_fleet, ends=[25.0]),
    "Constant: 5 systems, 26 each": partial(poisson_fleet, ends=[26.0] * 5),
    "The same, rounded to half a gap": partial(poisson_fleet, ends=[26.0] * 5, step=0.5),
    "Constant: 40 unequal systems, 2 each": partial(clustered, systems=40, bursts=2, size=1.0),
    "Constant: 8 unequal systems, tight bursts of 2": clustered,
    "The same, bursts of 3 over a gap": partial(clustered, size=3.0, delay=1.0, bursts=30),
    "The same, in chains": partial(clustered, size=2.5, delay=0.2, branching=True),
    "Constant: 60 unequal systems, 1.5 bursts each": partial(clustered, systems=60, bursts=1.5),
    "Wear (shape 2): 5 systems, 15 each": partial(clustered, systems=5, size=1.0, shape=2.0, variance=0),
    "Wear (shape 2): 8 unequal systems, in bursts": partial(clustered, shape=2.0),
    "Kijima II (shape 2.5, theta 0.5): 5 systems, 30 each": partial(repaired, systems=5, theta=0.5),
    "Kijima II (shape 2.5, theta 0.3): 8 unequal systems": partial(repaired, end=12.0, variance=0.5),
}


def claims(task):
    design, seed = task
    diagnosis = diagnosis_of(Investigation(DESIGNS[design](np.random.default_rng(seed))), ModelChoice())
    trend, helps = diagnosis.battery.trend in ("worse", "better"), diagnosis.repairs == "help"
    return trend, helps, trend or helps


def table():
    yield "Fleets", "A trend", "Repairs help", "Either"
    for design in DESIGNS:
        tasks = [(design, seed) for seed in range(_FLEETS)]
        shares = np.mean(list(parallel.map_tasks(claims, tasks, "Simulating")), axis=0)
        yield design, *(f"{share:.1%}" for share in shares)
