"""Clocks, memory, and the seeded fleets that are timed."""

import sys
import time
from typing import NamedTuple

import numpy as np

from core.estimation.models.model import USUAL
from core.estimation.models.process import Process, empty_windows
from core.history.building import build_fleet
from core.history.fleet import Event

LAW = {"shape": 2.0, "scale": 1.0, "theta": 0.5}


class Rows(NamedTuple):
    """What both libraries start from, so that both pay for checking and sorting it."""

    time: np.ndarray
    system: np.ndarray
    ended: np.ndarray

    @classmethod
    def of(cls, fleet):
        return cls(fleet.time, fleet.system, (~fleet.failed).astype(int))

    def fleet(self, columns=None):
        names = [str(index) for index in range(self.system[-1] + 1)]
        events = np.where(self.ended, Event.END, Event.FAILURE)
        return build_fleet(names, self.system, self.time, events, columns=columns)


def drawn(name, values, memory, systems, failures_each=100, form=USUAL):
    """Each system is followed until a little after its last failure."""
    ages = np.tile(np.append(np.arange(1.0, failures_each + 1), failures_each + 0.01), systems)
    ended = np.tile(np.arange(failures_each + 1) == failures_each, systems)
    pattern = Rows(ages, np.repeat(np.arange(systems), failures_each + 1), ended).fleet()
    [(fleet, _)] = Process(name, values, memory, form=form).draw_many(
        pattern, 1, np.random.default_rng(1), keep_count=True
    )
    return Rows.of(fleet)


def steady(systems, failures_each=100):
    process = Process("hpp", {"scale": 1.0})
    return Rows.of(process.draw(empty_windows([float(failures_each)] * systems), np.random.default_rng(1)))


def timed(work, repeats=5, patience=6.0, clock=time.process_time):
    """The shortest time of a few runs, and the result."""
    times = []
    while len(times) < 2 or (len(times) < repeats and sum(times) < patience):
        began = clock()
        result = work()
        times.append(clock() - began)
    return min(times), result


def seconds(value):
    return f"{1000 * value:.0f} ms" if value < 1 else f"{value:.2f} s"


def peak_memory():
    """Of this process so far, the interpreter and the data included."""
    if sys.platform == "win32":
        return "not measured"
    import resource

    unit = 1 if sys.platform == "darwin" else 1024
    return f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 2**20:,.0f} MB"
