"""An overhaul plan in plain words."""

import math
from collections.abc import Iterator

from core.analyses.models.kinds import which_kinds_help
from core.estimation.models.registry import family
from core.estimation.overhaul.ageing import Costing
from core.estimation.overhaul.curve import NEAR_LEAST, CostCurve
from core.estimation.overhaul.plan import FAR, Plan
from core.history.fleet import Fleet
from core.history.labels import money
from core.runtime import wording
from core.runtime.notes import Note
from core.sections.blocks import (
    Finding,
    Question,
)


def plan_finding(plan: Plan) -> Finding:
    return _interval_finding(plan, plan.curve) if plan.curve and plan.pays else _no_interval(plan)


def kind_findings(plan: Plan) -> Iterator[Finding]:
    if said := which_kinds_help(plan.fleet, plan.kinds):
        helping = sum(kind.helps for kind in plan.kinds)
        yield Finding(
            f"Of {len(plan.kinds)} kinds of preventive work, {helping} help{'s' * (helping == 1)}.",
            said,
        )


def _interval_finding(plan: Plan, curve: CostCurve) -> Finding:
    fleet, (lower, upper), (first, last) = plan.fleet, plan.limits, curve.near_least()
    interval, level = fleet.duration(plan.interval), wording.level(plan.settings.level)
    order = f"Do “{plan.kind}”" if plan.kind else "Overhaul"
    headline, detail = f"{order} every {interval}.", []
    if plan.is_far:
        headline = f"The data cannot say when to overhaul: the best interval, {interval}, lies far beyond it."
    elif plan.outlasts:
        headline = f"{_overhauls(plan)} would pay only on assets kept longer than any so far."
        detail.append(
            f"{going_without(plan)}{over_a_life(plan)} costs {_rate(fleet, plan.without)}, which is less "
            f"than any interval. For much longer lives the best one would be {interval}."
        )
    elif math.isinf(upper):
        headline = f"{order} about every {interval}, though the data cannot show that overhauls pay."
    if plan.fit and plan.fit.problem.free:
        detail.append(f"With {level} confidence the best interval is {_span(fleet, lower, upper)}.")
    detail.append(
        f"At {_values(plan)} it costs {_rate(fleet, plan.cost_rate)} for each asset, and any interval "
        f"{_span(fleet, first, last)} costs at most {wording.level(NEAR_LEAST)} more."
    )
    if plan.today and (saving := plan.saving(plan.rate_at(plan.today))) is not None:
        detail.append(
            f"That saves {wording.percent(max(saving, 0))} against today's {fleet.duration(plan.today)}."
        )
    if (saving := plan.saving(plan.without)) is not None:
        without = going_without(plan)
        if saving > 0:
            without = without[0].lower() + without[1:]
            detail.append(f"It saves {wording.percent(saving)} against {without}{over_a_life(plan)}.")
        elif plan.is_far:
            detail.append(
                f"{without}{over_a_life(plan)} costs less: overhauls pay only on assets kept longer."
            )
    return Finding(headline, " ".join((*detail, _basis(plan))), Question.OVERHAUL, plan.verdict)


def _no_interval(plan: Plan) -> Finding:
    fleet, chance = plan.fleet, plan.chance_of_paying
    if plan.curve is None:
        work = f"“{plan.kind}”" if plan.kind else "The recorded preventive work" if plan.fit else "The work"
        why = f"{work} takes back next to none of an asset's age."
    elif math.isfinite(plan.curve.best):
        why = f"Even the best interval, {fleet.duration(plan.curve.best)}, costs more than none at all."
    else:
        longest = min(float(plan.curve.intervals[-1]), FAR**4 * float(fleet.end.max()))
        why = (
            f"At {_values(plan)} the failure rate does not rise enough with age to repay them: no "
            f"interval up to {fleet.duration(float(f'{longest:.2g}'))} costs clearly less than a longer one."
        )
    detail = [why]
    if plan.without is not None:
        detail.append(
            f"{going_without(plan)}{over_a_life(plan)} costs {_rate(fleet, plan.without)} for each asset."
        )
    if plan.today and (saving := plan.saving(plan.rate_at(plan.today))) and saving > 0:
        detail.append(f"That saves {wording.percent(saving)} against today's {fleet.duration(plan.today)}.")
    overhauls = _overhauls(plan)
    headline = f"{overhauls} do not pay."
    if math.isnan(chance):
        headline = f"{overhauls} do not seem to pay."
    elif chance > (1 - plan.settings.level) / 2:
        headline = (
            f"The data cannot say whether {overhauls[0].lower()}{overhauls[1:]} pay."
            if plan.verdict == "unknown"
            else f"{overhauls} do not seem to pay."
        )
        detail.append(
            f"Allowing for the uncertainty of the fit, the chance that they pay is {wording.percent(chance)}."
        )
    elif plan.undecided:
        headline = "The data cannot say whether overhauls pay."
        detail = ["It shows no wear for an overhaul to take back, but does not rule wear out."]
    elif plan.ageing.process.name == "hpp":
        headline = "At a constant failure rate, overhauls do not pay."
    return Finding(headline, " ".join((*detail, _basis(plan))), Question.OVERHAUL, plan.verdict)


