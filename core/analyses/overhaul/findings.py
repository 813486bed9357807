"""An overhaul plan in plain words."""

import math
from collections.abc import Iterator

from core.estimation.overhaul.curve import NEAR_LEAST, CostCurve
from core.estimation.overhaul.plan import FAR, Costing, Plan
from core.history.fleet import Fleet
from core.runtime import wording
from core.runtime.notes import Note
from core.sections.blocks import (
    Finding,
    Question,
)


def plan_finding(plan: Plan) -> Finding:
    return _interval_finding(plan, plan.curve) if plan.curve and plan.pays else _no_interval(plan)


def _interval_finding(plan: Plan, curve: CostCurve) -> Finding:
    fleet, (lower, upper), (first, last) = plan.fleet, plan.limits, curve.near_least()
    interval, level = fleet.duration(plan.interval), wording.level(plan.settings.level)
    headline, detail = f"Overhaul every {interval}.", []
    if plan.is_far:
        headline = f"The data cannot say when to overhaul: the best interval, {interval}, lies far beyond it."
    elif math.isinf(upper):
        headline = f"Overhaul about every {interval}, though the data cannot show that overhauls pay."
    if plan.fit.problem.free:
        detail.append(f"With {level} confidence the best interval is {_span(fleet, lower, upper)}.")
    detail.append(
        f"At the fitted values it costs {_rate(fleet, plan.cost_rate)} for each system, and any interval "
        f"{_span(fleet, first, last)} costs at most {wording.level(NEAR_LEAST)} more."
    )
    if plan.today and (saving := plan.saving(plan.rate_at(plan.today))) is not None:
        detail.append(
            f"That saves {wording.percent(max(saving, 0))} against today's {fleet.duration(plan.today)}."
        )
    if (saving := plan.saving(plan.without)) is not None:
        detail.append(
            f"It saves {wording.percent(saving)} against running to failure{over_a_life(plan)}."
            if saving > 0
            else f"Running to failure{over_a_life(plan)} costs less: overhauls pay only on systems kept "
            "longer."
        )
    return Finding(headline, " ".join((*detail, _basis(plan))), Question.OVERHAUL, plan.verdict)


def _no_interval(plan: Plan) -> Finding:
    fleet, chance = plan.fleet, plan.chance_of_paying
    if plan.curve is None:
        why = "The recorded preventive work takes back next to none of a system's age."
    else:
        longest = min(float(plan.curve.intervals[-1]), FAR**4 * float(fleet.end.max()))
        why = (
            "At the fitted values the failure rate does not rise enough with age to repay them: no "
            f"interval up to {fleet.duration(float(f'{longest:.2g}'))} costs clearly less than a longer one."
        )
    detail = [why]
    if plan.without is not None:
        detail.append(
            f"Running to failure{over_a_life(plan)} costs {_rate(fleet, plan.without)} for each system."
        )
    if plan.today and (saving := plan.saving(plan.rate_at(plan.today))) and saving > 0:
        detail.append(f"That saves {wording.percent(saving)} against today's {fleet.duration(plan.today)}.")
    headline = "Overhauls do not pay."
    if chance > (1 - plan.settings.level) / 2:
        headline = (
            "The data cannot say whether overhauls pay."
            if plan.verdict == "unknown"
            else "Overhauls do not seem to pay."
        )
        detail.append(
            f"Allowing for the uncertainty of the fit, the chance that they pay is {wording.percent(chance)}."
        )
    elif plan.undecided:
        headline = "The data cannot say whether overhauls pay."
        detail = ["It shows no wear for an overhaul to take back, but does not rule wear out."]
    elif plan.fit.model == "hpp":
        headline = "At a constant failure rate, overhauls do not pay."
    return Finding(headline, " ".join((*detail, _basis(plan))), Question.OVERHAUL, plan.verdict)


def _basis(plan: Plan) -> str:
    effect = "makes a system new" if plan.costing is Costing.RENEWAL else "does what the recorded work did"
    return (
        f"This follows from “{plan.fit.label}”, if a failure costs {wording.number(plan.failure_cost)} and "
        f"an overhaul costs {wording.number(plan.pm_cost)} and {effect}."
    )


def plan_notes(plan: Plan) -> Iterator[Note]:
    fleet, oldest = plan.fleet, plan.oldest_seen
    if plan.pays and plan.interval > oldest:
        yield Note(
            "extrapolation",
            f"No system was seen to run more than {fleet.duration(oldest)} without an overhaul, so the best "
            "interval rests on the model going on as it began. Look again when there are older systems.",
        )
    if plan.pays and math.isinf(plan.limits[1]):
        yield Note(
            "may-not-pay",
            f"Under {wording.percent(1 - plan.chance_of_paying)} of the parameter values that fit the data, "
            "overhauls would not pay at any interval examined.",
        )
    if plan.fit.pm_effect == "none" and fleet.pm_count and plan.fit.model != "hpp":
        yield Note(
            "pm-ignored",
            "This model ignores the recorded preventive work. The plan is for overhauls that make a system "
            "new, which that work may not do.",
        )
    if plan.undecided:
        yield Note(
            "constant-rate",
            "No wear was found, so the rate is taken as constant, but wear could go unseen. A model with "
            "wear, such as the power law, shows how likely it is that overhauls would pay.",
        )
    if plan.fit.problem.coefficients or plan.fit.problem.frailty:
        text = (
            "This is one interval for all the systems in service. Those that fail more deserve a shorter one."
        )
        yield Note("one-interval", text)
    if plan.settings.mode:
        yield Note("one-mode", f"Only the failures of mode {plan.settings.mode} are costed.")
    costs = {"an overhaul": plan.settings.pm_cost, "a failure": plan.settings.failure_cost}
    if taken := [what for what, cost in costs.items() if cost is None]:
        yield Note(
            "recorded-costs",
            f"The cost of {' and of '.join(taken)} is the mean of those recorded. If lost production is not "
            "in them, give the full cost.",
        )


def methods(plan: Plan) -> tuple[str, ...]:
    failures = {
        Costing.RENEWAL: "from new to τ",
        Costing.LONG_RUN: "in one cycle, once the age that overhauls leave has settled",
        Costing.LIFE: f"in the average cycle of a life of {plan.fleet.duration(float(plan.fleet.end.max()))}",
    }
    how = " It is simulated with common random numbers." * plan.fit.problem.model.remembers
    return (
        "The cost rate at the interval τ is (cost of an overhaul + cost of a failure × M(τ))/τ, where M is "
        f"the expected number of failures {failures[plan.costing]}.{how}",
        f"The limits are quantiles of the best interval under {wording.counted(plan.optima.size, 'set')} of "
        "parameter values, drawn in proportion to their likelihood. They do not allow for a wrong model.",
    )


def over_a_life(plan: Plan) -> str:
    return (
        "" if plan.without_settles else f" over a life of {plan.fleet.duration(float(plan.fleet.end.max()))}"
    )


def _span(fleet: Fleet, lower: float, upper: float) -> str:
    if math.isinf(upper):
        return f"from {fleet.duration(lower)} up"
    return f"from {wording.number(lower)} to {fleet.duration(upper)}"


def _rate(fleet: Fleet, rate: float | None) -> str:
    return f"{wording.number(rate)} per {fleet.unit.removesuffix('s')}"


def rate_label(fleet: Fleet) -> str:
    return f"Cost per {fleet.unit.removesuffix('s')}"
