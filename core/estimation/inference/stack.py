"""The likelihoods of many small fleets as one surface, so that a bootstrap climbs them all together.

On a small fleet a numpy call costs more than its arithmetic. Here each call serves all the fleets.
"""

from collections.abc import Sequence

import numpy as np

from core.estimation.inference.likelihood import Likelihood
from core.estimation.inference.problem import Problem
from core.estimation.inference.surface import Axis, Expansion, Stencil, Surface
from core.estimation.models.composed import VirtualAgeModel
from core.estimation.models.parameters import Unit
from core.estimation.models.power_law import POWER_LAW
from core.estimation.models.stretches import Stretches
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import checkpoint

_MOST_CELLS = 40_000


class Stack(Surface):
    """The last axis is the number of the fleet. It must be frozen, and the surplus left at 0."""

    def __init__(self, likelihoods: Sequence[Likelihood]):
        self.likelihoods = likelihoods
        self.axes = (*likelihoods[0].axes, Axis("(fleet)", 0, len(likelihoods) - 1))
        parts = [likelihood.problem.stretches for likelihood in likelihoods]
        self._stretches, self._sizes = Stretches.joined(parts), np.array([len(part) for part in parts])
        self._firsts = self._sizes.cumsum() - self._sizes
        self._failures = np.array([float(part.failure_rows.size) for part in parts])
        self._oldest = self._stretches.oldest

    @staticmethod
    def suits(problem: Problem) -> bool:
        """A power law at a virtual age, with a free scale and otherwise the same axes on every fleet."""
        model = problem.model
        return (
            isinstance(model, VirtualAgeModel)
            and model.baseline is POWER_LAW
            and not problem.form.harmful
            and not (problem.coefficients or problem.frailty or model.level in problem.fixed)
            and all(item.unit is Unit.NONE for item in model.parameters if item.name != model.level)
        )

    def value(self, points: Floats) -> Floats:
        return self.heights(points[:, None])[:, 0]

    def expand(self, points: Floats, moving: Integers) -> Expansion:
        stencil = Stencil(self, points, moving)
        heights = self.heights(stencil.points)
        return Expansion(heights[:, stencil.own], *stencil.derivatives(heights), np.ones(len(points), bool))

    def heights(self, groups: Floats) -> Floats:
        """`value` for (groups, points, axes), where the points of a group belong to one fleet."""
        size = max(1, int(_MOST_CELLS / (groups.shape[1] * self._sizes.mean())))
        with np.errstate(all="ignore"):
            lots = [self._heights(groups[first : first + size]) for first in range(0, len(groups), size)]
        return np.concatenate(lots)

    def _heights(self, groups: Floats) -> Floats:
        """Each group gets its own copy of its fleet, and its values on those rows."""
        checkpoint()
        problem, fleets = self.likelihoods[0].problem, groups[:, 0, -1].astype(np.intp)
        sizes, failures = self._sizes[fleets], self._failures[fleets]
        firsts = sizes.cumsum() - sizes
        stretches = self._stretches[np.arange(sizes.sum()) + (self._firsts[fleets] - firsts).repeat(sizes)]
        by_group = {name: np.full((1, len(groups)), value) for name, value in problem.fixed.items()}
        for index, coordinate in enumerate(self.likelihoods[0].coordinates[:-1]):
            # What the points of every group share is worked out once.
            positions = groups[..., index].T
            shared = (positions == positions[0]).all()
            by_group[coordinate.parameter.name] = coordinate.value(positions[:1] if shared else positions)
        values = {name: value.repeat(sizes, axis=1) for name, value in by_group.items()}
        [(_, state)] = problem.model.states(stretches, values)
        age = problem.model.virtual_age(state, values, stretches.start)
        assert age is not None

        # The floor spares log and exp their slow path for zero.
        early = np.maximum(age / self._oldest, 1e-300)
        log_late = np.log(early + stretches.length / self._oldest)
        before = np.exp(values["shape"] * np.log(early)) * (early > 1e-300)
        wear = np.exp(values["shape"] * log_late) - before
        total = np.add.reduceat(wear * (stretches.length > 0), firsts, axis=-1)
        at_failures = np.add.reduceat(log_late * stretches.failed, firsts, axis=-1)
        shape = by_group["shape"]
        heights = (shape - 1) * at_failures + failures * (np.log(shape / self._oldest * failures / total) - 1)
        return np.broadcast_to(heights.T, groups.shape[:2])
