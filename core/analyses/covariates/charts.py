"""The charts of a Cox fit."""

from collections.abc import Iterator, Sequence

import numpy as np

from core.analyses.covariates.findings import leading_effect
from core.estimation.cox.diagnostics import (
    baselines,
    cox_snell_residuals,
    exponential_order_statistics,
    scaled_schoenfeld_residuals,
)
from core.estimation.cox.effects import NO_PREVIOUS_FAILURE, Effect, covariate_title
from core.estimation.cox.models import COX_MODELS
from core.estimation.cox.result import CoxFit
from core.estimation.nonparametric.mcf import normal_quantile
from core.history.fleet import Fleet
from core.runtime import wording
from core.sections.blocks import NEUTRAL, Chart, Guide, Mark, Series
from core.sections.thinning import thinned

_MOST_RATIOS, _MOST_SIDE_BY_SIDE, _MOST_BASELINES = 20, 6, 8
_WIDEST_RATIO = 1e4
"""One bar beyond this would squeeze all the others out of sight."""
_MOST_FOLLOWED, _MOST_SPANS, _FAILURES_IN_A_SPAN = 3, 8, 10
_NO_EFFECT = (Guide("No effect", x=1.0),)
_RATIO_AXIS = "Failure rate ratio"


def all_charts(fleet: Fleet, fit: CoxFit) -> tuple[Chart, ...]:
    return (
        *ratio_charts(fit),
        _baselines(fleet, fit),
        _residuals(fit),
        *_schoenfeld(fleet, fit),
    )


def ratio_charts(fit: CoxFit) -> tuple[Chart, ...]:
    return (*_forest(fit), *_side_by_side(fit))


def _drawable(fit: CoxFit) -> list[Effect]:
    return [
        effect
        for effect in fit.effects
        if effect.covariate != NO_PREVIOUS_FAILURE
        and (ratio := fit.rate_ratio(effect)).lower is not None
        and ratio.upper is not None
        and 1 / _WIDEST_RATIO < ratio.lower <= ratio.upper < _WIDEST_RATIO
    ]


def _colour(fit: CoxFit) -> int:
    return list(COX_MODELS).index(fit.model)


def _spans(fit: CoxFit, effects: Sequence[Effect], shift: float = 0.0) -> Series:
    known = {effect.name for effect in _drawable(fit)}
    ratios = [
        (row + shift, fit.rate_ratio(effect)) for row, effect in enumerate(effects) if effect.name in known
    ]
    y, x, lower, upper = np.reshape([(y, at.estimate, at.lower, at.upper) for y, at in ratios], (-1, 4)).T
    return Series(Mark.SPANS, fit.options.assumed.title, x, y, lower, upper, _colour(fit))


def _forest(fit: CoxFit) -> Iterator[Chart]:
    drawable = _drawable(fit)
    strongest = sorted(drawable, key=lambda effect: fit.parameters[effect.name].p_value or 0)[:_MOST_RATIOS]
    if effects := [effect for effect in drawable if effect in strongest]:
        caption = (
            "Right of the line, a condition goes with more failures; left of it, with fewer. A bar that "
            f"crosses the line is not a clear effect. Bars are {wording.level(fit.options.level)} limits."
        )
        caption += " The table has further effects." if len(fit.effects) > len(effects) else ""
        yield _ratio_chart("rate-ratios", "Rate ratios", effects, [_spans(fit, effects)], caption)


def _side_by_side(fit: CoxFit) -> Iterator[Chart]:
    fits = fit.all_fits
    candidates = [
        leading_effect(each, test)
        for each in fits
        for test in sorted(each.tests, key=lambda test: test.p_value)
    ]
    drawable = {effect.name: effect for each in fits for effect in _drawable(each)}
    names = dict.fromkeys([*(effect.name for effect in candidates if effect.name in drawable), *drawable])
    effects = [drawable[name] for name in list(names)[:_MOST_SIDE_BY_SIDE]]
    if len(fits) < 2 or not effects:
        return
    series = [_spans(each, effects, 0.15 * (place - (len(fits) - 1) / 2)) for place, each in enumerate(fits)]
    caption = (
        "The same conditions under each assumption about what a repair does. Trust an effect whose bars "
        "all lie on one side of the line. A missing bar was eliminated or cannot be estimated."
    )
    caption += " The table has the remaining effects." if len(names) > len(effects) else ""
    drawn = [each for each in series if each.x.size]
    yield _ratio_chart("assumptions", "Assumptions side by side", effects, drawn, caption)


