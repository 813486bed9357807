import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from core.estimation.cox.models import COX_MODELS
from core.estimation.cox.scripting import fit
from core.examples.cables import RATE_RATIOS, simulated_cables
from core.runtime.errors import InputError
from tests.core.estimation.cox import brute_force
from tests.core.estimation.cox.fleets import codes, random_fleet, with_columns
from tests.fleets import disguised
from tests.samples import fleet_of, fleet_of_rows, public_fleet, reference

R_COVARIATES = {"bladder.csv": ["rx", "number", "size"], "cgd.csv": ["treat", "inherit", "age"]}

MODELS = tuple(COX_MODELS)


@pytest.mark.parametrize("ties", ["efron", "breslow"])
@pytest.mark.parametrize("model", [name for name in MODELS if name != "cox-within"])
@pytest.mark.parametrize("data", R_COVARIATES)
def test_matches_r_survival(data, model, ties):
    expected = reference()["cox"][data][model][ties]
    result = fit(public_fleet(data), model, covariates=R_COVARIATES[data], cox_ties=ties)
    assert result.log_likelihood == pytest.approx(expected["log_likelihood"], abs=1e-5)
    for ours, theirs in (("estimate", "estimate"), ("se", "robust_se"), ("model_se", "model_se")):
        found = {name: getattr(value, ours) for name, value in result.parameters.items()}
        assert found == pytest.approx(expected[theirs], abs=1e-6)


# Out of order, with a tie at age 2 and a system that never fails. With r = exp(b), a stretch with
# x = 1 has risk r. The stretches, as (start, stop] x, are
#   A: (0,2] 1 fails, (2,5] 0 fails, (5,9] 1     B: (0,2] 0 fails, (2,6] 1 fails, (6,7] 0     C: (0,8] 1
BY_HAND = fleet_of_rows(
    [
        *[("B", 6, "failure"), ("A", 9, "end"), ("C", 8, "end"), ("A", 2, "failure")],
        *[("B", 7, "end"), ("A", 5, "failure"), ("B", 2, "failure")],
    ],
    columns={"x": [1, 1, 1, 1, 0, 0, 0]},
)
EFRON_LIKELIHOODS = {
    # Ages 2 (A and B), 5 (A among all three) and 6 (B among all three, now all with x = 1).
    "cox-ag": lambda r: r / ((2 * r + 1) * (1.5 * r + 0.5)) / (2 * r + 1) * r / (3 * r),
    # Gaps: A 2, 3, 4+; B 2, 4, 1+; C 8+.
    "cox-renewal": lambda r: r / ((4 * r + 2) * (3.5 * r + 1.5)) / (3 * r + 1) * r / (3 * r),
    # A's gaps of 2 and 3 among its own, then B's of 2 and 4.
    "cox-within": lambda r: r / (2 * r + 1) / (r + 1) / (r + 1) * r / r,
    # First failures as in cox-ag. Second ones: A against B, then B alone, on either clock.
    "cox-pwp-gap": lambda r: r / ((2 * r + 1) * (1.5 * r + 0.5)) / (r + 1) * r / r,
    "cox-pwp-total": lambda r: r / ((2 * r + 1) * (1.5 * r + 0.5)) / (r + 1) * r / r,
}


@pytest.mark.parametrize("model", MODELS)
def test_a_case_worked_by_hand(model):
    by_hand = EFRON_LIKELIHOODS[model]
    at_two = fit(BY_HAND, model, covariates=["x"], fix={"x": math.log(2)})
    assert at_two.log_likelihood == pytest.approx(math.log(by_hand(2)))
    assert at_two.parameter_count == 0
    ratios = np.exp(np.linspace(-3, 3, 60_001))
    best = fit(BY_HAND, model, covariates=["x"]).parameters["x"].estimate
    assert best == pytest.approx(math.log(ratios[by_hand(ratios).argmax()]), abs=1e-4)


