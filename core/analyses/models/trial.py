"""Curves for parameter values that the user tries, beside the fitted ones."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from core.analyses.models import charts
from core.estimation.assessment.choice import ModelChoice, sample_of
from core.estimation.assessment.curves import FleetCurves
from core.estimation.assessment.pieces import Pieces
from core.estimation.assessment.residuals import Residuals
from core.estimation.inference.options import read_memory
from core.estimation.inference.problem import Problem
from core.estimation.investigation import Investigation
from core.estimation.models.increments import kinds_among
from core.estimation.models.model import ModelForm, Variant
from core.estimation.models.parameters import Domain
from core.estimation.models.registry import family
from core.estimation.models.stretches import FITTED_PM
from core.runtime.arrays import finite_or_nan
from core.sections.blocks import Chart, Mark, Series

CHARTS = (charts.FIT, charts.INTENSITY, charts.VIRTUAL_AGE, charts.QUANTILES)
"""The keys of those that follow the values."""
_LABEL, _COLOUR = "Your values", 1
_REACH_IN_ERRORS = 5
_LEAST_FACTOR, _MOST_FACTOR = 2.0, 100.0


@dataclass(frozen=True)
class Dial:
    """The range over which a parameter can be tried."""

    name: str
    meaning: str
    estimate: float
    lowest: float
    highest: float
    logarithmic: bool = False

    def value(self, share: float) -> float:
        if self.logarithmic:
            return float(self.lowest * (self.highest / self.lowest) ** share)
        return self.lowest + share * (self.highest - self.lowest)

    @property
    def share(self) -> float:
        """Where the estimate lies in the range."""
        return 0.5 if self.logarithmic else (self.estimate - self.lowest) / (self.highest - self.lowest)


class Tried(NamedTuple):
    log_likelihood: float
    chart: Chart


def dials(fit: Mapping[str, Any]) -> tuple[Dial, ...]:
    """For the model's own parameters, from a fit's JSON. There are none if some have no estimate."""
    found = []
    variant = Variant(1, fit["pm_effect"] in FITTED_PM, form=_form(fit), kinds=kinds_among(fit["parameters"]))
    for item in family(fit["model"]).build(variant).parameters:
        value, error = (fit["parameters"][item.name][key] for key in ("estimate", "se"))
        if value is None or not math.isfinite(value):
            return ()
        if item.domain.is_effect:
            found.append(
                Dial(item.name, item.meaning, value, 0.0, min(item.domain.ends[1], max(2 * value, 2)))
            )
        elif item.domain is Domain.RATE and value == 0:
            continue  # Nothing in the fit says how far such a dial should go.
        elif item.domain is Domain.REAL:
            reach = _REACH_IN_ERRORS * error if error else abs(value) or 1.0
            found.append(Dial(item.name, item.meaning, value, value - reach, value + reach))
        elif value > 0:
            spread = _REACH_IN_ERRORS * (error or 0.0) / value
            factor = math.exp(min(max(spread, math.log(_LEAST_FACTOR)), math.log(_MOST_FACTOR)))
            found.append(Dial(item.name, item.meaning, value, value / factor, value * factor, True))
    return tuple(found)


def _form(fit: Mapping[str, Any]) -> ModelForm:
    """Older results have none of these keys."""
    return ModelForm(fit.get("baseline"), float(fit.get("pm_memory", "inf")), fit.get("harmful", False))


class Trial:
    """It needs only a fit's JSON, so that it also works on a result that was read from a project."""

    def __init__(
        self, investigation: Investigation, choice: ModelChoice, fit: Mapping[str, Any], system: str | None
    ):
        self._investigation, self._choice, self._fit, self._system = investigation, choice, fit, system

    def draw(self, chart: Chart, changes: Mapping[str, float]) -> Tried:
        """`chart`, with a further curve for the estimates after `changes`."""
        values = {name: entry["estimate"] for name, entry in self._fit["parameters"].items()} | dict(changes)
        with np.errstate(all="ignore"):
            whole = Pieces.whole(self._problem)
            failed = self._problem.sample.fleet.failed
            height = float(whole.log_intensity(values)[failed].sum() - whole.expected(values).sum())
            series = self._series(chart.key, values)
        finite = replace(series, y=finite_or_nan(series.y))  # type: ignore[arg-type]
        return Tried(
            height if math.isfinite(height) else -math.inf, replace(chart, series=(*chart.series, finite))
        )

    def _series(self, key: str, values: Mapping[str, float]) -> Series:
        if key == charts.FIT:
            return Series(Mark.LINE, _LABEL, self._curves.ages, self._curves.mcf(values), colour=_COLOUR)
        if key == charts.QUANTILES:
            return replace(
                charts.quantile_series(Residuals.of(self._problem, values), _LABEL), colour=_COLOUR
            )
        path, shown = self._path, charts.path_points(self._path)
        curve = np.exp(path.log_intensity(values)) if key == charts.INTENSITY else path.virtual_age(values)
        return Series(Mark.LINE, _LABEL, path.stop[shown], np.asarray(curve)[shown], colour=_COLOUR)

    @cached_property
    def _problem(self) -> Problem:
        fit, choice = self._fit, self._choice
        return Problem(
            sample_of(self._investigation, choice),
            fit["model"],
            read_memory(fit["memory"]),
            fit["pm_effect"],
            choice.frailty,
            {},
            choice.likelihood == "published",
            _form(fit),
        )

    @cached_property
    def _curves(self) -> FleetCurves:
        return FleetCurves(self._problem)

    @cached_property
    def _path(self) -> Pieces:
        system = charts.shown_system(self._problem.sample.fleet, self._system)
        return Pieces.along(self._problem, system, charts.PATH_POINTS)
