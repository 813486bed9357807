"""The futures of many systems that seldom fail, as pipes and cards do: only those that fail are followed."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.estimation.forecasting.present import present
from core.estimation.forecasting.schedule import Schedule
from core.estimation.inference.problem import Problem, Sample
from core.estimation.models.model import pick, take
from core.estimation.models.simulation import Paths, simulate
from core.estimation.prediction.draws import Draws
from core.runtime.arrays import Flags, Floats, Integers


class FailuresAhead(NamedTuple):
    """A path is one system under one draw: all the draws of one system come first, then those of the next."""

    path: Integers
    wait: Floats
    """For each failure, from now."""
    unfinished: Flags
    luck: Floats
    """For each path, whether it failed in its first leg, less the chance that it would."""


class RareFailures:
    """For a schedule without preventive work. Systems with one history and one span are worked out once."""

    def __init__(self, problem: Problem, schedule: Schedule):
        fleet, design, systems = problem.sample.fleet, problem.sample.design, schedule.systems
        rows = np.column_stack((fleet.start, fleet.time, fleet.event, design.matrix))
        bounds = zip(fleet.first_row[systems].tolist(), fleet.last_row[systems].tolist(), strict=True)
        known: dict[tuple[float, bytes], int] = {}
        self._twin = np.array(
            [
                known.setdefault((span, rows[first : last + 1].tobytes()), len(known))
                for span, (first, last) in zip(schedule.span.tolist(), bounds, strict=True)
            ]
        )
        self._firsts, self._schedule = np.unique(self._twin, return_index=True)[1], schedule
        kept = np.isin(np.arange(fleet.system_count), systems[self._firsts])
        kept[fleet.failures_by_system.argmax()] = True  # A model needs a failure.
        self._systems = (np.cumsum(kept) - 1)[systems[self._firsts]]
        sample = Sample(fleet.with_systems(kept), replace(design, matrix=design.matrix[kept[fleet.system]]))
        self._problem = replace(problem, sample=sample)

    def draw(self, draws: Draws, random: np.random.Generator, most_failures: int) -> FailuresAhead:
        runs, schedule = len(draws), self._schedule
        now = present(self._problem, draws, self._systems)
        chance = 1 - now.reliability(schedule.span[self._firsts].repeat(runs))
        chance = chance.reshape(-1, runs)[self._twin].ravel()
        even = random.random(chance.size)
        hit = np.flatnonzero(even < chance)
        system, run = np.divmod(hit, runs)
        own, exposure = self._twin[system] * runs + run, -np.log1p(-even[hit])
        log_risk = now.log_risk[own]
        if now.frailty is not None:
            # The integral at the first failure is Lomax, and given that, the frailty is gamma.
            mean, spread = now.frailty.mean[own], np.maximum(now.frailty.spread[own], 1e-30)
            integral = np.expm1(spread * exposure) / (spread * mean)
            frailty = random.gamma(1 / spread + 1, mean * spread / (1 + mean * spread * integral))
            exposure, log_risk = integral * frailty, log_risk + np.log(frailty)
        leg, age = schedule.first_leg[system], now.age[own]
        paths = Paths(age, leg, leg, log_risk, take(now.state, own), now.origin[own], exposure)
        events = simulate(
            now.model, pick(now.values, own), schedule.legs, paths, random, most_failures=most_failures
        )
        unfinished, path = np.zeros(chance.size, bool), events.path[events.failed]
        unfinished[hit] = events.unfinished
        luck = -chance
        luck[hit[path]] += 1
        return FailuresAhead(hit[path], events.age[events.failed] - age[path], unfinished, luck)
