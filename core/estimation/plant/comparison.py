"""Who stands out: within each kind in a plant, and otherwise in the fleet as a whole."""

from dataclasses import replace

import numpy as np
from scipy.special import chdtrc

from core.estimation.calendar.timeline import ages_are_known
from core.estimation.investigation import Investigation, once
from core.estimation.nonparametric.battery import Battery, run_tests
from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.excess import Excess, excess_failures
from core.estimation.plant.standing import Yardstick, age_within_kinds, false_discovery_rates, yardstick_of
from core.history.building import require_failures
from core.history.fleet import Fleet
from core.history.same_time import SameTime, for_counting, for_fitting, merged
from core.runtime.arrays import Integers


@once
def excess_of(investigation: Investigation, same_time: SameTime, seed: int) -> Excess:
    """As the battery of tests has it, for those who need no other."""
    fleet = investigation.fleet
    if yardstick := yardstick_of(investigation, same_time):
        return _within_kinds(merged(fleet, same_time), yardstick)
    if fleet.is_counted:
        return excess_failures(fleet, fleet, seed)
    return excess_failures(for_counting(fleet, same_time), for_fitting(fleet, same_time, seed=seed), seed)


def _within_kinds(fleet: Fleet, yardstick: Yardstick) -> Excess:
    observed = fleet.failures_by_system
    found = yardstick.compare(observed)
    rates = np.where(found.tail < 1, false_discovery_rates(found.tail), 1)
    return Excess(
        observed, found.usual, rates, _common_rate(observed, yardstick), yardstick.kinds, found.score
    )


def _common_rate(observed: Integers, yardstick: Yardstick) -> Evidence:
    """Pearson's squares, none over less than 1, against the chi-square with their mean and variance."""
    kind, burst = yardstick.kinds.codes, yardstick.burst
    share = yardstick.exposure / np.maximum(np.bincount(kind, yardstick.exposure), 1e-300)[kind]
    expected = share * np.bincount(kind, observed)[kind] * yardstick.kinds.has_peers
    weight, spread = yardstick.kinds.has_peers / np.maximum(expected, 1), expected * (1 - share)
    if (mean := float(weight @ spread)) < 1e-9:
        return Evidence(reason="It needs 2 assets of one kind, and a failure.")
    statistic = float(weight @ (observed - expected) ** 2) / burst
    scale = float(weight**2 @ (2 * spread * expected + (2 * burst - 1) * spread)) / (2 * mean)
    return Evidence(statistic, float(chdtrc(mean / scale, statistic / scale)))


def battery_within_kinds(
    investigation: Investigation, level: float, same_time: SameTime, seed: int
) -> Battery:
    """The tests that need no model. In a plant, those that compare assets do so within each kind."""
    fleet = investigation.fleet
    require_failures(fleet)
    excess = excess_of(investigation, same_time, seed) if yardstick_of(investigation, same_time) else None
    battery = run_tests(fleet, level=level, same_time=same_time, seed=seed, excess=excess)
    if excess and excess.kinds and ages_are_known(fleet) and not fleet.is_counted:
        return replace(battery, by_age_within_kinds=age_within_kinds(merged(fleet, same_time), excess.kinds))
    return battery
