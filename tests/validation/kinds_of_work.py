"""Whether the plan tells overhauls from services, on fleets drawn apart from the product's simulator."""

import numpy as np

import core
from core.history.fleet import WORK_KIND
from core.runtime import parallel
from tests.samples import fleet_of_rows

_FLEETS, _SHAPE, _SCALE, _END = 20, 2.5, 2.0, 20.0
_BEST = _SCALE * (4 / (_SHAPE - 1)) ** (1 / _SHAPE)
DESIGNS = {
    "Overhauls renew; 4 services to each do nothing": (1.2, True),
    "Overhauls renew; 12 services to each do nothing": (0.4, True),
    "Wear, and neither kind does anything": (1.2, False),
}


def drawn(random, service, renews):
    """Six systems under minimal repair, whose failures in each cycle follow the power law."""
    rows = []
    for system in "abcdef":
        overhauls = np.cumsum(random.uniform(3.5, 6, 6))
        overhauls, scale = overhauls[overhauls < _END], _SCALE if renews else 2.5 * _SCALE
        edges = [0, *overhauls[: overhauls.size * renews], _END]
        for start, length in zip(edges, np.diff(edges), strict=False):
            shares = random.random(random.poisson((length / scale) ** _SHAPE))
            rows += [(system, start + length * share ** (1 / _SHAPE), "failure", "") for share in shares]
        rows += [(system, age, "pm", "overhaul") for age in overhauls]
        rows += [
            (system, age, "pm", "service") for age in np.arange(random.uniform(0, service), _END, service)
        ]
        rows.append((system, _END, "end", ""))
    return fleet_of_rows(rows, columns={WORK_KIND: [row[3] for row in rows]})


def planned(task):
    design, seed = task
    fleet = drawn(np.random.default_rng(seed), *DESIGNS[design])
    found = core.analyse(fleet, "overhaul", pm_cost=4, failure_cost=1).values
    helps = {kind["name"]: kind["helps"] for kind in found["kinds"]}
    lower, upper = found["lower"] or np.inf, found["upper"] or np.inf
    return helps["overhaul"], helps["service"], lower <= _BEST <= upper, (found["interval"] or np.inf) / _BEST


def table():
    yield (
        "Fleets",
        "Overhauls help",
        "Services help",
        "Limits hold the best interval",
        "Interval over the best",
    )
    for design, (_, renews) in DESIGNS.items():
        tasks = [(design, seed) for seed in range(100, 100 + _FLEETS)]
        *claims, ratios = np.transpose(list(parallel.map_tasks(planned, tasks, "Simulating")))
        counts = [f"{each.sum():.0f} of {_FLEETS}" for each in claims]
        spread = f"{ratios.min():.2f} to {ratios.max():.2f}"
        yield design, *counts[:2], *((counts[2], spread) if renews else ("", ""))
