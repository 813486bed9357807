"""What the data says before any model: is the fleet getting worse, and which systems stand out?"""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from core.analyses.observed import mcf_series
from core.analyses.overview import charts, tables
from core.analyses.overview.breakdown import Breakdown, by_group, by_mode
from core.analyses.overview.findings import systems_finding, trend_finding
from core.analyses.registry import Analysis
from core.estimation import references
from core.estimation.nonparametric.battery import run_tests
from core.estimation.nonparametric.mcf import MeanCumulative, cost_notes, estimate_mcf, has_costs
from core.history.building import require_failures
from core.history.fleet import Fleet
from core.history.same_time import SameTime, added_notes, for_counting
from core.runtime import wording
from core.runtime.notes import Note
from core.sections.blocks import Chart, Section

_KEY, _TITLE = "overview", "Overview"
# With more failures than this, the tests take long enough for the charts to be worth showing first.
_MANY_FAILURES = 100_000


@dataclass(frozen=True)
class OverviewSettings:
    mode: str | None = None
    """Count only the failures of this mode."""
    group: str | None = None
    """A column that divides the systems into groups."""
    first_group: str | None = None
    second_group: str | None = None
    """The two groups to compare; by default, those on which most failures would be expected."""
    cost: bool = False
    """Whether the curves and the comparison of groups add up cost instead of failures."""
    level: float = 0.95
    seed: int = 0
    same_time: SameTime = "spread"


def _stages(recorded: Fleet, settings: OverviewSettings) -> Iterator[Section]:
    require_failures(recorded)
    level, same_time, cost = settings.level, settings.same_time, settings.cost
    fleet = recorded if settings.mode is None else recorded.for_mode(settings.mode)
    counted = for_counting(fleet, same_time)
    missing_costs = cost_notes(counted) if cost or has_costs(counted) else ()
    curve = estimate_mcf(counted, level, cost=cost)
    curves = {cost: curve}
    if has_costs(counted):
        curves[not cost] = estimate_mcf(counted, level, cost=not cost)
    first_charts = (*(_mcf_chart(counted, *item) for item in curves.items()), charts.event_chart(fleet))
    if fleet.failure_count > _MANY_FAILURES:
        yield Section(_KEY, _TITLE, charts=first_charts)

    battery = run_tests(fleet, level=level, same_time=same_time, seed=settings.seed)
    excess, several = battery.excess, fleet.system_count > 1
    groups, modes = Breakdown(), by_mode(counted, level, cost)
    if settings.group is not None:
        pair = (settings.first_group, settings.second_group)
        groups = by_group(counted, settings.group, pair, excess.expected, level, cost)
    findings = [trend_finding(counted, battery, level)]
    if several:
        findings.append(systems_finding(counted, excess, level))
    findings += groups.findings
    if settings.mode is not None:
        findings = [replace(item, headline=f"Mode {settings.mode}: {item.headline}") for item in findings]

    yield Section(
        _KEY,
        _TITLE,
        findings=tuple(findings),
        charts=(
            *groups.charts,
            *first_charts,
            *modes.charts,
            charts.duane_chart(fleet, same_time),
            charts.ttt_chart(fleet, same_time),
        ),
        tables=(
            *groups.tables,
            *([tables.systems_table(counted, excess, level)] if several else []),
            tables.tests_table(battery.tests, level),
            *modes.tables,
            *(table for item in curves.items() for table in tables.mcf_tables(counted, *item)),
            tables.summary_table(counted),
        ),
        notes=(
            *added_notes(counted, fleet),
            *_about(charts.mcf_key(cost), curve.notes),
            *_about(charts.mcf_key(True), missing_costs),
            *_about("tests", battery.notes),
        ),
        methods=_methods(settings, several),
        references=_REFERENCES,
        values={
            "systems": counted.system_count,
            "failures": counted.failure_count,
            "tests": {name: evidence.to_json() for name, evidence in battery.tests.items()},
            "standing_out": [fleet.names[index] for index in excess.standing_out(level)],
            **groups.values,
        },
    )


def _mcf_chart(fleet: Fleet, cost: bool, curve: MeanCumulative) -> Chart:
    what = "cost of failures" if cost else "number of failures"
    return Chart(
        charts.mcf_key(cost),
        "Mean cumulative cost" if cost else "Mean cumulative failures",
        fleet.axis_label(),
        charts.per_system(cost),
        mcf_series(curve),
        f"The average {what} of one system up to each age (the MCF). A straight line is a steady rate; "
        "a curve that bends upwards is a rising one.",
    )


def _about(key: str, notes: tuple[Note, ...]) -> Iterator[Note]:
    return (replace(note, about=key) for note in notes)


def _methods(settings: OverviewSettings, several: bool) -> tuple[str, ...]:
    variance = "Lawless and Nadeau's robust variance" if several else "the Poisson variance"
    methods = [
        "The mean cumulative function (MCF) is the Nelson-Aalen estimate over the systems observed at each "
        f"age, with {variance} and log-transformed {wording.level(settings.level)} limits for each age.",
        "The finding on trend rests on one two-sided test, fixed in advance: Laplace's, with each system "
        "against its own window, so that systems may differ. Failures at either end of a window are left "
        "out, and the variance is raised if failures come in bursts. The factor on the rate is that of a "
        "log-linear trend over the window of the typical failure, with score limits.",
    ]
    if several:
        methods.append(
            "A system's expected failures are the rise of the MCF over its window. It stands out if the "
            "binomial chance of its count, allowing for bursts and multiplied by the number of systems, is "
            f"under {wording.level(1 - settings.level)}."
        )
    if settings.group is not None:
        methods.append(
            "Two groups are compared by Lawless and Nadeau's test, with Welch's degrees of freedom and a "
            "variance no smaller than the Poisson one."
        )
    return tuple(methods)


_REFERENCES = (references.LAWLESS_NADEAU, references.KVALOY_LINDQVIST, references.COLOSIMO)

ANALYSIS = Analysis(_KEY, _TITLE, OverviewSettings, _stages)
