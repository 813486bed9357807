"""The assets in their order of merit, with the user's sizes, prices and limit. An edit repeats only this."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from core.analyses.renewals.settings import COLUMNS, FAILURE_COST, PRICE, SIZE, RenewalSettings
from core.estimation.calendar.timeline import DAY, YEAR
from core.estimation.forecasting.settings import default_horizon, unit_in_days
from core.estimation.investigation import Investigation, once
from core.estimation.renewals.choosing import ranked, within
from core.estimation.renewals.prospects import Estate, Payoff, estate_of
from core.estimation.renewals.replay import Outcome, cuts_of, outcome_of
from core.history.fleet import COST, numbers_of
from core.runtime import wording
from core.runtime.arrays import Floats, Integers
from core.runtime.errors import InputError
from core.runtime.requirements import require_count, require_positive, require_share, require_within_reach
from core.sections.cells import typed_cells
from core.selection.facts import fact

Limit = Literal["size", "assets", "price"]

USUAL_SHARE = 0.05
_USUAL_YEARS = 5
_COSTS_OF_A_KIND = 10
"""A kind with this many recorded costs has the mean of its own and the fleet's."""


@dataclass(frozen=True, eq=False)
class RenewalPlan:
    """Each array of floats has an entry for each system, and NaN where that is not known."""

    estate: Estate
    settings: RenewalSettings
    horizon: float
    sizes: Floats
    prices: Floats
    failure_costs: Floats
    kept: Floats
    new: Floats
    limit: Limit
    """What is spent."""
    spend: Floats
    weight: Floats
    """What one failure avoided adds to an asset's merit."""
    candidates: Integers
    """Those that could be chosen, best first."""
    chosen: Integers
    totals: Payoff

    @cached_property
    def avoided(self) -> Floats:
        return np.maximum(self.kept - self.new, 0)

    @cached_property
    def year(self) -> float | None:
        return year_of(self.estate)

    @property
    def share(self) -> float:
        """Of what could be spent."""
        return float(self.spend[self.chosen].sum() / self.spend[self.candidates].sum())

    @property
    def tested_share(self) -> float:
        return self.settings.share or self.share or USUAL_SHARE

    @property
    def is_priced(self) -> bool:
        """Whether merit is for each unit of price."""
        return bool(np.isfinite(self.prices[self.candidates]).all())

    @property
    def is_shown_to_help(self) -> bool:
        return self.totals.avoided.lower > 0

    @cached_property
    def listing(self) -> Integers:
        """All in service: those chosen, the other candidates, and those that lack a figure."""
        others = self.candidates[~np.isin(self.candidates, self.chosen)]
        return np.concatenate((self.chosen, others, self.unranked))

    @property
    def unranked(self) -> Integers:
        serving = self.estate.service.systems
        rest = serving[~np.isin(serving, self.candidates)]
        return rest[np.argsort(-self.avoided[rest], kind="stable")]


def year_of(estate: Estate) -> float | None:
    """In the unit of age."""
    days = unit_in_days(estate.fleet)
    return YEAR / DAY / days if days else None


def plan_renewals(investigation: Investigation, settings: RenewalSettings) -> RenewalPlan:
    _check(settings)
    typed = typed_cells(settings.edits, COLUMNS)
    estate = estate_of(investigation, settings.size or "", settings.same_time)
    names, horizon = estate.fleet.names, settings.horizon or _default_horizon(estate)
    for time in (horizon, settings.life):
        require_within_reach(time, float(estate.fleet.end.max()), estate.fleet.duration)

    def edited(values: Floats, column: str) -> Floats:
        values = values.copy()
        for name, cells in typed.items():
            if name in estate.places and column in cells:
                values[estate.places[name]] = cells[column]
        return values

    ones, serving = np.ones(len(names)), estate.service.systems
    sizes = ones if estate.sizes is None else _sized(estate, edited(estate.sizes, SIZE.name), settings)
    prices = edited(sizes * (settings.unit_cost or np.nan), PRICE.name)
    costs = ones * settings.failure_cost if settings.failure_cost else _recorded_costs(investigation, estate)
    costs = edited(costs, FAILURE_COST.name)
    limit: Limit = (
        "price" if settings.budget else "size" if settings.size and not settings.count else "assets"
    )
    spend = {"price": prices, "size": sizes, "assets": ones}[limit]
    effort = prices if settings.budget or np.isfinite(prices[serving]).all() else sizes
    weight = (costs if settings.by == "cost" else ones) / effort
    able = serving[np.isfinite((spend * weight)[serving])]
    if not able.size:
        raise InputError(_lacking(settings, has_prices=bool(np.isfinite(effort[serving]).any())))
    kept, new = _failures(investigation, estate, horizon, settings.new_rate) * np.array(
        estate.resizing(sizes)
    )
    candidates = able[ranked(kept[able], new[able], weight[able])]
    chosen = _chosen(candidates, spend, kept - new, settings)
    totals = estate.prospects.totals(
        chosen, kept[chosen], np.minimum(new, kept)[chosen], horizon, settings.level
    )
    return RenewalPlan(
        estate, settings, horizon, sizes, prices, costs, kept, new, limit, spend, weight,
        candidates, chosen, totals,
    )  # fmt: skip


