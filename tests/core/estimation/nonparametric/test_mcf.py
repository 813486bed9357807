import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core.estimation.nonparametric.mcf import mcf
from core.runtime.errors import InputError
from tests.fleets import disguised, poisson_fleet, small_fleets
from tests.samples import fleet_of, fleet_of_rows, public_fleet, reference

# Out of order, with a tie between systems and a system that never failed.
BY_HAND = [
    ("b", 4, "end"),
    ("a", 5, "failure"),
    ("c", 6, "end"),
    ("a", 2, "failure"),
    ("b", 2, "failure"),
    ("a", 7, "end"),
]


def by_definition(fleet, amounts):
    """Lawless and Nadeau's sums, system by system and age by age."""
    times, systems = fleet.time[fleet.failed], fleet.system[fleet.failed]
    mean, residuals, rows = 0.0, np.zeros(fleet.system_count), []
    for age in sorted(set(times)):
        present = [i for i in range(fleet.system_count) if fleet.entry[i] < age <= fleet.end[i]]
        own = {i: amounts[(times == age) & (systems == i)].sum() for i in present}
        step = sum(own.values()) / len(present)
        mean += step
        for i in present:
            residuals[i] += (own[i] - step) / len(present)
        rows.append((age, mean, residuals @ residuals, len(present)))
    return np.array(rows).T


def test_by_hand():
    # At 2 the residuals are (1, 1, -2)/9. At 5, b has left and a and c change by +1/4 and -1/4.
    curve = core.mcf(fleet_of_rows(BY_HAND))
    variance = [6 / 81, (1 / 9 + 1 / 4) ** 2 + 1 / 81 + (2 / 9 + 1 / 4) ** 2]
    assert curve.time.tolist() == [2, 5]
    assert curve.at_risk.tolist() == [3, 2]
    assert curve.mcf == pytest.approx([2 / 3, 7 / 6])
    assert curve.se**2 == pytest.approx(variance)
    factor = math.exp(1.959964 * math.sqrt(variance[1]) * 6 / 7)
    assert (curve.lower[1], curve.upper[1]) == pytest.approx((7 / 6 / factor, 7 / 6 * factor))


@pytest.mark.parametrize("name", ["dump_trucks.csv", "bladder.csv", "cgd.csv", "valve_seats.csv"])
def test_agrees_with_r_survival(name):
    points = reference()["mcf"][name]
    curve = mcf(public_fleet(name)).at([point["time"] for point in points])
    assert curve.mcf == pytest.approx([point["mcf"] for point in points], rel=1e-6)
    assert curve.se == pytest.approx([point["se"] for point in points], rel=2e-6)


@given(small_fleets(least_systems=2), st.booleans())
def test_agrees_with_the_definition(fleet, cost):
    amounts = fleet.columns["cost"][fleet.failed] if cost else np.ones(fleet.failure_count)
    time, mean, variance, at_risk = by_definition(fleet, amounts)
    curve = mcf(fleet, cost=cost)
    assert curve.time.tolist() == time.tolist()
    assert curve.at_risk.tolist() == at_risk.tolist()
    assert curve.mcf == pytest.approx(mean)
    assert curve.se**2 == pytest.approx(variance, abs=1e-9)
    assert np.all((curve.lower <= curve.mcf) & (curve.mcf <= curve.upper))


@given(small_fleets(), st.sampled_from([1e-6, 1 / 24, 1e6]))
def test_unit_names_and_row_order_change_nothing(fleet, factor):
    curve, other = mcf(fleet), mcf(disguised(fleet, factor))
    assert other.time == pytest.approx(curve.time * factor)
    assert other.mcf == pytest.approx(curve.mcf)
    assert other.se == pytest.approx(curve.se)


def test_one_system_has_the_poisson_variance():
    curve = mcf(fleet_of({"a": ([1, 3, 3, 8], 9)}))
    assert curve.mcf.tolist() == [1, 3, 4]
    assert curve.se**2 == pytest.approx([1, 3, 4])


def test_a_failure_at_entry_counts_inside_the_first_step():
    curve = mcf(fleet_of({"a": ([0, 3], 5), "b": ([], 4)}))
    assert (curve.time.tolist(), curve.mcf.tolist()) == ([0.5, 3], [0.5, 1])
    assert "same-time" in [note.code for note in curve.notes]


def test_a_system_is_not_at_risk_at_its_entry_age():
    curve = mcf(fleet_of({"a": ([2, 3], 5), "b": ([], 5)}, entry={"b": 2}))
    assert curve.mcf.tolist() == [1, 1.5]


def test_ages_that_nobody_observed_are_noted():
    curve = mcf(fleet_of({"a": ([2], 3), "b": ([7], 9)}, entry={"a": 1, "b": 6}, time_unit="days"))
    texts = {note.code: note.text for note in curve.notes}
    assert "before age 1 day," in texts["late-entry"]
    assert "between ages 3 and 6 days" in texts["unobserved-ages"]


def test_merging_and_modes():
    rows = [("a", 1, "failure"), ("a", 1, "failure"), ("a", 2, "failure"), ("a", 3, "end")]
    fleet = fleet_of_rows(rows, columns={"mode": ["leak", "leak", "seized", ""]})
    assert mcf(fleet, same_time="merge").mcf.tolist() == [1, 2]
    assert mcf(fleet, mode="leak").mcf.tolist() == [2]


def test_missing_costs_are_named_and_credits_keep_finite_limits():
    rows = [("a", 1, "failure"), ("a", 2, "failure"), ("a", 3, "failure"), ("a", 3, "pm"), ("a", 4, "end")]
    curve = mcf(fleet_of_rows(rows, columns={"cost": [3, np.nan, -4, 100, np.nan]}), cost=True)
    assert curve.mcf.tolist() == [3, 3, -1]
    assert curve.upper[-1] == pytest.approx(-1 + 1.959964 * 5)
    assert "1 of the 3 failures" in curve.notes[0].text


@pytest.mark.parametrize(
    ("histories", "keywords", "cause"),
    [
        ({"a": ([], 3)}, {}, "no failures"),
        ({"a": ([1], 3)}, {"level": 95}, "between 0 and 1"),
        ({"a": ([1], 3)}, {"cost": True}, "needs a column “cost”"),
    ],
)
def test_refusals_name_the_cause(histories, keywords, cause):
    with pytest.raises(InputError, match=cause):
        mcf(fleet_of(histories), **keywords)


def test_the_variance_keeps_its_precision_in_a_large_fleet():
    """With equal windows, it ends at the variance of the systems' counts over their number."""
    fleet = poisson_fleet(np.random.default_rng(0), [50.0] * 6000)
    assert core.mcf(fleet).se[-1] ** 2 == pytest.approx(fleet.failures_by_system.var() / 6000, rel=1e-7)
