from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import stats

import core
from core.estimation.plan.demand import PartUse, sizes_of
from tests.worn_parts import changes_at


def spares(fleet, **chosen):
    return {row["part"]: row for row in core.analyse(fleet, "spares", **chosen).values["spares"]}


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.integers(1, 400), st.floats(0.01, 3), st.floats(0.5, 0.999), st.integers(1, 4))
def test_the_reorder_point_is_the_quantile_of_the_gamma_poisson(seen, lead, level, units):
    """With `seen` changes in a time of 1, the rate is gamma(seen + 1/2, 1) by Jeffreys' prior."""
    wanted = units * stats.nbinom.ppf(level, seen + 0.5, 1 / (1 + lead))
    assert PartUse(seen, 1.0, sizes_of(units), rate_of_one=1.0).reorder_point(lead, level) == wanted


def test_changes_of_one_or_two_units_by_hand():
    # Poisson(1) changes of 1 or 2: e^-1 times 1, 1/2, 5/8, 13/48 add up to 0.368, 0.552, 0.782 and 0.881.
    usage = PartUse(1.0, 1.0, sizes_of(1.5))
    assert [usage.reorder_point(1, level) for level in (0.36, 0.37, 0.56, 0.78, 0.79, 0.88)] == [
        0,
        1,
        2,
        2,
        3,
        3,
    ]


def test_a_great_use_is_near_the_normal_quantile():
    assert PartUse(1e6, 1.0, sizes_of(1)).reorder_point(1, 0.95) == pytest.approx(1e6 + 1645, abs=3)


def test_doubt_in_the_rate_and_pairs_raise_the_stock():
    days = np.arange(50, 1000, 100.0)
    found = spares(changes_at({"single": days, "pair": days.repeat(2)}, 1000.0), lead_time=500.0)
    # Five are expected. A known rate would need 9; gamma(10.5) and a half of the record need 10.
    assert stats.poisson.ppf(0.95, 5) == 9
    assert (found["single"]["reorder_point"], found["pair"]["reorder_point"]) == (10, 20)
    assert (found["pair"]["replacements"], found["pair"]["at_a_time"]) == (20, 2)
    assert found["single"]["yearly"] == pytest.approx(3.6525)
    assert found["pair"]["value"] == 20 * 50


def test_a_pair_on_one_order_is_told_by_the_user():
    fleet = changes_at({"tyre": np.arange(50, 1000, 100.0)}, 1000.0)
    row = spares(fleet, lead_time=500.0, part_units={"TYRE": 2})["tyre"]
    assert (row["reorder_point"], row["price"]) == (20, 25)


def test_bursts_raise_the_stock():
    even, bunched = np.linspace(5, 1195, 120), (np.arange(20, 1200, 100)[:, None] + np.arange(10)).ravel()
    found = spares(changes_at({"even": even, "bunched": bunched * 1.0}, 1200.0), lead_time=30.0)
    assert found["even"]["reorder_point"] < 10 <= found["bunched"]["reorder_point"]


def test_a_rate_that_has_shifted_is_taken_from_the_later_records():
    days = np.append(np.linspace(10, 490, 10), np.linspace(505, 995, 50))
    assert spares(changes_at({"seal": days}, 1000.0), lead_time=30.0)["seal"]["yearly"] == pytest.approx(
        36.525
    )


def test_the_replay_knows_nothing_of_what_came_later():
    days = np.append(np.arange(50, 1000, 100.0), np.arange(1101, 1109.0))
    row = spares(changes_at({"seal": days}, 1200.0), lead_time=100.0)["seal"]
    assert (row["replayed"], row["ran_out"]) == (8, 1)


def test_retired_assets_use_no_parts():
    fleet = changes_at({"seal": np.arange(25, 1000, 50.0)}, 1000.0, 4, np.random.default_rng(0))
    half = replace(fleet, retired=np.array([True, True, False, False]))
    assert spares(half, lead_time=9.0)["seal"]["yearly"] == pytest.approx(20 * 0.36525 / 2)
