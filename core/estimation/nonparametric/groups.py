"""The fleet's failures divided by a group of systems, or by failure mode."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.estimation.nonparametric.difference import Difference, mcf_difference
from core.estimation.nonparametric.mcf import MeanCumulative, estimate_mcf, failure_amounts, has_costs
from core.history.building import natural_order
from core.history.covariates import MOST_LEVELS
from core.history.fleet import COST, MODE, Fleet
from core.runtime import wording
from core.runtime.arrays import Floats, Texts
from core.runtime.errors import InputError
from core.runtime.progress import steps

BLANK = "(blank)"
_MOST_NUMERIC_CODES = 12
_MOST_CURVES = 6


class Share(NamedTuple):
    label: str
    systems: int
    failures: int
    expected: float
    exposure: float


@dataclass(frozen=True, eq=False)
class Groups:
    column: str
    shares: tuple[Share, ...]
    curves: Mapping[str, MeanCumulative]
    """Of the pair, and of the largest others."""
    pair: tuple[str, str]
    difference: Difference


@dataclass(frozen=True, eq=False)
class Modes:
    labels: tuple[str, ...]
    counts: list[int]
    costs: list[float] | None
    curves: Mapping[str, MeanCumulative]
    """Of the commonest."""


def groups_by_column(fleet: Fleet) -> dict[str, list[str]]:
    """The columns that divide the systems into a few groups, each with its groups."""
    usable, ends = {}, fleet.with_rows(np.zeros(fleet.time.size, bool))
    for name in fleet.covariate_names:
        values = fleet.columns[name]
        if values.dtype != object:
            values = np.nan_to_num(values, nan=np.inf)
        of_system = values[fleet.last_row]
        if 2 <= len(set(of_system.tolist())) <= MOST_LEVELS and np.all(values == of_system[fleet.system]):
            usable[name] = sorted(set(group_labels(ends, name).tolist()), key=natural_order)
    for header in fleet.attributes.of_assets:
        found = set(group_labels(ends, header).tolist())
        # With a value for each system it is a label, and divides nothing.
        if 2 <= len(found) <= min(MOST_LEVELS, fleet.system_count - 1):
            usable.setdefault(header, sorted(found, key=natural_order))
    return usable


def levels_by_column(fleet: Fleet) -> dict[str, list[str]]:
    """For each column that divides the rows into a few parts, their labels."""
    found = {}
    for name in fleet.explaining_names:
        values = fleet.columns[name]
        most = MOST_LEVELS if values.dtype == object else _MOST_NUMERIC_CODES
        # Most numeric columns are ruled out by their first rows, which spares sorting them.
        if name != COST and len(set(values[:500][values[:500] == values[:500]].tolist())) <= most:
            labels = set(fleet.labels(name).tolist()) - {""}
            if 1 < len(labels) <= most:
                found[name] = sorted(labels, key=natural_order)
    return found


def commonest_first(labels: Texts) -> list[str]:
    counts = Counter(labels.tolist())
    return sorted(counts, key=lambda label: (not label, -counts[label], natural_order(label)))


def group_labels(fleet: Fleet, column: str) -> Texts:
    """For each system, its group. Those without a value form a group of their own."""
    groups = fleet.groups(column)
    return np.where(groups == "", BLANK, groups)


def failure_modes(fleet: Fleet) -> list[str]:
    """The commonest first; the empty string, last, stands for failures without one."""
    return commonest_first(fleet.labels(MODE)[fleet.failed]) if MODE in fleet.columns else []


def _chosen_pair(column: str, labels: list[str], pair: tuple[str | None, str | None]) -> tuple[str, str]:
    for label in pair:
        if label is not None and label not in labels:
            known = wording.listed(labels, most=12)
            raise InputError(f"No asset has “{label}” in “{column}”, which holds {known}.")
    spare = (label for label in labels if label not in pair)
    first, second = (next(spare) if label is None else label for label in pair)
    if first == second:
        raise InputError(f"“{first}” cannot be compared with itself. Choose two different groups.")
    return first, second


def by_group(
    counted: Fleet,
    column: str,
    pair: tuple[str | None, str | None],
    expected: Floats,
    level: float,
    cost: bool,
) -> Groups:
    """A curve for each group, and the difference of a pair: by default, the two most exposed."""
    counted.require_times("Comparing groups")
    groups = group_labels(counted, column)
    labels = commonest_first(groups)
    if not 2 <= len(labels) <= MOST_LEVELS:
        raise InputError(
            f"“{column}” divides the assets into {wording.counted(len(labels), 'group')}. "
            f"Choose a column that makes 2 to {MOST_LEVELS}."
        )
    # The order goes by expected failures: one that went by the observed would bias the test.
    due = {label: float(expected[groups == label].sum()) for label in labels}
    labels.sort(key=lambda label: (label == BLANK, -round(due[label], 6)))
    first, second = _chosen_pair(column, labels, pair)
    drawn = list(dict.fromkeys((first, second, *labels)))[:_MOST_CURVES]
    fleets = {label: counted.with_systems(groups == label) for label in labels if label in drawn}
    curves = {label: estimate_mcf(fleets[label], level, cost=cost) for label in steps(fleets, "Groups")}
    difference = mcf_difference(fleets[first], fleets[second], level, cost=cost)

    shares, windows = [], counted.exposure_by_system
    for label in labels:
        members = groups == label
        failures = int(counted.failures_by_system[members].sum())
        shares.append(Share(label, int(members.sum()), failures, due[label], float(windows[members].sum())))
    return Groups(column, tuple(shares), curves, (first, second), difference)


def by_mode(counted: Fleet, level: float, cost: bool) -> Modes | None:
    """None unless the failures have several modes."""
    modes = failure_modes(counted)
    if len(modes) < 2:
        return None
    curves = {
        mode or BLANK: estimate_mcf(counted.for_mode(mode), level, cost=cost)
        for mode in steps(modes[:_MOST_CURVES], "Failure modes")
    }
    position = {mode: index for index, mode in enumerate(modes)}
    of_failure = np.array([position[mode] for mode in counted.labels(MODE)[counted.failed].tolist()])
    costs = np.bincount(of_failure, failure_amounts(counted, True)).tolist() if has_costs(counted) else None
    return Modes(tuple(mode or BLANK for mode in modes), np.bincount(of_failure).tolist(), costs, curves)
