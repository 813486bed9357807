"""The log-likelihood of any intensity model, with covariates and frailty, as a surface to climb.

Where it can, it replaces the model's level (its scale, say) by `surplus`: the log of the expected
failures over the observed ones. Without covariates or frailty its best value is then exactly 0, and
it is otherwise near 0 whatever the other parameters are. A sum of two intensities also gets a `mix`,
the second one's share of the failures, so that both its limits can be reached.

The surplus and the coefficients enter linearly in the log intensity, and have exact derivatives.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

import numpy as np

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
        return self.parameter.domain.restore(position / self.stretch + self.origin)

    def position(self, value: Floats | float) -> Floats:
        return (self.parameter.domain.straighten(value) - self.origin) * self.stretch

    def axis(self) -> Axis:
        parameter = self.parameter
        lower, upper, *nodes = parameter.domain.straighten((*parameter.span, *parameter.nodes)).tolist()
        return Axis(parameter.name, lower, upper, tuple(nodes), parameter.rugged)


class _Baseline(NamedTuple):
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
        self._levels = [part.level for part in model.parts]
        centred = not natural and fixed.keys().isdisjoint(self._levels)
        self.normalised = centred and model.proportional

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
        at_failures = np.zeros(self.failure_count, np.intp) if self._plain else self._stretches.failure_rows
        self._design_sum = self._design[at_failures].sum(axis=0)
        self._offset_sum = float(self._offset[at_failures].sum())
        if problem.frailty:
            self._counts = np.add.reduceat(
                self._stretches.failed, self._stretches.system_starts, dtype=np.intp
            )
            self._systems_past = np.cumsum(np.bincount(self._counts)[:0:-1])[::-1]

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
            value, margin, _, _ = self._evaluate(some[:, None])
            return value[:, 0], margin[:, 0]

        return self._in_lots(evaluate, points, 1)

    def expand(self, points: Floats, moving: Integers) -> Expansion:
        if not self._model.proportional:
            return super().expand(points, moving)
        curved = int(np.count_nonzero(moving < self._curved))
        size = 2 + curved * (curved + 1)
        return Expansion(*self._in_lots(lambda some: self._expand(some, moving, curved), points, size))

    def aim(self, points: Floats, frozen: Flags) -> Floats:
        """Set the levels that are axes so that about the observed number of failures is expected."""
        points = points.copy()
        for part in self._model.parts:
            index = self.index.get(part.level)
            if index is not None and not frozen[index]:
                with np.errstate(all="ignore"):
                    values = self._model_values(points)
                    wanted = self.failure_count / len(self._levels)
                    factor = np.log(wanted / part.rough_total(self._stretches, values))[:, None]
                    aimed = self.coordinates[index].position(part.amplify(values, factor)[part.level][:, 0])
                points[:, index] = np.clip(np.nan_to_num(aimed), self.lower[index], self.upper[index])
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
        summed = self._plain and MIX.name not in self.index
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
        def gathered(part: Floats) -> Floats:
            return part.sum(axis=1, keepdims=True) if summed else part

        blocks = []
        for rows, block in self._stretches.blocks:
            checkpoint()
            log_intensity, integral, margin = model.terms(block, pick(values, rows))
            blocks.append(Terms(gathered(log_intensity), gathered(integral), margin))
        if len(blocks) == 1:
            return blocks[0]
        log_intensities, integrals, margins = zip(*blocks, strict=True)
        margin = None if margins[0] is None else np.min(margins, axis=0)
        return Terms(gathered(np.hstack(log_intensities)), gathered(np.hstack(integrals)), margin)

    def _baseline(self, points: Floats, values: Values) -> _Baseline:
        if MIX.name in self.index:
            return self._mixed_baseline(points, values)
        terms = self._terms(self._model, values, summed=self._plain)
        log_intensity, integral = terms.log_intensity.sum(axis=1), terms.integral
        margin = np.ones(len(points)) if terms.margin is None else terms.margin
        if not self.normalised:
            return _Baseline(log_intensity, integral, margin, [])
        factor = self.failure_count / integral.sum(axis=1)
        log_factor = np.log(factor)
        return _Baseline(
            log_intensity + self.failure_count * log_factor, integral * factor[:, None], margin, [log_factor]
        )

    def _mixed_baseline(self, points: Floats, values: Values) -> _Baseline:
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
        return _Baseline(
            np.log(intensity).sum(axis=1), np.asarray(integral), np.ones(len(points)), log_factors
        )

    def _evaluate(self, points: Floats) -> tuple[Floats, Floats, Floats, Floats | None]:
        """For groups of points that share their linear coordinates: the value, the margin, each
        stretch's expected failures given the data, and each system's posterior spread of frailty."""
        groups, size, _ = points.shape
        flat = points.reshape(groups * size, len(self.axes))
        values = self._model_values(flat)
        baseline = self._baseline(flat, values)
        linear = points[:, 0, self._curved :]
        expected = (
            baseline.integral.reshape(groups, size, -1)
            * np.exp(linear @ self._design.T + self._offset)[:, None]
        )
        value = (
            baseline.log_intensity.reshape(groups, size)
            + (linear @ self._design_sum + self._offset_sum)[:, None]
        )
        margin = baseline.margin.reshape(groups, size)
        if not self.problem.frailty:
            return value - expected.sum(axis=2), margin, expected, None

        starts, counts = self._stretches.system_starts, self._counts
        variance = values[FRAILTY.name].reshape(groups, size, 1)
        totals = np.add.reduceat(expected, starts, axis=2)
        load = variance * totals
        log_load = np.log1p(load)
        value += np.log1p(variance * np.arange(self._systems_past.size)) @ self._systems_past
        value -= log_load @ counts + (totals * np.where(load > 0, log_load / load, 1.0)).sum(axis=2)
        surprise = 1 + variance * counts
        expected *= np.repeat(surprise / (1 + load), np.diff(starts, append=expected.shape[2]), axis=2)
        return value, margin, expected, variance / surprise

    def _expand(self, points: Floats, moving: Integers, curved: int) -> tuple[Floats, Floats, Floats, Flags]:
        stencil = Stencil(self, points, moving[:curved])
        value, margin, expected, spread = self._evaluate(stencil.points)
        own = stencil.own
        gradient, hessian = stencil.derivatives(value)
        if curved < moving.size:
            columns = moving[curved:] - self._curved
            design = self._design[:, columns]
            slopes = self._design_sum[columns] - expected @ design
            weighted = expected[:, own, :, None] * design
            block = -(design.T @ weighted)
            if spread is not None:
                by_system = np.add.reduceat(weighted, self._stretches.system_starts, axis=1)
                block += (by_system * spread[:, own, :, None]).transpose(0, 2, 1) @ by_system
            cross = stencil.slopes(slopes.transpose(0, 2, 1))
            gradient = np.hstack((gradient, slopes[:, own]))
            upper = np.concatenate((hessian, cross.transpose(0, 2, 1)), axis=2)
            hessian = np.concatenate((upper, np.concatenate((cross, block), axis=2)), axis=1)
        return value[:, own], gradient, hessian, margin[:, own] >= 0

    def _hidden_value(self, points: Floats) -> Floats:
        values: Values = self._model_values(points)
        if self.problem.coefficients:
            values = self._model.amplify(values, points[:, self._curved :] @ self._design.T + self._offset)
        terms = self._terms(self._model, values, summed=True)
        value: Floats = terms.log_intensity.sum(axis=1) - terms.integral.sum(axis=1)
        return value
