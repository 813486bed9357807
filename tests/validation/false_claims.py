"""How often the findings claim an effect in fleets that have none."""

import numpy as np

from core.estimation.assessment.choice import ModelChoice, verdict_of
from core.estimation.investigation import Investigation
from core.runtime import parallel
from tests.fleets import poisson_fleet

_FLEETS = 1000
_DESIGNS = ((1, 25.0), (5, 26.0), (40, 2.0))


def claims(task):
    systems, end, step, seed = task
    fleet = poisson_fleet(np.random.default_rng(seed), [end] * systems, step=step)
    verdict = verdict_of(Investigation(fleet), ModelChoice())
    return verdict.rate_varies, verdict.repairs_matter, verdict.trend.evidence.rejects(verdict.level)


def table():
    yield (
        "Systems",
        "Failures each",
        "Times",
        "Wear or early failures",
        "A repair effect",
        "A trend (Overview)",
    )
    for systems, end in _DESIGNS:
        for step in (None, 0.5):
            tasks = [(systems, end, step, seed) for seed in range(_FLEETS)]
            shares = np.mean(list(parallel.map_tasks(claims, tasks, "Simulating")), axis=0)
            times = "rounded to half a mean gap" if step else "exact"
            yield str(systems), f"{end:.0f}", times, *(f"{share:.1%}" for share in shares)
