import math

import numpy as np
import pytest

import core
from core.estimation.inference import optimum
from core.estimation.models.process import Process, empty_windows
from tests.core.estimation.models.brute_force import draw_ara, reduction_profile
from tests.samples import fleet_of

THETAS = np.unique(np.r_[np.linspace(0, 1, 61), np.geomspace(1e-4, 0.02, 8), 1 - np.geomspace(1e-4, 0.02, 8)])
SHAPES = np.geomspace(0.25, 12, 130)


def small_fleet(seed):
    """15 to 200 failures, from repairs of every quality, the two ends included."""
    random = np.random.default_rng(seed)
    systems = int(random.choice([1, 2, 5]))
    count = math.ceil(random.choice([15, 25, 50, 200], p=[0.4, 0.3, 0.2, 0.1]) / systems)
    law = (
        random.choice([0.7, 1.0, 1.5, 3.0]),
        random.choice([0, 0.1, 0.5, 0.9, 1]),
        random.choice([1, math.inf]),
    )
    drawn = [draw_ara(random, *law, count + 1) for _ in range(systems)]
    return [(times[:-1], times[-2] + (times[-1] - times[-2]) * random.choice([0, 0.6])) for times in drawn]


@pytest.mark.parametrize("name", ["ara", "ari"])
@pytest.mark.parametrize("memory", [1, 3, math.inf])
def test_no_point_of_a_fine_grid_is_higher(name, memory):
    ends = set()
    for seed in range(18):
        histories, factor = small_fleet(seed), (1, 1e-6, 1e6)[seed % 3]
        scaled = {
            str(i): (np.array(times) * factor, end * factor) for i, (times, end) in enumerate(histories)
        }
        fit = core.fit(fleet_of(scaled), name, memory=memory, intervals="wald")
        height = fit.log_likelihood + fit.failure_count * math.log(factor)
        assert height > reduction_profile(histories, name, memory, THETAS, SHAPES).max() - 1e-6, seed
        there = reduction_profile(histories, name, memory, [fit.values["theta"]], [fit.values["shape"]])
        assert height == pytest.approx(there.item(), abs=1e-5), seed
        ends.add(fit.values["theta"])
    assert {0.0, 1.0} <= ends


@pytest.mark.parametrize("theta", [0.0, 0.6, 1.0])
@pytest.mark.parametrize("name", ["ara", "ari"])
def test_a_large_fleet_gets_the_maximum_that_a_full_search_finds(name, theta, monkeypatch):
    process = Process(name, {"shape": 1.3, "scale": 1.0, "theta": theta}, 1)
    fleet = process.draw(empty_windows([12.0] * 120), np.random.default_rng(2))
    monkeypatch.setattr("core.estimation.models.stretches._BLOCK_ROWS", 256)
    monkeypatch.setattr(optimum, "_PILOT_FROM_WORK", 500)
    monkeypatch.setattr(optimum, "_PILOT_FAILURES", 100)
    monkeypatch.setattr(optimum, "_SECOND_PILOT_PARTS", 3)
    quick = core.fit(fleet, name, memory=1, intervals="wald")
    monkeypatch.undo()
    full = core.fit(fleet, name, memory=1, intervals="wald")
    assert quick.log_likelihood == pytest.approx(full.log_likelihood, abs=1e-5)
    assert quick.parameters["shape"].se == pytest.approx(full.parameters["shape"].se, rel=1e-2)


def test_the_best_memory_is_the_best_of_them_all():
    histories = [(times[:-1], times[-1]) for times in [draw_ara(np.random.default_rng(3), 3, 0.5, 2, 25)]]
    fleet = fleet_of({"a": histories[0]})
    each = [core.fit(fleet, "ara", memory=memory, intervals="wald") for memory in range(1, 25)]
    best = core.fit(fleet, "ara", intervals="wald")
    assert best.log_likelihood == pytest.approx(max(fit.log_likelihood for fit in each), abs=1e-6)
    assert (best.parameter_count, each[0].parameter_count) == (4, 3)
