"""The search for the best memory."""

import math
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from core.estimation.inference.optimum import Optimum, find_optimum
from core.estimation.inference.problem import Problem
from core.estimation.models.model import Memory
from core.runtime.errors import InputError
from core.runtime.progress import steps

_EVERY_MEMORY_UP_TO = 48
_GLOBAL_UP_TO_WORK = 6_000
_MOST_WORK = 4e6
_HOPELESS = 30.0
_COLLAPSE = 0.04
"""A loss of log-likelihood, for each failure, that no longer memory makes up."""
_TIE = 1e-6


@dataclass(frozen=True, eq=False)
class Sweep:
    best: Optimum
    log_likelihoods: dict[float, float]
    """By memory, in rising order."""
    longest_possible: int | None = None
    """Set if the data allows longer memories than were tried."""


def best_optimum(problem: Problem, most_nodes: int = 150) -> Optimum:
    return (
        sweep_memory(problem, most_nodes).best
        if problem.searches_memory
        else find_optimum(problem, most_nodes=most_nodes)
    )


def sweep_memory(problem: Problem, most_nodes: int = 150) -> Sweep:
    """Try 1 up to the most actions on one system; on long histories, a grid refined near its best point."""
    stretches = problem.stretches
    actions = np.add.reduceat(stretches.failed | stretches.maintained, stretches.life_starts, dtype=np.intp)
    possible = longest = max(int(actions.max()), 1)
    while longest > 1 and replace(problem, memory=longest).work > _MOST_WORK + problem.work:
        longest = int(longest * 0.9)
    small = longest <= _EVERY_MEMORY_UP_TO and longest * problem.work < 40 * _GLOBAL_UP_TO_WORK
    memories: list[float] = list(range(1, longest + 1)) if small else _thinning(longest)
    unlimited = problem.family.memory is Memory.ANY
    grid_size = 4 if sum(item.rugged for item in problem.free) > 1 else 1
    found: dict[float, Optimum] = {}
    climbed: set[float] = set()
    refusals: list[InputError] = []

    def fit(memory: float, *, globally: bool = False) -> None:
        at_memory = replace(problem, memory=memory)
        near = None
        if found and not globally and at_memory.work * grid_size > _GLOBAL_UP_TO_WORK:
            near = found[min(found, key=lambda other: abs(min(other, longest) - min(memory, longest)))].point
            climbed.add(memory)
        try:
            optimum = find_optimum(at_memory, near=near, most_nodes=most_nodes)
        except InputError as refusal:
            refusals.append(refusal)
            return
        if memory not in found or optimum.log_likelihood > found[memory].log_likelihood:
            found[memory] = optimum

    def best() -> float:
        sound = [memory for memory in found if found[memory].sound] or list(found)
        top = max(found[memory].log_likelihood for memory in sound)
        tied = [memory for memory in sound if found[memory].log_likelihood > top - _TIE]
        return 1 if 1 in tied else math.inf if math.inf in tied else min(tied)

    def hopeless(memory: float) -> bool:
        """Where the likelihood is far down and still falling, the grid takes longer strides."""
        earlier = sorted(other for other in found if other < memory)[-2:]
        if small or len(earlier) < 2 or memory > 3 * earlier[-1] or memory == memories[-1]:
            return False
        before, last = (found[other].log_likelihood for other in earlier)
        return last < before < found[best()].log_likelihood - _HOPELESS

    def lost(memory: float) -> bool:
        """Long memories cost the most. They are not tried where the likelihood has collapsed, and the
        power law, which they tend to, is no better."""
        if small or memory <= _EVERY_MEMORY_UP_TO or len(found) < 2:
            return False
        before, last = (found[other].log_likelihood for other in sorted(found)[-2:])
        floor = found[best()].log_likelihood - _HOPELESS - _COLLAPSE * stretches.failure_rows.size
        return last < min(before, floor) and power_law() < floor

    @cache
    def power_law() -> float:
        pm_effect = problem.pm_effect
        return find_optimum(
            Problem(problem.sample, "nhpp", None, pm_effect, problem.frailty, {})
        ).log_likelihood

    if unlimited:
        # The longest memory that the data can show is the same model as an infinite one.
        memories = [math.inf, *(memory for memory in memories if memory < possible or memory == 1)]
    for memory in steps(memories, "Trying memories"):
        if not unlimited and lost(memory):
            longest = int(max(found))
            memories = [other for other in memories if other <= longest]
            break
        if not hopeless(memory):
            fit(memory, globally=memory in (1, math.inf))
    if not found:
        raise refusals[0]
    tried = set(memories)
    while more := _between(min(best(), longest), sorted({min(memory, longest) for memory in tried})):
        tried.update(more)
        for memory in more:
            fit(memory)
    if best() in climbed:
        fit(best(), globally=True)
    heights = {memory: found[memory].log_likelihood for memory in sorted(found)}
    return Sweep(found[best()], heights, possible if longest < possible else None)


def _thinning(longest: int) -> list[float]:
    memories = [1]
    while memories[-1] < longest:
        memories.append(min(max(memories[-1] + 1, round(memories[-1] * 1.5)), longest))
    # The longest memories cost the most, so two that are nearly the same are not both tried.
    return [memory for memory in memories if memory == longest or memory * 1.2 <= longest or memory < 10]


def _between(best: float, tried: list[float]) -> list[float]:
    """The midpoints between the best memory and its neighbours, until those are within 3% of it."""
    position = tried.index(best)
    neighbours = tried[max(position - 1, 0) : position + 2]
    return [(best + other) // 2 for other in neighbours if abs(other - best) > max(1, 0.03 * best)]
