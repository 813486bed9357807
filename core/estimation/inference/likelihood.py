"""The log-likelihood of any intensity model, with covariates and frailty, as a surface to climb.

Where it can, it replaces the model's level (its scale, say) by `surplus`: the log of the expected
failures over the observed ones. Without covariates or frailty its best value is then exactly 0, and
it is otherwise near 0 whatever the other parameters are. A sum of two intensities also gets a `mix`,
the second one's share of the failures, so that both its limits can be reached.

The surplus and the coefficients enter linearly in the log intensity. They and the variance of frailty
have exact derivatives; the model's own parameters have central differences.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

from core.estimation.inference.frailty import GammaFrailty
from core.estimation.inference.problem import FRAILTY, Problem
from core.estimation.inference.surface import Axis, Expansion, Stencil, Surface
from core.estimation.models.model import Model, Terms, Values, pick
from core.estimation.models.parameters import Parameter, Unit, share, slope
from core.runtime.arrays import Flags, Floats, Integers
from core.runtime.progress import checkpoint

MIX = share("(mix)", "", (0.1, 0.5, 0.9), rugged=False)
SURPLUS = slope("(surplus)", "", Unit.NONE, 700)

_MOST_CELLS = 200_000
_Result = TypeVar("_Result", bound=tuple[np.ndarray, ...])


@dataclass(frozen=True)
class Coordinate:
    """A parameter laid along an axis."""

    parameter: Parameter
    origin: float = 0.0
    stretch: float = 1.0

    def value(self, position: Floats) -> Floats:
        straight = np.sinh(position) if self.parameter.wide else position
        return self.parameter.domain.restore(straight / self.stretch + self.origin)

    def position(self, value: Floats | float) -> Floats:
        straight = (self.parameter.domain.straighten(value) - self.origin) * self.stretch
        return np.arcsinh(straight) if self.parameter.wide else straight

    def axis(self) -> Axis:
        parameter = self.parameter
        lower, upper, *nodes = (
            Coordinate(parameter).position(np.array((*parameter.span, *parameter.nodes))).tolist()
        )
        return Axis(parameter.name, lower, upper, tuple(nodes), parameter.rugged)


class _Unadjusted(NamedTuple):
    """The model's terms before covariates, for each point."""

    log_intensity: Floats
    integral: Floats
    margin: Floats
    log_factors: list[Floats]
    """What each part was multiplied by to make the expected failures the observed ones."""


