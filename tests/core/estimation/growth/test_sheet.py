import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from scipy import optimize, stats

from core.estimation.growth import crow
from core.estimation.growth.sheet import crow_amsaa
from core.runtime.errors import InputError
from tests.fleets import disguised, poisson_fleet, rounded, small_fleets
from tests.samples import fleet_of, fleet_of_counts, fleet_of_rows

E = math.e
LATE = fleet_of(
    {"a": ([3, 7, 7.5, 12], 14), "b": ([9, 15, 16, 19], 20), "c": ([], 11)}, entry={"b": 5, "c": 2}
)


def late_log_likelihood(beta, rate):
    """Of LATE, where `rate` is the intensity at age 20."""
    level = rate / (beta * 20 ** (beta - 1))
    seen = sum(math.log(level * beta * age ** (beta - 1)) for age in (3, 7, 7.5, 12, 9, 15, 16, 19))
    return seen - level * sum(stop**beta - start**beta for start, stop in ((0, 14), (5, 20), (2, 11)))


def highest(function):
    return -optimize.minimize_scalar(lambda log: -function(math.exp(log)), bounds=(-5, 3)).fun


def test_by_hand_with_a_tie_and_a_system_that_never_failed():
    # S = 3 + 1 + 1 = 5 over 3 failures, on two systems that end at e³.
    sheet = crow_amsaa(fleet_of({"a": ([E**2, 1, E**2], E**3), "b": ([], E**3)}))
    assert (sheet.beta.estimate, sheet.unbiased_beta) == pytest.approx((3 / 5, 2 / 5))
    assert (sheet.beta.lower, sheet.beta.upper) == pytest.approx(stats.chi2.ppf([0.025, 0.975], 6) / 10)
    assert math.exp(sheet.law.log_lambda) == pytest.approx(1.5 / E**1.8)
    assert sheet.cumulative_mtbf.estimate == pytest.approx(E**3 / 1.5)
    assert sheet.cumulative_mtbf.lower == pytest.approx(4 * E**3 / stats.chi2.ppf(0.975, 8))
    assert sheet.mtbf.estimate == pytest.approx(E**3 / 1.5 / 0.6)
    assert sheet.observed()[1] == pytest.approx([0.5, 1, 1.5])


def test_crows_factors_meet_the_normal_approximation_in_large_samples():
    reach = 1.959964 * math.sqrt(2 / 100_000)
    for at_failure in (False, True):
        factors = crow.mtbf_factors(100_000, 0.95, ends_at_failure=at_failure)
        assert np.log(factors) == pytest.approx([-reach, reach], rel=0.01)


@pytest.mark.parametrize("level", [0.01, 0.999999])
@pytest.mark.parametrize("count", [2, 3, 50])
def test_crows_factors_exist_at_any_level(count, level):
    for at_failure in (False, True):
        lower, upper = crow.mtbf_factors(count, level, ends_at_failure=at_failure)
        assert 0 < lower < upper


def test_one_failure_has_no_upper_limit():
    sheet = crow_amsaa(fleet_of({"a": ([3], 10)}))
    assert (sheet.mtbf.upper, sheet.unbiased_beta, sheet.fit_test.p_value) == (math.inf, None, None)


def test_likelihood_limits_lie_where_the_plain_likelihood_has_fallen_enough():
    sheet = crow_amsaa(LATE, level=0.9)
    floor = late_log_likelihood(sheet.beta.estimate, 1 / sheet.mtbf.estimate) - stats.chi2.ppf(0.9, 1) / 2
    for beta in (sheet.beta.lower, sheet.beta.upper):
        assert highest(lambda rate, beta=beta: late_log_likelihood(beta, rate)) == pytest.approx(floor)
    for mtbf in (sheet.mtbf.lower, sheet.mtbf.upper):
        best = highest(lambda beta, mtbf=mtbf: late_log_likelihood(beta, 1 / mtbf))
        assert best == pytest.approx(floor, abs=2e-3)
    assert sheet.unbiased_beta is None
    assert "from age 0" in sheet.tests["cramer_von_mises"].reason


def test_the_age_at_a_target_has_that_mtbf():
    fleet = poisson_fleet(np.random.default_rng(0), [1000.0], 2.0, shape=0.5)
    sheet = crow_amsaa(fleet)
    age, beta = sheet.age_at_mtbf(50), sheet.beta.estimate
    assert 1 / (math.exp(sheet.law.log_lambda) * beta * age.estimate ** (beta - 1)) == pytest.approx(50)
    assert age.lower < age.estimate < age.upper
    assert crow_amsaa(LATE).age_at_mtbf(1).lower is None


