"""The overview's tables."""

from collections.abc import Mapping

import numpy as np

from core.analyses.observed import TEST_WORDS
from core.analyses.overview.charts import mcf_key, per_system
from core.estimation.nonparametric.difference import Difference
from core.estimation.nonparametric.evidence import Evidence
from core.estimation.nonparametric.excess import Excess
from core.estimation.nonparametric.groups import Groups, Modes
from core.estimation.nonparametric.mcf import MeanCumulative, failure_amounts, has_costs
from core.estimation.nonparametric.risk import at_risk_at
from core.history.fleet import Fleet
from core.history.labels import labels_of, money_heading
from core.runtime import wording
from core.runtime.arrays import AnyArray
from core.sections.blocks import Cell, Column, Style, Table
from core.sections.thinning import MOST_EXPORTED_AGES, rows_of, thinned


def systems_table(fleet: Fleet, excess: Excess, level: float) -> Table:
    order = excess.ranking
    columns = (
        Column("Asset", Style.TEXT),
        Column("Failures", Style.COUNT),
        Column("Expected", Style.FIXED),
        Column("Excess", Style.FIXED),
        Column(fleet.axis_label("Observed for")),
        Column("p-value", Style.P_VALUE),
        Column("Stands out", Style.TEXT),
    )
    values = (
        np.array(labels_of(fleet), dtype=object),
        excess.observed,
        excess.expected,
        np.round(excess.observed - excess.expected, 9) + 0.0,
        fleet.exposure_by_system,
        excess.p_value,
        np.where(excess.stands_out(level), "Yes", "No"),
    )
    caption = (
        "Expected is the fleet's average over the ages at which the asset was observed. Some asset always "
        "comes first: the p-value is the chance that any would be so far above it, if all were alike."
    )
    if excess.kinds:
        caption = (
            "Expected is what an ordinary asset of its kind has over the same dates. The p-value is the "
            "share of ordinary ones among the assets that are this far beyond the spread of their kinds."
        )
    rows = rows_of(*(column[order] for column in values))
    return Table("systems", "Assets by excess failures", columns, rows, caption)


def tests_table(tests: Mapping[str, Evidence], level: float) -> Table:
    columns = (
        Column("Test", Style.TEXT),
        Column("Supposes", Style.TEXT),
        Column("Statistic"),
        Column("p-value", Style.P_VALUE),
        Column("Outcome", Style.TEXT),
    )
    rows = tuple(
        (*TEST_WORDS[name], evidence.statistic, evidence.p_value, _outcome(evidence, level))
        for name, evidence in tests.items()
    )
    caption = (
        "A small p-value speaks against what a test supposes. The finding on trend rests on the first test; "
        "among so many, one of the others will often be small by chance."
    )
    return Table("tests", "Tests", columns, rows, caption)


def mcf_tables(fleet: Fleet, cost: bool, curve: MeanCumulative) -> tuple[Table, Table]:
    """One to read, at round ages, and one to export, at every failure age."""
    level = wording.level(curve.level)
    columns = (
        Column(fleet.axis_label()),
        Column(per_system(cost)),
        Column("Standard error"),
        Column(f"Lower {level}"),
        Column(f"Upper {level}"),
        Column("Assets observed", Style.COUNT),
    )

    def rows(ages: AnyArray) -> tuple[tuple[Cell, ...], ...]:
        read = curve.at(ages)
        # Before the first failure there is no scatter to go by, which is not the same as certainty.
        spread = (
            np.where(read.se > 0, values, np.array(None)) for values in (read.se, read.lower, read.upper)
        )
        return rows_of(ages, read.mcf, *spread, at_risk_at(fleet, ages))

    ages, caption = curve.time, ""
    if ages.size > MOST_EXPORTED_AGES:
        ages = ages[thinned(ages, MOST_EXPORTED_AGES)]
        caption = f"{ages.size:,} of the {curve.time.size:,} ages. “rocof describe --json” prints them all."
    read_at = _round_ages(curve.start, curve.end)
    if curve.of_counts:
        read_at = np.unique(curve.time[np.searchsorted(curve.time, read_at).clip(max=curve.time.size - 1)])
    key, title = mcf_key(cost), "Cost by age" if cost else "Failures by age"
    return (
        Table(f"{key}-by-age", title, columns, rows(read_at)),
        Table(key, f"{title}, in full", columns, rows(ages), caption, export_only=True),
    )