class Likelihood(Surface):
    def __init__(self, problem: Problem, *, rows: Integers | None = None, natural: bool = False):
        """`rows` keeps a part of the data, on the same axes. `natural` makes each parameter an axis."""
        self.problem, self._model = problem, problem.model
        whole, model, fixed = problem.stretches, problem.model, problem.fixed
        self._stretches = whole if rows is None else whole[rows]
        self._levels = model.levels
        centred = not natural and fixed.keys().isdisjoint(self._levels)
        self.normalised = centred and model.proportional and len(self._levels) == len(model.parts)

        placed = {
            parameter.name: Coordinate(parameter, *parameter.unit.frame(whole))
            for parameter in model.parameters
        }
        self._given = {
            name: float(placed[name].value(np.zeros(()))) for name in self._levels * self.normalised
        }
        self._given |= fixed
        curved = [coordinate for name, coordinate in placed.items() if name not in self._given]
        curved += [Coordinate(MIX)] * (self.normalised and len(self._levels) > 1)
        curved += [Coordinate(FRAILTY)] * (FRAILTY in problem.free)

        matrix = problem.sample.design.matrix
        self._centre = matrix.mean(axis=0) if centred else np.zeros(matrix.shape[1])
        matrix = (matrix - self._centre)[slice(None) if rows is None else rows]
        spread = np.ptp(problem.sample.design.matrix, axis=0)
        free = np.array([parameter.name not in fixed for parameter in problem.coefficients], bool)
        linear = [Coordinate(SURPLUS)] * self.normalised
        linear += [
            Coordinate(problem.coefficients[index], 0.0, spread[index]) for index in np.flatnonzero(free)
        ]
        self._plain = not problem.coefficients and not problem.frailty and model.proportional
        # With nothing to tell stretches apart, all of them can be summed into one.
        size = 1 if self._plain else len(matrix)
        self._design = np.hstack(
            (np.ones((size, int(self.normalised))), (matrix[:, free] / spread[free])[:size])
        )
        self._offset = (matrix @ np.array([fixed.get(item.name, 0.0) for item in problem.coefficients]))[
            :size
        ]
        self.failure_count = self._stretches.failure_rows.size
        self.bulk = max(1.0, self.failure_count / 200)
        at_failures = np.zeros(self.failure_count, np.intp) if self._plain else self._stretches.failure_rows
        self._design_sum = self._design[at_failures].sum(axis=0)
        self._offset_sum = float(self._offset[at_failures].sum())
        self._frailty = GammaFrailty(self._stretches) if problem.frailty else None

        self.coordinates = (*curved, *linear)
        self.axes = tuple(coordinate.axis() for coordinate in self.coordinates)
        self.index = {axis.name: index for index, axis in enumerate(self.axes)}
        self._curved = len(curved)

    @property
    def settled(self) -> Flags:
        """The axes whose best value is known to be 0."""
        return np.array([self._plain and axis.name == SURPLUS.name for axis in self.axes], bool)

    def value(self, points: Floats) -> Floats:
        value, margin = self.relaxed(points)
        return np.where(margin >= 0, value, -np.inf)

    def relaxed(self, points: Floats) -> tuple[Floats, Floats]:
        def evaluate(some: Floats) -> tuple[Floats, Floats]:
            if not self._model.proportional:
                return self._hidden_value(some), np.ones(len(some))
            values = self._model_values(some)
            baseline, (risk, value) = self._baseline(some, values), self._linear(some)
            value += baseline.log_intensity
            if self._frailty is None:
                return value - np.vecdot(baseline.integral, risk), baseline.margin
            totals = self._frailty.by_system(baseline.integral * risk)
            return value + self._frailty.value(values[FRAILTY.name], totals), baseline.margin

        return self._in_lots(evaluate, points, 1)

    def expand(self, points: Floats, moving: Integers) -> Expansion:
        if not self._model.proportional:
            return super().expand(points, moving)
        curved = int(np.count_nonzero(moving < self.index.get(FRAILTY.name, self._curved)))
        size = 2 + curved * (curved + 1)
        return Expansion(*self._in_lots(lambda some: self._expand(some, moving, curved), points, size))

    def aim(self, points: Floats, frozen: Flags) -> Floats:
        """Set the levels that are axes so that about the observed number of failures is expected."""
        points = points.copy()
        for part in self._model.parts:
            indices = [self.index.get(name) for name in part.levels]
            if any(index is None or frozen[index] for index in indices):
                continue
            with np.errstate(all="ignore"):
                values: Values = self._model_values(points)
                wanted = self.failure_count / len(self._model.parts)
                values = part.amplify(
                    values, np.log(wanted / part.rough_total(self._stretches, values))[:, None]
                )
                for name in part.levels:
                    index = self.index[name]
                    aimed = np.nan_to_num(self.coordinates[index].position(values[name][:, 0]))
                    points[:, index] = np.clip(aimed, self.lower[index], self.upper[index])
        return points

    def values(self, points: Floats) -> dict[str, Floats]:
        """Each parameter of the problem, as users know it, at each point."""

        def evaluate(some: Floats) -> tuple[Floats, ...]:
            values: Values = self._model_values(some)
            shift: Floats = -sum(
                (
                    values[item.name] * centre
                    for item, centre in zip(self.problem.coefficients, self._centre, strict=True)
                ),
                np.zeros((len(some), 1)),
            )
            if self.normalised:
                factors = self._baseline(some, values).log_factors
                for part, factor in zip(self._model.parts, factors, strict=True):
                    values = part.amplify(values, factor[:, None] + values[SURPLUS.name] + shift)
            elif self._centre.any():
                values = self._model.amplify(values, shift)
            return tuple(values[name][:, 0] for name in names)

        names = [parameter.name for parameter in self.problem.parameters]
        return dict(zip(names, self._in_lots(evaluate, points, 1), strict=True))

    def natural_points(self, values: Mapping[str, Floats]) -> Floats:
        """The inverse of `values`, for a `natural` likelihood."""
        return np.stack([item.position(values[item.parameter.name]) for item in self.coordinates], axis=-1)

    def _in_lots(self, evaluate: Callable[[Floats], _Result], points: Floats, cells_each: int) -> _Result:
        # Terms that are summed block by block never take more room than one block's.
        summed = not (self.problem.coefficients or self.problem.frailty or MIX.name in self.index)
        rows = max(len(block) for _, block in self._stretches.blocks) if summed else len(self._stretches)
        size = max(1, _MOST_CELLS // (cells_each * rows))
        with np.errstate(all="ignore"):
            if len(points) <= size:
                return evaluate(points)
            lots = [evaluate(points[first : first + size]) for first in range(0, len(points), size)]
        return tuple(np.concatenate(parts) for parts in zip(*lots, strict=True))  # type: ignore[return-value]

    def _model_values(self, points: Floats) -> dict[str, Floats]:
        values = {name: np.full((len(points), 1), value) for name, value in self._given.items()}
        for index, coordinate in enumerate(self.coordinates):
            values[coordinate.parameter.name] = coordinate.value(points[:, index, None])
        return values

    def _terms(self, model: Model, values: Values, *, summed: bool) -> Terms:
        blocks = []
        for rows, block in self._stretches.blocks:
            checkpoint()
            blocks.append((model.totals if summed else model.terms)(block, pick(values, rows)))
        if len(blocks) == 1:
            return blocks[0]
        log_intensities, integrals, margins = zip(*blocks, strict=True)
        margin = None if margins[0] is None else np.min(margins, axis=0)
        joined = Terms(np.hstack(log_intensities), np.hstack(integrals), margin)
        return joined.summed() if summed else joined

    def _baseline(self, points: Floats, values: Values) -> _Unadjusted:
        if MIX.name in self.index:
            return self._mixed_baseline(points, values)
        terms = self._terms(self._model, values, summed=self._plain)
        log_intensity, integral = terms.log_intensity.sum(axis=1), terms.integral
        margin = np.ones(len(points)) if terms.margin is None else terms.margin
        if not self.normalised:
            return _Unadjusted(log_intensity, integral, margin, [])
        factor = self.failure_count / integral.sum(axis=1)
        log_factor = np.log(factor)
        return _Unadjusted(
            log_intensity + self.failure_count * log_factor, integral * factor[:, None], margin, [log_factor]
        )

    def _mixed_baseline(self, points: Floats, values: Values) -> _Unadjusted:
        intensity, integral, log_factors = 0.0, 0.0, []
        for part, weight in zip(self._model.parts, (1 - values[MIX.name], values[MIX.name]), strict=True):
            # Most points differ only in the other part, or in the mix.
            own = [self.index[item.name] for item in part.parameters if item.name in self.index]
            key = points[:, own] @ np.sqrt(np.arange(2.0, 2 + len(own)))
            _, distinct, which = np.unique(key, return_index=True, return_inverse=True)
            terms = self._terms(part, {name: value[distinct] for name, value in values.items()}, summed=False)
            total = terms.integral.sum(axis=1, keepdims=True)
            log_factor = np.log(self.failure_count / total)
            intensity = intensity + weight * np.exp(terms.log_intensity + log_factor)[which]
            shares = np.ones_like(total) if self._plain else terms.integral / total
            integral = integral + self.failure_count * weight * shares[which]
            log_factors.append((np.log(weight) + log_factor[which])[:, 0])
        return _Unadjusted(
            np.log(intensity).sum(axis=1), np.asarray(integral), np.ones(len(points)), log_factors
        )

    def _linear(self, points: Floats) -> tuple[Floats, Floats]:
        """The factor on each stretch's intensity, and the sum of its logs at the failures."""
        linear = points[:, self._curved :]
        if self.problem.coefficients:
            risk = np.exp(linear @ self._design.T + self._offset)
        else:
            risk = np.exp(linear @ self._design[:1].T).repeat(len(self._design), axis=1)
        return risk, linear @ self._design_sum + self._offset_sum

    def _expand(self, points: Floats, moving: Integers, curved: int) -> tuple[Floats, Floats, Floats, Flags]:
        """The first `curved` axes of `moving` are the model's own."""
        stencil, count, frailty = Stencil(self, points, moving[:curved]), len(points), self._frailty
        around = stencil.points.reshape(count * stencil.points.shape[1], len(self.axes))
        values = self._model_values(around)
        baseline, (risk, value) = self._baseline(around, values), self._linear(points)
        log_intensity = baseline.log_intensity.reshape(count, -1)
        integral = baseline.integral.reshape(*log_intensity.shape, -1)
        allowed = baseline.margin.reshape(count, -1)[:, stencil.own] >= 0
        if frailty:
            # With each system's factor held at its posterior mean, the first derivatives are the same.
            variance = values[FRAILTY.name][:: log_intensity.shape[1]]
            totals = frailty.by_system(integral[:, stencil.own] * risk)
            posterior = frailty.posterior(variance, totals)
            risk *= frailty.by_stretch(posterior.mean)
        heights = log_intensity - np.vecdot(integral, risk[:, None])
        value += (
            log_intensity[:, stencil.own] + frailty.value(variance, totals)
            if frailty
            else heights[:, stencil.own]
        )
        if curved == moving.size and not frailty:
            return value, *stencil.derivatives(heights), allowed

        gradient, hessian = np.zeros((count, moving.size)), np.zeros((count, moving.size, moving.size))
        gradient[:, :curved], hessian[:, :curved, :curved] = stencil.derivatives(heights)
        linear = moving.size - int(np.count_nonzero(moving >= self._curved))
        columns = moving[linear:] - self._curved
        design = self._design.T[columns]
        # How each stretch's expected failures change along each axis.
        changes = np.empty((count, moving.size, integral.shape[2]))
        np.multiply(stencil.slopes(integral), risk[:, None], out=changes[:, :curved])
        changes[:, curved:linear] = 0
        np.multiply(design, (integral[:, stencil.own] * risk)[:, None], out=changes[:, linear:])
        gradient[:, linear:] = self._design_sum[columns] - changes[:, linear:].sum(axis=2)
        hessian[:, :, linear:] = -(changes @ design.T)
        hessian[:, linear:, :curved] = hessian[:, :curved, linear:].mT
        if frailty:
            changes = frailty.by_system(changes)
            hessian += (changes * posterior.spread[:, None]) @ changes.mT
            if curved < linear:
                # The axis is the log of the variance plus a constant.
                pace = np.exp(points[:, moving[curved]])
                slope, bend = frailty.derivatives(variance, totals)
                cross = -np.vecdot(changes, posterior.drift[:, None]) * pace[:, None]
                hessian[:, curved] = hessian[:, :, curved] = cross
                gradient[:, curved], hessian[:, curved, curved] = slope * pace, (bend * pace + slope) * pace
        return value, gradient, hessian, allowed

    def _hidden_value(self, points: Floats) -> Floats:
        values: Values = self._model_values(points)
        if self.problem.coefficients:
            values = self._model.amplify(values, points[:, self._curved :] @ self._design.T + self._offset)
        terms = self._terms(self._model, values, summed=True)
        value: Floats = terms.log_intensity.sum(axis=1) - terms.integral.sum(axis=1)
        return value
