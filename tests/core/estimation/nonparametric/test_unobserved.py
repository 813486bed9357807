"""The MCF and the tests, on fleets with pauses and on counts, against sums over each unit of age."""

import math
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st
from scipy.optimize import brentq

import core
from core.estimation.nonparametric.battery import run_tests
from core.estimation.nonparametric.counted import scatter_of_counts
from core.estimation.nonparametric.verdict import trend_verdict
from core.history.fleet import Spans
from core.history.pausing import with_unobserved
from core.history.same_time import for_counting, for_fitting
from tests.fleets import paused_fleets, poisson_fleet
from tests.samples import fleet_of, fleet_of_counts, fleet_of_rows, shared_path


def by_definition(rates):
    """`rates` has a row for each system and a column for each unit of age; NaN where it is not watched."""
    watched = ~np.isnan(rates)
    at_risk = np.maximum(watched.sum(axis=0), 1)
    mean = np.nansum(rates, axis=0) / at_risk
    residuals = np.where(watched, (rates - mean) / at_risk, 0).cumsum(axis=1)
    return mean.cumsum(), (residuals**2).sum(axis=0), watched @ mean


@given(paused_fleets(least_systems=2))
def test_the_mcf_counts_a_system_only_while_it_is_watched(case):
    fleet, watched = case
    rates = np.full((fleet.system_count, 41), np.nan)
    for system, ages in enumerate(watched):
        rates[system, ages] = [
            np.sum(fleet.time[fleet.failed & (fleet.system == system)] == age) for age in ages
        ]
    mean, variance, expected = by_definition(rates)
    curve = core.mcf(fleet)
    ages = curve.time.astype(int)
    assert curve.mcf == pytest.approx(mean[ages])
    assert curve.se**2 == pytest.approx(variance[ages], abs=1e-9)
    assert run_tests(fleet).excess.expected == pytest.approx(expected)


@given(
    st.lists(st.lists(st.integers(0, 20), min_size=2, max_size=6, unique=True), min_size=2, max_size=4),
    st.data(),
)
def test_the_mcf_of_counts_is_the_mean_of_the_watched_rates(cuts, data):
    rates, rows = np.full((len(cuts), 21), np.nan), []
    for system, edges in enumerate(cuts):
        for place, (start, stop) in enumerate(pairwise(sorted(edges))):
            if place != 1 or data.draw(st.booleans()):
                rows.append((f"S{system}", start, stop, data.draw(st.integers(0, 5))))
                rates[system, start + 1 : stop + 1] = rows[-1][3] / (stop - start)
    assume(any(row[3] for row in rows))
    mean, variance, expected = by_definition(rates)
    curve = core.mcf(fleet := fleet_of_counts(rows))
    assert curve.time.tolist() == sorted({row[2] for row in rows})
    assert curve.mcf == pytest.approx(mean[curve.time.astype(int)], abs=1e-9)
    assert curve.se**2 == pytest.approx(variance[curve.time.astype(int)], abs=1e-9)
    assert run_tests(fleet).excess.expected == pytest.approx(expected, abs=1e-9)


def test_one_system_of_counts_has_the_poisson_variance():
    curve = core.mcf(fleet_of_counts([("A", 0, 10, 4), ("A", 10, 15, 0), ("A", 20, 30, 5)]))
    assert (curve.time.tolist(), curve.mcf.tolist()) == ([10, 15, 30], [4, 4, 9])
    assert curve.se == pytest.approx([2, 2, 3])
    assert {"unobserved-ages", "counts"} <= {note.code for note in curve.notes}


def test_zuo_meeker_and_wus_windows():
    curve = core.mcf(core.read(shared_path("growth/amsaa_window1.csv"), downtime="unobserved"))
    read = curve.at([5000, 15000, 24000])
    assert read.mcf == pytest.approx([1.619048, 16.45238, 58.11905], rel=1e-6)
    assert read.se == pytest.approx([0.3212921, 1.692015, 3.236999], rel=1e-6)


AGES = [0.7, 1.6, 6.3, 7.1, 8.4, 9.2]
PAUSED = fleet_of_rows(
    [*(("A", age, "failure") for age in AGES), ("A", 2, "pause"), ("A", 6, "resume"), ("A", 10, "end")]
)


