"""The review's false alarms and detections, and how often its usual ranges hold."""

import numpy as np

from core.estimation.investigation import Investigation
from core.estimation.review.review import review_of
from tests.reviewed_plants import PUMP, Plant

_MONTHS, _MONTHS_OF_THE_OTHERS, _FIRST_SEED = 400, 80, 5000
DESIGNS = {
    "700 assets, 30% repeat calls after about 3 days": Plant(),
    "No repeat calls": Plant(repeat=0),
    "Repeat calls within about a day, 50%": Plant(repeat=0.5, delay=1),
    "Repeat calls after about a week, 20%": Plant(repeat=0.2, delay=7),
    "Very unlike assets, and a season": Plant(unlike=1.3, season=0.4),
    "One year of records": Plant(days=396),
    "20 assets, 60 failures a year each": Plant(assets=20, yearly=60),
}


def _reviewed(fleet):
    return review_of(Investigation(fleet), "month", "", 0.95, "spread")


def _new(review, flares):
    return [flare.unit for flare in flares if flare.raised == review.periods.current]


def rates(plant, seeds):
    outcomes = []
    for seed in seeds:
        quiet, flared = (_reviewed(plant.draw(np.random.default_rng((seed, it)), it)) for it in (0, 6))
        outcomes.append(
            (
                bool(_new(quiet, quiet.assets + quiet.parts)),
                flared.fleet.names.index(PUMP) in _new(flared, flared.assets),
                *(not quiet.measures[name].side(quiet.periods.current) for name in ("failures", "cost")),
            )
        )
    return np.mean(outcomes, axis=0)


def table():
    yield "Plant", "Months", "With a false flag", "The pump is flagged", "Failures in range", "Cost in range"
    for design, plant in DESIGNS.items():
        months = _MONTHS if plant == Plant() else _MONTHS_OF_THE_OTHERS
        shares = rates(plant, range(_FIRST_SEED, _FIRST_SEED + months))
        yield design, str(months), *(f"{it:.0%}" for it in shares)
