"""Effects that change, Schoenfeld's residuals, and the coding of levels and sizes."""

import math

import numpy as np
import pytest

from core import InputError, analyse, fit
from core.estimation.cox.diagnostics import scaled_schoenfeld_residuals
from tests.core.estimation.cox import brute_force
from tests.core.estimation.cox.fleets import codes, random_fleet
from tests.fleets import poisson_fleet
from tests.samples import fleet_of_rows, public_fleet


@pytest.mark.parametrize("model", ["cox-ag", "cox-renewal", "cox-pwp-gap", "cox-pwp-total"])
def test_a_changing_effect_is_the_maximum_of_the_plain_likelihood(model):
    fleet = random_fleet(3, systems=30)
    found = fit(fleet, model, covariates=["load", "wet"], changing=["load"])
    cuts, rows = found.to_json()["changes_at"], brute_force.stretches(fleet, model, ["load", "wet"])

    def height(point):
        drift = lambda time: np.array([point[np.searchsorted(cuts, time)], 0])  # noqa: E731
        return brute_force.log_likelihood(rows, [0, point[-1]], drift=drift)

    point = [estimate.estimate for estimate in found.parameters.values()]
    assert len(point) == len(cuts) + 2 > 2
    assert found.log_likelihood == pytest.approx(height(point))
    assert brute_force.gradient(height, point) == pytest.approx(0, abs=1e-4)


def test_scaled_residuals_follow_their_definition():
    fleet = random_fleet(1)
    found = fit(fleet, "cox-ag", covariates=["load", "wet"], cox_ties="breslow")
    rows = brute_force.stretches(fleet, "cox-ag", ["load", "wet"])
    point = np.array([estimate.estimate for estimate in found.parameters.values()])
    information = -brute_force.hessian(lambda at: brute_force.log_likelihood(rows, at, efron=False), point)
    expected = []
    for *_, time, _, x in (row for row in rows if row[4]):
        others = np.array([row[5] for row in rows if row[2] < time <= row[3]])
        residual = x - np.average(others, axis=0, weights=np.exp(others @ point))
        expected.append((time, (point + fleet.failure_count * np.linalg.solve(information, residual))[0]))
    ours = sorted(zip(*scaled_schoenfeld_residuals(found, 0), strict=True))
    assert np.array(ours) == pytest.approx(np.array(sorted(expected)), abs=1e-4)


def test_an_effect_that_fades_is_drawn_and_sized():
    random, rows = np.random.default_rng(0), []
    for system in range(80):
        ages = [
            *random.uniform(0, 9, random.poisson(4)),
            *random.uniform(0, 3, random.poisson(4 * (system % 2))),
        ]
        rows += [*((str(system), age, "failure") for age in ages), (str(system), 9, "end")]
    fleet = fleet_of_rows(rows, columns={"make": ["AB"[int(row[0]) % 2] for row in rows]})
    settings = {"side_by_side": False, "covariates": ["make"], "reference": [["make", "A"]]}
    means = analyse(fleet, "covariates", **settings).chart("schoenfeld-1").series[-1].y
    assert means[0] > 1 > 0.5 > means[-1]
    section = analyse(fleet, "covariates", changing=["make"], **settings)
    early, late = (section.values["parameters"][f"make=B[{span}]"] for span in ("early", "late"))
    assert early["lower"] < math.log(4) < early["upper"]
    assert late["lower"] < 0 < late["upper"]
    assert section.findings[1].headline == "The effect of make changes with age."


@pytest.mark.parametrize("in_proportion", [True, False])
def test_a_size_is_taken_as_its_logarithm_only_where_that_fits(in_proportion):
    random = np.random.default_rng(0)
    size = random.uniform(0.1, 10, 200)
    rates = size if in_proportion else np.exp(0.3 * size)
    fleet = poisson_fleet(random, [1] * 200, rates, columns={"size": size})
    [(name, found)] = analyse(fleet, "covariates", side_by_side=False).values["parameters"].items()
    assert name == ("log(size)" if in_proportion else "size")
    assert found["lower"] < (1 if in_proportion else 0.3) < found["upper"]
    assert list(fit(fleet, "cox-ag", covariates=["size"]).parameters) == ["size"]


def test_a_logarithm_needs_positive_numbers():
    with pytest.raises(InputError, match="logarithm needs over 0"):
        fit(random_fleet(0), "cox-ag", covariates=["log(load)"])


def test_the_page_compares_with_the_commonest_level_and_scripts_with_the_first():
    makes = ["a"] * 10 + ["b"] * 300 + ["c"] * 20 + ["y", "z"]
    fleet = poisson_fleet(np.random.default_rng(0), [2] * len(makes), columns={"make": makes})
    section = analyse(fleet, "covariates", side_by_side=False)
    assert list(section.values["parameters"]) == ["make=a", "make=c", "make=rare ones"]
    assert "make=a" not in fit(fleet, "cox-ag", covariates=["make"]).parameters


def test_a_few_long_mains_do_not_give_their_material_an_absurd_ratio():
    mains = public_fleet("kitchener_water_mains.csv")
    found = fit(mains, "cox-ag", covariates=["material", "diameter_mm", "length_m"])
    assert math.isnan(found.parameters["material=CPP"].estimate)
    assert found.parameters["material=CPP"].p_value is None
    assert "few-failures" in codes(found)
    assert found.parameters["material=CI"].p_value < 0.05
