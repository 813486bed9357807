"""Each quick way of working something out, beside the plain way."""

import math
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import core
from core.estimation.inference import bootstrap, memory
from core.estimation.inference.likelihood import Likelihood
from core.estimation.inference.optimum import find_optima, find_optimum
from core.estimation.inference.options import FitOptions
from core.estimation.inference.problem import Problem, Sample
from core.estimation.inference.stack import Stack
from core.estimation.inference.surface import Surface
from core.estimation.models.model import Variant, collect_terms, replay
from core.estimation.models.process import Process, empty_windows
from core.estimation.models.registry import FAMILIES
from core.estimation.models.stretches import Stretches

LAW = {"shape": 2.0, "scale": 1.0, "theta": 0.5, "theta_pm": 0.3}


def drawn(ends, pm_interval=None, seed=0, **values):
    process = Process("kijima2", LAW | values, None, "estimated" if pm_interval else "none")
    return process.draw(empty_windows(ends, pm_interval), np.random.default_rng(seed))


def posed(fleet, name, **options):
    chosen = FitOptions.from_keywords(**options)
    return Problem.pose(Sample.prepare(fleet, chosen), name, chosen)


def agrees_with_replay(model, stretches, points):
    """All the points at once, against each on its own from the model's definition."""
    columns = {name: np.array([[point[name]] for point in points]) for name in points[0]}
    with np.errstate(all="ignore"):
        plain = [collect_terms(model, stretches, point, replay(model, stretches, point)) for point in points]
        for quick in (model.terms(stretches, columns), model.totals(stretches, columns)):
            assert quick.log_intensity.sum(axis=1) - quick.integral.sum(axis=1) == pytest.approx(
                [terms.log_intensity.sum() - terms.integral.sum() for terms in plain], rel=1e-10
            )


@settings(max_examples=12)
@given(st.sampled_from(["nhpp", "kijima2", "bbip"]), st.floats(-4.6, 1), st.integers(0, 99))
def test_exact_derivatives_of_frailty_are_those_of_central_differences(name, position, seed):
    random = np.random.default_rng(seed)
    fleet = drawn([6.0, 4.0, 0.01, 5.0], seed=seed)
    fleet = replace(fleet, columns={"load": random.normal(size=fleet.time.size)})
    likelihood = Likelihood(posed(fleet, name, frailty=True, covariates=["load"]))
    points = random.normal(0, 0.3, (2, len(likelihood.axes)))
    points[:, likelihood.index["frailty_variance"]] = position
    for moving in (np.arange(points.shape[1]), np.flatnonzero(random.random(points.shape[1]) < 0.6)):
        exact, plain = likelihood.expand(points, moving), Surface.expand(likelihood, points, moving)
        for found, expected in zip(exact[:3], plain[:3], strict=True):
            assert found == pytest.approx(expected, rel=1e-4, abs=1e-4)


@pytest.mark.parametrize("exact", [True, False])
def test_hidden_repairs_on_long_histories_with_a_gap_that_underflows(exact, monkeypatch):
    monkeypatch.setattr("core.estimation.models.hidden_age._CELLS_PER_RUN", 200)
    fleet = drawn([60.0, 25.0, 3.0, 40.0])
    fleet = replace(fleet, time=fleet.time + 90.0 * (fleet.time > 50))
    points = [
        {"shape": shape, "scale": scale, "p": p}
        for shape, scale in ((0.6, 0.3), (2.0, 2.0))
        for p in (0.0, 0.02, 0.6, 1.0)
    ]
    model, stretches = FAMILIES["brown-proschan"].build(Variant(published=not exact)), Stretches.of(fleet)
    agrees_with_replay(model, stretches, points)


@pytest.mark.parametrize(("name", "length"), [("esi", 3), ("esi", 70), ("ari", 1), ("ari", 4)])
def test_points_that_share_a_shape_on_long_histories(name, length, monkeypatch):
    monkeypatch.setattr("core.estimation.models.smoothing._MOST_CELLS", 2000)
    points = [
        {"shape": shape, "scale": 2.0, "rho": share, "theta": share}
        for shape, share in ((1.2, 0.9), (2.5, 0.9), (1.2, 0.3), (1.2, 1.0), (30.0, 0.5))
    ]
    agrees_with_replay(FAMILIES[name].build(Variant(length)), Stretches.of(drawn([150.0, 9.0] * 3)), points)


def test_a_fleet_in_which_most_systems_never_failed():
    stretches = Stretches.of(drawn(np.linspace(0.1, 0.7, 900)))
    assert stretches.by_eventfulness
    points = [LAW, LAW | {"theta": 0.0}, LAW | {"shape": 0.7}, LAW | {"scale": 3.0}]
    agrees_with_replay(FAMILIES["kijima2"].build(Variant()), stretches, points)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("nhpp", {}),
        ("renewal", {"pm_effect": "renewal"}),
        ("kijima1", {"pm_effect": "none"}),
        ("ara", {"memory": 3}),
        ("ara", {"memory": math.inf, "fix": {"shape": 2.0}}),
    ],
)
def test_fleets_fitted_together_get_the_fits_that_they_get_alone(name, options):
    source = find_optimum(posed(drawn([7.0, 5.0, 6.0], 2.0), name, **options))
    samples = bootstrap.replicate(source, lambda sample: sample, 24, 0, "")
    problems = [replace(source.problem, sample=sample) for sample in samples]
    assert Stack.suits(source.problem)
    for problem, together in zip(problems, find_optima(problems, 10), strict=True):
        alone = find_optimum(problem, most_nodes=10)
        assert together.log_likelihood == pytest.approx(alone.log_likelihood, abs=1e-6)
        assert together.sound == alone.sound


def test_long_memories_are_spared_only_where_they_cannot_win(monkeypatch):
    def best(true_memory):
        process = Process("mai", {"shape": 3.0, "scale": 1.0}, true_memory)
        ends = [130.0 if true_memory == 1 else 8.0] * 3
        return core.fit(process.draw(empty_windows(ends), np.random.default_rng(1)), "mai", intervals="wald")

    short, long = best(1), best(90)
    monkeypatch.setattr(memory, "_COLLAPSE", math.inf)
    for spared, whole in ((short, best(1)), (long, best(90))):
        assert (spared.memory, spared.log_likelihood) == (whole.memory, whole.log_likelihood)
    assert long.memory > 48
    assert max(short.sweep.log_likelihoods) <= 48 < short.sweep.longest_possible
