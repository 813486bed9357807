from itertools import permutations

import numpy as np
import pytest

from core.estimation.nonparametric.repeats import find_repeats, find_shrinking
from tests.fleets import poisson_fleet
from tests.samples import fleet_of


def test_repeats_by_hand():
    # A's usual gap is 25 days, a fifth of which rounds down to 3. B's failure at 11 follows none of its own.
    fleet = fleet_of({"A": ([10, 13, 17, 60], 100), "B": ([11], 100), "C": ([], 100)}, time_unit="days")
    found = find_repeats(fleet)
    assert (found.within, fleet.time[found.rows].tolist(), fleet.time[found.earlier].tolist()) == (
        3,
        [13],
        [10],
    )
    assert found.by_chance == pytest.approx(3 * (1 - 0.965**4))


@pytest.mark.parametrize("step", [None, 1.0])
def test_chance_gives_as_many_repeats_as_is_said(step):
    found = find_repeats(poisson_fleet(np.random.default_rng(0), [600.0] * 300, 0.08, step=step))
    assert found.rows.size == pytest.approx(found.by_chance, rel=0.06)


def history(gaps, wait=0):
    return np.cumsum(gaps), sum(gaps) + wait


def test_shrinking_gaps_are_found_until_a_long_wait_ends_them():
    gaps = [100, 80, 85, 50, 35, 20, 10]
    found = find_shrinking(fleet_of({"A": history([30, 70, 40]), "B": history(gaps, 20)}))
    assert (found.system, found.gaps.tolist()) == (1, gaps)
    assert find_shrinking(fleet_of({"B": history(gaps, 60)})) is None
    assert find_shrinking(fleet_of({"B": history([50] * 9)})) is None


def test_of_all_orders_of_six_gaps_only_one_is_found():
    """The next most shrinking five would bring the share to 6/720, which is over 0.5%."""
    orders = [gaps for gaps in permutations(range(1, 7)) if gaps[0] > 4]
    found = [gaps for gaps in orders if find_shrinking(fleet_of({"A": history(gaps)}))]
    assert found == [(6, 5, 4, 3, 2, 1)]


def test_among_many_systems_one_such_run_is_chance():
    histories = {str(name): history([3, 5, 1, 6, 2, 4]) for name in range(20)}
    assert find_shrinking(fleet_of({**histories, "A": history([6, 5, 4, 3, 2, 1])})) is None
