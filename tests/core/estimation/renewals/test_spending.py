"""Choosing within a limit, and keeping or replacing one machine."""

import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.estimation.renewals.choosing import ranked, within
from core.estimation.renewals.replacing import weigh


def test_merit_is_what_is_avoided_for_the_outlay_and_then_what_would_fail():
    kept, new, size = np.array([[9.0, 3, 1, 8, 4], [1, 1, 2, 8, 0], [8, 1, 1, 1, 1]])
    assert ranked(kept, new, 1 / size).tolist() == [4, 1, 0, 3, 2]


def test_an_asset_that_no_longer_fits_is_passed_over():
    assert within(np.arange(5), np.array([20.0, 4, 7, 5, 1]), 10).tolist() == [1, 3, 4]


@given(st.lists(st.integers(1, 30), min_size=1, max_size=25), st.integers(1, 150))
def test_the_choice_is_that_of_walking_down_the_list(prices, limit):
    expected, left = [], limit
    for place, price in enumerate(prices):
        if price <= left:
            expected.append(place)
            left -= price
    assert within(np.arange(len(prices)), np.array(prices, float), limit).tolist() == expected


def test_a_machine_is_replaced_when_it_costs_more_than_a_new_one_by_hand():
    # A new one costs (8 + 1 + 3 + 5) / 3 at best, and the old one passes that in its third year.
    found = weigh(np.array([3.0, 5, 7, 9]), np.array([1.0, 3, 5, 7]), 8, 0)
    assert (found.new_cost, found.life, found.best) == (pytest.approx(17 / 3), 3, 2)
    assert weigh(np.full(4, 2.0), np.array([1.0, 3, 5, 7]), 8, 0).best is None


@pytest.mark.parametrize("seed", range(6))
def test_the_year_is_the_cheapest_of_all_chains_of_machines(seed):
    dice = np.random.default_rng(seed)
    kept, new, rate, price = dice.uniform(1, 4, 12).cumsum(), dice.uniform(0, 2, 12).cumsum(), 0.08, 40

    def worth(costs):
        return sum(
            cost * (math.exp(-rate * at) - math.exp(-rate * (at + 1))) / rate for at, cost in enumerate(costs)
        )

    chain = min((price + worth(new[:life])) / (1 - math.exp(-rate * life)) for life in range(1, 13))
    totals = np.array([worth(kept[:wait]) + math.exp(-rate * wait) * chain for wait in range(13)])
    found = weigh(kept, new, price, rate)
    assert found.extra == pytest.approx(totals - totals[0])
    assert found.best == totals.argmin()
