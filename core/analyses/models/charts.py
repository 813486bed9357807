"""The charts of a fitted intensity model."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from core.analyses.observed import mcf_series
from core.estimation.assessment.curves import Banded, FleetCurves, banded
from core.estimation.assessment.pieces import Pieces
from core.estimation.assessment.residuals import Residuals
from core.estimation.inference.fitted import IntensityFit
from core.estimation.inference.profile_intervals import profiles
from core.estimation.nonparametric.mcf import MeanCumulative
from core.history.fleet import Fleet
from core.history.labels import called
from core.runtime import wording
from core.runtime.arrays import Floats, finite_or_nan
from core.runtime.errors import InputError
from core.sections.blocks import NEUTRAL, Chart, Guide, Mark, Series
from core.sections.thinning import thinned

FIT, INTENSITY, VIRTUAL_AGE, QUANTILES = "fit", "intensity", "virtual-age", "residuals"
PATH_POINTS = 600
_MOST_PATH_POINTS = 20_000
_RUNNING_MEAN_PARTS = 12
_WIDEST_BAND = 30.0
"""Limits further than this factor from a curve would flatten it on the chart, and say nothing."""


def fit_chart(observed: MeanCumulative, fit: IntensityFit, rivals: Sequence[IntensityFit] = ()) -> Chart:
    curves = FleetCurves(fit.problem)
    with np.errstate(divide="ignore"):
        fitted = banded(fit, lambda values: np.log(curves.mcf(values)))
    others = (
        Series(
            Mark.LINE,
            rival.label,
            curves.ages,
            FleetCurves(rival.problem).mcf(rival.values),
            colour=colour,
            dashed=True,
        )
        for colour, rival in enumerate(rivals, 2)
    )
    return Chart(
        FIT,
        "Fit to the data",
        fit.problem.sample.fleet.axis_label(),
        "Failures per system",
        (*mcf_series(observed), *_with_band(fit.label, curves.ages, fitted), *others),
        "The observed mean number of failures up to each age (the MCF), beside what the model expects given "
        f"each system's history. A good model follows the steps. Shading shows {_limits(fit)}.",
    )


def shown_system(fleet: Fleet, name: str | None) -> int:
    if name is None:
        return int(np.argmax(fleet.failures_by_system))
    if name not in fleet.names:
        raise InputError(f"There is no system {name} to draw. The data has {wording.listed(fleet.names)}.")
    return fleet.names.index(name)


def system_charts(fit: IntensityFit, system: int) -> Iterator[Chart]:
    fleet = fit.problem.sample.fleet
    pieces = Pieces.along(fit.problem, system, PATH_POINTS)
    if not pieces.row.size:
        return
    rows, shown = pieces.span, path_points(pieces)
    ages, whose = pieces.stop[shown], called(fleet, fleet.names[system])
    events = []
    for colour, label, happened in (
        (NEUTRAL, "Failure", fleet.failed),
        (2, "Preventive work", fleet.maintained),
    ):
        times = fleet.time[rows][happened[rows]]
        if times.size:
            times = times[thinned(times)]
            events.append(Series(Mark.TICKS, label, times, np.zeros(times.size), colour=colour))
    rate = banded(fit, lambda values: pieces.log_intensity(values)[shown])
    yield Chart(
        INTENSITY,
        "Intensity",
        fleet.axis_label(),
        f"Failures per {fleet.unit.removesuffix('s')}",
        (*_with_band(whose, ages, rate), *events),
        f"The failure rate of {whose} at each age, under “{fit.label}”. "
        f"Any jumps are the effect of work on it. Shading shows {_limits(fit)}.",
    )
    if fit.problem.model.remembers and (virtual := pieces.virtual_age(fit.values)) is not None:
        # The whole diagonal would flatten the curve of a system whose repairs are good.
        ends = np.array([ages[0], max(min(ages[-1], 1.5 * np.nanmax(virtual)), ages[0])])
        yield Chart(
            VIRTUAL_AGE,
            "Virtual age",
            fleet.axis_label(),
            fleet.axis_label("Virtual age"),
            (
                Series(Mark.LINE, "As bad as old", ends, ends, colour=NEUTRAL, dashed=True),
                Series(Mark.LINE, whose, ages, virtual[shown]),
                *events,
            ),
            f"The age that {whose} acts, or the mean age of its parts. It grows with time, and drops by what "
            "each repair takes back.",
        )


def path_points(pieces: Pieces) -> np.ndarray:
    return thinned(pieces.stop, _MOST_PATH_POINTS)


def memory_chart(fit: IntensityFit) -> Iterator[Chart]:
    heights = fit.sweep.log_likelihoods if fit.sweep else {}
    finite = {memory: height for memory, height in heights.items() if math.isfinite(memory)}
    if len(finite) < 2:
        return
    memories, values = np.array(list(finite), dtype=float), np.array(list(finite.values()))
    guides = [Guide("About as good as the best", y=fit.log_likelihood - 2)]
    if math.inf in heights:
        guides.append(Guide("Unlimited memory", y=heights[math.inf]))
    yield Chart(
        "memory",
        "Memory",
        "Memory (failures)",
        "Log-likelihood",
        (Series(Mark.LINE, "", memories, values), Series(Mark.POINTS, "Best fit", memories, values)),
        "How well the model fits for each number of failures that a repair reaches back. Memories within 2 "
        "of the highest point are about equally plausible.",
        guides=tuple(guides),
        log_x=bool(memories[-1] > 60),
    )


def quantile_series(residuals: Residuals, label: str) -> Series:
    expected, found = residuals.quantiles
    shown = thinned(expected)
    return Series(Mark.POINTS, label, expected[shown], found[shown])


def residual_charts(fit: IntensityFit) -> Iterator[Chart]:
    residuals = Residuals.of(fit.problem, fit.values)
    points = quantile_series(residuals, "Gaps between failures")
    diagonal = np.array([0.0, points.x[-1]])
    yield Chart(
        QUANTILES,
        "Residuals",
        "Expected if the model is right",
        "Residual",
        (Series(Mark.LINE, "Perfect fit", diagonal, diagonal, colour=NEUTRAL, dashed=True), points),
        "A residual is the number of failures that the model expected over one gap. Points should follow "
        "the line; the last few always stray.",
    )
    order = np.argsort(residuals.age, kind="stable")
    age, value, failed = residuals.age[order], residuals.value[order], residuals.failed[order]
    shown = np.flatnonzero(failed)[thinned(age[failed])]
    series = [Series(Mark.POINTS, "Gaps between failures", age[shown], value[shown])]
    if (parts := min(_RUNNING_MEAN_PARTS, int(failed.sum()) // 15)) > 1:
        part = np.minimum((np.cumsum(failed) - failed) * parts // failed.sum(), parts - 1)
        counts = np.bincount(part, failed)
        middles, means = np.bincount(part, age * failed) / counts, np.bincount(part, value) / counts
        series.append(Series(Mark.LINE, "Local mean", middles, means, colour=1))
    yield Chart(
        "residuals-by-age",
        "Residuals by age",
        fit.problem.sample.fleet.axis_label("Age at the end of the gap"),
        "Residual",
        tuple(series),
        "If the model is right, residuals average 1 at every age, and most lie below it. A drift means that "
        "it misses a trend.",
        guides=(Guide("Expected mean", y=1.0),),
    )


def mtbf_chart(fit: IntensityFit, ages: Floats, mtbf: Banded) -> Chart:
    fleet = fit.problem.sample.fleet
    now, so_far = (Banded(*(part[index] for part in mtbf)) for index in range(2))
    return Chart(
        "mtbf",
        "MTBF",
        fleet.axis_label(),
        fleet.axis_label("Mean time between failures"),
        (*_with_band("Instantaneous", ages, now), *_with_band("Cumulative", ages, so_far, colour=1)),
        "The instantaneous MTBF is one over the fitted rate at an age, averaged over the systems observed "
        f"then. The cumulative MTBF covers all ages up to it. Shading shows {_limits(fit)}.",
        log_y=True,
    )


def profile_charts(fit: IntensityFit, names: Sequence[str]) -> Iterator[Chart]:
    position: Mapping[str, int] = {name: index for index, name in enumerate(fit.parameters, 1)}
    for name, (values, heights) in profiles(fit.optimum, names).items():
        # A profile can plunge at the end of a range, which would flatten the part that matters.
        near = np.isfinite(values) & (heights > fit.log_likelihood - 12)
        peak = np.array([fit.values[name]]), np.array([fit.log_likelihood])
        lower, upper = (
            fit.log_likelihood - depth**2 / 2 for depth in fit.curvature.reach(name, fit.level, profile=True)
        )
        cuts = {"limits": lower} if lower == upper else {"lower limit": lower, "upper limit": upper}
        yield Chart(
            f"profile-{position[name]}",
            f"Profile of {name}",
            name,
            "Log-likelihood",
            (
                Series(Mark.LINE, "Best fit at this value", values[near], heights[near]),
                Series(Mark.POINTS, "Estimate", *peak, colour=1),
            ),
            f"The data supports the values of {name} at which the curve lies above the level line"
            + (" for that side." if len(cuts) > 1 else "."),
            guides=tuple(Guide(f"{wording.level(fit.level)} {label}", y=cut) for label, cut in cuts.items()),
        )


def _limits(fit: IntensityFit) -> str:
    return f"{wording.level(fit.level)} limits"


def _with_band(label: str, ages: Floats, curve: Banded, colour: int = 0) -> Iterator[Series]:
    line = Series(Mark.LINE, label, ages, finite_or_nan(curve.value), colour=colour)
    known = np.isfinite(curve.upper) & (curve.upper / _WIDEST_BAND <= curve.value)
    if known.any():
        lower, upper = (np.where(known, limit, np.nan) for limit in (curve.lower, curve.upper))
        yield replace(line, mark=Mark.BAND, label="", y=None, lower=lower, upper=upper)
    yield line