def summary_table(fleet: Fleet) -> Table:
    windows, counts = fleet.exposure_by_system, fleet.failures_by_system
    usual: dict[str, Cell] = {
        "Assets": fleet.system_count,
        "Failures": fleet.failure_count,
        fleet.axis_label("Total observed time"): fleet.exposure,
        fleet.axis_label("Mean time between failures"): fleet.exposure / fleet.failure_count,
        fleet.axis_label("Highest age"): float(fleet.end.max()),
    }
    if fleet.system_count > 1:
        usual[fleet.axis_label("Median time observed")] = float(np.median(windows))
        usual["Most failures on one asset"] = int(counts.max())
    where_present: dict[str, Cell] = {
        fleet.axis_label("Unobserved time"): float(fleet.unobserved.length.sum()),
        "Assets that never failed": int(np.count_nonzero(counts == 0)),
        "Assets first observed after age 0": int(np.count_nonzero(fleet.entry)),
        "Retired assets": int(np.count_nonzero(fleet.retired)),
        "Preventive actions": fleet.pm_count,
        "Recorded cost of failures": float(failure_amounts(fleet, True).sum()) if has_costs(fleet) else 0,
    }
    rows = (*usual.items(), *((name, value) for name, value in where_present.items() if value))
    return Table("summary", "Data summary", (Column("Quantity", Style.TEXT), Column("Value")), rows)


def _outcome(evidence: Evidence, level: float) -> str:
    if evidence.reason:
        return evidence.reason
    if not evidence.rejects(level):
        return "Not ruled out"
    return {1: "Ruled out: rate rises", -1: "Ruled out: rate falls", 0: "Ruled out"}[evidence.direction]


def _round_ages(start: float, end: float) -> AnyArray:
    """Up to ten multiples of 1, 2 or 5 times a power of ten, and then the end."""
    power = 10.0 ** np.floor(np.log10((end - start) / 10))
    step = next(size * power for size in (1, 2, 5, 10, 20) if end - start <= 10 * size * power)
    ages = np.arange(np.floor(start / step) + 1, end / step - 1e-9) * step
    return np.array([*(float(f"{age:.14g}") for age in ages), end])


def _difference_table(fleet: Fleet, difference: Difference, label: str) -> Table:
    shown = thinned(difference.time, MOST_EXPORTED_AGES)
    titles = (fleet.axis_label(), "Difference", "Standard error", "Lower limit", "Upper limit")
    values = (difference.time, difference.difference, difference.se, difference.lower, difference.upper)
    rows = rows_of(*(column[shown] for column in values))
    return Table("difference", label, tuple(map(Column, titles)), rows, export_only=True)


def group_tables(fleet: Fleet, groups: Groups) -> tuple[Table, Table]:
    columns = (
        Column(groups.column, Style.TEXT),
        Column("Assets", Style.COUNT),
        Column("Failures", Style.COUNT),
        Column("Expected", Style.FIXED),
        Column("Failures / expected", Style.FIXED),
        Column(fleet.axis_label("MTBF")),
    )
    rows = tuple(
        (
            label,
            systems,
            failures,
            due,
            failures / due if due else None,
            time / failures if failures else None,
        )
        for label, systems, failures, due, time in groups.shares
    )
    caption = "Expected is the whole fleet's average over the ages at which the group's assets were observed."
    return (
        Table("groups", f"Groups by {groups.column}", columns, rows, caption),
        _difference_table(fleet, groups.difference, " minus ".join(groups.pair)),
    )


def modes_table(fleet: Fleet, modes: Modes) -> Table:
    columns = [
        Column("Mode", Style.TEXT),
        Column("Failures", Style.COUNT),
        Column("Share", Style.PERCENT),
        Column(fleet.axis_label("MTBF")),
    ]
    rows: list[tuple[Cell, ...]] = [
        (mode, count, count / fleet.failure_count, fleet.exposure / count)
        for mode, count in zip(modes.labels, modes.counts, strict=True)
    ]
    if modes.costs:
        columns.append(Column(money_heading(fleet)))
        rows = [(*row, total) for row, total in zip(rows, modes.costs, strict=True)]
    return Table("modes", "Failure modes", tuple(columns), tuple(rows))
