import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import integrate, stats

from core.estimation.assessment.drivers import find_drivers
from core.estimation.assessment.rate_regression import mixed_likelihood
from tests.fleets import disguised, poisson_fleet
from tests.networks import Network
from tests.samples import fleet_of_counts, public_fleet


def doubled(fleet):
    """Each failure recorded twice."""
    rows = np.repeat(np.arange(fleet.time.size), 1 + fleet.failed)
    columns = {name: values[rows] for name, values in fleet.columns.items()}
    return replace(
        fleet, system=fleet.system[rows], time=fleet.time[rows], event=fleet.event[rows], columns=columns
    )


def test_the_factor_integrates_out():
    factor = stats.gamma(2.5, scale=0.4)
    wanted = integrate.quad(lambda z: z**3 * math.exp(-1.7 * z) * factor.pdf(z), 0, 50)[0]
    assert mixed_likelihood(np.array([3.0]), np.array([1.7]), np.ones(1), 0.4) == pytest.approx(
        math.log(wanted)
    )


def test_a_true_condition_is_found_with_its_size_and_an_idle_one_is_not():
    random = np.random.default_rng(0)
    site, load = np.tile(["dry", "wet"], 200), random.normal(size=400)
    rates = np.where(site == "wet", 3.0, 1.0) * random.gamma(4, 1 / 4, 400)
    fleet = poisson_fleet(random, [5.0] * 400, rates, columns={"site": site, "load": load})
    found = find_drivers(fleet)
    [driver] = found.found
    assert (driver.column, driver.worse, driver.better) == ("site", "wet", "dry")
    assert driver.lower < 3 < driver.upper < 4
    assert found.tried == ("site", "load")
    assert find_drivers(disguised(fleet, 24)).found[0].ratio == pytest.approx(driver.ratio)


def test_age_is_not_taken_for_a_condition():
    ends = np.tile([2.0, 6.0], 40)
    fleet = poisson_fleet(np.random.default_rng(1), ends, 0.3, shape=2, columns={"batch": ends})
    found = find_drivers(fleet)
    assert (found.found, found.tried) == ((), ("batch",))


def test_unequal_systems_and_bursts_raise_few_false_alarms():
    alarms = 0
    for seed in range(60):
        random, site = np.random.default_rng(seed), {"site": np.tile(["a", "b"], 3)}
        unequal = poisson_fleet(random, [30.0] * 6, random.gamma(2, 0.5, 6), columns=site)
        alarms += bool(find_drivers(doubled(unequal)).found)
    assert alarms <= 7


def test_a_column_that_describes_failures_is_no_condition():
    found = find_drivers(public_fleet("offshore_compressor.csv"))
    assert found.tried == ()
    assert "“mode_code” was left out: it describes the failures" in found.notes[0].text
    fleet = poisson_fleet(np.random.default_rng(0), [20.0] * 8)
    for quiet in ("", "none"):
        cause = np.where(fleet.failed, np.resize(["leak", "crack", "wear"], fleet.time.size), quiet)
        assert find_drivers(replace(fleet, columns={"cause": cause.astype(object)})).tried == ()


def test_a_label_for_each_system_cannot_be_tested():
    fleet = poisson_fleet(np.random.default_rng(0), [30.0] * 2, [1, 5], columns={"make": ["x", "y"]})
    found = find_drivers(fleet)
    assert found.tried == ()
    assert "too few systems" in found.notes[0].text


def test_counts_by_interval_show_bursts():
    # Each count strays by 3 from its mean of 3, where chance allows a variance of 3 (1 − 1/4).
    rows = [(name, 10 * k, 10 * k + 10, 6 * ((k + (name == "a")) % 2)) for name in "ab" for k in range(4)]
    assert find_drivers(fleet_of_counts(rows)).scatter.factor == pytest.approx(4)


def test_the_public_data():
    assert find_drivers(public_fleet("cgd.csv")).columns == ("treat",)
    mains = {
        driver.column: driver for driver in find_drivers(public_fleet("kitchener_water_mains.csv")).found
    }
    assert mains["material"].worse == "CI"
    assert mains["length_m"].worse > mains["length_m"].better


def test_a_score_worked_out_from_the_failures_is_no_driver():
    fleet, _ = Network(1500, 600, variance=1).draw(more=lambda counts: {"score": 9.0 - np.minimum(counts, 3)})
    drivers = find_drivers(fleet)
    assert "length" in drivers.columns and "score" not in drivers.tried
    assert [note.about for note in drivers.notes if "worked out" in note.text] == ["score"]
