"""Fleets of steady rates. `python -m tests.steady_fleets` prints how often each test rejects them."""

from collections import Counter

import numpy as np

from core.estimation.nonparametric.battery import run_tests
from core.history.building import build_fleet
from tests.fleets import poisson_fleet, rounded


def in_bursts(random):
    fleet = poisson_fleet(random, [15] * 8)
    copies = np.where(fleet.failed, random.geometric(0.5, fleet.time.size), 1)
    rows = (np.repeat(values, copies) for values in (fleet.system, fleet.time, fleet.event))
    return build_fleet(fleet.names, *rows)


STEADY = {
    "exact": lambda random: poisson_fleet(random, [25] * 5),
    "rounded up": lambda random: poisson_fleet(random, [25] * 5, step=0.5),
    "rounded down": lambda random: rounded(poisson_fleet(random, [8] * 60), 0.5, np.floor),
    "one system": lambda random: poisson_fleet(random, [25]),
    "unlike": lambda random: poisson_fleet(random, random.uniform(3, 20, 15), random.gamma(2, 0.5, 15)),
    "bursts": in_bursts,
}


def rejections(kind, runs):
    """At the 5% level, by test."""
    random, counts = np.random.default_rng(5), Counter()
    for seed in range(runs):
        battery = run_tests(STEADY[kind](random), seed=seed)
        counts.update({name: int(evidence.rejects(0.95)) for name, evidence in battery.tests.items()})
        counts["a system is named"] += battery.excess.standing_out(0.95).size > 0
    return counts


if __name__ == "__main__":
    RUNS = 2000
    results = {kind: rejections(kind, RUNS) for kind in STEADY}
    print(" " * 24, *(f"{kind:>12}" for kind in results))
    for name in results["exact"]:
        print(f"{name:24}", *(f"{counts[name] / RUNS:12.1%}" for counts in results.values()))
