"""What the intensity models say, in plain words that go no further than the evidence."""

import math
from collections.abc import Iterator, Mapping

from core.analyses.effects import effect_sentence
from core.analyses.models.figures import Figures, in_brackets
from core.analyses.models.kinds import which_kinds_help
from core.estimation.assessment.diagnosis import Diagnosis
from core.estimation.assessment.verdict import DRAWS, FEWEST_FAILURES, Verdict
from core.estimation.inference.fitted import IntensityFit
from core.estimation.inference.problem import FRAILTY
from core.estimation.inference.ranking import Ranking
from core.estimation.inference.result import Estimate
from core.estimation.nonparametric.battery import Battery
from core.estimation.nonparametric.evidence import Evidence
from core.estimation.overhaul.kinds import kinds_of_work
from core.history.covariates import Term
from core.runtime import wording
from core.sections.blocks import Finding, Question

_DECISIVE = 14.0
"""A lead in AICc that the best of all the models hardly ever has over a constant rate by chance."""
_FEW_FAILURES = 30
_MOST_EFFECTS = 4


def repair_findings(
    verdict: Verdict, ranking: Ranking | None, shown: IntensityFit | None = None
) -> Iterator[Finding]:
    """The conclusions are the verdict's. Any estimate is that of the model `shown` beside them."""
    is_first = bool(ranking and shown and shown.optimum is ranking.fits[0].optimum)
    figures = Figures(verdict, shown or verdict.quoted, may_borrow=is_first)
    diagnosis = Diagnosis(verdict.fleet, verdict.battery, verdict)
    if verdict.battery.bursts:
        yield from burst_findings(diagnosis)
        return
    headline, detail = _wear(verdict, figures) if verdict.rate_varies else _no_wear_shown(verdict, ranking)
    frail = verdict.repair_model is not None and verdict.repair_model.problem.frailty
    if verdict.repair_model and verdict.rate_varies:
        detail += f" {figures.source}"
    elif frail:
        detail += " This allows for systems that differ in rate."
    if verdict.repair_model and (
        columns := [term.column for term in verdict.repair_model.problem.sample.design.terms]
    ):
        detail += f" The effect of {wording.listed(dict.fromkeys(columns))} is allowed for."
    if few := verdict.sampled:
        detail += (
            f" The tests used a seeded sample: {few.system_count:,} of the {verdict.fleet.system_count:,} "
            f"systems, with {few.failure_count:,} failures."
        )
    if verdict.drawn and verdict.repairs_matter:
        detail += f" The times are coarse, but this held in {DRAWS} random placings of them."
    yield Finding(headline, detail.strip(), Question.REPAIRS, diagnosis.repairs)
    if verdict.fleet.pm_count and verdict.repair_model:
        by_model = verdict.pm_matters or not verdict.work_helps
        said = _preventive_work(verdict, figures) if by_model else _around_work(verdict.battery)
        yield Finding(*said, Question.REPAIRS)


def burst_findings(diagnosis: Diagnosis) -> Iterator[Finding]:
    spacing = diagnosis.battery.spacing
    detail = (
        f"{spacing.short:,} of the {spacing.gaps:,} gaps between a system's failures are as short as only "
        f"{spacing.short_by_chance:,.0f} would be by chance, allowing for its own rate and for age "
        f"({wording.p_phrase(spacing.evidence.p_value or 0)}). Repairs that took back wear would make short "
        "gaps rarer. Look for repairs that do not hold, and for several records of one failure."
    )
    if diagnosis.verdict and diagnosis.verdict.rate_varies and diagnosis.verdict.belied:
        detail += " The repair models disagree and read wear into the data, but they cannot describe bursts."
    headline = "Failures come in bursts: one is most likely soon after a repair."
    yield Finding(headline, detail, Question.REPAIRS, diagnosis.repairs)
    if diagnosis.fleet.pm_count:
        yield Finding(*_around_work(diagnosis.battery), Question.REPAIRS)


def _around_work(battery: Battery) -> tuple[str, str]:
    work = battery.work
    jobs = f"the “{work.kind}” jobs" if work.kind else "the jobs"
    counts = (
        f"There were {wording.counted(work.before, 'failure')} in the stretches just before {jobs}, and "
        f"{work.after:,} in equally long ones just after ({wording.p_phrase(work.p_value)})."
    )
    if battery.work_helps:
        return "Preventive work helps.", f"{counts} If failures prompted the jobs, that overstates it."
    return "The data does not show an effect of preventive work.", f"{counts} That does not prove it useless."


