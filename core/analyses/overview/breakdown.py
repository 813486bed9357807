"""The fleet's failures divided by a group of systems, or by failure mode."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from core.analyses.observed import mcf_series
from core.analyses.overview.charts import per_system
from core.estimation.nonparametric.difference import Difference, mcf_difference
from core.estimation.nonparametric.mcf import MeanCumulative, estimate_mcf, failure_amounts, has_costs
from core.history.building import natural_order
from core.history.covariates import MOST_LEVELS
from core.history.fleet import COST, MODE, Fleet
from core.runtime import wording
from core.runtime.arrays import Floats, Texts
from core.runtime.errors import InputError
from core.runtime.progress import checkpoint, steps
from core.sections.blocks import Cell, Chart, Column, Finding, Guide, Mark, Series, Style, Table
from core.sections.thinning import MOST_EXPORTED_AGES, rows_of, thinned

BLANK = "(blank)"
_MOST_CURVES, _MOST_BANDS = 6, 3
_MOST_NUMERIC_CODES = 12


@dataclass(frozen=True, eq=False)
class Breakdown:
    findings: tuple[Finding, ...] = ()
    charts: tuple[Chart, ...] = ()
    tables: tuple[Table, ...] = ()
    values: Mapping[str, Any] = field(default_factory=dict)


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


def by_group(
    counted: Fleet,
    column: str,
    pair: tuple[str | None, str | None],
    expected: Floats,
    level: float,
    cost: bool,
) -> Breakdown:
    """A curve for each group, and the difference of a pair: by default, the two most exposed."""
    groups = group_labels(counted, column)
    labels = commonest_first(groups)
    if not 2 <= len(labels) <= MOST_LEVELS:
        raise InputError(
            f"“{column}” divides the systems into {wording.counted(len(labels), 'group')}. "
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

    rows = []
    for label in labels:
        members = groups == label
        failures = int(counted.failures_by_system[members].sum())
        mtbf = float(np.sum((counted.end - counted.entry)[members])) / failures if failures else None
        ratio = failures / due[label] if due[label] else None
        rows.append((label, int(members.sum()), failures, due[label], ratio, mtbf))
    columns = (
        Column(column, Style.TEXT),
        Column("Systems", Style.COUNT),
        Column("Failures", Style.COUNT),
        Column("Expected", Style.FIXED),
        Column("Failures / expected", Style.FIXED),
        Column(counted.axis_label("MTBF")),
    )
    caption = (
        "Expected is the whole fleet's average over the ages at which the group's systems were observed."
    )
    charts = [_curves(counted, "mcf-by-group", f"By {column}", curves, len(labels), cost)]
    if difference.time.size:
        charts.append(_difference_chart(counted, difference, f"{first} minus {second}", level, cost))
    return Breakdown(
        (_difference_finding(column, (first, second), difference, len(labels), level, cost),),
        tuple(charts),
        (
            Table("groups", f"Groups by {column}", columns, tuple(rows), caption),
            _difference_table(counted, difference, f"{first} minus {second}"),
        ),
        {"comparison": {"groups": [first, second], **difference.evidence.to_json()}},
    )


def by_mode(counted: Fleet, level: float, cost: bool) -> Breakdown:
    """Empty unless the failures have several modes."""
    modes = failure_modes(counted)
    if len(modes) < 2:
        return Breakdown()
    curves = {
        mode or BLANK: estimate_mcf(counted.for_mode(mode), level, cost=cost)
        for mode in steps(modes[:_MOST_CURVES], "Failure modes")
    }
    position = {mode: index for index, mode in enumerate(modes)}
    of_failure = np.array([position[mode] for mode in counted.labels(MODE)[counted.failed].tolist()])
    checkpoint()
    columns = [
        Column("Mode", Style.TEXT),
        Column("Failures", Style.COUNT),
        Column("Share", Style.PERCENT),
        Column(counted.axis_label("MTBF")),
    ]
    rows: list[tuple[Cell, ...]] = [
        (mode or BLANK, count, count / counted.failure_count, counted.exposure / count)
        for mode, count in zip(modes, np.bincount(of_failure).tolist(), strict=True)
    ]
    if has_costs(counted):
        columns.append(Column("Cost"))
        costs = np.bincount(of_failure, failure_amounts(counted, True)).tolist()
        rows = [(*row, total) for row, total in zip(rows, costs, strict=True)]
    return Breakdown(
        charts=(_curves(counted, "mcf-by-mode", "By failure mode", curves, len(modes), cost),),
        tables=(Table("modes", "Failure modes", tuple(columns), tuple(rows)),),
    )


def _chosen_pair(column: str, labels: list[str], pair: tuple[str | None, str | None]) -> tuple[str, str]:
    for label in pair:
        if label is not None and label not in labels:
            known = wording.listed(labels, most=12)
            raise InputError(f"No system has “{label}” in “{column}”, which holds {known}.")
    spare = (label for label in labels if label not in pair)
    first, second = (next(spare) if label is None else label for label in pair)
    if first == second:
        raise InputError(f"“{first}” cannot be compared with itself. Choose two different groups.")
    return first, second


def _curves(
    fleet: Fleet, key: str, title: str, curves: Mapping[str, MeanCumulative], count: int, cost: bool
) -> Chart:
    caption = "The steeper a curve, the higher its rate at that age."
    if len({curve.start for curve in curves.values()}) > 1:
        caption += " Each starts from zero where its records begin, so compare slopes, not heights."
    if len(curves) < count:
        caption += f" {len(curves)} of the {count:,} are drawn; the table has them all."
    series = tuple(
        part
        for colour, (label, curve) in enumerate(curves.items())
        for part in mcf_series(curve, label, colour, band=len(curves) <= _MOST_BANDS)
    )
    if len(curves) <= _MOST_BANDS:
        caption += f" Shading shows {wording.level(next(iter(curves.values())).level)} limits."
    return Chart(key, title, fleet.axis_label(), per_system(cost), series, caption)


def _difference_chart(fleet: Fleet, difference: Difference, label: str, level: float, cost: bool) -> Chart:
    shown = thinned(difference.time)
    time, lower, upper = difference.time[shown], difference.lower[shown], difference.upper[shown]
    return Chart(
        "difference",
        "Difference of two groups",
        fleet.axis_label(),
        f"Difference in {'cost' if cost else 'failures'} per system",
        (
            Series(Mark.STEP_BAND, f"{wording.level(level)} limits", time, lower=lower, upper=upper),
            Series(Mark.STEP, label, time, difference.difference[shown]),
        ),
        "Only ages at which both groups were observed count. The limits hold for each age alone, so the band "
        "may leave zero somewhere by chance; the finding weighs all ages together.",
        guides=(Guide("No difference", y=0.0),),
    )


def _difference_table(fleet: Fleet, difference: Difference, label: str) -> Table:
    shown = thinned(difference.time, MOST_EXPORTED_AGES)
    titles = (fleet.axis_label(), "Difference", "Standard error", "Lower limit", "Upper limit")
    values = (difference.time, difference.difference, difference.se, difference.lower, difference.upper)
    rows = rows_of(*(column[shown] for column in values))
    return Table("difference", label, tuple(map(Column, titles)), rows, export_only=True)


def _difference_finding(
    column: str, pair: tuple[str, str], difference: Difference, count: int, level: float, cost: bool
) -> Finding:
    evidence, (first, second) = difference.evidence, pair
    if evidence.statistic is None or evidence.p_value is None:
        return Finding(f"Systems with {column} {first} and {second} cannot be compared.", evidence.reason)
    worse, better = pair if evidence.statistic > 0 else (second, first)
    measure = "cost" if cost else "failure rate"
    size = f"only {column} {worse} has a {measure} above zero"
    if difference.ratio is not None:
        times = wording.number(max(difference.ratio, 1 / difference.ratio))
        size = f"{column} {worse} has {times} times the {measure} of {column} {better}"
    detail = f"At equal ages, {size} ({wording.p_phrase(evidence.p_value)})."
    if not evidence.rejects(level):
        headline = f"No clear difference between systems with {column} {first} and {second}."
        return Finding(headline, f"{detail} The plot of their difference shows how large it could be.")
    detail += f" The cause may be something else that goes with {column}."
    if count > 2:
        detail += f" Among {count} groups, some pair may differ by chance."
    verb = "cost more in failures" if cost else "fail more"
    return Finding(f"Systems with {column} {worse} {verb} than those with {better}.", detail)
