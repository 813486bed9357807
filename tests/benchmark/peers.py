"""The same work done by Rocof, with standard errors, and by surpyval."""

import math
import time
import warnings
from functools import partial

import numpy as np

import core
from core.estimation.models.process import Process, empty_windows
from core.runtime import parallel
from tests.benchmark.measuring import LAW, Rows, drawn, peak_memory, seconds, steady, timed
from tests.samples import SHARED, public_fleet

HEADINGS = ("Work", "Rocof", "surpyval", "Ratio", "Rocof's peak memory", "Same answer")
DISAGREES = "NO"


def side_by_side(ours, theirs, agreement):
    own_time, own = timed(ours)
    memory = peak_memory()
    from surpyval import recurrent

    with warnings.catch_warnings(), np.errstate(all="ignore"):
        warnings.simplefilter("ignore")
        peer_time, peer = timed(partial(theirs, recurrent), repeats=3)
    return seconds(own_time), seconds(peer_time), f"{peer_time / own_time:.1f}", memory, agreement(own, peer)


def same_heights(own, peer):
    gaps = np.atleast_1d(own) - np.atleast_1d(peer)
    if gaps.min() < -0.01:
        return DISAGREES
    return (
        "yes"
        if gaps.max() < 0.01
        else f"surpyval is short of the maximum in {np.count_nonzero(gaps >= 0.01)}"
    )


def close(own, peer, tolerance):
    return "yes" if np.allclose(own, peer, rtol=tolerance, atol=0) else DISAGREES


def reduction(name, memory):
    rows = drawn(name, LAW, memory, 1000)
    # From its own start, surpyval finds no fit of this one.
    start = [1 - LAW["theta"], LAW["scale"], LAW["shape"]] if (name, memory) == ("ari", math.inf) else None
    return side_by_side(
        lambda: core.fit(rows.fleet(), name, memory=memory, intervals="wald").log_likelihood,
        lambda peer: getattr(peer, name.upper()).fit(*rows, m=memory, init=start).log_likelihood,
        same_heights,
    )


def on_the_trucks(case):
    if not (SHARED / "data/dump_trucks.csv").exists():
        return ("needs ../shared/data/dump_trucks.csv", "", "", "", "")
    return case(public_fleet("dump_trucks.csv"))


def every_memory(fleet):
    fits = [(name, memory) for name in ("ara", "ari") for memory in (*range(1, 31), math.inf)]
    failures = Rows(*(column[fleet.failed] for column in Rows.of(fleet)))

    def ours():
        each = [core.fit(fleet, name, memory=memory, intervals="wald") for name, memory in fits]
        return [fit.log_likelihood for fit in (*each, core.fit(fleet, "nhpp", intervals="wald"))]

    def theirs(peer):
        each = [getattr(peer, name.upper()).fit(*failures, m=memory) for name, memory in fits]
        return [fit.log_likelihood for fit in (*each, peer.CrowAMSAA.fit(*failures))]

    return side_by_side(ours, theirs, same_heights)


def bootstrap(workers, fleet):
    parallel.allow_processes(workers)
    options = {"memory": math.inf, "intervals": "bootstrap", "replicates": 1000}

    def refit():
        """Each run starts its own workers, as a command does."""
        core.fit(fleet, "ara", **options)
        parallel.shut_down()

    clock = time.process_time if workers == 0 else time.perf_counter
    return seconds(timed(refit, repeats=3, patience=20, clock=clock)[0]), "", "", peak_memory(), ""


def andersen_gill():
    rows = steady(1000, 99)
    matrix = np.random.default_rng(2).normal(size=(rows.time.size, 10))
    columns = {f"x{index}": matrix[:, index] for index in range(10)}

    def ours():
        fit = core.fit(rows.fleet(columns), "cox-ag", covariates=list(columns))
        return [
            [found.estimate for found in fit.parameters.values()],
            [found.se for found in fit.parameters.values()],
        ]

    def theirs(peer):
        fit = peer.AndersenGill.fit(rows.time, matrix, i=rows.system, c=rows.ended)
        return [np.asarray(fit.params), np.asarray(fit.standard_errors())]

    return side_by_side(ours, theirs, partial(close, tolerance=1e-4))


def mcf():
    rows = steady(10_000)

    def ours():
        curve = core.mcf(rows.fleet())
        return curve.mcf[-1], curve.se[-1] ** 2

    def theirs(peer):
        curve = peer.NonParametricCounting.fit(*rows)
        return curve.mcf_hat[-1], curve.var[-1]

    return side_by_side(ours, theirs, partial(close, tolerance=1e-6))


def simulation():
    systems, end = 10_000, 50.0

    def ours():
        windows = empty_windows([end] * systems)
        return Process("ara", LAW, math.inf).draw(windows, np.random.default_rng(1)).failure_count

    def theirs(peer):
        model = peer.ARA.from_params([LAW["scale"], LAW["shape"]], 1 - LAW["theta"], math.inf)
        return np.count_nonzero(model.time_terminated_simulation_data(end, systems, random_state=1).c == 0)

    # The counts are random, each with a deviation of under 0.1%.
    return side_by_side(ours, theirs, partial(close, tolerance=0.005))


CASES = {
    "ARA, memory 1, 1,000 systems × 100 failures": partial(reduction, "ara", 1),
    "ARA, infinite memory, the same size": partial(reduction, "ara", math.inf),
    "ARI, memory 1, the same size": partial(reduction, "ari", 1),
    "ARI, infinite memory, the same size": partial(reduction, "ari", math.inf),
    "The trucks, all 63 ARA, ARI and NHPP fits": partial(on_the_trucks, every_memory),
    "The trucks, 1,000 bootstrap refits of ARA, one core": partial(on_the_trucks, partial(bootstrap, 0)),
    "The same bootstrap on all cores": partial(on_the_trucks, partial(bootstrap, None)),
    "Andersen-Gill, 100,000 rows, 10 covariates, Efron, robust": andersen_gill,
    "MCF with robust variance, 1 million events": mcf,
    "Simulating ARA, about 1 million events": simulation,
}
