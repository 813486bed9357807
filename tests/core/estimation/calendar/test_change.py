import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import binomtest

from core.estimation.calendar.change import Side, compare_sides
from core.estimation.calendar.timeline import DAY, by_age, by_date
from tests.dated_fleets import OPENING, Site, dated_fleet
from tests.fleets import disguised, paused_fleets
from tests.samples import fleet_of, fleet_of_counts


def on_day(fleet, day):
    return compare_sides(by_date(fleet), OPENING.astype(float) + day * DAY, 0.95)


def test_regular_failures_give_wilsons_limits():
    """36 failures in 60 days, then 12 in 60: no scatter, so the Poisson variance stands."""
    ages = [*(np.arange(36) + 0.5) / 36 * 60, *(np.arange(12) + 0.5) * 5 + 60]
    change = compare_sides(by_age(fleet_of({"A": (ages, 120), "B": ([], 120)})), 60, 0.95)
    assert (change.before, change.after) == (Side(36, 120), Side(12, 120))
    lower, upper = (share / (1 - share) for share in binomtest(12, 48).proportion_ci(method="wilson"))
    assert (change.ratio.estimate, change.ratio.lower, change.ratio.upper) == pytest.approx(
        (1 / 3, lower, upper)
    )
    assert change.evidence.p_value == pytest.approx(math.erfc(12 / math.sqrt(12) / math.sqrt(2)))
    assert not change.is_doubtful


def test_retiring_a_bad_system_is_no_improvement():
    good, bad = (np.arange(2.5, 100, 5), 100), (np.arange(0.25, 60, 0.5), 60)
    change = compare_sides(by_age(fleet_of({"good": good, "bad": bad})), 50, 0.95)
    assert change.after.rate / change.before.rate < 0.5
    assert change.ratio.estimate == pytest.approx(1)


def test_one_burst_is_no_change():
    ages = [*np.arange(5.0, 120, 10), *[95.5] * 30]
    change = compare_sides(by_age(fleet_of({"A": (ages, 120)})), 60, 0.95)
    assert change.ratio.estimate == pytest.approx(6)
    assert change.evidence.p_value > 0.1


def test_no_failure_afterwards_has_an_upper_limit():
    change = compare_sides(by_age(fleet_of({"A": (np.arange(1.0, 60, 2), 120)})), 60, 0.95)
    assert (change.ratio.estimate, change.ratio.lower) == (0, 0)
    assert change.ratio.upper == pytest.approx(1.959964**2 / 30)


def test_a_failure_on_the_date_comes_after_and_one_at_the_age_before():
    fleet = dated_fleet([0], [50], [100])
    assert on_day(fleet, 50).after.failures == compare_sides(by_age(fleet), 50, 0.95).before.failures == 1


def test_a_trend_under_way_is_noticed():
    site = Site(systems=40)
    change = on_day(site.draw(np.random.default_rng(3), lambda day, _: 6 ** (-day / 1826), 1.5)[0], 1100)
    assert change.evidence.rejects(0.95) and change.was_trending and change.is_doubtful


def test_a_fleet_that_was_replaced_cannot_be_compared():
    change = on_day(dated_fleet([0] * 6 + [1] * 6, [*range(1, 7)] * 2, [50, 50], [0, 50]), 50)
    assert change.ratio is None and "both before and after" in change.evidence.reason


def test_counts_are_compared_by_whole_intervals():
    counts = [("A", start, start + 10, 6 if start < 60 else 2) for start in range(0, 120, 10)]
    change = compare_sides(by_age(fleet_of_counts(counts)), 62, 0.95)
    assert (change.before, change.after) == (Side(36, 60), Side(12, 60))
    assert change.ratio.estimate == pytest.approx(1 / 3)


@given(paused_fleets().map(lambda drawn: drawn[0]), st.floats(0.05, 0.95))
def test_the_sides_add_up_and_the_limits_agree_with_the_test(fleet, share):
    timeline = by_age(fleet)
    change = compare_sides(timeline, timeline.first + share * (timeline.last - timeline.first), 0.9)
    assert change.before.failures + change.after.failures == fleet.failure_count
    assert change.before.exposure + change.after.exposure == pytest.approx(fleet.exposure)
    if change.ratio:
        assert change.ratio.lower <= change.ratio.estimate <= change.ratio.upper
        assert change.ratio.excludes(1) == change.evidence.rejects(0.9)


def test_the_unit_and_the_order_of_rows_do_not_matter():
    fleet, _ = Site().draw(np.random.default_rng(4))
    one, other = (compare_sides(by_age(disguised(fleet, unit)), 700.3 * unit, 0.95) for unit in (1, 24e3))
    assert (one.ratio.lower, one.evidence.p_value) == pytest.approx(
        (other.ratio.lower, other.evidence.p_value)
    )
