"""A Weibull life whose shape is known (Weibayes), or whose shape and scale both are."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from core.estimation.growth.life import Lives, WeibullLife
from core.estimation.growth.power_law import LogQuantity, PowerLawFit
from core.estimation.growth.record import Record
from core.estimation.inference.result import Estimate
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.requirements import require_positive, require_share

_SHAPES = (0.1, 50.0)
_LARGEST_LOG_HAZARD = 600


@dataclass(frozen=True, eq=False)
class _HeldShape(PowerLawFit):
    """`hazards` are the cumulative hazard at the oldest age: the one to go by, and then any limits."""

    hazards: tuple[float, ...]

    @property
    def at_end(self) -> float:
        return self.hazards[0]

    def likelihood_limits(self, quantity: LogQuantity) -> Estimate:
        with np.errstate(over="ignore"):
            logs = quantity(np.full(len(self.hazards), self.beta), np.log(self.hazards))
            value, *limits = np.exp(logs).tolist()
        return Estimate(value, None, *sorted(limits)) if len(set(limits)) > 1 else Estimate(value)


def known_life(lives: Lives, known: Mapping[str, float], level: float) -> WeibullLife:
    """With r failures and S the sum of t^shape over the lives, scale^shape is S/r.

    Its limits are those of a Poisson count, which hold however few the failures. With none, the life that
    is given is the shortest that the records allow, one-sided at `level`.
    """
    require_share("The confidence level", level)
    shape, scale = _checked(known)
    if not lives.stop.size:
        raise InputError("No part was watched for any time, so there is nothing to base a life on.")
    record = Record.of_ages(lives.start, lives.stop, lives.stop[lives.failed])
    count, total = record.count, record.watched.total(shape)
    if scale is not None:
        if abs(log_hazard := shape * math.log(record.end / scale)) > _LARGEST_LOG_HAZARD:
            raise InputError(f"A scale of {scale:g} is out of all proportion to the data. Check its unit.")
        return WeibullLife(lives, _HeldShape(record, shape, level, (math.exp(log_hazard),)), "typed")
    if not count:
        return WeibullLife(lives, _HeldShape(record, shape, level, (-math.log1p(-level) / total,)), "bound")
    means = count, *gammaincinv((count, count + 1), ((1 - level) / 2, (1 + level) / 2)).tolist()
    return WeibullLife(lives, _HeldShape(record, shape, level, tuple(it / total for it in means)), "exact")


def _checked(known: Mapping[str, float]) -> tuple[float, float | None]:
    if others := [f"“{name}”" for name in known if name not in ("shape", "scale")]:
        raise InputError(
            f"A Weibull life has a shape and a scale, and no {wording.listed(others, last='or')}."
        )
    if "shape" not in known:
        raise InputError("A known scale is of use only with a known shape. Give the shape too, or neither.")
    if not _SHAPES[0] <= known["shape"] <= _SHAPES[1]:
        raise InputError("The shape must be from {:g} to {:g}, not {:g}.".format(*_SHAPES, known["shape"]))
    require_positive("The scale", known.get("scale"))
    return known["shape"], known.get("scale")
