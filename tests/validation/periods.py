"""How often the import cuts a log that is whole, and how often it finds what was lost."""

import numpy as np

import core
from tests.logs import frame_of, steady_log

_RUNS = 100


def _in_bursts(seed):
    dice = np.random.default_rng(seed)
    onsets = steady_log(per_day=0.08, seed=seed)
    return [(name, at + later) for name, at in onsets for later in range(dice.geometric(1 / 3))]


def _lacking(first, stop, **design):
    return lambda seed: [row for row in steady_log(seed=seed, **design) if not first <= row[1] < stop]


_DESIGNS = {
    "Whole: 10 assets, 1 record a day": lambda seed: steady_log(seed=seed),
    "Whole: 1 asset, 20 records": lambda seed: steady_log(1, per_day=0.02, seed=seed),
    "Whole: bursts over 3 days": _in_bursts,
    "Whole: wear with shape 2": lambda seed: steady_log(per_day=0.3, seed=seed, shape=2),
    "Whole: wear with shape 4": lambda seed: steady_log(per_day=0.3, seed=seed, shape=4),
    "30 days lost at 3 records a day": _lacking(400, 430, per_day=3),
    "60 days lost at 1 record a day": _lacking(400, 460),
    "A stray 60 days after the end": lambda seed: [*steady_log(seed=seed), ("A0", 1060)],
}


def lapses():
    yield "Log of 1,000 days", "Time taken out", "Only marked"
    for name, draw in _DESIGNS.items():
        fleets = [core.read(frame_of(draw(seed))) for seed in range(_RUNS)]
        cut = np.array([any(note.code.startswith("period-") for note in it.notes) for it in fleets])
        marked = ~cut & [bool(it.provenance.doubts) for it in fleets]
        yield name, f"{cut.mean():.0%}", f"{marked.mean():.0%}"


TABLES = {"lapses": lapses}
