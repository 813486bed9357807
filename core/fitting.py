"""Fitting from a script: any model by name, or all the intensity models ranked."""

from collections.abc import Mapping, Sequence
from importlib import import_module
from types import ModuleType
from typing import Any

from core.estimation.inference.fitted import IntensityFit, fit_intensity, with_intervals
from core.estimation.inference.options import FitOptions
from core.estimation.inference.problem import Sample
from core.estimation.inference.ranking import rank
from core.estimation.inference.result import FitResult
from core.estimation.models.registry import FAMILIES
from core.history.fleet import Fleet
from core.runtime import wording
from core.runtime.errors import InputError

OTHER_FAMILIES = ("core.estimation.cox.scripting", "core.estimation.maintenance.scripting")
"""Modules with `MODELS`, `fit`, `section` and `add_arguments`, for models that are not intensities."""


def fit(
    fleet: Fleet,
    model: str,
    *,
    mode: str | None = None,
    group: Mapping[str, str] | None = None,
    **options: Any,
) -> FitResult:
    """Fit one model. Keywords mirror the options of `rocof fit`.

    `mode` counts only the failures of one mode, and `group` keeps the systems with a label in a column.
    """
    fleet = narrowed(fleet, mode, group)
    if model in FAMILIES:
        return fit_intensity(fleet, model, FitOptions.from_keywords(**options))
    result: FitResult = home_of(model).fit(fleet, model, **options)
    return result


def compare(
    fleet: Fleet,
    models: Sequence[str] | None = None,
    *,
    mode: str | None = None,
    group: Mapping[str, str] | None = None,
    **options: Any,
) -> list[IntensityFit]:
    """Every intensity model that suits the data, or those named, best first and each with its `weight`."""
    chosen = FitOptions.from_keywords(**options)
    fits = rank(Sample.prepare(narrowed(fleet, mode, group), chosen), chosen, models).fits
    return [with_intervals(result, chosen) if chosen.intervals else result for result in fits]


def narrowed(fleet: Fleet, mode: str | None, group: Mapping[str, str] | None) -> Fleet:
    for column, label in dict(group or {}).items():
        fleet = fleet.in_group(column, str(label))
    return fleet.for_mode(mode) if mode else fleet


def home_of(model: str) -> ModuleType:
    """The module that fits a model which is not in the registry."""
    names = list(FAMILIES)
    for path in OTHER_FAMILIES:
        module = import_module(path)
        if model in module.MODELS:
            return module
        names += module.MODELS
    raise InputError(f"There is no model “{model}”. Choose {wording.listed(names, most=40, last='or')}.")
