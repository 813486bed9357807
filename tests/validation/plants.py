"""On simulated plants: how often a bad asset is found, and how many ordinary ones are named with it."""

import numpy as np

from core.estimation.investigation import Investigation
from core.estimation.plant.comparison import excess_of
from tests.plants import Plant

_RUNS, _SEED, _ENOUGH_FAILURES = 100, 2024, 15

# The rule was tuned at seed 1, on plants like the first two and on none of the others.
_DESIGNS = {
    "20 kinds, spread 0.3, 15% repeats": Plant(),
    "Spread 0.4, 20% repeats": Plant(within=0.4, repeats=0.2),
    "Gamma spread 0.35, 25% repeats within a week or so": Plant(
        within=0.35, gamma=True, repeats=0.25, delay=7
    ),
    "40 kinds of very unequal size and rate": Plant(kinds=40, uneven=1.0, between=1.4),
    "10 busy kinds, half the assets joining late": Plant(kinds=10, median=8, late=0.5),
    "One bad asset, two years": Plant(bad=1, days=730, median=3),
    "No bad asset": Plant(bad=0, kinds=25, within=0.35),
}


def scores(plant, runs, seed):
    """For each plant: its bad assets with failures enough, those found, and the ordinary ones named."""
    random = np.random.default_rng(seed)
    for _ in range(runs):
        fleet, bad = plant.draw(random)
        named = excess_of(Investigation(fleet), "spread", 0).stands_out(0.95)
        telling = bad & (fleet.failures_by_system >= _ENOUGH_FAILURES)
        yield telling.sum(), (telling & named).sum(), (named & ~bad).sum()


def standing_out():
    yield "Plant of 700 assets", "Bad assets found", "Ordinary ones named", "Plants with over 3"
    for name, plant in _DESIGNS.items():
        telling, found, wrong = np.array(list(scores(plant, _RUNS, _SEED))).T
        share = f"{found.sum() / telling.sum():.0%} of {telling.sum():,}" if telling.any() else "–"
        yield name, share, f"{wrong.mean():.2f}", f"{np.mean(wrong > 3):.1%}"


TABLES = {"plants": standing_out}
