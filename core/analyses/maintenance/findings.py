"""A maintenance-quality fit in plain words."""

import math
from collections.abc import Callable, Iterator

from core.analyses.effects import effect_sentence
from core.estimation.cox.effects import Effect, effect_of
from core.estimation.inference.result import Estimate
from core.estimation.maintenance.cautions import is_vague
from core.estimation.maintenance.result import MaintenanceFit, MechanismFit
from core.estimation.nonparametric.mcf import normal_quantile
from core.runtime import wording
from core.sections.blocks import Finding, Question

_MOST_NAMED = 3
_WIDE_RATIO = 3


def all_findings(fit: MaintenanceFit) -> tuple[Finding, ...]:
    if not fit.parameter_count:
        return (Finding("Every parameter was fixed, so nothing was estimated."),)
    if not fit.intervals:
        return (Finding("These are first estimates.", "Their limits will show how far they can be trusted."),)
    sound = sorted(
        (each for each in fit.mechanisms if each.is_sound), key=lambda each: -each.critical - each.degraded
    )
    if not sound:
        detail = "No mechanism has enough failures for a sound fit. The notes say what can be done."
        return (Finding("The data cannot say how good the maintenance is.", detail, Question.REPAIRS),)
    return (*_alertness(fit, sound), _thoroughness(fit, sound), *_conditions(fit, sound), *_lives(fit, sound))


def ranged(estimate: Estimate, written: Callable[[float], str]) -> str:
    """Such as "65% (56% to 74%)"."""
    value, lower, upper = written(estimate.estimate), estimate.lower, estimate.upper
    if lower is not None and upper is not None:
        return f"{value} ({written(lower)} to {written(upper)})"
    if lower is not None:
        return f"{value} (at least {written(lower)})"
    return value if upper is None else f"{value} (at most {written(upper)})"


def chance(share: float) -> str:
    return wording.percent(round(share, 2))


def title(mechanism: MechanismFit) -> str:
    name = mechanism.name
    return f"Mode {name}" if name.replace(".", "").isdecimal() else name or "All failures"


def _is_known(estimate: Estimate) -> bool:
    return estimate.lower is not None and estimate.upper is not None and not is_vague(estimate)


def _alertness(fit: MaintenanceFit, sound: list[MechanismFit]) -> Iterator[Finding]:
    known = [each for each in sound if _is_known(each.estimates["q"])]
    if not known:
        return
    limits = f"Ranges are {wording.level(fit.options.level)} limits."
    if len(fit.mechanisms) == 1 or fit.options.shared_q:
        caught = ranged(known[0].estimates["q"], chance)
        yield Finding(f"The crew catches {caught} of coming failures before they turn critical.", limits)
        return
    known.sort(key=lambda each: each.values.q)
    least, most = chance(known[0].values.q), chance(known[-1].values.q)
    named = known if len(known) <= _MOST_NAMED else (known[0], known[-1])
    each_one = (f"{title(each)}: {ranged(each.estimates['q'], chance)}." for each in named)
    if len(known) == 1:
        caught = f"about {least} of coming {title(known[0])} failures before they turn critical"
    elif least == most:
        caught = f"about {least} of coming failures before they turn critical"
    else:
        caught = f"{least} to {most} of coming failures in time, depending on the mechanism"
    yield Finding(f"The crew catches {caught}.", " ".join((*each_one, limits)))


def _thoroughness(fit: MaintenanceFit, sound: list[MechanismFit]) -> Finding:
    def rejecting(hypothesis: str) -> list[MechanismFit]:
        bar = (1 - fit.options.level) / len(sound)
        return [each for each in sound if hypothesis in each.tests and each.tests[hypothesis].p_value < bar]

    renewing, imperfect = rejecting("minimal_repair"), rejecting("perfect_repair")
    partial = [each for each in renewing if each in imperfect]
    concerned = partial or renewing or imperfect
    scope = "" if len(concerned) == len(fit.mechanisms) else f"For {wording.listed(map(title, concerned))}, "
    unworn = [each for each in renewing if (each.estimates["shape"].lower or each.values.shape) <= 1]
    if renewing and all(each in unworn for each in concerned):
        headline = f"{scope}maintenance seems to reset the equipment, but no wear is shown for it to undo."
    elif partial:
        headline = f"{scope}maintenance restores the equipment some of the time, but not always."
    elif renewing:
        headline = f"{scope}maintenance restores the equipment, and may do so every time."
    elif imperfect:
        headline = f"{scope}maintenance does not always restore the equipment, and may never do so."
    else:
        headline = "the data cannot tell whether maintenance restores the equipment."
    details = [_work_done(fit, each) for each in [*concerned, *(e for e in sound if e not in concerned)]]
    details = [text for text in details if text][:_MOST_NAMED]
    if not concerned and any(each.tests for each in sound):
        details.insert(0, "Neither “always as good as new” nor “always as bad as old” can be ruled out.")
    if concerned and not details:
        details.append("That follows from the tests against simpler models. How often, the data cannot say.")
    if unworn:
        details.append(
            f"{wording.listed(map(title, unworn))}: the sign of renewal may only be "
            "that failures often come soon after work, which poor workmanship would also cause."
        )
    return Finding(headline[0].upper() + headline[1:], " ".join(details), Question.REPAIRS)


