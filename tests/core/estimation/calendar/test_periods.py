from collections import Counter
from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.stats import chi2

from core.estimation.calendar.age_or_date import age_or_date
from core.estimation.calendar.limits import Dispersion, bounded_total
from core.estimation.calendar.periods import by_period
from core.estimation.calendar.regression import fit_rates
from core.estimation.calendar.season import find_season
from core.estimation.calendar.timeline import by_date
from core.estimation.nonparametric.scatter import Scatter
from core.history.fleet import DATE
from core.runtime.errors import InputError
from tests.dated_fleets import OPENING, Site, dated_fleet
from tests.fleets import paused_fleets
from tests.samples import fleet_of, fleet_of_counts


def with_dates(fleet, days=1.0, born=0):
    started = OPENING + np.broadcast_to(born, fleet.system_count).astype("timedelta64[D]")
    return replace(fleet, started=started, days_per_unit=days)


def test_months_by_hand():
    """One system from 1 January to 1 April, one that joins on 15 February, and one that never fails."""
    fleet = dated_fleet([0, 0, 0, 1], [31, 3, 31, 14], [90, 45, 31], [0, 45, 0], cost=[5, 7, np.nan, 11])
    months = by_period(by_date(fleet), "month", 0.95)
    assert months.starts == ["2018-01-01", "2018-02-01", "2018-03-01"]
    assert months.failures.estimate.tolist() == [1, 2, 1]
    assert months.exposure == pytest.approx([62, 28 + 14, 62])
    assert months.in_service == pytest.approx([2, 1.5, 2])
    assert months.cost.estimate.tolist() == [7, 5, 11]
    year = by_period(by_date(fleet), "year", 0.95)
    assert (year.partial.tolist(), year.in_service) == ([True], pytest.approx([166 / 365]))


def test_a_failure_on_the_last_date_keeps_its_month():
    months = by_period(by_date(dated_fleet([0], [31], [31])), "month", 0.95)
    assert (months.failures.estimate.tolist(), months.exposure.tolist()) == ([0, 1], [31, 0])