def outcomes_of(investigation: Investigation, plan: RenewalPlan) -> list[Outcome]:
    """Of the same share, at each earlier time."""
    estate, share = plan.estate, plan.tested_share
    cuts = cuts_of(investigation, estate, plan.horizon)
    found = (outcome_of(cut, plan.spend, plan.weight, share, has_ages=estate.has_ages) for cut in cuts)
    return [outcome for outcome in found if outcome]


def _check(settings: RenewalSettings) -> None:
    require_share("The confidence level", settings.level)
    for what, value in (
        ("The horizon", settings.horizon),
        ("The budget", settings.budget),
        ("The price for each unit", settings.unit_cost),
        ("The cost of a failure", settings.failure_cost),
        ("The machine's price", settings.price),
        ("The life of a new one", settings.life),
    ):
        require_positive(what, value)
    if settings.share not in (None, 1):
        require_share("The share to renew", settings.share or 0)
    if settings.new_rate:
        require_positive("The ratio of a new asset's failures", settings.new_rate)
    require_count("The number to renew", settings.count, 1, 10**9)
    if sum(it is not None for it in (settings.share, settings.count, settings.budget)) > 1:
        raise InputError("Give a share, a number or a budget, and leave the other two out.")


def _default_horizon(estate: Estate) -> float:
    """Five years, if two such spells leave half of the records to learn from."""
    year = year_of(estate)
    if year and estate.past.length >= 4 * _USUAL_YEARS * year:
        return _USUAL_YEARS * year
    return default_horizon(estate.fleet)


def _sized(estate: Estate, sizes: Floats, settings: RenewalSettings) -> Floats:
    fleet, lacking = estate.fleet, np.flatnonzero(~(sizes > 0) & ~estate.fleet.retired)
    if lacking.size and not settings.skip_unsized:
        column, first = fact(fleet, settings.size or ""), lacking[0]
        cell = column.texts[column.codes[fleet.last_row[first]]]
        more = (
            f" So it is with {wording.counted(lacking.size - 1, 'more asset')}." if lacking.size > 1 else ""
        )
        raise InputError(
            f"“{column.header}” of “{fleet.names[first]}” is {f'“{cell}”' if cell else 'missing'}, and a "
            f"size must be a number above 0.{more} Correct the file, or leave out assets without a size "
            "(--skip-unsized): they are then listed last, where a size can be typed."
        )
    return np.where(sizes > 0, sizes, np.nan)


def _lacking(settings: RenewalSettings, *, has_prices: bool) -> str:
    if has_prices:
        return "No failure has a cost recorded. Give the cost of a failure, or avoid failures instead."
    if settings.budget:
        return (
            "A budget needs prices. Give the price for each unit of size or each asset (--unit-cost), or "
            "type prices in the table before giving the budget."
        )
    return f"No asset has a size in “{settings.size}”."


@once
def _failures(_: Investigation, estate: Estate, horizon: float, new_rate: float | None) -> Floats:
    """If kept, and if new."""
    systems = estate.service.systems
    both = np.zeros((2, estate.fleet.system_count))
    both[:, systems] = np.sum(
        estate.prospects.courses(systems, np.linspace(0, horizon, 11), new_rate), axis=2
    )
    return both


@once
def _recorded_costs(_: Investigation, estate: Estate) -> Floats:
    """For each system, the mean cost of a failure of its kind, drawn towards the fleet's."""
    fleet, costs = estate.fleet, numbers_of(estate.fleet, COST)
    rows, kinds = (fleet.failures_by_row > 0) & np.isfinite(costs), estate.kinds
    if costs[rows].sum() <= 0:
        return np.full(fleet.system_count, np.nan)
    paid, counts = (
        np.bincount(kinds.codes[fleet.system[rows]], it[rows], kinds.count)
        for it in (costs, fleet.failures_by_row)
    )
    means = (paid + _COSTS_OF_A_KIND * paid.sum() / counts.sum()) / (counts + _COSTS_OF_A_KIND)
    by_system: Floats = np.maximum(means, 0)[kinds.codes]
    return by_system


def _chosen(candidates: Integers, spend: Floats, avoided: Floats, settings: RenewalSettings) -> Integers:
    """A share or a number is filled. Money is spent only where it avoids something."""
    if settings.count:
        return candidates[: settings.count]
    whole, useful = float(spend[candidates].sum()), candidates[avoided[candidates] > 0]
    if settings.share:
        return within(candidates, spend, settings.share * whole)
    if settings.budget:
        return within(useful, spend, settings.budget)
    return (
        within(useful, spend, USUAL_SHARE * whole)
        if settings.size
        else useful[: math.ceil(USUAL_SHARE * whole)]
    )
