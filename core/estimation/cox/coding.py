"""Choices of coding that the user has left open: reference levels, rare levels, and logarithms of sizes."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.estimation.cox.fitting import fit_cox
from core.estimation.cox.models import CoxOptions
from core.estimation.cox.result import CoxFit
from core.history.covariates import MOST_LEVELS, logarithm_name
from core.history.fleet import Fleet
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.notes import Note

RARE = "rare ones"
_FEWEST_FAILURES = 5
_LEAST_EXPOSURE = 0.01
_WIDE_RANGE = 4.0
"""Over a narrower ratio of its extremes, a size and its logarithm are nearly the same covariate."""
_BETTER = 2.0
"""In log-likelihood. Less than this is no reason to leave the unit that the user knows."""


def with_levels_chosen(fleet: Fleet, options: CoxOptions) -> tuple[Fleet, CoxOptions, tuple[Note, ...]]:
    """Compare levels with the one that most systems have, and take those that hardly occur as one."""
    columns, reference, notes = dict(fleet.columns), dict(options.reference), []
    for name in options.covariates:
        if name not in fleet.covariate_names or (values := columns[name]).dtype != object:
            continue
        exposure: Counter[str] = Counter()
        for level, length in zip(values.tolist(), (fleet.time - fleet.watched_from).tolist(), strict=True):
            exposure[level] += length
        levels = sorted(level for level, length in exposure.items() if level and length)
        if not 2 <= len(levels) <= MOST_LEVELS:
            continue
        failures = Counter(values[fleet.failed].tolist())
        systems = Counter(level for level, _ in set(zip(values.tolist(), fleet.system.tolist(), strict=True)))
        # Every ratio is as vague as the reference's own rate, so that needs failures too.
        commonest = max(
            levels, key=lambda it: (min(failures[it], _FEWEST_FAILURES), systems[it], exposure[it])
        )
        reference.setdefault(name, commonest)
        rare = [
            level
            for level in levels
            if failures[level] < _FEWEST_FAILURES
            and exposure[level] < _LEAST_EXPOSURE * fleet.exposure
            and level != reference[name]
        ]
        if len(rare) > 1:
            columns[name] = np.where(np.isin(values, rare), RARE, values)
            text = f"Of “{name}”, {wording.listed(rare, most=8)} hardly occur, and count as “{RARE}”."
            notes.append(Note("rare-levels", text, name))
    return replace(fleet, columns=columns), replace(options, reference=reference), tuple(notes)


def fit_with_logarithms(fleet: Fleet, options: CoxOptions) -> CoxFit:
    """Each size enters as its logarithm if that fits clearly better."""
    whole = replace(options, eliminate=None)
    best, notes = fit_cox(fleet, whole), []
    for name in _sizes(fleet, options):
        try:
            fit = fit_cox(fleet, best.options.renamed(name, logarithm_name(name)))
        except InputError:
            continue
        if (gain := fit.log_likelihood - best.log_likelihood) > _BETTER:
            best = fit
            text = f"“{name}” is taken as its logarithm, which raises the log-likelihood by {gain:,.1f}."
            notes.append(Note("logarithm", text, name))
    if options.eliminate is not None:
        best = fit_cox(fleet, replace(best.options, eliminate=options.eliminate))
    return replace(best, notes=(*best.notes, *notes))


def _sizes(fleet: Fleet, options: CoxOptions) -> Iterator[str]:
    observed = (fleet.time > fleet.watched_from) | fleet.failed
    for name in dict.fromkeys(options.covariates):
        spoken_for = name in options.reference or name in options.fix
        if name in fleet.covariate_names and not spoken_for and fleet.columns[name].dtype != object:
            values = fleet.columns[name][observed]
            low, high = values.min(), values.max()
            if low > 0 and high > _WIDE_RANGE * low and np.any((values > low) & (values < high)):
                yield name
