"""The Crow-AMSAA sheet: is the MTBF growing or falling, and what is it now?"""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.analyses.analysis import Analysis
from core.analyses.growth import charts, findings, tables
from core.analyses.growth.settings import GrowthSettings
from core.estimation import references
from core.estimation.growth.sheet import GrowthSheet, crow_amsaa
from core.estimation.growth.slope_break import Break, best_break, break_at
from core.estimation.inference.result import Estimate
from core.estimation.investigation import Investigation, once
from core.estimation.nonparametric.verdict import trend_verdict
from core.history.fleet import Fleet
from core.history.same_time import SameTime
from core.runtime.requirements import require_positive
from core.sections.blocks import Section
from core.sections.storing import finite_or_none, stored

KEY, TITLE = "growth", "Crow-AMSAA"
_LEAST_FOR_A_REPORT = 5


def _stages(investigation: Investigation, settings: GrowthSettings) -> Iterator[Section]:
    require_positive("The target MTBF", settings.target_mtbf)
    sheet, overview = sheet_of(investigation, settings.level, settings.same_time, settings.seed)
    change = None
    if settings.search_break:
        change = best_break(sheet.law, settings.seed, sheet.scatter)
    elif settings.break_at is not None:
        change = break_at(sheet.law, settings.break_at, sheet.scatter)
    yield _section(sheet, overview, change, settings)


@once
def sheet_of(
    investigation: Investigation, level: float, rule: SameTime, seed: int
) -> tuple[GrowthSheet, int | None]:
    """The sheet, and the direction of the Overview's trend where a reader might set the two side by side."""
    fleet = investigation.fleet
    sheet = crow_amsaa(fleet, level=level, rule=rule, seed=seed)
    if fleet.is_counted or not sheet.holds:
        return sheet, None
    trend = trend_verdict(fleet, level=level, same_time=rule, seed=seed).evidence
    return sheet, trend.direction * trend.rejects(level)


def _section(
    sheet: GrowthSheet, overview: int | None, change: Break | None, settings: GrowthSettings
) -> Section:
    target = settings.target_mtbf
    broken = change if change and change.p_value < 1 - settings.level else None
    reached = None
    if target:
        reached = Estimate(broken.age_at_mtbf(target)) if broken else sheet.age_at_mtbf(target)
    found = [] if broken else [findings.growth_finding(sheet, overview)]
    if change:
        found.append(findings.break_finding(sheet, change))
    if target and reached:
        found.append(findings.target_finding(sheet, broken, target, reached))
    found += findings.about_the_fit(sheet, change, broken)
    if settings.mode is not None:
        found[0] = replace(found[0], headline=f"Mode {settings.mode}: {found[0].headline}")
    return Section(
        KEY,
        TITLE,
        findings=tuple(found),
        charts=charts.growth_charts(sheet, change, target),
        tables=tuple(tables.growth_tables(sheet, change)),
        notes=(*sheet.notes, *findings.growth_notes(sheet)),
        methods=findings.methods(sheet, change),
        references=(references.CROW, references.MIL_HDBK_189),
        values={
            **_values(sheet),
            "change": change and _change_values(sheet, change),
            "target": reached and {"mtbf": target, **_limits(reached, "age")},
        },
    )


def _values(sheet: GrowthSheet) -> dict[str, object]:
    with np.errstate(over="ignore"):
        level = float(np.exp(sheet.law.log_lambda))
    cumulative = _limits(sheet.cumulative_mtbf, "cumulative", "cumulative_")
    return {
        "systems": sheet.fleet.system_count,
        "failures": sheet.law.record.count,
        "end": sheet.law.record.end,
        "level": sheet.law.level,
        "beta": {**_limits(sheet.beta, "estimate"), "unbiased": sheet.unbiased_beta},
        "own_beta": sheet.own_beta and _limits(sheet.own_beta, "estimate"),
        "about_limits": tables.about_limits(sheet),
        "lambda": finite_or_none(level),
        "mtbf": {**_limits(sheet.mtbf, "instantaneous"), **cumulative},
        "tests": {name: evidence.to_json() for name, evidence in sheet.tests.items()},
        "scatter": sheet.scatter and sheet.scatter.factor,
    }


def _change_values(sheet: GrowthSheet, change: Break) -> dict[str, object]:
    return {**stored(change), "mtbf": finite_or_none(change.mtbf(sheet.law.record.end))}


def _limits(found: Estimate, name: str, prefix: str = "") -> dict[str, object]:
    figures = {name: found.estimate, f"{prefix}lower": found.lower, f"{prefix}upper": found.upper}
    return {key: finite_or_none(value) for key, value in figures.items()}


def _has_enough_failures(fleet: Fleet) -> bool:
    return fleet.failure_count >= _LEAST_FOR_A_REPORT


ANALYSIS = Analysis(KEY, TITLE, GrowthSettings, _stages, suits=_has_enough_failures)
