"""The sheet's estimates, its tests, and the failures seen beside those that the line expects."""

from collections.abc import Iterator

import numpy as np

from core.estimation.growth.sheet import GrowthSheet
from core.estimation.growth.slope_break import Break
from core.estimation.inference.result import Estimate
from core.history.labels import labels_of
from core.runtime import wording
from core.sections.blocks import Cell, Column, Style, Table
from core.sections.thinning import rows_of

TESTS = {
    "cramer_von_mises": ("Cramér-von Mises", "The power law fits"),
    "chi_square": ("Chi-square", "The power law fits"),
    "common_beta": ("Common beta", "The systems share one beta"),
}


def growth_tables(sheet: GrowthSheet, change: Break | None) -> Iterator[Table]:
    yield _estimates_table(sheet, change)
    yield _tests_table(sheet, change)
    if sheet.bands.seen.size > 1:
        yield _bands_table(sheet)
    if sheet.conditional and sheet.fleet.system_count > 1 and (systems := _systems_table(sheet)).rows:
        yield systems


def _estimates_table(sheet: GrowthSheet, change: Break | None) -> Table:
    fleet, end = sheet.fleet, sheet.law.record.end
    with np.errstate(over="ignore"):
        level = float(np.exp(sheet.law.log_lambda))
    figures = {
        "Beta, maximum likelihood": sheet.beta,
        **(
            {"Beta, unbiased": sheet.own_beta or Estimate(sheet.unbiased_beta)} if sheet.unbiased_beta else {}
        ),
        "Lambda": Estimate(level),
        "Growth rate, 1 − beta": Estimate(1 - sheet.beta.estimate),
        fleet.axis_label("Instantaneous MTBF"): sheet.mtbf,
        fleet.axis_label("Cumulative MTBF"): sheet.cumulative_mtbf,
    }
    if change:
        figures |= {
            fleet.axis_label("Age at the break"): Estimate(change.at),
            "Beta before the break": Estimate(change.beta_before),
            "Beta after the break": Estimate(change.beta_after),
            fleet.axis_label("Instantaneous MTBF, with the break"): Estimate(change.mtbf(end)),
        }
    return Table(
        "estimates",
        "Estimates",
        (Column("Figure", Style.TEXT), Column("Estimate"), Column("Lower"), Column("Upper")),
        tuple((name, it.estimate, it.lower, it.upper) for name, it in figures.items()),
        "A system expects lambda × age^beta failures. "
        f"The MTBFs are one system's at age {fleet.duration(end)}. "
        f"The limits are two-sided, at {wording.level(sheet.law.level)}. {about_limits(sheet)}",
    )


def _tests_table(sheet: GrowthSheet, change: Break | None) -> Table:
    rows: list[tuple[Cell, ...]] = [
        (name, claim, test.statistic, test.p_value, test.reason)
        for key, (name, claim) in TESTS.items()
        if (test := sheet.tests[key]) and (key != "common_beta" or sheet.fleet.system_count > 1)
    ]
    if change:
        remark = "The p-value allows for the search." * change.searched
        rows.append(("Break", "One slope is enough", change.statistic, change.p_value, remark))
    return Table(
        "tests",
        "Tests",
        (
            Column("Test", Style.TEXT),
            Column("Supposes", Style.TEXT),
            Column("Statistic"),
            Column("p-value", Style.P_VALUE),
            Column("Remark", Style.TEXT),
        ),
        tuple(rows),
        "A small p-value speaks against what the test supposes.",
    )


def _bands_table(sheet: GrowthSheet) -> Table:
    bands, end, fleet = sheet.bands, sheet.law.record.end, sheet.fleet
    return Table(
        "intervals",
        "Seen and expected",
        (Column(fleet.axis_label("From")), Column("To"), Column("Failures", Style.COUNT), Column("Expected")),
        rows_of(bands.start * end, bands.stop * end, bands.seen, bands.expected),
        "The intervals of the chi-square test, each wide enough to expect 5 failures or more.",
    )


def _systems_table(sheet: GrowthSheet) -> Table:
    assert sheet.conditional
    fleet = sheet.fleet
    order = np.argsort(-fleet.failures_by_system, kind="stable")
    betas = sheet.conditional.own_betas(fleet.system_count, sheet.law.level)
    order = order[np.isfinite(betas[0, order])]
    return Table(
        "systems",
        "Beta by system",
        (
            Column("System", Style.TEXT),
            Column("Failures", Style.COUNT),
            Column("Beta, unbiased"),
            Column("Lower"),
            Column("Upper"),
        ),
        rows_of(np.array(labels_of(fleet), object)[order], fleet.failures_by_system[order], *betas[:, order]),
        "Each system that has enough failures for a beta of its own, those with most first.",
    )


def about_limits(sheet: GrowthSheet) -> str:
    lopsided = (
        "They are not symmetric: an MTBF cannot fall below 0, but a few failures fewer make it much longer."
    )
    if not sheet.conditional:
        lack = "the time of each failure" if sheet.fleet.is_counted else "records from age 0 without a gap"
        models = "" if sheet.fleet.is_counted else ", like the Models page's profile limits for the power law"
        return f"Crow's exact limits need {lack}, so these come from the likelihood{models}. {lopsided}"
    if sheet.own_beta:
        return f"The unbiased beta's limits are Crow's, and the others come from the likelihood. {lopsided}"
    which = "These limits are" if sheet.has_crow_limits else "Beta's limits are"
    rest = (
        ""
        if sheet.has_crow_limits
        else " The MTBF's come from the likelihood too, as the systems end at different ages."
    )
    return (
        f"{which} Crow's, as in MIL-HDBK-189, and need no large sample. The Models page takes its "
        "limits from the likelihood, an approximation that improves with more failures, "
        f"so they differ.{rest} {lopsided}"
    )
