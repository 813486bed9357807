"""What the data says before any model: is the fleet getting worse, and which systems stand out?"""

from collections.abc import Iterator
from dataclasses import replace

from core.analyses.analysis import Analysis, always
from core.analyses.overview import charts, comparison, records, repeats, tables
from core.analyses.overview.findings import methods, shrinking_finding, systems_finding, trend_finding
from core.analyses.overview.settings import TWO_GROUPS, OverviewSettings
from core.estimation import references
from core.estimation.assessment.diagnosis import battery_of
from core.estimation.investigation import Investigation
from core.estimation.nonparametric.groups import by_group, by_mode
from core.estimation.nonparametric.mcf import cost_notes, estimate_mcf, has_costs
from core.history.building import require_failures
from core.history.same_time import added_notes, for_counting, merged
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.sections.blocks import Section

_KEY, _TITLE = "overview", "Overview"
# With more failures than this, the tests take long enough for the charts to be worth showing first.
_MANY_FAILURES = 100_000


def _stages(investigation: Investigation, settings: OverviewSettings) -> Iterator[Section]:
    fleet = investigation.fleet
    require_failures(fleet)
    if settings.first_group and settings.second_group and settings.divide_by is None:
        raise InputError(TWO_GROUPS)
    level, same_time, cost = settings.level, settings.same_time, settings.cost
    counted = for_counting(fleet, same_time)
    missing_costs = cost_notes(counted) if cost or has_costs(counted) else ()
    curve = estimate_mcf(counted, level, cost=cost)
    curves = {cost: curve}
    if has_costs(counted):
        curves[not cost] = estimate_mcf(counted, level, cost=not cost)
    mcf_charts = {of_cost: charts.mcf_chart(counted, of_cost, each) for of_cost, each in curves.items()}
    curve_notes = curve.notes
    if not cost and (missed := records.missed_failures(counted, curve)) is not None:
        mcf_charts[False] = records.with_missed_failures(mcf_charts[False], curve, missed)
        curve_notes += (records.missed_note(counted, curve, missed),)
    first_charts = (*mcf_charts.values(), charts.event_chart(fleet))
    if fleet.failure_count > _MANY_FAILURES:
        yield Section(_KEY, _TITLE, charts=first_charts)

    battery = battery_of(investigation, level, same_time, settings.seed)
    excess, several = battery.excess, fleet.system_count > 1
    groups, modes = None, by_mode(counted, level, cost)
    if settings.divide_by is not None:
        pair = (settings.first_group, settings.second_group)
        groups = by_group(counted, settings.divide_by, pair, excess.expected, level, cost)
    findings = [trend_finding(counted, battery, level)]
    if battery.shrinking and not battery.rests_on_gaps:
        findings.append(shrinking_finding(counted, battery))
    if several:
        findings.append(systems_finding(counted, excess, level))
    if groups:
        findings.append(comparison.groups_finding(counted, groups, level, cost))
    listed = merged(fleet, same_time)
    if repeated := repeats.notable_repeats(listed, battery):
        findings.append(repeats.repeats_finding(listed, repeated))
    if settings.mode is not None:
        findings = [replace(item, headline=f"Mode {settings.mode}: {item.headline}") for item in findings]

    yield Section(
        _KEY,
        _TITLE,
        findings=tuple(findings),
        charts=(
            *(charts.group_charts(counted, groups, level, cost) if groups else ()),
            *first_charts,
            *([charts.mode_chart(counted, modes, cost)] if modes else []),
            *(
                draw(fleet, same_time)
                for draw in (charts.duane_chart, charts.ttt_chart)
                if not fleet.is_counted
            ),
        ),
        tables=(
            *((*tables.group_tables(counted, groups), comparison.comparison_table(groups)) if groups else ()),
            *([tables.systems_table(counted, excess, level)] if several else []),
            *([repeats.repeats_table(listed, repeated)] if repeated else []),
            tables.tests_table(battery.tests, level),
            *([tables.modes_table(counted, modes)] if modes else []),
            *(table for item in curves.items() for table in tables.mcf_tables(counted, *item)),
            tables.summary_table(counted),
        ),
        notes=(
            *_about(charts.mcf_key(cost), (*curve_notes, *added_notes(counted, fleet))),
            *_about(charts.mcf_key(True), missing_costs),
            *_about("tests", battery.notes),
        ),
        methods=(*methods(settings, several), *[comparison.METHOD] * bool(groups), *records.methods(fleet)),
        references=_REFERENCES,
        values={
            "systems": counted.system_count,
            "failures": counted.failure_count,
            "tests": {name: evidence.to_json() for name, evidence in battery.tests.items()},
            "standing_out": [fleet.names[index] for index in excess.standing_out(level)],
            **({"comparison": comparison.comparison_values(groups)} if groups else {}),
        },
    )


def _about(key: str, notes: tuple[Note, ...]) -> Iterator[Note]:
    return (replace(note, about=key) for note in notes)


_REFERENCES = (references.LAWLESS_NADEAU, references.KVALOY_LINDQVIST, references.COLOSIMO)

ANALYSIS = Analysis(_KEY, _TITLE, OverviewSettings, _stages, suits=always)
