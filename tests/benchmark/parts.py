"""Naming and examining the parts, from the excavators' export up to a million orders."""

from dataclasses import replace
from functools import partial

import numpy as np

import core
from core.parts.naming import Namer
from tests.benchmark.measuring import peak_memory, seconds, timed
from tests.core.parts.plant import PLANT, orders
from tests.dated_fleets import Site
from tests.samples import SHARED

HEADINGS = ("Parts", "The excavators", "10,000 orders", "100,000", "1 million", "Peak memory")


def described(systems, *, numbered):
    """Invented orders of four kinds of plant, with slips. A `numbered` one is like no other."""
    fleet, _ = Site(systems, faults=40).draw(np.random.default_rng(0))
    texts = [text for plant in PLANT for text in orders(plant, fleet.time.size // len(PLANT) + 1)[1]]
    texts = [f"{text} (job {row})" for row, text in enumerate(texts)] if numbered else texts
    texts = np.random.default_rng(0).permutation(np.array(texts, object))[: fleet.time.size]
    return replace(fleet, columns={"description": np.where(fleet.failed, texts, "")})


def row(prepare, *, numbered=False):
    path = SHARED / "data" / "excavator_work_orders.csv"
    real = timed(prepare(core.read(path, failure="PM01", pm="PM02")))[0] if path.exists() else None
    times = [
        timed(prepare(described(systems, numbered=numbered)), repeats=2)[0] for systems in (100, 1000, 10_000)
    ]
    return seconds(real) if real else "", *map(seconds, times), peak_memory()


def naming(fleet):
    return lambda: Namer(fleet).named(fleet)


def analysing(fleet):
    named = Namer(fleet).named(fleet)
    # A copy, since what was worked out about a fleet is remembered.
    return lambda: core.analyse(replace(named), "parts", forecast=False)


CASES = {
    "Naming the parts": partial(row, naming),
    "Naming the parts, no two descriptions alike": partial(row, naming, numbered=True),
    "The parts' tests, charts and tables": partial(row, analysing),
}
