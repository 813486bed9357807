"""The maximum of one problem's likelihood, at one memory."""

import math
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.estimation.inference.likelihood import MIX, Likelihood
from core.estimation.inference.maximise import Maxima, maximise
from core.estimation.inference.problem import Problem
from core.estimation.inference.search import Effort, search, search_stack
from core.estimation.inference.stack import Stack
from core.estimation.models.parameters import Domain
from core.runtime import wording
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.errors import InputError
from core.runtime.progress import checkpoint

_PILOT_FROM_WORK = 25_000
_PILOT_FAILURES = 700
_SECOND_PILOT_PARTS = 8
_NODE_WORK = 600_000
_SAME_HEIGHT = 1e-6


@dataclass(frozen=True, eq=False)
class Optimum:
    likelihood: Likelihood
    maxima: Maxima
    """The estimate, then any lower maxima."""
    higher_on_cap: float | None = None
    """A log-likelihood that only a degenerate fit reaches."""

    @property
    def problem(self) -> Problem:
        return self.likelihood.problem

    @property
    def point(self) -> Floats:
        point: Floats = self.maxima.points[0]
        return point

    @property
    def log_likelihood(self) -> float:
        return float(self.maxima.values[0])

    @cached_property
    def values(self) -> dict[str, float]:
        return {name: float(value[0]) for name, value in self.likelihood.values(self.point[None]).items()}

    @property
    def at_edge(self) -> Flags:
        return (self.point <= self.likelihood.lower) | (self.point >= self.likelihood.upper)

    @property
    def vanished(self) -> tuple[str, ...]:
        """The parameters of a part that contributes nothing."""
        return _vanished(self.likelihood, self.point)

    @property
    def capped(self) -> tuple[str, ...]:
        """The parameters that would have run on without limit."""
        return _capped(self.likelihood, self.point)

    @property
    def sound(self) -> bool:
        return bool(self.maxima.converged[0]) and not self.capped


def find_optimum(problem: Problem, *, near: Floats | None = None, most_nodes: int = 150) -> Optimum:
    """Search globally, or with `near` only climb from that point."""
    likelihood = Likelihood(problem)
    maxima = None if near is None else maximise(likelihood, near[None], likelihood.settled)
    if maxima is None or not (maxima.converged[0] and np.isfinite(maxima.values[0])):
        maxima = _search(likelihood, most_nodes)
    if not np.isfinite(maxima.values[0]):
        fixed = wording.listed(f"{name} = {value:g}" for name, value in problem.fixed.items())
        raise InputError(
            f"With {fixed} the intensity is negative, zero at a failure or too large to compute, so these "
            "values cannot have produced the data."
            if fixed
            else f"The likelihood of “{problem.name}” cannot be computed on this data."
        )
    if len(problem.model.parts) == 1:
        return Optimum(likelihood, maxima)
    # One part of a sum can collapse onto a single failure, so only maxima off the caps count.
    off_cap = np.array([not _capped(likelihood, point) for point in maxima.points]) & np.isfinite(
        maxima.values
    )
    if not off_cap.any():
        return Optimum(likelihood, maxima)
    higher = float(maxima.values[0]) if maxima.values[0] > maxima.values[off_cap][0] + 1e-3 else None
    return Optimum(likelihood, maxima[off_cap], higher)


def find_optima(problems: Sequence[Problem], most_nodes: int) -> Iterator[Optimum]:
    """`find_optimum` for one problem posed on several samples, leaving out those that it refuses."""
    found: list[Optimum | None] = [None] * len(problems)
    if len(problems) > 1 and problems[0].work < _PILOT_FROM_WORK and Stack.suits(problems[0]):
        stack = Stack([Likelihood(problem) for problem in problems])
        first = stack.likelihoods[0]
        each = search_stack(stack, _start(first), first.settled, Effort(most_nodes))
        found = [
            Optimum(likelihood, maxima) if np.isfinite(maxima.values[:1]).any() else None
            for likelihood, maxima in zip(stack.likelihoods, each, strict=True)
        ]
    for problem, optimum in zip(problems, found, strict=True):
        checkpoint()
        with suppress(InputError):
            yield optimum or find_optimum(problem, most_nodes=most_nodes)


def search_held(likelihood: Likelihood, start: Floats, held: Flags) -> Maxima:
    """A brief global search with some coordinates held."""
    return search(likelihood, start, held | likelihood.settled, effort=Effort(most_nodes=12, most_peaks=3))


