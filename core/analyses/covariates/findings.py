"""A Cox fit in plain words."""

import math
from collections.abc import Iterator

from core.analyses.effects import effect_sentence
from core.estimation.assessment.drivers import Drivers
from core.estimation.cox.diagnostics import change_test
from core.estimation.cox.effects import Effect, covariate_title
from core.estimation.cox.result import CovariateTest, CoxFit
from core.estimation.inference.result import Estimate
from core.history.covariates import size_in
from core.runtime import wording
from core.sections.blocks import Finding, Question

_MOST_NAMED = 4


def all_findings(fit: CoxFit) -> tuple[Finding, ...]:
    return (*_drivers(fit), *_changes(fit), *_agreement(fit), *_drift(fit))


def screen_finding(drivers: Drivers) -> Finding:
    """What the quick screen of every column found, which is what the summary and the forecast use."""
    tried = f"It tried {wording.listed(drivers.tried)}, allowing for age, bursts and systems that differ."
    if not drivers.found:
        headline = "No condition stands out once chance and their number are allowed for."
        return Finding(headline, tried, Question.DRIVERS, "none")
    headline = f"The failure rate goes with {wording.listed(drivers.columns)}."
    detail = f"{tried} What goes with more failures need not be their cause."
    return Finding(headline, detail, Question.DRIVERS, "found")


def disagreement(fit: CoxFit, drivers: Drivers) -> Iterator[Finding]:
    p_values = {size_in(test.covariate) or test.covariate: test.p_value for test in fit.tests}
    clear = {name for name, p_value in p_values.items() if p_value < 1 - fit.options.level}
    tested = p_values.keys() & drivers.tried
    if differing := sorted((clear ^ set(drivers.columns)) & tested):
        yield Finding(
            f"The evidence on {wording.listed(differing)} is not firm.",
            "This model and the summary's screen, which also allows for bursts and for the number of columns "
            "tried, disagree on it.",
        )


def sentence(fit: CoxFit, effect: Effect, *, sure: bool = True) -> str:
    ratio = fit.rate_ratio(effect)
    if math.isnan(ratio.estimate):
        ratio = Estimate(math.inf if fit.regression.coefficients[fit.effects.index(effect)] > 0 else 0.0)
    return effect_sentence(effect.subject, ratio, effect.against or "", sure=sure)


def leading_effect(fit: CoxFit, test: CovariateTest) -> Effect:
    """The most precisely known of a covariate's clear terms, or else the nearest to being clear."""

    def strength(effect: Effect) -> tuple[int, float]:
        found = fit.parameters[effect.name]
        if found.lower is None or found.upper is None:
            return 0, 0.0
        width = found.upper - found.lower
        return (2, -width) if found.excludes(0) else (1, abs(found.estimate) / width)

    return max((effect for effect in fit.effects if effect.covariate == test.covariate), key=strength)


def _drivers(fit: CoxFit) -> Iterator[Finding]:
    options = fit.options
    basis = f"Ranges are {wording.level(options.level)} limits, assuming that {options.assumed.assumption}."
    ranked = sorted(fit.tests, key=lambda test: (test.p_value, -test.statistic))
    clear = [test for test in ranked if test.p_value < 1 - options.level]
    dropped = wording.listed(covariate_title(test.covariate) for test in fit.eliminated)
    dropped = f"Backward elimination dropped {dropped}." if dropped else ""
    if not ranked and not dropped:
        yield Finding("Every coefficient was fixed, so nothing was estimated.", "", Question.DRIVERS)
    elif not clear:
        nearest = [sentence(fit, leading_effect(fit, test), sure=False) for test in ranked[:2]]
        caution = "That does not show that there is none: more failures would narrow the limits."
        detail = _joined(caution, *nearest, dropped, basis if nearest else "")
        yield Finding(
            "No condition has a clear effect on the failure rate.", detail, Question.DRIVERS, "none"
        )
    else:
        # Among many idle covariates one will pass the usual test by chance, so sureness needs more.
        bar = (1 - options.level) / (len(ranked) + len(fit.eliminated))
        headline, *others = (
            sentence(fit, effect, sure=test.p_value < bar and _stands_alone(fit, effect))
            for test in clear[:_MOST_NAMED]
            for effect in [leading_effect(fit, test)]
        )
        more = wording.listed(covariate_title(test.covariate) for test in clear[_MOST_NAMED:])
        unclear = wording.listed(
            (covariate_title(test.covariate) for test in ranked[len(clear) :]), last="or"
        )
        detail = _joined(
            *others,
            more and f"There are also signs of an effect of {more}.",
            unclear and f"There is no clear effect of {unclear}.",
            dropped,
            basis,
        )
        yield Finding(headline, detail, Question.DRIVERS, "found" if clear[0].p_value < bar else "none")


def _stands_alone(fit: CoxFit, effect: Effect) -> bool:
    found = fit.parameters[effect.name]
    return found.excludes(0) or math.isinf(found.estimate)


