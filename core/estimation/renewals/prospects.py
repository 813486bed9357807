"""The failures of each asset if it is kept, and of a new one in its place.

The rates are the forecast's. A new asset has the old one's size and conditions, but not its record. It is
younger, and of today's vintage, only as far as the records show that this matters.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy.special import logsumexp

from core.estimation.assessment.diagnosis import battery_of
from core.estimation.calendar.timeline import ages_are_known
from core.estimation.forecasting.cells import Past, SystemPeriods, mean_power
from core.estimation.forecasting.outlook import Prediction
from core.estimation.forecasting.rates import Rates, fit_rate_forecasters
from core.estimation.forecasting.service import Service, service_of
from core.estimation.investigation import Investigation, once
from core.estimation.renewals.traits import SIZE_STRETCH, Traits, find_traits, kind_is_hindsight
from core.history.asset_kinds import AssetKinds, kinds_of
from core.history.fleet import Fleet
from core.history.labels import labels_of
from core.history.same_time import SameTime, merged
from core.runtime import wording
from core.runtime.arrays import Floats, Integers
from core.runtime.errors import InputError
from core.selection.facts import fact

FEWEST_FAILURES = 10
_STEPS, _DRAWS, _LEVEL = 10, 4_000, 0.95
_WEAR_GAIN = 1.5
"""By how much the rates that follow age must lead in log-likelihood, for youth to be worth money."""
_BORROWED = 3
"""What the other assets tell of the rate of the newest, as a number of failures."""
_YOUNGEST, _NEWEST = 0.02, 0.1
"""Shares of the assets."""


class Courses(NamedTuple):
    """Failures, with a row for each system and a column for each step."""

    kept: Floats
    new: Floats
    """Of a new asset that starts now."""


@dataclass(frozen=True, eq=False)
class Prospects:
    """Of the systems of a `Past`."""

    rates: Rates
    change: Floats
    """For each system, a new asset's rate over that of its own kind and vintage."""
    change_variance: float = 0.0
    """Of its log, as it rests on the few failures of the newest assets."""

    @property
    def power(self) -> float:
        """Of age; 0 where no wear is shown."""
        level = self.rates.level
        return 0.0 if self.rates.power is None else self.rates.power + float(level.chances @ level.slopes)

    @property
    def youngest(self) -> float:
        """A new asset is taken to be no better than the youngest that were watched."""
        return float(np.quantile(self.rates.cells.past.fleet.entry, _YOUNGEST))

    def courses(self, systems: Integers, steps: Floats, new_rate: float | None = None) -> Courses:
        """`new_rate` is the user's: a new asset's failures over those of a like one of the old one's age."""
        rates = self.rates
        due, mode, _ = rates.ahead(systems, steps, np.full(systems.size, steps[-1]))
        kept = due * (rates.level.chances @ np.exp(mode))
        usual = kept / rates.shares.factor[systems, None]
        if new_rate is not None:
            return Courses(kept, usual * new_rate)
        return Courses(kept, usual * self.change[systems, None] * self._youth(systems, steps))

    def _youth(self, systems: Integers, steps: Floats) -> Floats | float:
        if not self.power:
            return 1.0
        end = self.rates.cells.past.fleet.end
        old = end[systems, None] + steps
        new = np.minimum(old, self.youngest + steps)
        return mean_power(new / end.max(), self.power) / mean_power(old / end.max(), self.power)

    def totals(self, systems: Integers, kept: Floats, new: Floats, horizon: float, level: float) -> "Payoff":
        """Over these systems, whose failures if `kept` and if `new` are given."""
        random, rates = np.random.default_rng(0), self.rates
        if not (total := float(kept.sum())):
            nothing = Prediction(0.0, 0.0, 0.0, 0.0)
            return Payoff(nothing, nothing, (0.0, 0.0))
        steps = np.linspace(0, horizon, _STEPS + 1)
        _, mode, root = rates.ahead(systems, steps, np.full(systems.size, horizon))
        setting = random.choice(mode.shape[0], _DRAWS, p=rates.level.chances)
        luck = np.exp(mode[setting] + np.matvec(root[setting], random.standard_normal((_DRAWS, _STEPS))))
        luck = luck.mean(axis=1) / (rates.level.chances @ np.exp(mode)).mean()
        spread = float(kept**2 @ rates.shares.spread[systems]) / total**2
        old = total * random.gamma(1 / spread, spread, _DRAWS)
        young = float(new.sum()) * np.exp(self._doubt(systems, horizon) * random.standard_normal(_DRAWS))
        excess = max(rates.shares.bursts - 1, 1e-6)
        counts = random.poisson(np.minimum(random.gamma(luck * old / excess, excess), 1e15))
        shares = (0.5, (1 - level) / 2, (1 + level) / 2)
        return Payoff(
            Prediction(total, *np.quantile(counts, shares, method="inverted_cdf").astype(float).tolist()),
            Prediction(total - float(new.sum()), *np.quantile(luck * (old - young), shares).tolist()),
            tuple(np.quantile(1 - young / old, shares[1:]).tolist()),
        )

    def _doubt(self, systems: Integers, horizon: float) -> float:
        """The standard deviation of the log of the new assets' failures."""
        fleet, level = self.rates.cells.past.fleet, self.rates.level
        variance = 1 / fleet.failure_count + float(np.mean(self.rates.shares.spread)) / fleet.system_count
        variance += self.change_variance
        if self.power:
            prior, curve = level.prior.slope_variance, level.periods.curve
            left = prior - prior**2 * float(level.chances @ (level.precision @ curve @ curve))
            younger = np.log((fleet.end[systems].mean() + horizon / 2) / (self.youngest + horizon / 2))
            variance += max(left, 0.0) * float(younger) ** 2
        return float(np.sqrt(variance))


