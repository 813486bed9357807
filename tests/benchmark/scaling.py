"""How time and memory grow with the number of events."""

import math
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

import core
from core.estimation.models.model import Memory
from core.estimation.models.registry import FAMILIES
from tests.benchmark.measuring import LAW, drawn, peak_memory, seconds, steady, timed
from tests.dated_fleets import Site

HEADINGS = ("Work", "10,000 events", "100,000", "1 million", "Peak memory")
_SYSTEMS = (100, 1000, 10_000)


def growth(work_for, sizes):
    times = [seconds(timed(work_for(systems), repeats=3)[0]) for systems in _SYSTEMS[:sizes]]
    return *times, *[""] * (len(_SYSTEMS) - sizes), peak_memory()


def fitting(name, systems):
    """Each model on a fleet of its own kind; a trend that suits 10 gaps is spread over 100."""
    family = FAMILIES[name]
    memory = {Memory.NONE: None, Memory.FINITE: 3, Memory.ANY: math.inf}[family.memory]
    values = {
        key: value / 10 if key in ("trend", "repairs") else value for key, value in family.example.items()
    }
    values |= {"ratio": 1.002}
    rows = drawn(name, values, memory, systems)
    return lambda: core.fit(rows.fleet(), name, memory=memory, intervals="wald")


def mcf(systems):
    rows = steady(systems)
    return lambda: core.mcf(rows.fleet())


def sheet(systems):
    """With the simulated p-values, on systems that end at different ages."""
    rows = drawn("nhpp", {"shape": 0.8, "scale": 1.0}, None, systems)
    return lambda: core.analyse(rows.fleet(), "growth", search_break=True)


def calendar(systems):
    """With costs, downtime and a change."""
    random = np.random.default_rng(0)
    fleet, _ = Site(systems, faults=50, stagger=3000).draw(random)
    cost, downtime = random.lognormal(-1, 1, (2, fleet.time.size))
    fleet = replace(fleet, columns={"cost": cost, "downtime": downtime})
    return lambda: core.analyse(replace(fleet), "calendar", change="2020-06-01")


def write_csv(path, systems):
    rows = drawn("ara", LAW, math.inf, systems)
    events = np.where(rows.ended, "end", "failure")
    with path.open("w") as file:
        file.write("Unit,Hours,Event\n")
        for row in zip(rows.system, rows.time * 100, events, strict=True):
            file.write("P-{},{:.3f},{}\n".format(*row))
    return path


def reading(reader):
    with tempfile.TemporaryDirectory() as folder:
        return growth(lambda systems: partial(reader, write_csv(Path(folder, "events.csv"), systems)), 3)


def read_with_rocof(path):
    return core.read(path)


def read_with_pandas(path):
    import pandas

    return pandas.read_csv(path, dtype=str)


CASES = {
    **{
        f"Fit {name}": partial(growth, partial(fitting, name), 3 if name == "ara" else 2) for name in FAMILIES
    },
    "MCF": partial(growth, mcf, 3),
    "Crow-AMSAA sheet, with the search for a break": partial(growth, sheet, 3),
    "Calendar": partial(growth, calendar, 3),
    "Import a CSV": partial(reading, read_with_rocof),
    "Import's yardstick: pandas.read_csv, as text": partial(reading, read_with_pandas),
}
