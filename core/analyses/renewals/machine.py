"""Keep or replace, for the one machine that the user names."""

import math
from dataclasses import dataclass

import numpy as np

from core.analyses.renewals.findings import has_evidence_of_youth
from core.analyses.renewals.plan import RenewalPlan
from core.estimation.overhaul.discounting import rate_per_age
from core.estimation.renewals.replacing import Weighing, weigh
from core.history.labels import called, money, money_heading
from core.runtime import wording
from core.runtime.errors import InputError
from core.sections.blocks import NEUTRAL, Chart, Column, Finding, Mark, Series, Style, Table
from core.selection.facts import nearest

_USUAL_STEPS, _MOST_STEPS = 20, 200


@dataclass(frozen=True, eq=False)
class Machine:
    plan: RenewalPlan
    system: int
    price: float
    step: float
    """A year, if the data says how long that is."""
    replacement: Weighing
    is_clear: bool
    """Whether the records show that a new one would fail less often."""
    is_close: bool
    """Whether the old one could well be the cheaper in the step in which it is to go."""

    @property
    def name(self) -> str:
        return self.plan.estate.fleet.names[self.system]

    @property
    def verdict(self) -> str:
        best = self.replacement.best
        return (
            "keep" if best is None else "cannot tell" if not self.is_clear else "later" if best else "replace"
        )

    @property
    def period(self) -> str:
        return "year" if self.plan.year else "period"

    def when(self, step: int) -> str:
        now = self.plan.estate.service.now
        if now is None:
            return f"{self.period} {step + 1}"
        # Records that stop in late December leave nothing of that year.
        return str(np.datetime64(int(now) + 31 * 86_400, "s").astype("datetime64[Y]") + step)


def weigh_machine(plan: RenewalPlan) -> Machine:
    estate, settings, system = plan.estate, plan.settings, _find(plan)
    price, cost = settings.price or float(plan.prices[system]), float(plan.failure_costs[system])
    if math.isnan(price) or math.isnan(cost):
        lacking = "its price (--price)" if math.isnan(price) else "the cost of a failure (--failure-cost)"
        raise InputError(f"To weigh keeping “{settings.machine}” against replacing it, give {lacking}.")
    life = settings.life or _USUAL_STEPS * (plan.year or plan.horizon)
    if not settings.life and estate.has_ages:
        oldest = float(estate.fleet.end.max())
        life = max(life, oldest) if plan.year else max(oldest, plan.horizon)
    step = plan.year or life / _USUAL_STEPS
    steps, systems = step * np.arange(np.clip(round(life / step), 1, _MOST_STEPS) + 1), np.array([system])
    resizing = np.array(estate.resizing(plan.sizes))[:, systems]
    kept, new = np.array(estate.prospects.courses(systems, steps, settings.new_rate))[:, 0] * resizing
    replacement = weigh(cost * kept, cost * new, price, _rate(plan, step))
    best = replacement.best or 0
    span = float(steps[best + 1])
    if_kept, if_new = (course[: best + 1].sum(keepdims=True) for course in (kept, new))
    totals = estate.prospects.totals(systems, if_kept, if_new, span, settings.level)
    least = cost * (kept[best] * totals.avoided.lower / max(totals.kept.expected, 1e-300) + new[best])
    is_close = bool(least < replacement.new_cost)
    return Machine(plan, system, price, step, replacement, totals.avoided.lower > 0, is_close)


def _rate(plan: RenewalPlan, step: float) -> float:
    """For each step."""
    if plan.year:
        return rate_per_age(plan.settings.discount, None)
    return rate_per_age(plan.settings.discount, plan.estate.fleet) * step


def _find(plan: RenewalPlan) -> int:
    fleet, typed = plan.estate.fleet, plan.settings.machine.strip()
    for known in (fleet.names, plan.estate.labels):
        if typed in known:
            if fleet.retired[system := known.index(typed)]:
                raise InputError(f"“{typed}” has been retired already.")
            return system
    near = nearest(typed, fleet.names) or fleet.names
    raise InputError(f"There is no asset “{typed}”. The data has {wording.listed(near)}.")


def finding_of(machine: Machine) -> Finding:
    fleet, replacement, period = machine.plan.estate.fleet, machine.replacement, machine.period
    name, best, discount = called(fleet, machine.name), replacement.best, machine.plan.settings.discount
    knows_new = has_evidence_of_youth(machine.plan) or machine.plan.settings.new_rate is not None
    headline = {
        "keep": f"Keep {name}." if knows_new else f"The records give no reason to replace {name}.",
        "cannot tell": f"The records cannot tell whether replacing {name} would pay.",
        "later": f"Keep {name} for now, and replace it in {machine.when(best or 0)}.",
        "replace": f"Replace {name} now.",
    }[machine.verdict]
    detail = (
        f"Its failures should cost {money(fleet, float(replacement.running[0]))} in the next {period}"
        f"{'' if machine.plan.year else f' of {fleet.duration(machine.step)}'}. A new one would cost "
        f"{money(fleet, replacement.new_cost)} a {period} with its price of {money(fleet, machine.price)}, "
        f"over a life of {wording.counted(replacement.life, period)}, "
        f"{f'discounted at {wording.level(discount)}' if discount else 'with no discount'}."
    )
    if best is None:
        detail += f" The old one stays the cheaper for all {replacement.running.size} {period}s ahead."
    elif not machine.is_clear:
        detail += f" That favours replacing it in {machine.when(best)}, but its excess may be chance."
    elif machine.is_close:
        detail += " The date is uncertain, so look again as records come in."
    return Finding(headline, f"{detail} Only failures count: no fuel, output or resale value.")


def chart_of(machine: Machine) -> Chart:
    replacement, fleet = machine.replacement, machine.plan.estate.fleet
    steps = np.arange(1.0, replacement.running.size + 1)
    new = np.full(steps.size, replacement.new_cost)
    return Chart(
        "machine",
        f"Keep or replace {called(fleet, machine.name)}",
        f"{machine.period.capitalize()}s ahead",
        money_heading(fleet, f"Cost a {machine.period}"),
        (
            Series(Mark.LINE, "Its failures, if kept", steps, replacement.running),
            Series(Mark.LINE, "A new one, with its price", steps, new, colour=NEUTRAL, dashed=True),
        ),
        "Replace it when its failures cost more than a new one does.",
    )


def table_of(machine: Machine) -> Table:
    replacement, fleet = machine.replacement, machine.plan.estate.fleet
    extra = replacement.extra - replacement.extra.min()
    columns = (
        Column("Replaced at the start of", Style.TEXT),
        Column(money_heading(fleet, f"Its failures in that {machine.period}, if kept")),
        Column(money_heading(fleet, "Present cost over the best choice")),
    )
    rows = zip(
        map(machine.when, range(extra.size)), replacement.running.tolist(), extra.tolist(), strict=False
    )
    return Table(
        "machine", f"When to replace {called(fleet, machine.name)}", columns, tuple(rows), export_only=True
    )


def values_of(machine: Machine) -> dict[str, object]:
    replacement = machine.replacement
    return {
        "system": machine.name,
        "verdict": machine.verdict,
        "replace_after": None if replacement.best is None else replacement.best * machine.step,
        "period": machine.step,
        "cost_if_kept": float(replacement.running[0]),
        "cost_if_new": replacement.new_cost,
        "life": replacement.life * machine.step,
    }
