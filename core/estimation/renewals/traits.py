"""What is known of the assets, besides their own records, that helps to foretell their failures."""

from dataclasses import dataclass

import numpy as np
from scipy.special import chdtrc

from core.estimation.assessment.conditions import conditions_of
from core.estimation.assessment.hindsight import follows_the_failures
from core.estimation.assessment.rate_regression import RateFit, RateSpells, fit_rates
from core.estimation.calendar.timeline import ages_are_known
from core.estimation.forecasting.cells import Past
from core.estimation.plant.standing import factors_of_kinds
from core.history.asset_kinds import kinds_of
from core.history.fleet import Fleet
from core.runtime.arrays import Flags, Floats, Integers

_FALSE_ALARMS, _MOST_CONDITIONS, _FEWEST_FAILURES = 0.05, 4, 30
_PRIOR, _LEVEL_PRIOR = 0.7, 5.0
SIZE_STRETCH = 2.0
"""Widens the prior of the power of size, so that few failures can still show it to be 1."""
_VINTAGES, _FEWEST_AGES, _ENTERED_LATE = 6, 30, 0.2
_OF_A_GENERATION = 0.5
"""The share of the variance of age that a column must explain to be a mark of when assets were bought."""
_AT_ONCE, _GENERATION = 0.02, 20
"""The least share that it must leave, and the fewest assets in a group on average."""


@dataclass(frozen=True, eq=False)
class Traits:
    matrix: Floats
    """A row for each system."""
    renewed: Flags
    """For each column of `matrix`, whether a new asset takes it from the newest ones, not from the old."""
    conditions: tuple[str, ...]
    generations: tuple[str, ...]
    """The conditions that have changed over the years, as the material of pipes has."""
    kind_is_renewed: bool
    """Whether the kinds are such generations."""
    has_vintages: bool
    """Whether the years in which assets were new differ, other than by a steady effect of age."""
    hindsight: tuple[str, ...]
    """The columns that were left out because they were worked out from the failures."""


def find_traits(past: Past, fleet: Fleet, sizes: Floats | None, size_column: str) -> Traits:
    """Size always counts. The vintage and the conditions enter one by one, while they pass a test."""
    ages, count = past.age_now, fleet.system_count
    own = np.empty((count, 0)) if sizes is None else _log_sizes(sizes)
    is_spread = ages_are_known(fleet) and np.unique(ages).size >= _FEWEST_AGES
    # Without dates or late entries, unlike ages may be only unlike lengths of follow-up.
    is_dated = not np.isnat(fleet.started).any() or np.mean(fleet.entry > 0) > _ENTERED_LATE
    is_spread = is_spread and bool(is_dated and np.ptp(ages) > past.length / 2)
    of_kinds = factors_of_kinds(fleet)
    taken = {size_column, "" if of_kinds is None else fleet.attributes.class_header}
    conditions = [
        item
        for item in (conditions_of(fleet)[0] if fleet.failure_count >= _FEWEST_FAILURES else ())
        if item.of_systems and item.column not in taken
    ]
    offers = {item.column: item.matrix[fleet.last_row] for item in conditions}
    if is_spread and fleet.failure_count >= _FEWEST_FAILURES:
        offers[""] = _vintages(fleet, ages)
    log_ages = np.log(np.maximum((fleet.entry + fleet.end) / 2, 1e-9 * ages.max()))[:, None]
    given = np.hstack((own, log_ages - log_ages.mean())) if is_spread else own
    chosen, hindsight = _entered(past, of_kinds, given, offers)
    levelled = {item.column for item in conditions if item.levels and is_spread}
    generations = tuple(
        name for name in chosen if name in levelled and _goes_with_age(offers[name].argmax(axis=1), ages)
    )
    renewed = [np.full(offers[name].shape[1], name in ("", *generations)) for name in chosen]
    return Traits(
        matrix=np.hstack((own, *(offers[name] for name in chosen))),
        renewed=np.concatenate((np.zeros(own.shape[1], bool), *renewed)),
        conditions=tuple(name for name in chosen if name),
        generations=generations,
        kind_is_renewed=is_spread and of_kinds is not None and _goes_with_age(kinds_of(fleet).codes, ages),
        has_vintages="" in chosen,
        hindsight=tuple(hindsight),
    )


