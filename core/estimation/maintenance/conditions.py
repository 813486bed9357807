"""The covariates of a maintenance-quality model: one value of each for every system."""

from dataclasses import dataclass

import numpy as np

from core.estimation.maintenance.options import MaintenanceOptions
from core.estimation.prediction.practice import latest_rows
from core.history.covariates import Term, design_matrix
from core.history.fleet import Fleet
from core.runtime.arrays import Floats
from core.runtime.errors import InputError

_RESERVED = ("shape", "scale", "q", "p", "pi", "kappa", "mean_life")


@dataclass(frozen=True, eq=False)
class SystemConditions:
    terms: tuple[Term, ...]
    origins: Floats
    """The values for which the scale is given: 0 if that is within a term's range, and else its mean."""
    matrix: Floats
    """A row for each system, less the origins."""


def system_conditions(fleet: Fleet, options: MaintenanceOptions) -> SystemConditions:
    """The crew's chance of catching a failure follows the whole rate since renewal, so none may change."""
    design = design_matrix(fleet, options.covariates, options.reference)
    if not design.terms:
        return SystemConditions((), np.empty(0), np.empty((fleet.system_count, 0)))
    matrix = design.matrix[latest_rows(fleet)]
    observed = (fleet.time > fleet.watched_from) | fleet.failed
    for term, changes in zip(design.terms, (design.matrix != matrix[fleet.system]).T, strict=True):
        if term.name in _RESERVED:
            raise InputError(
                f"The covariate “{term.name}” has the name of a model parameter. Rename that column."
            )
        if (changes := changes & observed).any():
            raise InputError(
                f"“{term.column}” changes within system {fleet.names[fleet.system[changes.argmax()]]}, "
                "and this model takes only conditions that a system keeps. The Cox models take the others."
            )
    origins = np.where((matrix.min(axis=0) <= 0) & (matrix.max(axis=0) >= 0), 0.0, matrix.mean(axis=0))
    return SystemConditions(design.terms, origins, matrix - origins)
