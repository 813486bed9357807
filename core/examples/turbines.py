"""A simulated fleet of gas turbines, in the manner of those that Langseth and Lindqvist (2002) studied."""

import numpy as np

from core.estimation.maintenance.mechanism import Mechanism
from core.estimation.maintenance.simulation import simulate
from core.history.fleet import Fleet
from core.history.provenance import Provenance

MECHANISMS = {
    "Deformation": Mechanism(shape=3.0, scale=16_000, q=0.65, p=0.25, pi=0.9),
    "Leakage": Mechanism(shape=2.2, scale=11_000, q=0.3, p=0.7, pi=0.9),
}
"""The truth behind the example."""
_COUNT = 23


def simulated_turbines() -> Fleet:
    """Each runs for five to nine years, with periodic PM every 8 to 12 months."""
    random = np.random.default_rng(0)
    return simulate(
        MECHANISMS,
        100 * random.integers(440, 790, _COUNT),
        730 * random.integers(8, 13, _COUNT),
        names=[f"Turbine {number}" for number in range(1, _COUNT + 1)],
        time_unit="hours",
        provenance=Provenance("Gas turbines (simulated)", credit="Simulated by Rocof; not real data."),
    )