@given(
    paused_fleets().map(lambda drawn: drawn[0]),
    st.integers(-400, 400),
    st.sampled_from([("month", 1), ("quarter", 3), ("year", 12)]),
)
def test_periods_agree_with_a_walk_through_the_days(fleet, shift, period):
    name, length = period
    born = shift * np.arange(fleet.system_count)

    def start_of(system, day):
        when = date(2018, 1, 1) + timedelta(int(born[system] + day))
        return date(when.year, (when.month - 1) // length * length + 1, 1).isoformat()

    weeks, failures = Counter(), Counter()
    for system, start, stop in zip(*fleet.windows, strict=True):
        weeks.update(start_of(system, day) for day in range(int(start * 7), int(stop * 7)))
    failures.update(map(start_of, fleet.system[fleet.failed], fleet.time[fleet.failed] * 7))
    periods = by_period(by_date(with_dates(fleet, 7.0, born)), name, 0.95)
    assert periods.exposure * 7 == pytest.approx([weeks[start] for start in periods.starts], rel=1e-9, abs=0)
    assert periods.failures.estimate.tolist() == [failures[start] for start in periods.starts]
    assert periods.exposure.sum() == pytest.approx(fleet.exposure)
    assert periods.failures.estimate.sum() == fleet.failure_count


def test_a_meter_is_shared_out_between_its_readings():
    """100 hours by 11 January, then 980 in the 49 days to 1 March."""
    fleet = fleet_of({"A": ([100], 1080)}, started=[OPENING], time_unit="hours")
    fleet = replace(fleet, columns={DATE: OPENING.astype(float) + 86_400 * np.array([10.0, 59.0])})
    months = by_period(by_date(fleet), "month", 0.95)
    assert months.exposure == pytest.approx([100 + 21 * 20, 28 * 20])
    assert months.in_service == pytest.approx([1, 1])


def test_a_high_first_reading_adds_no_months_before_the_records():
    dates = OPENING.astype(float) + 86_400 * np.array([10.0, 59.0])
    months = by_period(by_date(fleet_of({"A": ([9000], 9980)}, columns={DATE: dates})), "month", 0.95)
    assert months.starts == ["2018-01-01", "2018-02-01"]


def test_counts_are_never_divided():
    quarters = with_dates(fleet_of_counts([("A", 0, 90, 3), ("A", 90, 181, 0), ("A", 273, 365, 5)]))
    periods = by_period(by_date(quarters), None, 0.95)
    assert (periods.period, periods.failures.estimate.tolist()) == ("quarter", [3, 0, 0, 5])
    assert periods.exposure.tolist() == [90, 91, 0, 92]
    with pytest.raises(InputError, match="longer than a month"):
        by_period(by_date(quarters), "month", 0.95)


def test_a_history_without_dates_has_no_calendar():
    assert by_date(fleet_of({"A": ([1], 2)})) is None


def test_limits_on_a_count_are_garwoods():
    counts = np.array([0.0, 1, 10])
    _, lower, upper = bounded_total(counts, counts, Dispersion(1, Scatter()), 0.9)
    assert lower == pytest.approx([0, *chi2.ppf(0.05, [2, 20]) / 2])
    assert upper == pytest.approx(chi2.ppf(0.95, [2, 4, 22]) / 2)


def test_regression_and_scatter_by_hand():
    """Two pairs of blocks with means 3 and 9. The residuals are -2, 2, -3, 3, each with half the variance."""
    fit = fit_rates(np.array([1.0, 5, 6, 12]), np.ones(4), np.zeros(4, int), np.array([0.0, 0, 1, 1]))
    assert fit.coefficients == pytest.approx([np.log(3)])
    scatter = fit.scatter(np.arange(4))
    assert (scatter.factor, scatter.freedom) == pytest.approx((26 / 12, 12**2 / 90))


def test_a_season_is_found_and_placed():
    site, random = Site(systems=30), np.random.default_rng(1)
    fleet, _ = site.draw(random, lambda day, _: 1 + 0.6 * np.cos(2 * np.pi * (day - 195) / 365.25), 1.6)
    season = find_season(by_date(fleet), 0.95)
    assert season.evidence.p_value < 0.001
    assert season.wave.argmax() in (5, 6, 7)
    assert season.wave.max() == pytest.approx(1.6, abs=0.25)


def test_neither_a_trend_nor_a_growing_fleet_is_a_season():
    fleet, _ = Site(systems=60, stagger=3000).draw(
        np.random.default_rng(1), lambda day, _: 8 ** (day / 1826 - 1)
    )
    assert find_season(by_date(fleet), 0.95).evidence.p_value > 0.05


def test_one_year_cannot_show_a_season():
    fleet, _ = Site(days=500).draw(np.random.default_rng(1))
    assert "two years" in find_season(by_date(fleet), 0.95).evidence.reason


@pytest.mark.parametrize("cause", ["age", "date"])
def test_age_is_told_from_date(cause):
    def factor(day, age):
        return 1.2 ** ((age if cause == "age" else day) / 365.25 - 10)

    fleet, _ = Site(systems=150, faults=40, stagger=3000).draw(np.random.default_rng(2), factor)
    found = age_or_date(by_date(fleet), 0.95)
    true, other = (found.age, found.date) if cause == "age" else (found.date, found.age)
    assert true.evidence.rejects(0.95) and not true.yearly.excludes(1.2)
    assert not other.evidence.rejects(0.95) and not other.yearly.excludes(1)


def test_systems_that_began_together_cannot_tell_age_from_date():
    found = age_or_date(by_date(Site(systems=20).draw(np.random.default_rng(2))[0]), 0.95)
    assert (found.age, found.date) == (None, None)
    assert "same time" in found.reason