def _ratio_chart(key: str, title: str, effects: list[Effect], series: list[Series], caption: str) -> Chart:
    labels = tuple(effect.label for effect in effects)
    return Chart(
        key, title, _RATIO_AXIS, "", tuple(series), caption, _NO_EFFECT, log_x=True, y_categories=labels
    )


def _baselines(fleet: Fleet, fit: CoxFit) -> Chart:
    series = []
    for colour, baseline in enumerate(baselines(fit, _MOST_BASELINES)):
        shown = thinned(baseline.time)
        time, cumulative = (
            np.insert(values[shown], 0, 0.0) for values in (baseline.time, baseline.cumulative)
        )
        series.append(Series(Mark.STEP, baseline.stratum or "Baseline", time, cumulative, colour=colour))
    caption = (
        "How failures add up for a typical system: reference levels, and numbers at their mean. "
        "A curve that steepens means a rising rate."
    )
    if (count := fit.stretches.stratum_count) > _MOST_BASELINES:
        caption += f" Of {count:,} strata, the {len(series)} with the most failures are shown."
    x_label = fleet.axis_label(fit.options.assumed.clock_label)
    return Chart("baselines", "Baselines", x_label, "Cumulative failure rate", tuple(series), caption)


def _residuals(fit: CoxFit) -> Chart:
    series, censored_share, longest = [], 0.0, 0.0
    for each in fit.all_fits:
        residuals, censored = cox_snell_residuals(each)
        expected = exponential_order_statistics(residuals.size)
        shown = thinned(expected)
        title = each.options.assumed.title
        series.append(
            Series(Mark.POINTS, title, expected[shown], np.sort(residuals)[shown], colour=_colour(each))
        )
        censored_share, longest = float(censored.mean()), max(longest, expected[-1])
    diagonal = Series(
        Mark.LINE, "", np.array([0, longest]), np.array([0, longest]), colour=NEUTRAL, dashed=True
    )
    caption = (
        "Cox-Snell residuals. Where an assumption suits the data, its points follow the dashed line. "
        "With small strata, the largest residuals always fall short of it."
    )
    if censored_share > 0.3:
        caption += (
            f" Here {wording.percent(censored_share)} of the waits did not end in a failure. Those bunch "
            "just above 1, so this plot says little."
        )
    return Chart("residuals", "Residuals", "Expected residual", "Residual", (diagonal, *series), caption)


def _schoenfeld(fleet: Fleet, fit: CoxFit) -> Iterator[Chart]:
    """For the conditions whose effect drifts most."""
    drifts = sorted(fit.proportionality or (), key=lambda test: test.p_value)
    for place, test in enumerate(drifts[:_MOST_FOLLOWED], 1):
        effect = leading_effect(fit, test)
        if (found := fit.parameters[effect.name]).se is None:
            continue
        time, residuals = scaled_schoenfeld_residuals(fit, fit.effects.index(effect))
        residuals, shown = residuals * effect.step, thinned(time)
        spans = np.array_split(
            np.arange(time.size), int(np.clip(time.size // _FAILURES_IN_A_SPAN, 2, _MOST_SPANS))
        )
        edges = np.array([time[0], *(time[span[-1]] for span in spans)])
        means = np.array([residuals[span].mean() for span in (*spans, spans[-1])])
        error = residuals.std() / np.sqrt([span.size for span in (*spans, spans[-1])])
        margin = normal_quantile(fit.options.level) * error
        # A few residuals lie so far out that they would flatten the line.
        reach = 3 * max(
            float(np.abs(means - found.estimate * effect.step).max() + margin.max()), residuals.std()
        )
        near = np.abs(residuals[shown] - found.estimate * effect.step) <= reach
        yield Chart(
            f"schoenfeld-{place}",
            f"{covariate_title(effect.covariate)} over time",
            fleet.axis_label(fit.options.assumed.clock_label),
            "Log of the rate ratio",
            (
                Series(Mark.POINTS, "Failures", time[shown][near], residuals[shown][near], colour=NEUTRAL),
                Series(Mark.STEP_BAND, "", edges, None, means - margin, means + margin),
                Series(Mark.STEP, "Their mean", edges, means),
            ),
            f"Scaled Schoenfeld residuals of “{effect.label}”. Their mean follows the effect at each time, "
            f"and stays near the level line if that is constant ({wording.p_phrase(test.p_value)})."
            + " The farthest are not drawn."
            * (not near.all()),
            (Guide("If constant", y=found.estimate * effect.step),),
        )