def _agreement(fit: CoxFit) -> Iterator[Finding]:
    """Whether the covariates that matter under one assumption about repairs do so under the others."""
    verdicts: dict[str, list[bool]] = {}
    for each in fit.all_fits:
        for test in (*each.tests, *each.eliminated):
            verdicts.setdefault(test.covariate, []).append(test.p_value < 1 - fit.options.level)
    compared = {name: found for name, found in verdicts.items() if len(found) > 1}
    mixed = [
        f"{covariate_title(name)} ({sum(found)} of {len(found)})"
        for name, found in compared.items()
        if any(found) and not all(found)
    ]
    steady = [name for name, found in compared.items() if all(found) and _one_direction(fit, name)]
    turning = [name for name, found in compared.items() if all(found) and name not in steady]
    holds = wording.listed(map(covariate_title, steady))
    holds = holds and f"The effect of {holds} is clear under every assumption that can estimate it."
    if mixed or turning:
        detail = _joined(
            holds,
            f"Only some assumptions show a clear effect of {wording.listed(mixed)}." if mixed else "",
            f"The direction changes for {wording.listed(map(covariate_title, turning))}." if turning else "",
        )
        yield Finding("The evidence depends in part on what a repair is assumed to do.", detail)
    elif compared:
        detail = holds or "No assumption shows a clear effect."
        yield Finding("The answer does not depend on what a repair is assumed to do.", detail)


def _one_direction(fit: CoxFit, covariate: str) -> bool:
    rises: dict[str, set[bool]] = {}
    for each in fit.all_fits:
        for effect in each.effects:
            if effect.covariate == covariate and (found := each.parameters[effect.name]).excludes(0):
                rises.setdefault(effect.name, set()).add(found.estimate > 0)
    return all(len(directions) == 1 for directions in rises.values())


def _changes(fit: CoxFit) -> Iterator[Finding]:
    """For each effect that was allowed to change: its leading level's ratios, and whether they differ."""
    for test in fit.tests:
        if test.covariate not in fit.options.changing:
            continue
        spans = [it for it in fit.effects if it.common_name == leading_effect(fit, test).common_name]
        change, title = change_test(fit, test.covariate), covariate_title(test.covariate)
        if change is None:
            continue
        clock = fit.options.assumed.clock_label.lower()
        headline = (
            f"The effect of {title} changes with {clock}."
            if change.p_value < 1 - fit.options.level
            else f"The effect of {title} does not clearly change with {clock}."
        )
        said = (sentence(fit, effect, sure=_stands_alone(fit, effect)) for effect in spans)
        yield Finding(
            headline, _joined(*said, f"The test of a change gives {wording.p_phrase(change.p_value)}.")
        )


def _drift(fit: CoxFit) -> Iterator[Finding]:
    tests = fit.proportionality or ()
    drifting = [test for test in tests if test.p_value * len(tests) < 1 - fit.options.level]
    if drifting:
        names = wording.listed(covariate_title(test.covariate) for test in drifting)
        evidence = wording.p_phrase(max(test.p_value for test in drifting))
        yield Finding(
            f"The effect of {names} changes with {fit.options.assumed.clock_label.lower()}.",
            f"So a single rate ratio is only an average over time ({evidence}). For a ratio in each span "
            "of time, choose it under “Effects that change with time” (--changing).",
        )


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def methods(fit: CoxFit) -> Iterator[str]:
    options, model = fit.options, fit.options.assumed
    strata = [*([] if model.strata == "none" else [model.strata]), *options.strata]
    divided = f"a baseline for each {wording.listed(strata)}" if strata else "one baseline"
    if options.pool_from and model.strata == "failure number":
        divided += f" (failure numbers from {options.pool_from} on share one)"
    preventive = (
        "restarts the clock and the failure count" if options.pm_effect == "renewal" else "is ignored"
    )
    yield (
        f"The Cox model {model.name} multiplies an unspecified baseline rate by exp(b′x). Its clock is "
        f"{model.clock_label.lower()}, with {divided}. Preventive work {preventive}. Tied failures follow "
        f"{options.ties.title()}'s rule, and baselines are Breslow's. Limits and tests are Wald's, from "
        f"{'robust errors clustered by system' if fit.robust else 'model-based errors'}. A rate ratio "
        "describes an association with the other conditions held equal, which need not be a cause."
    )
    yield (
        "Cox-Snell residuals are the cumulative rate over each wait for a failure, plus 1 if it was cut "
        "short, plotted against the expected order statistics of the unit exponential distribution."
        + (
            " Proportionality is judged by the score test for an effect that is linear in the rank of the "
            "failure time. Scaled Schoenfeld residuals are Grambsch and Therneau's."
            if fit.proportionality
            else ""
        )
        + " A changing effect is constant within spans that hold equal numbers of failures."
        * bool(options.changing)
    )
