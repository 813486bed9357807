"""How often a dated log without in-service dates is said to have a trend, with and without the rivals."""

from functools import partial

import numpy as np

from core.estimation.assessment.diagnosis import battery_of
from core.estimation.investigation import Investigation
from tests import kept_logs

_LOGS, _FIRST_SEED = 100, 1000
DESIGNS = {
    "Level": kept_logs.drawn,
    "Level, half of the assets join late": kept_logs.joining_late,
    "Level, half leave early": kept_logs.leaving_early,
    "Level, a thin start": kept_logs.thin_start,
    "Level, a thin end": kept_logs.thin_end,
    "Level, later faults logged three times": kept_logs.split_orders,
    "Level, with busy and quiet spells": kept_logs.busy_months,
    "The rate doubles": kept_logs.rising,
    "The rate halves": kept_logs.falling,
    "A step to 2.5 times": kept_logs.stepping_up,
    "Wear (shape 2): 10 systems, 15 each": kept_logs.wearing,
    "Wear (shape 2): 1 system, 25 failures": partial(kept_logs.wearing, systems=1, each=50),
    "Wear (shape 2): 60 systems, 2 each": partial(kept_logs.wearing, systems=60, each=4),
}


def table():
    yield "Logs", "The test alone", "After the rivals"
    for design, draw in DESIGNS.items():
        fleets = (draw(np.random.default_rng(_FIRST_SEED + seed)) for seed in range(_LOGS))
        found = (battery_of(Investigation(fleet), 0.95, "spread", 0) for fleet in fleets)
        shares = np.mean([(it.direction != 0, it.trend in ("worse", "better")) for it in found], axis=0)
        yield design, *(f"{share:.1%}" for share in shares)