def ranking_finding(ranking: Ranking, verdict: Verdict) -> Finding:
    contenders, ranked = ranking.contenders, ranking.ranked
    if len(ranked) < 2:
        failures = wording.counted(verdict.fleet.failure_count, "failure")
        return Finding("The models cannot be compared.", f"{failures} cannot support a choice among them.")
    best = ranked[0]
    detail = f"{best.label} ranks first of {len(ranked)}, with {wording.percent(best.weight)} of the weight."
    if verdict.constant.problem.frailty and not best.problem.frailty:
        detail += (
            " The systems differ in rate, which some models mistake for an effect of repairs: rank them "
            "again with frailty."
        )
    elif best.model != "hpp" and not verdict.rate_varies:
        detail += " Among so many models, one often comes out ahead of a constant rate by chance."
    if best.model != "hpp" and not verdict.rate_varies and not _beats_constant(verdict, ranking):
        return Finding("No model is clearly better than a constant rate.", detail)
    if len(contenders) > 1:
        detail += " Trust what they agree on, rather than the details of any one."
        return Finding(f"The best {len(contenders)} models cannot be told apart.", detail)
    detail += (
        f" The next, {ranked[1].label}, is {ranked[1].aicc - best.aicc:,.1f} behind in AICc. "
        "Being the best of these does not make it right: see the residuals."
    )
    return Finding("One model fits clearly better than the others.", detail)


def effect_findings(fit: IntensityFit) -> Iterator[Finding]:
    """Of covariates, the clearest first, and of frailty."""
    terms = [term for term in fit.problem.sample.design.terms if fit.parameters[term.name].se]
    terms.sort(key=lambda term: -abs(fit.values[term.name]) / (fit.parameters[term.name].se or math.inf))
    sentences = [_effect(fit, term) for term in terms[:_MOST_EFFECTS]]
    if sentences:
        basis = f"Ranges are {wording.level(fit.level)} limits, in the model “{fit.label}”."
        if not fit.parameters[terms[0].name].excludes(0):
            sentences.insert(0, "No condition has a clear effect on the failure rate.")
        yield Finding(sentences[0], " ".join((*sentences[1:], basis)), Question.DRIVERS)
    if FRAILTY in fit.problem.free and fit.optimum.sound:
        variance = fit.parameters[FRAILTY.name]
        if fit.intervals == "profile" and variance.excludes(0):
            spread = wording.percent(math.sqrt(variance.estimate))
            detail = f"Their rates scatter by about {spread} around that of a typical system."
            yield Finding("The systems differ by more than the model's other terms explain.", detail)


def fit_finding(fit: IntensityFit, tests: Mapping[str, Evidence]) -> Iterator[Finding]:
    found = {key: test.p_value for key, test in tests.items() if test.p_value is not None}
    if not found:
        return
    worst = min(found, key=found.__getitem__)
    p_value = min(len(found) * found[worst], 1.0)
    if p_value < 1 - fit.level:
        what = "the spread of the gaps" if worst == "fit_gaps" else "the ages at which failures fall"
        detail = f"Fleets drawn from it differ from this one in {what} ({wording.p_phrase(p_value)})."
        yield Finding(f"{fit.label} does not describe the data well.", detail)
    else:
        detail = f"The fleet is like those drawn from it ({wording.p_phrase(p_value)}). Others may fit too."
        yield Finding(f"Nothing in the data speaks against {fit.label}.", detail)


def _no_wear_shown(verdict: Verdict, ranking: Ranking | None) -> tuple[str, str]:
    fleet = verdict.fleet
    failures = wording.counted(fleet.failure_count, "failure")
    cannot = "The data cannot show what repairs achieve."
    if verdict.constant.failure_count < FEWEST_FAILURES:
        return (
            "There are too few failures to say what repairs achieve.",
            f"With {failures}, wear and the effect of repairs cannot be told from chance. {_mtbf(verdict)}",
        )
    if verdict.repair_model is None:
        return cannot, (
            "The repair models have no proper maximum on it, as happens when the gaps between failures are "
            "nearly equal. Check that these are failures, and not scheduled work."
        )
    if verdict.rejects(verdict.p_constant):
        return cannot, (
            "The times are coarse, and merging the ties has removed all short gaps, which looks just like "
            "wear. Keep the ties as separate events, or use finer times."
        )
    if ranking and _beats_constant(verdict, ranking):
        return "The rate is not constant, but simple wear does not describe it.", (
            f"{ranking.ranked[0].label} fits far better than a constant rate, and steady wear that repairs "
            "take back does not. See how its curve follows the data."
        )
    tested = (
        "Models in which systems wear and repairs help fit no better than chance explains "
        f"({wording.p_phrase(verdict.p_constant)})."
    )
    if verdict.work_helps:
        return cannot, tested
    if verdict.battery.verdict.evidence.rejects(verdict.level):
        return cannot, f"{tested} Only the trend test hints that the rate changes with age."
    caution = f" With only {failures}, moderate wear could go unseen." * (fleet.failure_count < _FEW_FAILURES)
    return (
        "A constant rate is enough to describe these failures.",
        f"{tested} {_mtbf(verdict)}{caution}".strip(),
    )


def _beats_constant(verdict: Verdict, ranking: Ranking) -> bool:
    return bool(ranking.ranked) and ranking.ranked[0].aicc < verdict.constant.aicc - _DECISIVE


