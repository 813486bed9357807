"""A Cox model's forecast and overhaul interval, as sections of their own or added to the fit's."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.analyses.covariates.settings import CovariatesSettings
from core.analyses.effects import within
from core.estimation.cox import decisions
from core.estimation.cox.decisions import CoxPlan
from core.estimation.cox.futures import CoxFutures
from core.estimation.cox.result import CoxFit
from core.estimation.nonparametric.groups import commonest_first
from core.estimation.overhaul.discounting import rate_per_age
from core.estimation.prediction.practice import latest_rows, usual_cost
from core.history.covariates import size_in
from core.history.fleet import Fleet
from core.history.labels import labels_of
from core.runtime import wording
from core.runtime.arrays import Integers
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.runtime.requirements import require_positive
from core.sections.blocks import Cell, Chart, Column, Finding, Guide, Mark, Section, Series, Style, Table
from core.sections.thinning import rows_of

_MOST_GROUPS, _FEWEST_FAILURES = 4, 10
_METHOD = (
    "To look ahead, systems are simulated from Breslow's baselines, each keeping its latest conditions. No "
    "answer may spend over 5% of its time outside what several systems were observed for. Limits come from "
    "200 refits in which the systems get random weights."
)


def with_decisions(section: Section, fleet: Fleet, fit: CoxFit, settings: CovariatesSettings) -> Section:
    """With whichever of the two the settings ask for. One that cannot be given becomes a finding."""
    asked = {
        plan_section: settings.cox_pm_cost or settings.cox_failure_cost,
        forecast_section: settings.cox_horizon,
    }
    for describe in (describe for describe, wanted in asked.items() if wanted):
        try:
            part = describe(fleet, fit, settings)
        except InputError as refusal:
            what = "forecast" if describe is forecast_section else "overhaul interval"
            part = Section("", "", (Finding(f"This model gives no {what}.", str(refusal)),))
        section = replace(
            section,
            findings=(*part.findings, *section.findings),
            charts=(*section.charts, *part.charts),
            tables=(*section.tables, *part.tables),
            notes=(*section.notes, *part.notes),
            methods=tuple(dict.fromkeys((*section.methods, *part.methods))),
            values={**section.values, **({part.key: part.values} if part.key else {})},
        )
    return section


def forecast_section(fleet: Fleet, fit: CoxFit, settings: CovariatesSettings) -> Section:
    if settings.cox_horizon is None:
        raise InputError("Say how far a Cox model should look ahead (--horizon).")
    futures = CoxFutures.of(fleet, fit)
    found, names = (
        decisions.forecast(futures, settings.cox_horizon, settings.seed),
        np.array(fleet.names, object),
    )
    labels = np.array(labels_of(fleet), object)
    total, beyond, count = found.total, found.left_out.size, found.systems.size
    scope = f"{count:,} of the {count + beyond:,} systems" if beyond else wording.counted(count, "system")
    detail = (
        f"With {wording.level(fit.options.level)} confidence there will be {wording.number(total.lower)} to "
        f"{wording.number(total.upper)}, assuming that {fit.options.assumed.assumption}. "
    )
    if beyond:
        detail += (
            f"No forecast is made for {wording.listed(labels[found.left_out], most=3)}: that would go past "
            "the times that were observed. "
        )
    finding = Finding(
        f"Expect about {wording.rough(total.estimate)} failures on {scope} in the next "
        f"{fleet.duration(found.horizon)}.",
        f"{detail}Systems with the same conditions are taken to be alike.",
    )
    figures = fleet.end[found.systems], found.chance, found.expected
    rows, records = (rows_of(it[found.systems], *figures) for it in (labels, names))
    columns = (
        Column("System", Style.TEXT),
        Column(fleet.axis_label()),
        Column("Chance of failing", Style.PERCENT),
        Column("Expected failures"),
    )
    cost = settings.cox_failure_cost
    return Section(
        "forecast",
        "Forecast",
        (finding,),
        tables=(Table("forecast", f"The next {fleet.duration(found.horizon)}", columns, rows),),
        notes=tuple(_notes(futures, fit, "forecast")),
        methods=(_METHOD,),
        values={
            "model": fit.model,
            "covariates": list(fit.options.covariates),
            "horizon": found.horizon,
            "level": fit.options.level,
            "in_service": count + beyond,
            "fleet": {
                "expected": total.estimate,
                "median": found.median,
                "lower": total.lower,
                "upper": total.upper,
            },
            "cost": cost and {"expected": cost * total.estimate},
            "systems": [
                dict(zip(("system", "age", "chance", "expected"), row, strict=True)) for row in records
            ],
            "left_out": names[found.left_out].tolist(),
        },
    )


def plan_section(fleet: Fleet, fit: CoxFit, settings: CovariatesSettings) -> Section:
    costs, rate = _costs(fleet, settings), rate_per_age(settings.discount, fleet)
    futures = CoxFutures.of(fleet, fit)
    everyone = np.arange(futures.systems.size)
    plans = {"All systems": decisions.plan(futures, everyone, costs, rate, settings.seed)}
    for label, who in _groups(futures):
        try:
            plans[label] = decisions.plan(futures, who, costs, rate, settings.seed)
        except InputError:
            continue
    whole, *others = plans.values()
    columns = (
        Column("Systems", Style.TEXT),
        *map(Column, (fleet.axis_label("Interval"), "Lower", "Upper")),
        Column("Saving", Style.PERCENT),
    )
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (label, it.best.estimate, it.best.lower, it.best.upper, it.saving)
        if it.pays
        else (label, "none is shown to pay", None, None, None)
        for label, it in plans.items()
    )
    caption = "The saving is against an overhaul at the highest age that was observed."
    return Section(
        "plan",
        "Overhaul",
        (_plan_finding(fleet, fit, plans, costs),),
        (_cost_chart(fleet, plans),),
        (Table("overhaul", "Overhaul intervals", columns, rows, caption),),
        tuple(_notes(futures, fit, "overhaul")),
        (_METHOD,),
        values={
            "model": fit.model,
            **_plan_values(whole),
            "pm_cost": costs[0],
            "failure_cost": costs[1],
            "groups": [
                {"group": label, **_plan_values(it)}
                for label, it in zip(list(plans)[1:], others, strict=True)
            ],
        },
    )


def _costs(fleet: Fleet, settings: CovariatesSettings) -> tuple[float, float]:
    require_positive("The cost of an overhaul", settings.cox_pm_cost)
    require_positive("The cost of a failure", settings.cox_failure_cost)
    pm_cost = settings.cox_pm_cost or usual_cost(fleet, fleet.maintained)
    failure_cost = settings.cox_failure_cost or usual_cost(fleet, fleet.failed)
    if pm_cost is None or failure_cost is None:
        raise InputError("Give the costs of an overhaul and of a failure: the data does not record both.")
    return pm_cost, failure_cost


def _groups(futures: CoxFutures) -> Iterator[tuple[str, Integers]]:
    """The systems at each level of the clearest condition; of a number, on each side of its median."""
    fleet, fit = futures.fleet, futures.fit
    clearest = min(fit.tests, key=lambda test: test.p_value, default=None)
    if clearest is None or clearest.p_value >= 1 - fit.options.level:
        return
    name = (
        clearest.covariate
        if clearest.covariate in fleet.columns
        else size_in(clearest.covariate) or clearest.covariate
    )
    rows = latest_rows(fleet)[futures.systems]
    labels = fleet.labels(name)[rows]
    if not any(effect.against for effect in fit.effects if effect.covariate == clearest.covariate):
        middle = float(np.quantile(values := fleet.column(name)[rows], 0.5, method="lower"))
        sides = [f"{side} {wording.number(middle)}" for side in ("up to", "over")]
        labels = np.array(sides, object)[(values > middle).astype(np.intp)]
    failures = fleet.failures_by_system[futures.systems]
    ample = [
        label for label in commonest_first(labels) if failures[labels == label].sum() >= _FEWEST_FAILURES
    ]
    for label in ample[:_MOST_GROUPS] if len(set(labels)) > 1 else ():
        yield f"{name} {label}", np.flatnonzero(labels == label)


def _plan_finding(
    fleet: Fleet, fit: CoxFit, plans: dict[str, CoxPlan], costs: tuple[float, float]
) -> Finding:
    (_, whole), *groups = plans.items()
    longest = fleet.duration(float(whole.intervals[-1]))
    apart = "; ".join(
        f"{label}, {f'every {fleet.duration(it.best.estimate)}' if it.pays else 'none is shown to pay'}"
        for label, it in groups
    )
    basis = (
        (f" Taken apart: {apart}." if any(it.pays for _, it in groups) else "")
        + f" This assumes that {fit.options.assumed.assumption}, that a failure costs "
        f"{wording.number(costs[1])}, and that an overhaul costs {wording.number(costs[0])} and makes a "
        "system new."
    )
    if not whole.pays:
        detail = f"A Cox model knows nothing of higher ages, so one may pay later.{basis}"
        return Finding(f"No overhaul of every system is shown to pay before {longest}.", detail)
    limits = within(whole.best) if whole.best.upper else ""
    return Finding(
        f"Overhaul every {fleet.duration(whole.best.estimate)}{limits}.",
        f"That costs {wording.percent(whole.saving)} less than waiting for {longest}, the highest age that "
        f"the records can speak for.{basis}",
    )


def _plan_values(plan: CoxPlan) -> dict[str, float | None]:
    return {
        "interval": plan.best.estimate if plan.pays else None,
        "lower": plan.best.lower if plan.pays else None,
        "upper": plan.best.upper if plan.pays else None,
        "cost_rate": float(plan.cost_rates.min() if plan.pays else plan.cost_rates[-1]),
        "chance_of_paying": plan.chance_of_paying,
        "longest_observed": float(plan.intervals[-1]),
    }


def _cost_chart(fleet: Fleet, plans: dict[str, CoxPlan]) -> Chart:
    dearest = 2 * max(plan.cost_rates[-1] for plan in plans.values())
    series = tuple(
        Series(
            Mark.LINE,
            label,
            it.intervals,
            np.where(it.cost_rates <= dearest, it.cost_rates, np.nan),
            colour=at,
        )
        for at, (label, it) in enumerate(plans.items())
    )
    whole = next(iter(plans.values()))
    return Chart(
        "overhaul-cost",
        "Cost of overhauls",
        fleet.axis_label("Interval"),
        f"Cost per {fleet.unit.removesuffix('s')}",
        series,
        "The long-run cost of one system, for the intervals that the records can speak for.",
        (Guide("Least cost", x=whole.best.estimate),) if whole.pays else (),
    )


def _notes(futures: CoxFutures, fit: CoxFit, about: str) -> Iterator[Note]:
    if (pooled := futures.fit.options.pool_from) != fit.options.pool_from:
        yield Note("pooled", f"To look ahead, failure numbers from {pooled} on share one baseline.", about)
    if futures.fit.regression.infinite.any():
        yield Note("degenerate", "A level that has had no failures is taken to have none to come.", about)
    if futures.fleet.pm_count and about == "forecast":
        renews = fit.options.pm_effect == "renewal"
        text = (
            "No further preventive work is assumed."
            if renews
            else "Preventive work is taken to go on as before."
        )
        yield Note("pm-effect", text, about)