class Payoff(NamedTuple):
    kept: Prediction
    """The limits are those of the count."""
    avoided: Prediction
    """The limits are those of the mean."""
    avoided_share: tuple[float, float]
    """The limits of the one over the other, which do not depend on how busy the years will be."""


@dataclass(frozen=True, eq=False)
class Estate:
    """The assets, and what has been learnt of them."""

    service: Service
    past: Past
    sizes: Floats | None
    """For each system, as the file gives it; NaN where that is no number."""
    traits: Traits
    prospects: Prospects
    has_ages: bool
    lead: float
    """What the rates that follow age must gain to be used."""

    @property
    def fleet(self) -> Fleet:
        return self.service.fleet

    @cached_property
    def kinds(self) -> AssetKinds:
        return kinds_of(self.fleet)

    @cached_property
    def labels(self) -> tuple[str, ...]:
        return labels_of(self.fleet)

    @cached_property
    def places(self) -> dict[str, int]:
        return {name: place for place, name in enumerate(self.fleet.names)}

    def resizing(self, sizes: Floats) -> Courses:
        """The factors on each system's failures if these are the sizes, without fitting again.

        A new asset's follow the size. So do the old one's, except as far as its own record has fixed them.
        """
        if self.sizes is None or not (known := self.sizes > 0).any():
            return Courses(*np.ones((2, sizes.size)))
        rates, usual = self.prospects.rates, np.exp(np.log(self.sizes[known]).mean())
        ratio = np.nan_to_num(sizes / np.where(known, self.sizes, usual), nan=1.0).clip(1e-9, 1e9)
        new = ratio ** (SIZE_STRETCH * rates.coefficients[0])
        own = np.minimum(rates.shares.record * rates.shares.spread / rates.shares.bursts, 1)
        return Courses(new / (1 - own + new * own), new)


@once
def estate_of(investigation: Investigation, size_column: str, same_time: SameTime) -> Estate:
    service = service_of(merged(investigation.fleet, same_time))
    fleet = service.fleet
    sizes = sizes_in(fleet, size_column) if size_column else None
    if service.all_retired:
        raise InputError("Every asset has been retired, so there is none to renew.")
    if fleet.failure_count < FEWEST_FAILURES or not fleet.exposure:
        raise InputError(
            f"The records hold {wording.counted(fleet.failure_count, 'failure')}, and a choice of assets to "
            f"renew needs at least {FEWEST_FAILURES}, over some length of time."
        )
    header = fact(fleet, size_column).header if size_column else ""
    unusable = (fleet.attributes.class_header,) if kind_is_hindsight(fleet) else ()
    if unusable:
        fleet = replace(fleet, attributes=replace(fleet.attributes, class_header="", label_header=""))
    traits = find_traits(Past.of(fleet, service.lag), fleet, sizes, header)
    traits = replace(traits, hindsight=(*unusable, *traits.hindsight))
    past, has_ages = Past.of(fleet, service.lag, traits.matrix[fleet.system]), ages_are_known(fleet)
    lead = _WEAR_GAIN if has_ages else np.inf
    # A level that wanders can pass for wear, so the overview's verdict decides too. Vintages mislead that.
    if has_ages and not traits.renewed.any() and not traits.kind_is_renewed:
        lead = -np.inf if battery_of(investigation, _LEVEL, same_time, 0).trend == "worse" else lead
    prospects = fit_prospects(past, traits, np.arange(fleet.system_count), lead)
    return Estate(service, past, sizes, traits, prospects, has_ages, lead)


def sizes_in(fleet: Fleet, column: str) -> Floats:
    found = fact(fleet, column)
    if not (found.of_assets and found.holds_numbers):
        lacks = "holds no numbers" if found.of_assets else "does not have one value for each asset"
        raise InputError(f"“{found.header}” {lacks}, so it cannot give the assets' sizes.")
    sizes: Floats = found.numbers[found.codes[fleet.last_row]]
    return np.where(np.isfinite(sizes), sizes, np.nan)


def fit_prospects(past: Past, traits: Traits, systems: Integers, lead: float) -> Prospects:
    """`systems` are the places in `traits` of the systems of `past`, which may be an earlier one."""
    plain, ageing = fit_rate_forecasters(SystemPeriods.of(past), None)
    unchanged = np.ones(systems.size)
    wears = ageing.gain > plain.gain + lead and Prospects(ageing, unchanged).power > 0
    rates, matrix = ageing if wears else plain, traits.matrix[systems]
    newest = np.flatnonzero(past.age_now <= np.quantile(past.age_now, _NEWEST))
    renewed = matrix[:, traits.renewed] @ rates.coefficients[traits.renewed]
    if traits.kind_is_renewed:
        renewed += rates.log_risk[past.fleet.last_row] - matrix @ rates.coefficients
    change = np.exp(logsumexp(renewed[newest]) - np.log(newest.size) - renewed)
    seen = past.fleet.failures_by_system[newest].sum()
    return Prospects(rates, change, float(renewed.any() / (seen + _BORROWED)))
