"""Fitting from a script: any model by name, or all the intensity models ranked."""

from collections.abc import Mapping, Sequence
from typing import Any

from core.estimation.assessment.choice import ModelChoice
from core.estimation.cox import scripting as cox
from core.estimation.cox.models import COX_MODELS
from core.estimation.inference.fitted import IntensityFit, fit_intensity, with_intervals
from core.estimation.inference.options import FitOptions
from core.estimation.inference.problem import Sample
from core.estimation.inference.ranking import rank
from core.estimation.inference.result import FitResult
from core.estimation.investigation import investigation_of
from core.estimation.maintenance import scripting as maintenance
from core.estimation.maintenance.options import MODEL as MAINTENANCE_MODEL
from core.estimation.models.registry import FAMILIES
from core.history.fleet import Fleet
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.plain import from_plain

MODELS = (*FAMILIES, *COX_MODELS, MAINTENANCE_MODEL)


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
    fleet = _kept(fleet, mode, group)
    require_model(model)
    if model in FAMILIES:
        return fit_intensity(fleet, model, FitOptions.from_keywords(**options))
    return (cox.fit if model in COX_MODELS else maintenance.fit)(fleet, model, **options)


def require_model(model: str) -> None:
    if model not in MODELS:
        raise InputError(f"There is no model “{model}”. Choose {wording.listed(MODELS, most=40, last='or')}.")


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
    fits = rank(Sample.prepare(_kept(fleet, mode, group), chosen), chosen, models).fits
    return [with_intervals(result, chosen) if chosen.intervals else result for result in fits]


def _kept(fleet: Fleet, mode: str | None, group: Mapping[str, str] | None) -> Fleet:
    if not (mode or group):
        return fleet
    return (
        investigation_of(fleet).where(from_plain(ModelChoice, {"mode": mode, "group": group}).keep_only).fleet
    )