def _search(likelihood: Likelihood, most_nodes: int) -> Maxima:
    problem = likelihood.problem
    sizes = [_PILOT_FAILURES]
    if (larger := likelihood.failure_count // _SECOND_PILOT_PARTS) > 3 * _PILOT_FAILURES:
        sizes.append(larger)
    samples = [rows for size in sizes if (rows := _pilot_rows(problem, size)) is not None]
    pilots = [Likelihood(problem, rows=rows) for rows in samples]
    work = problem.work * (samples[0].size / len(problem.stretches) if samples else 1)
    mix = likelihood.index.get(MIX.name)
    effort = Effort(min(most_nodes, max(7, int(_NODE_WORK / work))), 6 if work < _PILOT_FROM_WORK else 3)

    names = {parameter.name for parameter in problem.coefficients}
    coefficients = np.array([axis.name in names for axis in likelihood.axes], bool)
    start = _start(likelihood)
    if coefficients.any():
        start[coefficients] = _first_coefficients(problem)
    resting = coefficients if work * coefficients.sum() > 3_000 else None
    maxima = search(likelihood, start, likelihood.settled, resting=resting, pilots=pilots, effort=effort)
    if mix is None:
        return maxima
    # A sum contains each of its parts alone. Where one does as well as the sum, it is the estimate.
    alone = np.tile(start, (2, 1))
    alone[:, mix] = likelihood.lower[mix], likelihood.upper[mix]
    held = np.array(
        [
            [axis.name in (*_vanished(likelihood, point), MIX.name) for axis in likelihood.axes]
            for point in alone
        ]
    )
    limits = maximise(likelihood, alone, held | likelihood.settled)
    return (limits + maxima[np.abs(maxima.values - limits.values.max()) > _SAME_HEIGHT]).best_first()


def _start(likelihood: Likelihood) -> Floats:
    return np.array([min(axis.nodes, key=abs) for axis in likelihood.axes])


def _first_coefficients(problem: Problem) -> Floats:
    """The coordinates of the coefficients under a constant rate, where the likelihood is concave."""
    fixed = {
        item.name: problem.fixed[item.name] for item in problem.coefficients if item.name in problem.fixed
    }
    simple = Likelihood(Problem(problem.sample, "hpp", None, "none", False, fixed))
    reached: Floats = maximise(simple, np.zeros((1, len(simple.axes))), tolerance=1e-2).points[0, 1:]
    return reached


def _pilot_rows(problem: Problem, failures: int) -> Integers | None:
    """A part of a large fleet, chosen by its contents so that names and row order do not matter."""
    stretches = problem.stretches
    wanted = failures / stretches.failure_rows.size
    if problem.work < _PILOT_FROM_WORK or wanted > 0.4:
        return None
    starts = stretches.system_starts
    sizes = np.diff(starts, append=len(stretches))
    ages = np.add.reduceat(stretches.stop, starts) / stretches.stop.max()
    order = np.lexsort((ages.round(9), sizes))
    count = min(len(order), max(math.ceil(wanted * len(order)), 4))
    chosen = np.sort(order[((np.arange(count) + 0.5) * len(order) / count).astype(int)])
    longest = max(math.ceil(1.5 * wanted * len(stretches) / count), 100)
    rows = np.concatenate([starts[system] + np.arange(min(int(sizes[system]), longest)) for system in chosen])
    return rows if stretches.failed[rows].sum() > failures / 4 else None


def _vanished(likelihood: Likelihood, point: Floats) -> tuple[str, ...]:
    mix = likelihood.index.get(MIX.name)
    if mix is None or likelihood.lower[mix] < point[mix] < likelihood.upper[mix]:
        return ()
    absent = likelihood.problem.model.parts[int(point[mix] <= likelihood.lower[mix])]
    return tuple(parameter.name for parameter in absent.parameters)


def _capped(likelihood: Likelihood, point: Floats) -> tuple[str, ...]:
    vanished, capped = _vanished(likelihood, point), []
    for position, axis, coordinate in zip(point, likelihood.axes, likelihood.coordinates, strict=True):
        parameter = coordinate.parameter
        has_floor = parameter.domain not in (Domain.REAL, Domain.POSITIVE)
        reached = position >= axis.upper or (position <= axis.lower and not has_floor)
        if reached and not (
            parameter.domain is Domain.SHARE or parameter.levels_off or axis.name in vanished
        ):
            capped.append(axis.name)
    return tuple(capped)
