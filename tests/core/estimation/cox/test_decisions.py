import json
import math

import numpy as np
import pytest

from core import InputError, analyse, fit
from core.batch.dispatch import run
from core.estimation.cox import decisions
from core.estimation.cox.futures import CoxFutures
from core.estimation.cox.models import COX_MODELS
from tests.core.estimation.cox.fleets import random_fleet
from tests.fleets import disguised, poisson_fleet
from tests.samples import fleet_of_rows, shared_path


def ahead(fleet, model, **options):
    return CoxFutures.of(fleet, fit(fleet, model, **options))


def test_a_forecast_worked_by_hand():
    # Risks 1, 2 and 2. Breslow's steps: 1/5 at age 1, 1/3 at age 4 and 1/3 at age 8.
    rows = [("a", 4, "failure"), ("a", 10, "end"), ("b", 8, "failure"), ("b", 10, "end")]
    rows += [("c", 1, "failure"), ("c", 2, "end")]
    fleet = fleet_of_rows(rows, columns={"x": [0, 0, 1, 1, 1, 1]})
    found = decisions.forecast(ahead(fleet, "cox-ag", covariates=["x"], fix={"x": math.log(2)}), 4.0, 0)
    expected = 2 * (2 / 3 * 1 / 3 + 1 / 2 * 1 / 3)
    assert (found.systems.tolist(), found.left_out.tolist()) == ([2], [0, 1])
    assert (found.total.estimate, found.chance[0]) == pytest.approx((expected, -math.expm1(-expected)))


def renewed_fleet(seed, step=1.0):
    """Gaps of Weibull shape 2, with 3 times the hazard on odd systems, and `step` times after a repair."""
    random, rows = np.random.default_rng(seed), []
    for system in range(300):
        ages = np.cumsum(gaps(random, 3 ** (system % 2), step, 0, 1)[0])
        end = random.uniform(1, 4)
        rows += [*((str(system), age, "failure") for age in ages[ages < end]), (str(system), end, "end")]
    return fleet_of_rows(rows, columns={"odd": [int(row[0]) % 2 for row in rows]})


def gaps(random, risk, step, repairs, count, waited=0.0):
    hazards = random.exponential(size=(count, 40)) / (risk * step ** np.minimum(repairs + np.arange(40), 2))
    hazards[:, 0] += waited**2
    return np.sqrt(hazards) - waited * (np.arange(40) == 0)


@pytest.mark.parametrize(("model", "step"), [("cox-renewal", 1.0), ("cox-pwp-gap", 2.0)])
def test_gap_models_forecast_what_their_truth_gives(model, step):
    fleet, random = renewed_fleet(0, step), np.random.default_rng(1)
    found = decisions.forecast(ahead(fleet, model, covariates=["odd"]), 1.0, 0)
    waited = fleet.end - fleet.start[fleet.last_row]
    risks, repairs = 3 ** fleet.columns["odd"][fleet.last_row], fleet.failures_by_system
    truth = [
        np.sum(np.cumsum(gaps(random, risks[at], step, repairs[at], 100, waited[at]), axis=1) < 1) / 100
        for at in found.systems
    ]
    assert found.systems.size > 250
    assert found.total.estimate == pytest.approx(sum(truth), rel=0.05)
    assert found.total.lower < sum(truth) < found.total.upper
    assert np.corrcoef(truth, found.expected)[0, 1] > 0.95


def test_a_changing_effect_is_forecast_with_its_later_value():
    random, rows = np.random.default_rng(0), []
    for system in range(400):
        end = 9 if system > 20 else 6
        ages = [
            *random.uniform(0, 9, random.poisson(9)),
            *random.uniform(0, 2, random.poisson(8 * (system % 2))),
        ]
        rows += [*((str(system), age, "failure") for age in ages if age < end), (str(system), end, "end")]
    fleet = fleet_of_rows(rows, columns={"odd": [int(row[0]) % 2 for row in rows]})
    found = decisions.forecast(ahead(fleet, "cox-ag", covariates=["odd"], changing=["odd"]), 2.0, 0)
    assert found.expected == pytest.approx(np.full(21, 2.0), rel=0.15)


@pytest.mark.parametrize("model", COX_MODELS)
def test_a_forecast_does_not_depend_on_the_unit(model):
    fleet = random_fleet(2, systems=25)
    found, other = (
        decisions.forecast(ahead(disguised(fleet, unit), model, covariates=["load"]), 1.3 * unit, 0)
        for unit in (1.0, 1000.0)
    )
    assert found.total.estimate == pytest.approx(other.total.estimate, rel=0.01)
    assert found.total.lower <= found.total.estimate <= found.total.upper


def wearing(shape, seed=0):
    rates = np.array([1.0, 4.0] * 150)
    return poisson_fleet(
        np.random.default_rng(seed), [2] * 300, rates, shape=shape, columns={"duty": ["low", "high"] * 150}
    )


def test_the_interval_is_near_that_of_the_true_power_law():
    section = analyse(wearing(3), "covariates", side_by_side=False, cox_pm_cost=2, cox_failure_cost=1)
    plan = section.values["plan"]
    found = {"all": plan, **{group["group"]: group for group in plan["groups"]}}
    for name, rate in (("all", 2.5), ("duty low", 1), ("duty high", 4)):
        best = (2 / (2 * rate)) ** (1 / 3)
        assert found[name]["interval"] == pytest.approx(best, rel=0.15)
        assert found[name]["cost_rate"] == pytest.approx(3 / best, rel=0.05)


def test_without_wear_or_past_the_records_there_is_no_answer():
    section = analyse(
        wearing(1), "covariates", side_by_side=False, cox_pm_cost=0.2, cox_failure_cost=1, cox_horizon=1
    )
    assert section.values["plan"]["interval"] is None
    assert "forecast" not in section.values
    assert "only where it was observed" in section.findings[0].detail


def test_what_depends_on_coming_failures_is_refused():
    with pytest.raises(InputError, match="previous gap changes with failures"):
        ahead(random_fleet(0), "cox-ag", covariates=["previous_gap"])


def test_the_commands_take_a_cox_model(capsys):
    words = [str(shared_path("data/cgd.csv")), "--model", "cox-ag", "--covariates", "treat", "--json"]
    assert run(["forecast", *words, "--horizon", "30"]) == 0
    found = json.loads(capsys.readouterr().out)
    assert len(found["systems"]) + len(found["left_out"]) == 128 > len(found["systems"])
    assert run(["plan", *words, "--pm-cost", "50", "--failure-cost", "1"]) == 0
    assert json.loads(capsys.readouterr().out)["interval"] is None
    assert run(["forecast", *words, "--frailty"]) == 2
    assert "--frailty does not apply" in capsys.readouterr().err