def test_the_two_clocks_differ_within_a_stratum():
    # Second waits: A (1,4] and B (3,5]. By gap, B's 2 comes first; by age, A's failure at 4 does.
    fleet = fleet_of({"A": ([1, 4], 4), "B": ([3, 5], 5)}, columns={"x": [1, 1, 1, 0, 0, 0]})
    by_gap, by_age = (fit(fleet, m, covariates=["x"], fix={"x": math.log(2)}) for m in MODELS[3:])
    assert by_gap.log_likelihood == pytest.approx(math.log(2 / 3 * 1 / 3))
    assert by_age.log_likelihood == pytest.approx(math.log(2 / 3 * 2 / 3))


@given(st.integers(0, 1000), st.sampled_from(MODELS), st.booleans(), st.booleans(), st.sampled_from([1, 25]))
def test_likelihood_equals_brute_force_even_for_huge_rate_ratios(seed, model, efron, pm_renews, size):
    fleet = random_fleet(seed)
    fixed = {"load": 0.7 * size, "wet": -0.4 * size}
    options = {"cox_ties": "efron" if efron else "breslow", "pm_effect": "renewal" if pm_renews else "none"}
    rows = brute_force.stretches(fleet, model, list(fixed), pm_renews)
    expected = brute_force.log_likelihood(rows, list(fixed.values()), efron)
    found = fit(fleet, model, covariates=list(fixed), fix=fixed, **options)
    assert found.log_likelihood == pytest.approx(expected, rel=1e-10)


@pytest.mark.parametrize("model", ["cox-ag", "cox-within", "cox-pwp-gap"])
def test_both_errors_under_heavy_ties_equal_numerical_derivatives(model):
    fleet = random_fleet(1)
    result = fit(fleet, model, covariates=["load", "wet"])
    found = result.parameters.values()
    best = [each.estimate for each in found]
    rows = brute_force.stretches(fleet, model, ["load", "wet"])

    def likelihood(point, weights=None):
        return brute_force.log_likelihood(rows, point, weights=weights)

    assert brute_force.gradient(likelihood, best) == pytest.approx([0, 0], abs=1e-6)
    covariance = np.linalg.inv(-brute_force.hessian(likelihood, best))
    influence = brute_force.system_scores(likelihood, best, fleet.system_count) @ covariance
    assert [each.model_se for each in found] == pytest.approx(np.sqrt(np.diag(covariance)), rel=1e-4)
    assert [each.se for each in found] == pytest.approx(np.sqrt((influence**2).sum(axis=0)), rel=1e-4)


@given(st.integers(0, 1000), st.sampled_from(MODELS), st.sampled_from([0.1, 1 / 24, 1 / 365.25, 3.6e9]))
def test_unit_names_and_row_order_do_not_matter(seed, model, factor):
    fleet = random_fleet(seed)
    plain, other = (fit(each, model, covariates=["load"]) for each in (fleet, disguised(fleet, factor)))
    assert other.log_likelihood == pytest.approx(plain.log_likelihood, rel=1e-9)
    assert other.parameters["load"].se == pytest.approx(plain.parameters["load"].se, rel=1e-6)


def test_a_covariates_origin_and_unit_do_not_matter():
    fleet = random_fleet(2)
    plain = fit(fleet, "cox-ag", covariates=["load"]).parameters["load"]
    shifted = with_columns(fleet, load=fleet.columns["load"] * 1e6 + 2e9)
    found = fit(shifted, "cox-ag", covariates=["load"]).parameters["load"]
    assert (found.estimate * 1e6, found.se * 1e6) == pytest.approx((plain.estimate, plain.se))


def test_a_failure_at_a_change_of_covariates_is_at_risk_once():
    rows = [("A", 2, "change"), ("A", 2, "change"), ("A", 2, "failure"), ("A", 3, "end"), ("B", 3, "end")]
    fleet = fleet_of_rows(rows, columns={"x": [0, 0, 1, 0, 0]})
    found = fit(fleet, "cox-ag", covariates=["x"], fix={"x": math.log(2)})
    assert found.log_likelihood == pytest.approx(math.log(2 / 3))


def test_recovers_the_truth_of_the_simulated_cables():
    covariates = ["machine_age", "ground", "supplier", "mode", "failure_number"]
    result = fit(simulated_cables(600), "cox-renewal", covariates=covariates)
    assert set(RATE_RATIOS) < set(result.parameters)
    for name, found in result.parameters.items():
        assert abs(found.estimate - math.log(RATE_RATIOS.get(name, 1))) < 3 * found.se < 0.2, name
    assert codes(result) == {"previous-value"}


