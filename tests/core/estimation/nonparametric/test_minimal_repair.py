from itertools import pairwise

import numpy as np
import pytest
from scipy import stats

from core.estimation.nonparametric.minimal_repair import minimal_repair_tests
from tests.fleets import poisson_fleet
from tests.samples import fleet_of


def test_by_hand():
    # The order is a, b, a, a, with one repeat. The steps have the chances 1/3, 0 (b has left) and 1/2.
    tests = minimal_repair_tests(fleet_of({"a": ([1, 5, 7], 9), "b": ([2], 3), "c": ([], 9)}))
    assert tests["minimal_repair"].statistic == 1
    assert tests["minimal_repair"].p_value == pytest.approx(1 - 1 / 3 * 1 / 2)
    assert tests["minimal_repair_binomial"].p_value == pytest.approx(8 / 27 + 12 / 27)


def test_tied_ages_average_over_their_orders():
    # a, a, b has one repeat and p = 3/4; a, b, a has none and p = 1/4.
    evidence = minimal_repair_tests(fleet_of({"a": ([1, 2], 3), "b": ([2], 3)}))["minimal_repair"]
    assert evidence.statistic == pytest.approx(0.5, abs=0.11)
    assert evidence.p_value == pytest.approx(1 / 4 + evidence.statistic / 2)


@pytest.mark.parametrize(("systems", "rate"), [(2, 0.8), (3, 150), (30, 2)])
def test_against_the_poisson_binomial_of_scipy(systems, rate):
    random = np.random.default_rng(systems)
    fleet = poisson_fleet(random, random.uniform(3, 6, systems), rate, entry=random.uniform(0, 2, systems))
    failures = sorted(zip(fleet.time[fleet.failed], fleet.system[fleet.failed], strict=True))
    repeats = sum(first == second for (_, first), (_, second) in pairwise(failures))
    chances = [
        (age <= fleet.end[system]) / np.sum((fleet.entry < age) & (age <= fleet.end))
        for (_, system), (age, _) in pairwise(failures)
    ]
    evidence = minimal_repair_tests(fleet)["minimal_repair"]
    assert evidence.statistic == repeats
    assert evidence.p_value == pytest.approx(stats.poisson_binom.cdf(repeats, chances), abs=1e-10)


def test_systems_that_were_never_observed_together_are_refused():
    fleet = fleet_of({"a": ([1, 2], 3), "b": ([5, 6], 7)}, entry={"b": 4})
    assert "same age" in minimal_repair_tests(fleet)["minimal_repair"].reason
