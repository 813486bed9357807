"""What breaks, and what costs the most money and downtime?"""

from collections.abc import Iterator
from dataclasses import replace

from core.analyses.analysis import Analysis
from core.analyses.parts import charts, findings, tables
from core.analyses.parts.settings import PartsSettings
from core.estimation.investigation import Investigation
from core.estimation.parts.outlook import Coming, coming_failures
from core.estimation.parts.survey import Survey, Trend, Wear, has_parts, survey_parts
from core.estimation.parts.totals import FAILURES, Totals, replacements_by_part
from core.history.fleet import COST, DESCRIPTION, DOWNTIME
from core.parts.naming import WHAT_TO_ADD, can_name
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.runtime.progress import steps
from core.runtime.requirements import require_share
from core.sections.blocks import Finding, Section
from core.sections.storing import finite_or_none, stored

KEY, TITLE = "parts", "Parts"

_MOST_LEADING = 12


def _stages(investigation: Investigation, settings: PartsSettings) -> Iterator[Section]:
    require_share("The confidence level", settings.level)
    investigation.fleet.require_times("The analysis of parts")
    if not can_name(investigation.fleet):
        nothing = Finding("The data does not say which parts failed.", WHAT_TO_ADD)
        yield Section(KEY, TITLE, (nothing,), values={"parts": []})
        return
    survey = survey_parts(investigation, settings.same_time, settings.seed)
    leading = _leading(survey, settings)
    candidates = investigation.namer.candidates(survey.fleet)
    section = _section(survey, settings, leading, candidates)
    yield section
    if not (settings.forecast and leading):
        return
    coming, notes = dict[int, Coming](), list[Note]()
    for part in steps(leading, "Forecasting the parts"):
        try:
            name = survey.totals.names[part]
            coming[part] = coming_failures(survey.fleet, name, settings.same_time, settings.seed)
        except InputError as refusal:
            notes.append(Note("no-forecast", f"A part has no forecast. {refusal}", "leading"))
    table = tables.leading_table(survey, settings.level, leading, coming)
    yield replace(
        section,
        tables=(table, *section.tables[1:]),
        notes=(*section.notes, *dict.fromkeys(notes)),
        values={**section.values, **_values(survey, settings, coming)},
    )


def _measure(totals: Totals, settings: PartsSettings) -> str:
    if settings.by is not None and settings.by not in totals.amounts:
        raise InputError(f"No failure has any {settings.by} recorded. Rank the parts by something else.")
    return settings.by or totals.main_measure


def _leading(survey: Survey, settings: PartsSettings) -> list[int]:
    """The largest, and as many again that are flagged."""
    totals, level = survey.totals, settings.level
    ranking = totals.ranking(_measure(totals, settings)).tolist()
    largest = ranking if settings.by else totals.leading.tolist()
    flagged = [
        part.position
        for part in survey.examined
        if part.wear(level) in (Wear.WEARS, Wear.AGES) or part.trend(level) is Trend.BETTER
    ]
    chosen = {*largest[:_MOST_LEADING], *flagged[:_MOST_LEADING]}
    return [part for part in ranking if part in chosen]


def _section(
    survey: Survey, settings: PartsSettings, leading: list[int], candidates: list[tuple[str, int]]
) -> Section:
    totals, level = survey.totals, settings.level
    measure = _measure(totals, settings)
    drawn = (
        charts.pareto_chart(survey, measure),
        charts.jack_knife_chart(survey, measure),
        charts.trends_chart(survey, level, leading),
        charts.heat_map(survey, level, leading),
    )
    return Section(
        KEY,
        TITLE,
        findings=tuple(findings.findings_of(survey, measure, level)),
        charts=tuple(chart for chart in drawn if chart and totals.is_named.any()),
        tables=(
            *([tables.leading_table(survey, level, leading, {})] if leading else []),
            tables.parts_table(survey, measure),
            *([tables.examples_table(survey, measure)] if DESCRIPTION in survey.fleet.columns else []),
            *([tables.tests_table(survey)] if survey.examined else []),
        ),
        notes=tuple(findings.notes_of(survey, candidates)),
        methods=findings.METHODS,
        values={
            **_values(survey, settings, {}),
            "candidates": [{"word": word, "failures": count} for word, count in candidates],
        },
    )


def _values(survey: Survey, settings: PartsSettings, coming: dict[int, Coming]) -> dict[str, object]:
    totals, level = survey.totals, settings.level
    replaced = replacements_by_part(survey.fleet, totals)

    def about(part: int) -> dict[str, object]:
        examined, ahead = survey.by_position.get(part), coming.get(part)
        return {
            "name": totals.names[part] or None,
            "failures": int(totals.failures[part]),
            "replacements": replaced.get(part),
            **{name: finite_or_none(totals.total(name, part)) for name in (COST, DOWNTIME)},
            "planned_cost": None if totals.planned_cost is None else float(totals.planned_cost[part]),
            "trend": (examined.trend(level) if examined else Trend.UNKNOWN).value,
            "trend_p_value": examined.change.p_value if examined else None,
            "wear": (examined.wear(level) if examined else Wear.UNKNOWN).value,
            "forecast": {"horizon": ahead.horizon, **stored(ahead.failures)} if ahead else None,
        }

    return {
        "parts": [about(part) for part in totals.listing(settings.by or FAILURES)],
        "examined": len(survey.examined),
        "standing_out": [
            {**each._asdict(), "system": survey.fleet.names[each.system]} for each in survey.surpluses(level)
        ],
    }


def _evidence(investigation: Investigation, settings: PartsSettings) -> Section:
    """Without a forecast for each part."""
    return next(_stages(investigation, settings))


ANALYSIS = Analysis(KEY, TITLE, PartsSettings, _stages, suits=has_parts, evidence=_evidence)
