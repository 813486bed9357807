"""Where each system stands at the end of its records, under each set of parameter values."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from core.estimation.inference.problem import Problem
from core.estimation.models.model import Model, State, Values, join, pick, take
from core.estimation.prediction.draws import Draws
from core.estimation.prediction.risks import Frailty, frailties, log_risks
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import checkpoint


@dataclass(frozen=True, eq=False)
class Present:
    """Each array has an entry for each system and draw: all the draws of one system, then of the next."""

    model: Model
    values: Values
    state: State
    age: Floats
    origin: Floats
    """The age at which the model's clock read zero."""
    log_risk: Floats
    """Of the latest covariates."""
    frailty: Frailty | None

    def integral(self, start: Floats | float, stop: Floats) -> Floats:
        """Of the intensity between two times from now, if nothing happens; without the frailty."""
        clock = self.age - self.origin
        with np.errstate(all="ignore"):
            values = self.model.amplify(self.values, self.log_risk) if self.log_risk.any() else self.values
            total = self.model.integral(self.state, values, clock + start, clock + stop)
        # What overflows leaves infinity less infinity.
        return np.where(stop > start, np.where(np.isnan(total), np.inf, np.maximum(total, 0)), 0.0)

    def reliability(self, wait: Floats) -> Floats:
        """The chance of no failure within `wait`, with no preventive work meanwhile."""
        total = self.integral(0.0, wait)
        if self.frailty is not None:
            mean, spread = self.frailty
            with np.errstate(all="ignore"):
                total = np.where(spread > 0, np.log1p(spread * mean * total) / spread, total)
        return np.exp(-total)

    def draw_frailty(self, random: np.random.Generator) -> Floats:
        if self.frailty is None:
            return np.ones(self.age.size)
        mean, spread = self.frailty.mean, np.maximum(self.frailty.spread, 1e-30)
        return random.gamma(1 / spread, mean * spread)


def present(problem: Problem, draws: Draws, systems: Integers) -> Present:
    fleet, size = problem.sample.fleet, len(draws)
    last_rows, frailty = fleet.last_row[systems], frailties(problem, draws, systems)
    return Present(
        model=problem.model,
        values=_tiled(problem.model, draws, systems.size),
        state=_states(problem, draws, last_rows),
        age=fleet.end[systems].repeat(size),
        origin=problem.stretches.origin[last_rows].repeat(size),
        log_risk=log_risks(problem, draws, systems).ravel(),
        frailty=frailty and Frailty(frailty.mean.ravel(), frailty.spread.ravel()),
    )


def _tiled(model: Model, draws: Draws, times: int) -> Values:
    if len(draws) == 1:
        return {item.name: float(draws.values[item.name][0]) for item in model.parameters}
    return {item.name: np.tile(draws.values[item.name], times) for item in model.parameters}


def _states(problem: Problem, draws: Draws, last_rows: Integers) -> State:
    """Replay each system's latest life, for all the draws together. The longest lives go first."""
    model, stretches, size = problem.model, problem.stretches, len(draws)
    state = model.fresh(last_rows.size * size)
    if not model.remembers:
        return state
    first_rows = stretches.first_of_life[last_rows]
    order = np.argsort(first_rows - last_rows, kind="stable")
    first_rows, lengths = first_rows[order], (last_rows - first_rows + 1)[order]
    running = np.searchsorted(-lengths, -np.arange(lengths[0] + 1)).tolist()
    coefficients = draws.matrix(problem.sample.design.names).T
    values, finished = _tiled(model, draws, last_rows.size), []
    with np.errstate(all="ignore"):
        for position, (count, staying) in enumerate(pairwise(running)):
            checkpoint()
            rows, own = first_rows[:count] + position, values
            if coefficients.size and not model.proportional:
                own = model.amplify(values, (problem.sample.design.matrix[rows] @ coefficients).ravel())
            state = model.advance(state, own, stretches.step(rows.repeat(size)))
            if staying < count:
                finished.append(take(state, np.arange(staying * size, count * size)))
                state, values = take(state, slice(staying * size)), pick(values, slice(staying * size))
    return take(join(finished[::-1]), (np.argsort(order)[:, None] * size + np.arange(size)).ravel())
