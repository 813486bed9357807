"""False alarms on fleets with unobserved time and on counts, and what lost repairs do to a model."""

from itertools import pairwise

import numpy as np

import core
from core.estimation.models.process import Process, empty_windows
from core.estimation.nonparametric.battery import run_tests
from core.history.fleet import Spans
from core.history.pausing import with_unobserved
from tests.fleets import poisson_fleet
from tests.samples import fleet_of_counts

_RUNS, _FITS = 1000, 100
_TESTS = ("laplace_robust", "laplace", "mil_hdbk_189", "lewis_robinson", "mann")


def without(fleet, spans):
    """As if nothing had been recorded in the spans."""
    lost = np.zeros(fleet.time.size, bool)
    for system, start, stop in zip(*spans, strict=True):
        lost |= (fleet.system == system) & (fleet.time > start) & (fleet.time <= stop)
    return with_unobserved(fleet.with_rows(~lost), spans)


def one_pause(systems, start, stop):
    return Spans(np.arange(systems), np.full(systems, float(start)), np.full(systems, float(stop)))


def lost_years(step=None):
    return lambda random: without(poisson_fleet(random, np.full(5, 40.0), step=step), one_pause(5, 20, 34))


def windows(random):
    edges = np.sort(random.uniform(0, 20, (20, 10)))
    spans = Spans(np.arange(20).repeat(5), edges[:, ::2].ravel(), edges[:, 1::2].ravel())
    return without(poisson_fleet(random, np.full(20, 20.0)), spans)


def counts(systems, months, mean, spread=0.0):
    def draw(random):
        rates = random.gamma(1 / spread, spread, (systems, months)) if spread else np.ones((systems, months))
        rows = [
            (str(system), *ages, count)
            for system, own in enumerate(random.poisson(mean * rates))
            for ages, count in zip(pairwise(range(months + 1)), own, strict=True)
        ]
        return fleet_of_counts(rows)

    return draw


_DESIGNS = {
    "5 systems of 26 failures, a third of the time lost": lost_years(),
    "The same, rounded to half a mean gap": lost_years(0.5),
    "20 systems of 11, in 6 random windows each": windows,
    "Counts: 3 systems, 12 months, 2 a month": counts(3, 12, 2),
    "Counts: 1 system, 5 intervals of 10": counts(1, 5, 10),
    "Counts: 5 systems, 36 months, 3 times the Poisson variance": counts(5, 36, 4, 0.5),
}


def false_alarms():
    yield "Data", "Trend finding", "Laplace", "MIL-HDBK-189", "Lewis-Robinson", "Mann", "A system stands out"
    for seed, (name, draw) in enumerate(_DESIGNS.items()):
        random = np.random.default_rng(seed)
        batteries = [run_tests(draw(random)) for _ in range(_RUNS)]
        shares = [np.mean([each.tests[test].rejects(0.95) for each in batteries]) for test in _TESTS]
        shares.append(np.mean([each.excess.standing_out(0.95).size > 0 for each in batteries]))
        yield name, *(f"{share:.1%}" if share else "" for share in shares)


def lost_repairs():
    yield "Share of the time lost", "Shape (true 2.2)", "Theta (true 0.5)"
    process = Process("kijima2", {"shape": 2.2, "scale": 2.0, "theta": 0.5})
    for lost in (0, 0.8, 2, 4, 12):
        random, found = np.random.default_rng(1), []
        for _ in range(_FITS):
            fleet = without(
                process.draw(empty_windows(np.full(5, 40.0)), random), one_pause(5, 14, 14 + lost)
            )
            shape, theta = map(
                core.fit(fleet, "kijima2", intervals="wald").parameters.get, ("shape", "theta")
            )
            found.append((shape.estimate, theta.estimate))
        shape, theta = np.median(found, axis=0)
        yield f"{lost / 40:.0%}", f"{shape:.2f}", f"{theta:.2f}"


TABLES = {"unobserved": false_alarms, "lost-repairs": lost_repairs}
