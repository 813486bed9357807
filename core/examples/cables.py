"""A simulated fleet of power cables, in the manner of those that Kumar (1995) studied."""

import numpy as np

from core.history.building import build_fleet
from core.history.fleet import MODE, Event, Fleet
from core.history.provenance import Provenance

RATE_RATIOS = {"machine_age": 1.08, "ground=Wet": 1.7, "mode=Electrical": 1.4, "failure_number": 1.1}
"""The truth behind the example, as `cox-renewal` would find it. The supplier has no effect."""
_MODES = ("Breakage", "Electrical", "Welded joint")
_SHAPE, _SCALE_HOURS, _REPAIRS_BEFORE_SCRAPPING = 1.3, 900.0, 9


def simulated_cables(count: int = 68, seed: int = 0) -> Fleet:
    """Cables move between loaders at repairs, and are scrapped at their ninth fault."""
    random = np.random.default_rng(seed)
    rows = []
    for cable in range(count):
        supplier, records_end = random.choice(("A", "B")), round(random.uniform(2500, 6000))
        age, mode = 0, ""
        for number in range(_REPAIRS_BEFORE_SCRAPPING):
            machine_age, ground = int(random.integers(1, 11)), random.choice(("Dry", "Wet"))
            exponents = (machine_age - 5, ground == "Wet", mode == "Electrical", number)
            ratio = np.prod(np.power(list(RATE_RATIOS.values()), exponents))
            age += int(np.ceil(_SCALE_HOURS * (random.exponential() / ratio) ** (1 / _SHAPE)))
            mode = random.choice(_MODES)
            if age >= records_end:
                rows.append((cable, records_end, Event.END, "", machine_age, ground, supplier))
                break
            rows.append((cable, age, Event.FAILURE, mode, machine_age, ground, supplier))
        else:
            rows.append((cable, age, Event.END, "", machine_age, ground, supplier))
    system, time, event, *columns = map(np.array, zip(*rows, strict=True))
    return build_fleet(
        [f"Cable {number}" for number in range(1, count + 1)],
        system,
        time,
        event,
        retired=np.bincount(system, event == Event.FAILURE) == _REPAIRS_BEFORE_SCRAPPING,
        columns=dict(zip((MODE, "machine_age", "ground", "supplier"), columns, strict=True)),
        time_unit="hours",
        provenance=Provenance("Mine cables (simulated)", credit="Simulated by Rocof; not real data."),
    )
