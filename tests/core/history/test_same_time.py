import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from core.history.same_time import added_notes, for_counting, for_fitting, is_coarse, recording_step
from core.runtime.errors import InputError
from tests.fleets import disguised, poisson_fleet, rounded, small_fleets
from tests.samples import fleet_of, fleet_of_rows


def failure_ages(fleet):
    return fleet.time[fleet.failed].tolist()


@pytest.mark.parametrize("factor", [1, 1e-6, 1 / 24, 1e6])
def test_the_step_is_the_largest_that_divides_all_times(factor):
    fleet = fleet_of({"a": ([12, 30], 600), "b": ([], 90)}, entry={"b": 9})
    assert recording_step(disguised(fleet, factor)) == pytest.approx(3 * factor)


def test_a_given_step_wins_and_exact_times_have_a_tiny_one():
    assert recording_step(fleet_of({"a": ([10], 20)}, step=1.0)) == 1
    assert recording_step(fleet_of({"a": ([2**0.5, np.e, np.pi], 10)})) < 1e-4


def test_times_are_coarse_above_a_twentieth_of_the_mean_gap():
    assert not is_coarse(fleet_of({"a": ([3, 7], 40)}))
    assert is_coarse(fleet_of({"a": ([3, 7], 39)}))


def test_counting_moves_only_events_at_entry():
    fleet = fleet_of({"a": ([4, 7, 7], 10)}, entry={"a": 4})
    counted = for_counting(fleet)
    assert failure_ages(counted) == [4.5, 7, 7]
    assert [note.code for note in added_notes(counted, fleet)] == ["same-time"]


def test_ties_spread_over_the_step_before_them():
    rows = [("a", 7, "pm"), ("a", 7, "failure"), ("a", 7, "failure"), ("a", 900, "end"), ("b", 7, "failure")]
    spread = for_fitting(fleet_of_rows(rows, time_unit="days"))
    assert spread.time == pytest.approx([6 + 1 / 3, 6 + 2 / 3, 7, 900, 7, 7])
    assert spread.maintained[:3].sum() == 1
    assert "2 events" in spread.notes[-1].text
    assert "(1 day)" in spread.notes[-1].text


def test_events_at_entry_share_the_first_step():
    assert failure_ages(for_fitting(fleet_of({"a": ([0, 1], 901), "b": ([0], 900)}))) == [0.5, 1, 0.5]


def test_merging_adds_up_the_costs():
    rows = [("a", 7, "failure")] * 3 + [("a", 7, "pm"), ("a", 9, "end"), ("b", 7, "failure"), ("b", 9, "end")]
    merged = for_counting(fleet_of_rows(rows, columns={"cost": [1, 2, np.nan, 10, 0, 20, 0]}), "merge")
    assert merged.columns["cost"].tolist() == [3, 10, 0, 20, 0]


def test_merging_one_mode_reaches_across_the_failures_of_another():
    columns = {"mode": ["leak", "wear", "leak", ""], "site": ["a", "b", "c", "c"], "cost": [1, 2, 4, 0]}
    fleet = fleet_of_rows([("a", 7, "failure")] * 3 + [("a", 9, "end")], columns=columns)
    merged = for_counting(fleet.for_mode("leak"), "merge")
    assert merged.columns["cost"][merged.failed].tolist() == [5]


def test_an_unknown_rule_is_refused():
    with pytest.raises(InputError, match="“spread” or “merge”"):
        for_counting(fleet_of({"a": ([1], 2)}), "drop")


@given(small_fleets(at_entry=True), st.sampled_from(["spread", "merge"]), st.booleans())
def test_after_preparing_no_event_has_a_gap_of_zero(fleet, rule, draw_coarse):
    prepared = for_fitting(fleet, rule, draw_coarse=draw_coarse)
    acted = prepared.failed | prepared.maintained
    assert np.all((prepared.time > prepared.start)[acted])
    assert prepared.end.tolist() == fleet.end.tolist()
    if rule == "spread":
        assert np.abs(prepared.time - fleet.time).max() <= recording_step(fleet)


@given(small_fleets(at_entry=True), st.sampled_from([1e-6, 1 / 24, 1e6]))
def test_draws_do_not_depend_on_unit_names_or_row_order(fleet, factor):
    other = for_fitting(disguised(fleet, factor))
    assert np.sort(other.time) / factor == pytest.approx(np.sort(for_fitting(fleet).time))


def test_the_seed_picks_the_draw():
    fleet = fleet_of({"a": ([1, 2, 2, 5], 6)})
    first, again, other = (failure_ages(for_fitting(fleet, seed=seed)) for seed in (1, 1, 2))
    assert first == again != other
    assert failure_ages(for_fitting(fleet, draw_coarse=False)) == [1, 1.5, 2, 5]


@pytest.mark.parametrize("rounding", [np.ceil, np.rint, np.floor])
def test_a_constant_rate_stays_constant_however_its_times_were_rounded(rounding):
    drawn = for_fitting(rounded(poisson_fleet(np.random.default_rng(0), [4] * 2000), 0.5, rounding))
    assert stats.kstest(failure_ages(drawn), stats.uniform(0, 4).cdf).pvalue > 0.01
    assert np.all((drawn.time > drawn.start)[drawn.failed])


@pytest.mark.parametrize("days_apart", [2, 50])
def test_a_failure_and_work_on_one_day_come_in_either_order(days_apart):
    days = (1 + days_apart * np.arange(400)).tolist()
    rows = [("a", day, kind) for day in days for kind in ("failure", "pm")]
    fleet = fleet_of_rows(rows, step=1.0, columns={"cost": [9.0, 1.0] * 400})
    prepared = for_fitting(fleet)
    assert stats.binomtest(int(prepared.failed[:-1:2].sum()), 400).pvalue > 0.001
    assert set(prepared.columns["cost"][prepared.failed]) == {9}
    assert for_fitting(fleet_of_rows(rows, step=0.0)).failed[:-1:2].all()
