import math

import numpy as np
import pytest

from core import InputError, analyse, fit
from core.estimation.inference.pair_profile import PairProfile, contour
from core.estimation.pair_profiles import pair_profile_of
from tests.core.estimation.cox.fleets import random_fleet
from tests.samples import fleet_of, public_fleet


def test_the_power_law_is_its_formula():
    fleet = public_fleet("plane_7914.csv")
    found = fit(fleet, "nhpp", intervals="wald")
    profile, timed = pair_profile_of(found, ["scale", "shape"]), found.problem.sample.fleet
    scale, shape = np.meshgrid(*profile.grids, indexing="ij")
    logs, count = np.log(timed.time[timed.failed]).sum(), timed.failure_count
    expected = count * np.log(shape / scale**shape) + (shape - 1) * logs - (timed.end[0] / scale) ** shape
    assert profile.heights == pytest.approx(expected)


@pytest.mark.parametrize(("likelihood", "top"), [("published", -123.78), ("exact", -122.92)])
def test_langseths_figure_3b(likelihood, top):
    fleet = public_fleet("plane_7914.csv")
    profile = pair_profile_of(
        fit(fleet, "brown-proschan", likelihood=likelihood, intervals="wald"), ["shape", "p"]
    )
    assert profile.top == pytest.approx(top, abs=0.01)
    assert top - 0.1 < profile.heights.max() <= profile.top + 1e-3
    assert profile.grids[1][[0, -1]].tolist() == [0, 1]
    # As the paper says, no value of p is ruled out.
    assert (profile.heights.max(axis=0) > top - 1.92).all()


@pytest.mark.parametrize(
    ("model", "names", "options"),
    [
        ("kijima2", ("theta", "shape"), {}),
        ("cox-renewal", ("wet", "load"), {"covariates": ["load", "wet", "failure_number"]}),
        ("maintenance-quality", ("scale", "p"), {"fix": {"pi": 0.5}}),
    ],
)
def test_a_node_is_the_fit_with_both_held(model, names, options):
    fleet = random_fleet(4)
    profile = pair_profile_of(fit(fleet, model, intervals="wald", **options), names)
    for first, second in ((8, 12), (13, 6)):
        held = dict(zip(names, (profile.grids[0][first], profile.grids[1][second]), strict=True))
        refit = fit(fleet, model, intervals="wald", **options | {"fix": options.get("fix", {}) | held})
        assert profile.heights[first, second] == pytest.approx(refit.log_likelihood, abs=2e-3)


def test_the_contour_of_a_bowl_is_a_circle():
    grid = np.linspace(-4, 4, 21)
    bowl = PairProfile(("a", "b"), (grid, grid), -(grid[:, None] ** 2 + grid**2) / 2, (0, 0), 0)
    x, y = contour(bowl, 2.0 + 1e-6)
    assert np.hypot(x, y)[np.isfinite(x)] == pytest.approx(2, abs=0.03)
    assert np.nansum(np.hypot(np.diff(x), np.diff(y))) == pytest.approx(4 * math.pi, rel=0.01)


def test_unknown_names_are_refused():
    with pytest.raises(InputError, match="does not estimate “theta”"):
        pair_profile_of(fit(random_fleet(0), "nhpp"), ["shape", "theta"])


def test_the_models_page_draws_it_for_two_profiles_and_can_rank_each_system():
    settings = {"model": "nhpp", "compare": False, "profiles": ["shape", "scale"], "each_system": True}
    section = analyse(fleet_of({"a": ([1.1, 4.3, 5.2], 6), "b": ([2.7, 5.9], 7)}), "models", **settings)
    assert section.chart("joint-profile").x_label == "shape"
    assert "needs 5 failures" in section.notes[0].text
