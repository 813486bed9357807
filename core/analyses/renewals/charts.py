"""What is avoided against what is spent."""

import numpy as np

from core.analyses.renewals.findings import RULES, span
from core.analyses.renewals.plan import RenewalPlan
from core.estimation.renewals.replay import MOST_FAILURES, OLDEST, PLAN
from core.history.labels import money_heading
from core.runtime.arrays import Integers
from core.sections.blocks import NEUTRAL, Chart, Mark, Series

_MOST_POINTS = 100


def spending_chart(plan: RenewalPlan) -> Chart:
    fleet, able, by_cost = plan.estate.fleet, plan.candidates, plan.settings.by == "cost"
    worth = plan.avoided * plan.failure_costs if by_cost else plan.avoided
    spend = plan.prices if plan.is_priced else plan.sizes
    # The labels of a level axis would run into each other.
    is_large = spend[able].sum() >= 5e6
    spend = spend / 1e6 if is_large else spend

    def curve(rule: str, order: Integers, colour: int) -> Series:
        shown = np.unique(np.rint(np.linspace(0, 1, _MOST_POINTS) ** 2 * order.size).astype(np.intp))
        x, y = (np.append(0, np.cumsum(values[order]))[shown] for values in (spend, worth))
        return Series(Mark.LINE, RULES[rule], x, y, colour=colour)

    # Shuffled, so that no tie is broken in the plan's order.
    mixed = np.random.default_rng(0).permutation(able)
    series = [curve(PLAN, able, 0)]
    series.append(curve(MOST_FAILURES, mixed[np.argsort(-fleet.failures_by_system[mixed], kind="stable")], 1))
    if plan.estate.has_ages and np.ptp(fleet.end[able]) > 0:
        series.append(curve(OLDEST, mixed[np.argsort(-fleet.end[mixed], kind="stable")], 2))
    if plan.chosen.size:
        x, y = (values[plan.chosen].sum(keepdims=True) for values in (spend, worth))
        series.append(Series(Mark.POINTS, "The plan", x, y, colour=NEUTRAL))
    outlay = f"“{plan.settings.size}” renewed" if plan.settings.size else "Assets renewed"
    return Chart(
        "spending",
        "What is avoided against what is spent",
        (money_heading(fleet, "Spent") if plan.is_priced else outlay) + ", in millions" * bool(is_large),
        money_heading(fleet, "Cost avoided") if by_cost else "Failures avoided",
        tuple(series),
        f"As foretold for the next {span(plan, plan.horizon)}. Where the curve flattens, more buys little.",
    )
