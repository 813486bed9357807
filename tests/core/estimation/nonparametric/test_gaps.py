import math
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.estimation.nonparametric.gaps import lewis_robinson, mann, scatter_of_gaps
from core.estimation.nonparametric.trend import for_trend
from core.history.same_time import for_fitting
from tests.fleets import poisson_fleet, rounded
from tests.samples import fleet_of


def fleet_of_gaps(*systems):
    return fleet_of({str(i): (np.cumsum(gaps), sum(gaps) + 1) for i, gaps in enumerate(systems)})


def test_lewis_robinson_by_hand():
    # a: gaps 1, 2, 6, so CV² = 7/9, and 13 - 3 x 5 = -2.
    # b: entered at 2, so its gaps are 1 and 3, CV² = 1/2; it gives up the 7, and 3 + 4 - 2 x 4.5 = -2.
    # c: one gap, which has no variation to go by.
    fleet = fleet_of({"a": ([1, 3, 9], 10), "b": ([3, 4, 7], 7), "c": ([5], 6)}, entry={"b": 2})
    variance = 3 * 100 / 12 * 7 / 9 + 2 * 25 / 12 / 2
    evidence = lewis_robinson(fleet, fleet)
    assert evidence.statistic == pytest.approx(-4 / math.sqrt(variance))


def test_mann_by_hand():
    # Of the 6 pairs among 5, 3, 4, 1, only (3, 4) lengthens. The variance is 4 x 3 x 13/72.
    evidence = mann(fleet_of_gaps([5, 3, 4, 1]))
    assert evidence.statistic == pytest.approx((1 - 3) / math.sqrt(13 / 6))
    assert evidence.direction == 1


@given(st.lists(st.lists(st.integers(1, 6), max_size=19), max_size=3))
def test_mann_against_counting_every_pair(others):
    systems = [[1, 2, 2], *others]
    score = sum(np.sign(later - earlier) / 2 for gaps in systems for earlier, later in combinations(gaps, 2))
    variance = sum(
        sign * n * (n - 1) * (2 * n + 5) / 72
        for gaps in systems
        for sign, n in [(1, len(gaps)), *((-1, gaps.count(gap)) for gap in set(gaps))]
    )
    tenths = ([gap / 10 for gap in gaps] for gaps in systems)
    assert mann(fleet_of_gaps(*tenths)).statistic == pytest.approx(score / math.sqrt(variance))


def test_equal_gaps_are_refused_despite_rounding_error():
    fleet = fleet_of_gaps([0.1] * 9)
    assert "do not vary" in mann(fleet).reason
    assert "do not vary" in lewis_robinson(fleet, fleet).reason


@pytest.mark.parametrize(("last", "factor"), [(1, 1), (0.5, 3)])
def test_the_scatter_is_the_variance_that_bursts_add(last, factor):
    # Bursts of size K multiply the variance by E[K²]/E[K], which is (2 - p)/p if K is geometric.
    random = np.random.default_rng(3)
    fleet = poisson_fleet(random, [500.0] * 40)
    copies = random.geometric(last, fleet.failure_count)
    system, ages = (np.repeat(values[fleet.failed], copies) for values in (fleet.system, fleet.time))
    bursty = fleet_of({str(it): (ages[system == it], 500.0) for it in range(40)})
    assert scatter_of_gaps(bursty).factor == pytest.approx(factor, rel=0.06)


@pytest.mark.parametrize("rounding", [np.ceil, np.rint, np.floor])
def test_rounding_does_not_pass_for_a_trend_in_a_large_fleet(rounding):
    fleet = rounded(poisson_fleet(np.random.default_rng(2), [8] * 2000), 0.5, rounding)
    separated = for_fitting(fleet)
    assert lewis_robinson(separated, for_trend(fleet)[0]).p_value > 0.01
    assert mann(separated).p_value > 0.01