def _basis(plan: Plan) -> str:
    process, prices, fleet = plan.ageing.process, plan.prices, plan.fleet
    effect = "does what the recorded work did" if plan.fit else "leaves the share theta_pm of the age"
    effect = "makes an asset new" if plan.ageing.costing is Costing.RENEWAL else effect
    given = wording.listed(f"{name} {value:g}" for name, value in process.values.items())
    model = (
        f"“{plan.fit.label}”" if plan.fit else f"“{family(process.name).title_in(process.form)}” with {given}"
    )
    job = f"“{plan.kind}”" if plan.kind else "an overhaul"
    said = (
        f"This follows from {model}, if a failure costs {money(fleet, prices.failure_cost, rough=False)} and "
        f"{job} costs {money(fleet, prices.pm_cost, rough=False)} and {effect}."
    )
    if others := plan.ageing.alongside:
        going_on = wording.listed(f"“{name}” every {fleet.duration(every)}" for name, every in others.items())
        said += f" Other work goes on as now, and is not in these costs: {going_on}."
    if rate := plan.settings.discount:
        period = "a year" if fleet.time_unit or fleet.days_per_unit else "for each unit of age"
        said += f" Costs are discounted at {wording.level(rate)} {period}, and given as a level rate."
    return said


def _overhauls(plan: Plan) -> str:
    return f"“{plan.kind}” jobs" if plan.kind else "Overhauls"


def _values(plan: Plan) -> str:
    return "the fitted values" if plan.fit else "these values"


def going_without(plan: Plan) -> str:
    return f"Dropping “{plan.kind}”" if plan.ageing.alongside else "Running to failure"


def plan_notes(plan: Plan) -> Iterator[Note]:
    fleet, oldest = plan.fleet, plan.oldest_seen
    if plan.fit is None:
        yield Note("typed-values", "The values were given, not fitted, so the interval has no limits.")
        return
    if plan.pays and plan.interval > oldest:
        yield Note(
            "extrapolation",
            f"No asset was seen to run more than {fleet.duration(oldest)} without an overhaul, so the best "
            "interval rests on the model going on as it began. Look again when there are older assets.",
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
            "This model ignores the recorded preventive work. The plan is for overhauls that make an asset "
            "new, which that work may not do.",
        )
    if plan.kinds and not plan.kind and plan.fit.pm_effect != "none":
        text = "All kinds of preventive work are taken as one here, so this interval may suit none of them."
        yield Note("kinds-pooled", text)
    if plan.undecided:
        yield Note(
            "constant-rate",
            "No wear was found, so the rate is taken as constant, but wear could go unseen. A model with "
            "wear, such as the power law, shows how likely it is that overhauls would pay.",
        )
    if plan.fit.problem.coefficients or plan.fit.problem.frailty:
        text = (
            "This is one interval for all the assets in service. Those that fail more deserve a shorter one."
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
    how = " It is simulated with common random numbers." * plan.ageing.model.remembers
    how += (
        " With a discount rate r, each cost counts exp(−r t) at the time t into its cycle, and the divisor "
        "is (1 − exp(−r τ))/r."
    ) * bool(plan.prices.discount)
    said = (
        "The cost rate at the interval τ is (cost of an overhaul + cost of a failure × M(τ))/τ, where M is "
        f"the expected number of failures {failures[plan.ageing.costing]}.{how}",
        f"The limits are quantiles of the best interval under {wording.counted(plan.optima.size, 'set')} of "
        "parameter values, drawn in proportion to their likelihood. They do not allow for a wrong model.",
    )
    return said if plan.fit else said[:1]


def over_a_life(plan: Plan) -> str:
    return (
        "" if plan.without_settles else f" over a life of {plan.fleet.duration(float(plan.fleet.end.max()))}"
    )


def _span(fleet: Fleet, lower: float, upper: float) -> str:
    if math.isinf(upper):
        return f"from {fleet.duration(lower)} up"
    return f"from {wording.number(lower)} to {fleet.duration(upper)}"


def _rate(fleet: Fleet, rate: float | None) -> str:
    amount = wording.MISSING if rate is None else money(fleet, rate, rough=False)
    return f"{amount} per {fleet.unit.removesuffix('s')}"


def rate_label(fleet: Fleet) -> str:
    return f"Cost per {fleet.unit.removesuffix('s')}"
