"""The calendar's tables, and its numbers as plain data."""

from dataclasses import asdict
from typing import Any

import numpy as np

from core.analyses.calendar import units
from core.estimation.calendar.age_or_date import Slope
from core.estimation.calendar.change import Change
from core.estimation.calendar.downtime import Availability
from core.estimation.calendar.periods import Periods
from core.estimation.calendar.record import CalendarRecord
from core.estimation.nonparametric.evidence import Evidence
from core.history.labels import labels_of, money_heading
from core.history.repair_units import repair_unit
from core.runtime import wording
from core.runtime.arrays import AnyArray, Integers
from core.sections.blocks import Cell, Column, Style, Table
from core.sections.storing import finite_or_none
from core.sections.thinning import rows_of

_LIMITS = Column("Lower"), Column("Upper")


def periods_table(record: CalendarRecord, periods: Periods) -> Table:
    columns = [
        Column(periods.period.capitalize(), Style.TEXT),
        Column("In service"),
        Column("Failures", Style.COUNT),
        Column("Per asset"),
        *_LIMITS,
    ]
    cells = [periods.in_service, periods.failures.estimate, *periods.failures.per(periods.in_service)]
    if periods.cost:
        columns += [
            Column(money_heading(record.fleet)),
            Column("Cost per asset"),
            Column("Cost, lower"),
            Column("Cost, upper"),
        ]
        cells += [periods.cost.estimate, *periods.cost.per(periods.in_service)]
    return Table(
        "periods",
        f"By {periods.period}",
        tuple(columns),
        rows_of(np.array(units.period_names(periods)), *cells)[::-1],
        f"The latest first, with {wording.level(record.level)} limits. “In service” is the mean number of "
        f"assets observed over the whole {periods.period}."
        + " Cost is that of failures."
        * bool(periods.cost),
    )


def availability_tables(record: CalendarRecord, whole: Availability) -> list[Table]:
    fleet, (factor, unit) = record.fleet, repair_unit(record.fleet, float(whole.mttr[0]))

    def rows(names: AnyArray, groups: Availability, order: Integers) -> tuple[tuple[Cell, ...], ...]:
        shares = (100 * values for values in groups.share)
        times = groups.down, groups.mtbf.estimate, groups.mttr * factor, groups.median_repair * factor
        return rows_of(*(values[order] for values in (names, *shares, groups.failures, *times)))

    def table(key: str, group: str, cells: tuple[tuple[Cell, ...], ...]) -> Table:
        times = map(fleet.axis_label, ("Down", "MTBF"))
        repairs = (f"{name} ({unit})" if fleet.time_unit else name for name in ("MTTR", "Median"))
        return Table(
            key,
            f"Availability by {group}",
            (
                Column(group.capitalize(), Style.TEXT),
                Column("Available (%)"),
                *_LIMITS,
                Column("Failures", Style.COUNT),
                *map(Column, (*times, *repairs)),
            ),
            cells,
            f"With {wording.level(record.level)} limits. MTBF is the time up for each failure. MTTR is the "
            "mean downtime of a failure, and beside it is the median.",
        )

    cells = rows(np.array(["All"]), whole, np.arange(1))
    if systems := record.availability_by_system:
        cells += rows(
            np.array(labels_of(fleet), object), systems, systems.share.estimate.argsort(kind="stable")
        )
    tables = [table("availability-by-system", "asset", cells)]
    if record.periods and record.availability_by_period:
        names = np.array(units.period_names(record.periods))
        cells = rows(names, record.availability_by_period, np.arange(names.size)[::-1])
        tables.append(table("availability-by-period", record.periods.period, cells))
    return tables


def tests_table(record: CalendarRecord) -> Table:
    tests = _tests(record)
    return Table(
        "tests",
        "Season, age and date",
        (
            Column("Does the rate follow", Style.TEXT),
            Column("p-value", Style.P_VALUE),
            Column("Answer", Style.TEXT),
        ),
        tuple(
            (name, test.p_value, test.reason or ("Yes" if test.rejects(record.level) else "Not shown"))
            for name, test in tests.items()
        ),
    )


def _tests(record: CalendarRecord) -> dict[str, Evidence]:
    tests = {"The season": record.season.evidence} if record.season else {}
    if found := record.age_or_date:
        untold = Evidence(reason=found.reason or "Too few assets were observed side by side.")
        if found.reason:
            return tests | {"Age or the date": untold}
        for name, slope in (("Age, at the same date", found.age), ("The date, at the same age", found.date)):
            tests[name] = slope.evidence if slope else untold
    return tests


def values(record: CalendarRecord, change: Change | None) -> dict[str, Any]:
    found: dict[str, Any] = {}
    if record.downtime:
        found["downtime"] = _records(_availability_values(record.downtime.whole))[0]
        found["downtime"]["from_failures"] = record.downtime.from_failures
        systems = _availability_values(record.availability_by_system or record.downtime.whole)
        found["downtime"]["systems"] = _records({"system": np.array(record.fleet.names, object), **systems})
    if periods := record.periods:
        found["period"], found["calendar"] = periods.period, _period_values(record, periods)
    if record.season:
        wave = record.season.wave
        peak = {} if wave is None else {"peak_month": int(wave.argmax()) + 1, "factors": wave.tolist()}
        found["season"] = record.season.evidence.to_json() | peak
    if told := record.age_or_date:
        found["age_or_date"] = {"age": _slope_values(told.age), "date": _slope_values(told.date)}
        found["age_or_date"] |= {"reason": told.reason} if told.reason else {}
    if change:
        ratio = change.ratio
        found["change"] = {
            "before": asdict(change.before),
            "after": asdict(change.after),
            "ratio": ratio and finite_or_none(ratio.estimate),
            "lower": ratio and ratio.lower,
            "upper": ratio and finite_or_none(ratio.upper),
            **change.evidence.to_json(),
            "systems_compared": change.compared,
            "trend_before": change.was_trending,
            "gradual": change.gradual,
        }
    return found


def _availability_values(groups: Availability) -> dict[str, AnyArray]:
    return {
        "total": groups.down,
        "mttr": groups.mttr,
        "mttr_median": groups.median_repair,
        **dict(zip(("mtbf", "mtbf_lower", "mtbf_upper"), groups.mtbf, strict=True)),
        **dict(zip(("availability", "lower", "upper"), groups.share, strict=True)),
    }


def _period_values(record: CalendarRecord, periods: Periods) -> list[dict[str, Any]]:
    columns: dict[str, AnyArray] = {
        "start": np.array(periods.starts),
        "failures": periods.failures.estimate.astype(np.int64),
        "exposure": periods.exposure,
        **dict(zip(("rate", "lower", "upper"), periods.failures.per(periods.exposure), strict=True)),
        "in_service": periods.in_service,
    }
    if periods.cost:
        columns |= dict(zip(("cost", "cost_lower", "cost_upper"), periods.cost, strict=True))
    rows = _records(columns)
    if record.availability_by_period:
        for row, down in zip(
            rows, _records(_availability_values(record.availability_by_period)), strict=True
        ):
            row["downtime"] = down
    return rows


def _slope_values(slope: Slope | None) -> dict[str, float | None] | None:
    if slope is None:
        return None
    yearly = slope.yearly
    return {
        "yearly_factor": yearly.estimate,
        "lower": yearly.lower,
        "upper": yearly.upper,
        "p_value": slope.evidence.p_value,
    }


def _records(columns: dict[str, AnyArray]) -> list[dict[str, Any]]:
    return [dict(zip(columns, map(finite_or_none, row), strict=True)) for row in rows_of(*columns.values())]