def _mtbf(verdict: Verdict) -> str:
    if verdict.constant.problem.coefficients:
        return ""
    scale = verdict.constant.parameters["scale"]
    limits = in_brackets(scale, verdict.level)
    return f"The mean time between failures is {verdict.fleet.duration(scale.estimate)}{limits}."


def _wear(verdict: Verdict, figures: Figures) -> tuple[str, str]:
    several = verdict.fleet.system_count > 1
    shape = figures.wear
    minimal = wording.p_phrase(verdict.p_minimal)
    unclear = (
        " A trend of another form, with repairs that change nothing, fits as well."
        if verdict.rejects(verdict.p_minimal)
        else f" Repairs that leave a system as it was (as bad as old) fit the data too ({minimal})."
    )
    if verdict.shape < 1:
        if verdict.repairs_matter:
            return "Failures come in bursts: one is most likely soon after a repair.", (
                f"{shape} A repair brings early failures back ({minimal}). "
                "Look for repairs that do not hold, and for several records of one failure."
            )
        sure = "grow" if verdict.battery.trend == "better" else "may grow"
        return f"Failures {sure} rarer with age, and repairs show no effect on that.", (f"{shape}{unclear}")
    wear = "The systems wear" if several else "The system wears"
    if verdict.is_misled:
        return "The data cannot show what repairs achieve.", (
            f"{shape} Repairs made while the systems were not observed are missing, and would change that."
        )
    if verdict.hints_at_wear:
        return "The signs of wear are mixed, and the data does not show that repairs help.", (
            f"{shape} But the systems' own records show no rise with age, so the curve may only reflect "
            f"which systems were seen at which ages.{unclear}"
            if several
            else f"{shape} But the test of trend does not bear that out.{unclear}"
        )
    if not verdict.repairs_matter:
        return f"{wear}, and the data does not show that repairs help.", shape + unclear
    trend = verdict.battery.verdict.evidence
    if trend.rejects(verdict.level) and trend.direction > 0:
        headline = f"{wear}, and repairs take back only part of it, so the rate still rises."
    elif trend.p_value is None or trend.rejects(verdict.level) or verdict.rejects(verdict.p_trend):
        headline = f"{wear} between repairs, and repairs take back some of the wear."
    else:
        headline = f"{wear}, but repairs offset the wear, so the rate is steady."
    taken = f"A repair takes back about {figures.of_a_repair}:" if figures.of_a_repair else "Repairs are"
    detail = f"{shape} {taken} better than “as bad as old” ({minimal})"
    if verdict.rejects(verdict.p_perfect):
        detail += f", but short of “as good as new” ({wording.p_phrase(verdict.p_perfect)})."
    else:
        detail += ", and perhaps as good as new."
    if (opinion := verdict.battery.tests["minimal_repair"].p_value) is not None:
        agrees = "agrees" if verdict.rejects(opinion) else "has little power, and is not conclusive"
        detail += f" The test that needs no model {agrees} ({wording.p_phrase(opinion)})."
    return headline, detail


def _preventive_work(verdict: Verdict, figures: Figures) -> tuple[str, str]:
    if not verdict.rate_varies:
        return "The data cannot show what preventive work achieves.", (
            "It shows no wear for the work to take back. That is no reason to stop it: the work may be what "
            "keeps wear from showing."
        )
    evidence = wording.p_phrase(verdict.p_pm)
    if not verdict.pm_matters:
        return "The data does not show an effect of preventive work.", (
            f"Work that changes nothing fits the data too ({evidence}). That does not prove it useless."
        )
    if verdict.shape < 1:
        return "Failures are more likely soon after preventive work.", (
            f"The work brings back early failures ({evidence}). It may disturb the system, or uncover faults."
        )
    if kinds := kinds_of_work(verdict.fleet, verdict.battery, verdict):
        shares = [(kind.name, figures.of_work(kind.name)) for kind in kinds if kind.helps]
        taken = [f"“{name}” takes back about {share}." for name, share in shares if share]
        return "Preventive work helps.", " ".join((which_kinds_help(verdict.fleet, kinds), *taken))
    share = figures.of_work()
    taken_back = (
        f"It takes back about {share}" if share else "Work that changes nothing does not fit the data"
    )
    return "Preventive work helps.", f"{taken_back} ({evidence})."


def _effect(fit: IntensityFit, term: Term) -> str:
    found = fit.parameters[term.name]
    lower, upper = (None if limit is None else _ratio(limit) for limit in (found.lower, found.upper))
    subject = f"One more unit of {term.column}" if term.level is None else f"{term.column} {term.level}"
    ratio = Estimate(_ratio(found.estimate), None, lower, upper)
    return effect_sentence(subject, ratio, term.reference or "", sure=found.excludes(0))


def _ratio(coefficient: float) -> float:
    return math.exp(min(coefficient, 700))
