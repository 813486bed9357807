"""The tests together: published figures, what must not matter, and how often they cry wolf."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.estimation.nonparametric.battery import run_tests
from tests.fleets import disguised, poisson_fleet, small_fleets
from tests.samples import fleet_of, public_fleet, reference_cases
from tests.steady_fleets import rejections


@pytest.mark.parametrize("case", reference_cases("tests"))
def test_reference_values(case):
    evidence = run_tests(public_fleet(case["data"])).tests[case["test"]]
    # Half a unit of the last digit given.
    for name in case.keys() & {"statistic", "p_value"}:
        decimals = len(str(case[name]).partition(".")[2])
        assert getattr(evidence, name) == pytest.approx(
            case[name], abs=0.5 * 10**-decimals if decimals else 0
        )


def figures(fleet, rule="spread"):
    tests = run_tests(fleet, same_time=rule).tests
    return [figure for evidence in tests.values() for figure in (evidence.statistic, evidence.p_value)]


@given(
    small_fleets(at_entry=True), st.sampled_from([1e-6, 1 / 24, 1e6]), st.sampled_from(["spread", "merge"])
)
def test_unit_names_and_row_order_change_nothing(fleet, factor, rule):
    assert figures(disguised(fleet, factor), rule) == pytest.approx(figures(fleet, rule), abs=1e-7)


def test_nor_do_they_where_rounded_times_are_drawn():
    fleet = poisson_fleet(np.random.default_rng(0), np.repeat([4, 6], 30), step=0.5)
    assert "very start or end" in run_tests(fleet).notes[0].text
    assert figures(disguised(fleet, 1 / 24)) == pytest.approx(figures(fleet), abs=1e-7)


@given(small_fleets(at_entry=True))
def test_each_gives_figures_or_a_reason(fleet):
    for evidence in run_tests(fleet).tests.values():
        if evidence.reason:
            assert evidence.statistic is evidence.p_value is None
        else:
            assert np.isfinite(evidence.statistic)
            assert 0 <= evidence.p_value <= 1


@pytest.mark.parametrize("history", [([3], 3), ([3], 10), ([0], 0), ([0], 5)])
def test_one_failure_supports_no_test(history):
    assert all(evidence.reason for evidence in run_tests(fleet_of({"a": history})).tests.values())


@pytest.mark.parametrize("kind", ["exact", "rounded up"])
@pytest.mark.simulation
def test_size_on_constant_rate_fleets(kind):
    # Of 150 runs at the 5% level, over 16 reject with a chance of 0.1%.
    rejected = rejections(kind, 150)
    assert max(rejected.values()) <= 16, rejected