def test_trend_tests_by_hand():
    # Watched over (0, 2] and (6, 10]: the mean age is 17/3, and its mean square (8 + 784)/18 = 44.
    tests = run_tests(PAUSED).tests
    assert tests["laplace"].statistic == pytest.approx((sum(AGES) - 34) / math.sqrt(6 * (44 - 289 / 9)))
    closed = fleet_of({"A": ([age - 4 * (age > 2) for age in AGES], 6)})
    for name in ("mil_hdbk_189", "laplace_ttt", "anderson_darling", "lewis_robinson", "mann"):
        assert tests[name].statistic == pytest.approx(run_tests(closed).tests[name].statistic)


def test_the_size_of_a_trend_is_in_age_not_in_watched_time():
    grid = np.append(np.arange(0.0005, 2, 0.001), np.arange(6.0005, 10, 0.001))
    slope = brentq(lambda slope: np.average(grid, weights=np.exp(slope * grid)) - np.mean(AGES), -1, 1)
    assert trend_verdict(PAUSED).rate_ratio.estimate == pytest.approx(math.exp(10 * slope), rel=1e-5)


def test_lost_years_do_not_pass_for_a_trend():
    whole = poisson_fleet(np.random.default_rng(1), np.full(30, 40.0))
    lost = whole.with_rows((whole.time < 22) | (whole.time > 36))
    declared = with_unobserved(lost, Spans(np.arange(30), np.full(30, 22.0), np.full(30, 36.0)))
    assert run_tests(lost).verdict.evidence.p_value < 1e-6
    assert min(test.p_value for test in run_tests(declared).tests.values()) > 0.01


def test_the_trend_of_counts_by_hand():
    # Shares 1/4, 1/4, 1/2 at the middles 5, 15, 30: mean 20, variance 112.5. B has one interval only.
    fleet = fleet_of_counts([("A", 0, 10, 1), ("A", 10, 20, 2), ("A", 20, 40, 9), ("B", 0, 40, 50)])
    scatter = (0.5**2 + (2 - 11 / 3) ** 2) / (3 / 4 + 22 / 9)
    assert scatter_of_counts(fleet).factor == pytest.approx(max(scatter, 1))
    verdict = trend_verdict(fleet)
    assert verdict.evidence.statistic == pytest.approx((305 - 240) / math.sqrt(12 * 112.5))
    assert verdict.failure_count == 12 and verdict.rate_ratio.estimate > 1
    assert scatter_of_counts(fleet_of_counts([("A", 0, 1, 0), ("A", 1, 2, 8)])).factor == 8
    # Spells of two months: each pair of twelfths holds 8 and 0, and only every other pair of months differs.
    assert (
        scatter_of_counts(
            fleet_of_counts([("A", age, age + 1, 4 * (age % 4 < 2)) for age in range(24)])
        ).factor
        == 8
    )
    assert "time of each failure" in run_tests(fleet).tests["laplace"].reason


@given(paused_fleets(), st.sampled_from(["spread", "merge"]), st.booleans())
def test_no_event_is_moved_into_a_pause(case, rule, at_start):
    fleet, _ = case
    if at_start:
        starts = fleet.windows.take(fleet.windows.length > 0)
        rows = [
            (fleet.names[s], t, {0: "failure", 2: "end", 3: "pause", -2: "resume"}[e])
            for s, t, e in zip(fleet.system, fleet.time, fleet.event, strict=True)
        ]
        rows += [
            (fleet.names[system], age, "failure")
            for system, age in zip(starts.system, starts.start, strict=True)
        ]
        fleet = fleet_of_rows(rows, entry=dict(zip(fleet.names, fleet.entry, strict=True)))
    for moved in (for_counting(fleet, rule), for_fitting(fleet, rule)):
        assert all(np.array_equal(*pair) for pair in zip(moved.windows, fleet.windows, strict=True))
        assert moved.watched[moved.failed].all() and np.all(moved.time >= moved.start)
        assert rule == "merge" or moved.failure_count == fleet.failure_count
    assert np.all(moved.time[moved.failed] > moved.start[moved.failed])