def test_history_covariates_equal_columns_written_out():
    histories = {"A": ([2, 5, 6], 9), "B": ([3, 7], 12), "C": ([1, 8, 10], 11)}
    columns = {
        "count": [1, 2, 3, 4, 1, 2, 3, 1, 2, 3, 4],
        "gap": [0, 2, 3, 1, 0, 3, 4, 0, 1, 7, 2],
        "first": [1, 0, 0, 0, 1, 0, 0, 1, 0, 0, 0],
    }
    fleet = fleet_of(histories, columns=columns)
    derived = fit(fleet, "cox-renewal", covariates=["failure_number", "previous_gap"]).parameters
    written = fit(fleet, "cox-renewal", covariates=["first", "count", "gap"]).parameters
    assert list(derived) == ["no_previous_failure", "failure_number", "previous_gap"]
    assert [each.estimate for each in derived.values()] == pytest.approx(
        [e.estimate for e in written.values()]
    )


def test_previous_mode_needs_no_first_failure_term_where_strata_hold_it():
    result = fit(simulated_cables(), "cox-pwp-gap", covariates=["mode"], reference={"mode": "Electrical"})
    assert list(result.parameters) == ["mode=Breakage", "mode=Welded joint"]


def test_coefficients_by_stratum_equal_separate_fits():
    fleet = simulated_cables()
    result = fit(fleet, "cox-ag", covariates=["machine_age"], strata=["supplier"], by_stratum=True)
    apart = {s: fit(fleet.in_group("supplier", s), "cox-ag", covariates=["machine_age"]) for s in "AB"}
    assert result.log_likelihood == pytest.approx(sum(each.log_likelihood for each in apart.values()))
    for supplier, each in apart.items():
        found, expected = (
            result.parameters[f"machine_age[supplier {supplier}]"],
            each.parameters["machine_age"],
        )
        assert (found.estimate, found.se) == pytest.approx((expected.estimate, expected.se))


def test_pooling_equals_strata_written_out():
    fleet = simulated_cables()
    number = np.arange(fleet.time.size) - fleet.first_row[fleet.system] + 1.0
    written = with_columns(fleet, pooled=np.minimum(number, 3))
    expected = fit(written, "cox-ag", covariates=["ground"], strata=["pooled"])
    found = fit(fleet, "cox-pwp-total", covariates=["ground"], pool_from=3)
    assert found.log_likelihood == pytest.approx(expected.log_likelihood)


def test_elimination_drops_the_weakest_first_and_refits():
    fleet, names = public_fleet("bladder.csv"), R_COVARIATES["bladder.csv"]
    result = fit(fleet, "cox-pwp-gap", covariates=names, eliminate=True)
    assert [test.covariate for test in result.eliminated] == ["size", "rx"]
    # From R's estimate and robust error in the full model.
    assert result.eliminated[0].statistic == pytest.approx((0.0074150875 / 0.064332508) ** 2, rel=1e-4)
    assert result.parameters == fit(fleet, "cox-pwp-gap", covariates=["number"]).parameters
    assert "selected" in codes(result)
    assert len(fit(fleet, "cox-pwp-gap", covariates=names, eliminate=0.5).eliminated) == 1


def test_an_infinite_coefficient_is_named_and_spares_the_others():
    fleet = public_fleet("cgd.csv")
    spared = (fleet.failures_by_system == 0) & (np.arange(fleet.system_count) % 3 == 0)
    result = fit(with_columns(fleet, lined=spared[fleet.system] * 1.0), "cox-ag", covariates=["lined", "age"])
    assert (result.parameters["lined"].estimate, result.parameters["lined"].se) == (-math.inf, None)
    assert [note.about for note in result.notes if note.code == "degenerate"] == ["lined"]
    # In the limit, the spared systems have no risk and might as well be absent.
    expected = fit(fleet.with_systems(~spared), "cox-ag", covariates=["age"]).parameters["age"]
    found = result.parameters["age"]
    assert (found.estimate, found.se) == pytest.approx((expected.estimate, expected.se), rel=1e-5)