def _work_done(fit: MaintenanceFit, mechanism: MechanismFit) -> str:
    parts = [
        f"{ranged(estimate, chance)} of {work} jobs"
        for role, work in (("p", "preventive"), ("pi", "corrective"))
        if _is_known(estimate := mechanism.estimates[role])
    ]
    lead = f"{title(mechanism)}: as" if len(fit.mechanisms) > 1 else "As"
    return f"{lead} good as new after {wording.listed(parts)}." if parts else ""


def rate_ratios(fit: MaintenanceFit, mechanism: MechanismFit) -> Iterator[tuple[Effect, Estimate]]:
    conditions = fit.records.conditions
    for term, values in zip(conditions.terms, (conditions.matrix + conditions.origins).T, strict=True):
        effect, found = effect_of(term, values), mechanism.effects[term.name]
        ratio, lower, upper = (
            None if it is None else math.exp(min(it * effect.step, 700))
            for it in (found.estimate, found.lower, found.upper)
        )
        yield effect, Estimate(ratio or 0.0, None, lower, upper)


def typical_system(fit: MaintenanceFit) -> str:
    """The one that scales and lives are given for, to follow a sentence's noun; empty without covariates."""
    conditions = fit.records.conditions
    values = dict.fromkeys(
        f"{term.column} {term.reference or wording.number(origin)}"
        for term, origin in zip(conditions.terms, conditions.origins.tolist(), strict=True)
    )
    return f" on a system with {wording.listed(values)}" if values else ""


def _conditions(fit: MaintenanceFit, sound: list[MechanismFit]) -> Iterator[Finding]:
    found = [
        (each, *pair) for each in sound for pair in rate_ratios(fit, each) if each.effects[pair[0].name].se
    ]
    # Among several, one will seem clear by chance, so sureness needs more.
    bar = normal_quantile(1 - (1 - fit.options.level) / max(len(found), 1))
    said = []
    for each, effect, ratio in found:
        if ratio.excludes(1):
            coefficient = each.effects[effect.name]
            strength = abs(coefficient.estimate) / (coefficient.se or math.inf)
            text = effect_sentence(
                effect.subject, ratio, effect.against, sure=len(found) == 1 or strength > bar
            )
            said.append((strength, f"{title(each)}: {text}" if len(fit.mechanisms) > 1 else text))
    basis = "That is the rate without maintenance; the crew is taken to be equally good everywhere."
    if said:
        headline, *others = (text for _, text in sorted(said, reverse=True)[:_MOST_NAMED])
        yield Finding(headline, " ".join((*others, basis)))
    elif found:
        yield Finding("No condition has a clear effect on the failure rate.", basis)


def _lives(fit: MaintenanceFit, sound: list[MechanismFit]) -> Iterator[Finding]:
    known = [
        each
        for each in sound
        if each.estimates["mean_life"].upper and each.estimates["mean_life"].lower and each.critical
    ]
    if not known:
        return
    first = min(known, key=lambda each: each.values.mean_life)
    life, duration = first.estimates["mean_life"], fit.records.fleet.duration
    kind = f" {title(first)}" if len(fit.mechanisms) > 1 else ""
    verdict = "which the data does not contradict"
    if first.effects:
        verdict = "over all the systems"
    elif life.excludes(first.naive_life):
        verdict = f"which {'overstates' if first.naive_life > life.estimate else 'understates'} it"
    when = f"about {duration(_rounded(life.estimate))}"
    if life.lower and life.upper and life.upper > _WIDE_RATIO * life.lower:
        when = f"anything from {wording.number(_rounded(life.lower))} to {duration(_rounded(life.upper))}"
    headline = f"With no maintenance, the mean time to a first{kind} failure would be {when}."
    detail = (
        f"The estimate{typical_system(fit)} is {ranged(life, lambda it: wording.number(_rounded(it)))}. "
        f"The naive figure, operating time for each critical failure, is "
        f"{duration(_rounded(first.naive_life))}, {verdict}."
    )
    yield Finding(headline, detail)


def _rounded(value: float) -> float:
    return float(f"{value:.3g}")


def methods(fit: MaintenanceFit) -> Iterator[str]:
    options = fit.options
    rate = (
        "1/scale"
        if options.baseline == "constant"
        else "(shape/scale) (t/scale)^(shape − 1) at effective age t"
    )
    yield (
        f"Each mechanism, left alone, fails critically at the rate {rate}. With chance q the crew catches "
        "the failure first, as a degraded one (random signs censoring). After its own critical failure the "
        "mechanism is renewed with chance pi; after any other event, with chance p; otherwise it is left "
        "as it was. Mechanisms act independently."
        + (" One q holds for all." if options.shared_q else "")
        + (" pi = p^kappa, with one kappa for all." if options.kappa else "")
        + (" Conditions multiply each rate by exp(b′x)." if options.covariates else "")
    )
    likelihood = (
        "The likelihood sums exactly over the unseen outcomes of the work."
        if options.likelihood == "exact"
        else "The likelihood is the published one, which does not learn of earlier work from later failures."
    )
    limits = "Wald limits" if fit.intervals == "wald" else "profile-likelihood limits"
    yield (
        f"{likelihood} Ranges are {limits}. The simpler models lie at the ends of the range of p and pi, so "
        "their likelihood-ratio tests use an even mixture of two chi-square distributions."
    )