def _log_sizes(sizes: Floats) -> Floats:
    logs = np.log(np.where(sizes > 0, sizes, np.nan))
    if np.isnan(logs).all():
        return np.empty((sizes.size, 0))
    centred: Floats = np.nan_to_num(logs - np.nanmean(logs))
    return SIZE_STRETCH * centred[:, None]


def _vintages(fleet: Fleet, ages: Floats) -> Floats:
    """A broken line in the age now, whose pieces have like shares of the failures and the exposure."""
    order = np.argsort(ages, kind="stable")
    weight = fleet.failures_by_system / fleet.failure_count + fleet.exposure_by_system / fleet.exposure
    inner = np.interp(np.arange(1, _VINTAGES) / _VINTAGES, np.cumsum(weight[order]) / 2, ages[order])
    knots = np.unique([ages.min(), *inner, ages.max()])
    return np.column_stack([np.interp(ages, knots, peak) for peak in np.eye(knots.size)])


def _entered(
    past: Past, of_kinds: Floats | None, given: Floats, offers: dict[str, Floats]
) -> tuple[list[str], list[str]]:
    """Those that enter, and those that would but are hindsight.

    It works on each system's total alone, as `find_drivers` takes seconds for a network with many columns.
    """
    if not offers:
        return [], []
    fleet, (sample, weight) = past.fleet, past.sample
    exposure = np.maximum(fleet.exposure_by_system, 1e-6 * past.length) * (
        1 if of_kinds is None else of_kinds
    )
    counts, base = fleet.failures_by_system.astype(float), np.column_stack((np.ones(exposure.size), given))
    pieces = RateSpells(np.arange(sample.size), counts[sample], exposure[sample], weight)
    whole = RateSpells(np.arange(counts.size), counts, exposure, np.ones(counts.size))

    def fit(names: list[str], start: RateFit | None = None) -> RateFit:
        matrix = np.hstack((base[sample], *(offers[name][sample] for name in names)))
        return fit_rates(pieces, matrix, np.append(_LEVEL_PRIOR, [_PRIOR] * (matrix.shape[1] - 1)), start)

    chosen, hindsight = list[str](), list[str]()
    current, left = fit(chosen), list(offers)
    while left and len(set(chosen) - {""}) < _MOST_CONDITIONS:
        trials = {name: fit([*chosen, name], current) for name in left}
        gains = {name: trial.log_likelihood - current.log_likelihood for name, trial in trials.items()}
        freedom = {name: max(trial.freedom - current.freedom, 1.0) for name, trial in trials.items()}
        left = [it for it in left if chdtrc(freedom[it], max(2 * gains[it], 0)) * len(offers) < _FALSE_ALARMS]
        if left:
            left.remove(best := max(left, key=lambda name: gains[name] - freedom[name]))
            if best and follows_the_failures(whole, base, offers[best]):
                hindsight.append(best)
            else:
                chosen.append(best)
                current = trials[best]
    return chosen, hindsight


def _goes_with_age(group: Integers, ages: Floats) -> bool:
    """Groups that were each bought at once, such as the machines of one line, are no generations."""
    sizes = np.bincount(group)
    means = np.bincount(group, ages) / np.maximum(sizes, 1)
    within = np.sum((ages - means[group]) ** 2) / max(ages.size - int(np.count_nonzero(sizes)), 1)
    are_large = np.count_nonzero(sizes) * _GENERATION <= ages.size
    return bool(are_large and _AT_ONCE < within / ages.var() < 1 - _OF_A_GENERATION)


def kind_is_hindsight(fleet: Fleet) -> bool:
    """Whether the kind comes with the orders, and so is known only of the assets that have failed."""
    blank, failed = kinds_of(fleet).of_system == "", fleet.failures_by_system > 0
    if blank.all() or blank.sum() < _GENERATION:
        return False
    return bool(10 * failed[blank].mean() < failed[~blank].mean())