def test_counts_by_hand():
    # Equal ends make the share in the first half 2^-beta, here 10 of 40.
    rows = [("a", 0, 5, 4), ("a", 5, 10, 20), ("b", 0, 5, 6), ("b", 5, 10, 10)]
    sheet = crow_amsaa(fleet_of_counts(rows))
    assert (sheet.beta.estimate, math.exp(sheet.law.log_lambda)) == pytest.approx((2, 0.2))
    assert np.array(sheet.observed()) == pytest.approx(np.array([[5, 10], [5, 20]]))
    assert sheet.fit_test.p_value is None


def test_intervals_are_pooled_until_each_expects_five():
    counts = [3, 1, 4, 2, 3, 3, 5, 2, 4, 3, 2, 4, 3]
    sheet = crow_amsaa(fleet_of_counts([("a", age, age + 1, count) for age, count in enumerate(counts)]))
    assert sheet.bands.seen.tolist() == [4, 6, 6, 7, 7, 9]
    assert sheet.bands.expected == pytest.approx(
        39 * np.diff((np.array([0, 2, 4, 6, 8, 10, 13]) / 13) ** sheet.law.beta)
    )
    expected = stats.chisquare(sheet.bands.seen, sheet.bands.expected, ddof=1)
    assert (sheet.fit_test.statistic, sheet.fit_test.p_value) == pytest.approx(tuple(expected))


def test_unobserved_ages_add_the_laws_share_to_the_plot():
    events = [(1, "failure"), (2, "pause"), (6, "resume"), (7, "failure"), (9, "failure"), (10, "end")]
    sheet = crow_amsaa(fleet_of_rows([("a", *event) for event in events]))
    unseen = np.diff(sheet.law.mean_count(np.array([2.0, 6.0]))).item()
    assert sheet.observed()[1] == pytest.approx([1, 2 + unseen, 3 + unseen])


def test_rounding_is_not_taken_for_wear():
    fleet = rounded(poisson_fleet(np.random.default_rng(0), [12.0] * 3000, 0.03), 1, np.ceil)
    sheet = crow_amsaa(fleet)
    assert not sheet.beta.excludes(1)
    assert "--step 0" in sheet.notes[-1].text
    exact = crow_amsaa(replace(fleet, step=0.0))
    assert exact.beta.estimate == pytest.approx(
        fleet.failure_count / np.log(12 / fleet.time[fleet.failed]).sum()
    )


def test_bursts_show_as_scatter():
    ages = np.random.default_rng(0).uniform(0, 100, 300)
    assert crow_amsaa(fleet_of({"a": (ages, 100)})).scatter is None
    assert crow_amsaa(fleet_of({"a": (ages.repeat(4), 100)})).scatter.factor == pytest.approx(4, rel=0.35)


@pytest.mark.parametrize(
    ("fleet", "words"),
    [
        (fleet_of({"a": ([], 5)}), "no failures"),
        (fleet_of({"a": ([5], 5)}), "oldest age"),
        (fleet_of({"a": ([0], 0)}), "No time was observed"),
        (fleet_of({"a": ([10.1, 10.2], 100)}, entry={"a": 10}), "earliest ages"),
        (fleet_of_counts([("a", 0, 5, 3), ("b", 0, 5, 1)]), "single interval"),
        (fleet_of_counts([("a", 0, 5, 3), ("a", 5, 9, 0)]), "earliest ages"),
        (fleet_of_counts([("a", 0, 5, 0), ("a", 5, 9, 3)]), "oldest age"),
    ],
)
def test_data_without_a_beta_is_refused(fleet, words):
    with pytest.raises(InputError, match=words):
        crow_amsaa(fleet)


@given(small_fleets(at_entry=True))
def test_units_names_and_order_do_not_matter(fleet):
    try:
        sheet = crow_amsaa(fleet)
    except InputError:
        return
    other = crow_amsaa(disguised(fleet, 24.0))
    assert (other.beta.estimate, other.beta.upper) == pytest.approx((sheet.beta.estimate, sheet.beta.upper))
    assert other.mtbf.lower == pytest.approx(24 * sheet.mtbf.lower, rel=1e-5)
    assert sheet.mtbf.lower < sheet.mtbf.estimate < sheet.mtbf.upper


@pytest.mark.parametrize("age", [15, 50])
def test_a_system_that_was_never_watched_does_not_set_the_oldest_age(age):
    sheet = crow_amsaa(fleet_of({"a": ([1, 4, 6, 9], 10), "b": ([], age)}, entry={"b": age}))
    beta = 4 / math.log(10**4 / (1 * 4 * 6 * 9))
    assert (sheet.law.record.end, sheet.mtbf.estimate) == pytest.approx((10, 10 / (4 * beta)))
