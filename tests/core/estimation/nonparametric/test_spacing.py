import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.estimation.nonparametric.scatter import Scatter
from core.estimation.nonparametric.spacing import around_preventive_work, scatter_of_times, spacing_of
from core.estimation.nonparametric.verdict import trend_verdict
from core.history.same_time import for_fitting
from tests.clustered_fleets import clustered, repaired
from tests.fleets import disguised, poisson_fleet
from tests.samples import fleet_of, fleet_of_rows


def test_the_score_is_standard_normal_when_failures_fall_by_chance():
    """Over 200 fleets, the mean has a standard error of 0.07 and the deviation one of 0.05."""
    random = np.random.default_rng(0)
    fleets = (poisson_fleet(random, random.uniform(5, 25, 6), random.gamma(2, 0.5, 6)) for _ in range(200))
    scores = [spacing_of(fleet).score for fleet in fleets]
    assert (np.mean(scores), np.std(scores)) == (pytest.approx(0, abs=0.25), pytest.approx(1, abs=0.15))


def test_bursts_and_useful_repairs_lie_on_opposite_sides():
    random = np.random.default_rng(0)
    bursts, held_off = spacing_of(clustered(random)), spacing_of(repaired(random))
    assert bursts.score < -5 and bursts.short > 2 * bursts.short_by_chance
    assert held_off.score > 5 and held_off.short < held_off.short_by_chance / 2


def test_long_chains_of_failures_are_not_taken_for_a_trend():
    """With a true size of 5%, more than 14 claims in 150 would have a chance of 1%."""
    random = np.random.default_rng(0)
    fleets = (clustered(random, size=2.5, delay=0.2, branching=True) for _ in range(150))
    assert sum(trend_verdict(fleet).evidence.rejects(0.95) for fleet in fleets) <= 14


@given(st.integers(0, 1000), st.sampled_from([1 / 24, 365.25]))
def test_units_names_and_order_do_not_matter(seed, factor):
    fleet = clustered(np.random.default_rng(seed), systems=4, variance=0)
    one, other = for_fitting(fleet), for_fitting(disguised(fleet, factor))
    assert spacing_of(one).score == pytest.approx(spacing_of(other).score, rel=1e-6)
    assert scatter_of_times(one).factor == pytest.approx(scatter_of_times(other).factor, rel=1e-6)


def test_failures_around_preventive_work_by_hand():
    """A's jobs at 10 and 16 reach 3 and 2; B's at 8 reaches 4. One at a job is on neither side."""
    rows = [("A", age, "failure") for age in (6, 8, 9, 10, 12, 15, 19)] + [("B", 5, "failure")]
    rows += [("A", 10, "pm"), ("A", 16, "pm"), ("A", 20, "end"), ("B", 8, "pm"), ("B", 30, "end")]
    work = around_preventive_work(fleet_of_rows(rows), Scatter())
    assert (work.before, work.after) == (4, 1)
    assert work.p_value == pytest.approx(6 / 32)  # Four or five heads in five tosses.


@pytest.mark.parametrize("start", [0, 1300])
def test_a_fault_that_is_cured_or_starts_late_makes_no_bursts(start):
    """While it lasts, its failures fall by chance, so the score is standard normal."""
    random = np.random.default_rng(0)
    fleets = (
        fleet_of({name: (np.sort(random.uniform(start, start + 700, 30)), 2000) for name in "ABC"})
        for _ in range(50)
    )
    assert np.mean([spacing_of(fleet).score for fleet in fleets]) == pytest.approx(0, abs=0.5)