def test_a_number_that_orders_the_failures_perfectly_is_infinite():
    fleet = fleet_of({str(age): ([age], age) for age in range(1, 30)})
    result = fit(with_columns(fleet, heat=-(fleet.time**2)), "cox-ag", covariates=["heat"])
    assert result.parameters["heat"].estimate == math.inf


def test_few_systems_get_the_more_cautious_error():
    winners = set()
    for fleet in map(random_fleet, range(6)):
        result, count = fit(fleet, "cox-ag", covariates=["load", "wet"]), fleet.system_count
        assert "few-systems" in codes(result)
        for found in result.parameters.values():
            robust = stats.t.ppf(0.975, count - 1) * count / (count - 1) * found.se
            assert found.upper - found.estimate == pytest.approx(max(robust, 1.959964 * found.model_se))
            winners.add(bool(robust > 1.959964 * found.model_se))
    assert winners == {True, False}


def test_one_system_gets_model_based_errors():
    result = fit(public_fleet("halfbeak.csv"), "cox-renewal", covariates=["failure_number"])
    assert result.parameters["failure_number"].se == result.parameters["failure_number"].model_se > 0
    assert "few-systems" in codes(result)


def test_the_water_mains_run_with_thousands_of_strata():
    fleet = public_fleet("kitchener_water_mains.csv")
    result = fit(fleet, "cox-within", covariates=["failure_number", "length_m"])
    assert list(result.parameters) == ["failure_number"]
    assert codes(result) >= {"not-identified", "biased", "late-entry", "same-time"}
    assert fit(fleet, "cox-ag", covariates=["material", "length_m"]).parameters["length_m"].excludes(0)


def test_a_system_observed_for_no_time_is_named():
    fleet = fleet_of({"A": ([1, 4], 5), "B": ([2], 5), "Spare": ([], 0)}, columns={"x": [1, 0, 1, 0, 1, 0]})
    assert (
        "Spare"
        in {note.code: note.text for note in fit(fleet, "cox-ag", covariates=["x"]).notes}["zero-length"]
    )


@pytest.mark.parametrize(
    ("model", "keywords", "message"),
    [
        ("cox-ag", {"covariates": ["same"]}, "“same” is constant"),
        ("cox-ag", {"covariates": ["load", "double"]}, "“double” is collinear with “load”"),
        ("cox-ag", {"covariates": ["patchy"]}, "“patchy” is missing on 1 row"),
        ("cox-ag", {"covariates": ["nothing"]}, "no column “nothing”"),
        ("cox-ag", {"covariates": []}, "needs covariates.*load"),
        ("cox-ag", {"strata": ["patchy"]}, "“patchy” is missing"),
        ("cox-ag", {"strata": ["system"]}, "stratum of its own.*cox-within"),
        ("cox-pwp-total", {"strata": ["serial"]}, "stratum of its own"),
        ("cox-within", {"covariates": ["serial"]}, "no effect of “serial”"),
        ("cox-pwp-gap", {"covariates": ["failure_number"]}, "no effect of “failure_number”"),
        ("cox-ag", {"by_stratum": True}, "has no strata"),
        ("cox-ag", {"pool_from": 3}, "no strata by failure number"),
        ("cox-pwp-gap", {"pool_from": 1}, "from 2 or later"),
        ("cox-ag", {"fix": {"shape": 1}}, "no coefficient “shape”"),
        ("cox-ag", {"fix": {"load": 1e300}}, "“load” is fixed at"),
        ("cox-ag", {"eliminate": 10}, "Write 10% as 0.1"),
        ("cox-ag", {"pm_effect": "estimated"}, "“none” or “renewal”"),
        ("cox-ag", {"intervals": "profile"}, "Wald"),
        ("cox-ag", {"frailty": True}, "“frailty” does not apply"),
    ],
)
def test_refusals_name_their_cause(model, keywords, message):
    fleet = random_fleet(1)
    load = fleet.columns["load"]
    patchy = np.where(np.arange(load.size) == 0, np.nan, load)
    fleet = with_columns(fleet, same=load * 0, double=2 * load, patchy=patchy, serial=fleet.system * 1.0)
    with pytest.raises(InputError, match=message):
        fit(fleet, model, **({"covariates": ["load"]} | keywords))
