import numpy as np
import pytest

from core.estimation.nonparametric.scatter import Scatter


def test_scatter_by_hand():
    # Counts of 1 and 9 about means of 5: the squares add up to 32, where Poisson counts leave 5.
    assert Scatter.of(np.array([-4.0, 4.0]), 5.0, 1) == Scatter(6.4, 1)
    assert Scatter.of(np.zeros(2), 0.0) == Scatter()
    assert Scatter(2, 9).at_least(Scatter(3)) == Scatter(3, 9)


def test_tests_and_limits_agree_with_students_table():
    # t(10) is 2.228 at 97.5%.
    scatter = Scatter(4, 10)
    assert scatter.inflation(0.95) == pytest.approx((2 * 2.228 / 1.96) ** 2, rel=1e-3)
    assert scatter.evidence(2 * 2.228).p_value == pytest.approx(0.05, rel=1e-2)
    assert scatter.p_value((2 * 2.228) ** 2) == pytest.approx(0.05, rel=1e-2)


@pytest.mark.parametrize("scatter", [Scatter(), Scatter(0.2), Scatter(0.2, 30), Scatter(0, 5)])
def test_counts_that_are_too_even_earn_no_more_confidence_than_poisson_ones(scatter):
    assert (scatter.inflation(0.95), scatter.burst) == (1, 1)
    assert scatter.evidence(1.96).p_value == pytest.approx(0.05, rel=1e-2)
    assert scatter.p_value(5.991, 2) == pytest.approx(0.05, rel=1e-2)
