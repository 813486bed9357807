"""The coverage of the limits on the Crow-AMSAA sheet and on a Weibull life, and the size of the tests."""

import math

import numpy as np
from scipy.special import gamma

from core.estimation.growth.life import Lives, weibull_life
from core.estimation.growth.sheet import crow_amsaa
from core.estimation.growth.slope_break import best_break, break_at
from core.runtime import parallel
from core.runtime.errors import InputError
from tests.samples import fleet_of, fleet_of_counts, fleet_of_rows

_RUNS = 1000
_BETA, _END = 0.7, 100.0


def ages(random, level, stop, start=0.0):
    low, high = start**_BETA, stop**_BETA
    return random.uniform(low, high, random.poisson(level * (high - low))) ** (1 / _BETA)


def timed(ends, entries=None, burst=1):
    def draw(random, level):
        entry = dict(zip(map(str, range(len(ends))), entries or [0] * len(ends), strict=True))
        histories = {}
        for (name, start), end in zip(entry.items(), ends, strict=True):
            starts = ages(random, level / burst, end, start)
            histories[name] = starts.repeat(random.geometric(1 / burst, starts.size)), end
        return fleet_of(histories, entry=entry)

    return draw


def to_tenth_failure(random, level):
    times = (np.cumsum(random.exponential(size=10)) / level) ** (1 / _BETA)
    return fleet_of({"a": (times, times[-1])})


def with_gap(random, level):
    times = [*ages(random, level, 30), *ages(random, level, _END, 55)]
    marks = [("a", 30, "pause"), ("a", 55, "resume"), ("a", _END, "end")]
    return fleet_of_rows([*(("a", time, "failure") for time in times), *marks])


def counted(random, level):
    edges = np.linspace(0, _END, 13)
    counts = random.poisson(level * np.diff(edges**_BETA))
    return fleet_of_counts(list(zip(["a"] * 12, edges[:-1], edges[1:], counts, strict=True)))


# Each with the failures that one system expects by age 100.
_DESIGNS = {
    "1 system, 10 failures, set end": (timed([_END]), 10),
    "1 system, to its 10th failure": (to_tenth_failure, 10),
    "1 system, 300 failures": (timed([_END]), 300),
    "5 systems of 15, unequal ends": (timed([40, 60, 80, 90, _END]), 19),
    "40 systems of 2, one end": (timed([_END] * 40), 2),
    "1 system, 30 failures, a gap": (with_gap, 40),
    "20 systems of 4, late entry": (timed(np.linspace(50, _END, 20), np.linspace(5, 50, 20).tolist()), 10),
    "Counts: 80 in 12 intervals": (counted, 80),
    "300 failures in bursts of 3": (timed([_END], burst=3), 300),
}


def covers(estimate, truth):
    return estimate.lower <= truth <= estimate.upper


def rejects(find):
    try:
        p_value = find().p_value
    except InputError:
        return math.nan
    return math.nan if p_value is None else p_value < 0.05


def sheet_outcomes(task):
    name, seed = task
    draw, at_end = _DESIGNS[name]
    level = at_end / _END**_BETA
    try:
        sheet = crow_amsaa(draw(np.random.default_rng([seed, 1]), level), seed=seed)
    except InputError:
        return [math.nan] * 9
    end = sheet.law.record.end
    cumulative = end ** (1 - _BETA) / level
    return [
        covers(sheet.beta, _BETA),
        covers(sheet.mtbf, cumulative / _BETA),
        covers(sheet.cumulative_mtbf, cumulative),
        *(rejects(lambda test=test: test) for test in sheet.tests.values()),
        rejects(lambda: break_at(sheet.law, _END / 2, sheet.scatter)),
        rejects(lambda: best_break(sheet.law, seed, sheet.scatter)),
        not sheet.holds,
    ]


def life_outcomes(task):
    count, seed = task
    random = np.random.default_rng(seed)
    lengths, ends = random.weibull(2.5, count), random.uniform(0, 2.5, count)
    lives = Lives(np.zeros(count), np.minimum(lengths, ends), lengths < ends)
    truths = (-math.log(0.9)) ** 0.4, math.log(2) ** 0.4, gamma(1.4)
    try:
        fits = [weibull_life(lives, limits=limits) for limits in ("profile", "wald")]
    except InputError:
        return [math.nan] * 7
    found = [each for life in fits for each in (life.age_by_which(0.1), life.age_by_which(0.5), life.mean)]
    return [
        *(covers(*pair) for pair in zip(found, truths * 2, strict=True)),
        rejects(lambda: fits[0].fit_test),
    ]


def shares(outcomes, design):
    """Of the runs in which each figure could be worked out."""
    rows = np.array(
        list(parallel.map_tasks(outcomes, [(design, seed) for seed in range(_RUNS)], "Simulating")), float
    )
    return ["–" if np.isnan(column).all() else f"{np.nanmean(column):.1%}" for column in rows.T]


def sheet_table():
    tests = "Cramér-von Mises", "Common beta", "Chi-square", "Break, given", "Break, searched"
    yield "History", "Beta", "MTBF", "Cumulative MTBF", *tests, "Called rough"
    for name in _DESIGNS:
        yield name, *shares(sheet_outcomes, name)


def life_table():
    yield "Lives", "B10", "Median", "Mean", "B10, Wald", "Median, Wald", "Mean, Wald", "Chi-square"
    for count in (15, 100):
        yield str(count), *shares(life_outcomes, count)


TABLES = {"growth": sheet_table, "life": life_table}
