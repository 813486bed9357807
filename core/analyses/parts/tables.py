"""The parts' tables, and the orders behind them."""

from collections import Counter
from collections.abc import Mapping

import numpy as np

from core.analyses.parts.findings import UNNAMED
from core.estimation.calendar.limits import quotient
from core.estimation.parts.outlook import CHANCE, Coming
from core.estimation.parts.survey import Examined, Survey, Trend, Wear
from core.estimation.parts.totals import FAILURES, replacements_by_part
from core.history.fleet import ACTION, COST, DATE, DESCRIPTION, DOWNTIME, ORDER, PART, Fleet
from core.history.labels import label_of, money_heading
from core.history.repair_units import downtime_heading
from core.parts.actions import REPAIR, REPLACEMENT
from core.parts.rules import same_text
from core.runtime import wording
from core.runtime.arrays import Floats
from core.sections.blocks import Cell, Column, Style, Table

TRENDS = {
    Trend.WORSE: "Rising",
    Trend.BETTER: "Falling",
    Trend.STEADY: "No clear trend",
    Trend.UNKNOWN: "Too few",
}
_WEARS = {Wear.WEARS: "Wears out", Wear.AGES: "Worse with age", Wear.NONE: "No sign", Wear.UNKNOWN: "Too few"}
_PART, _FAILURES = Column("Part", Style.TEXT), Column("Failures", Style.COUNT)
_EXAMPLES, _LONGEST_EXAMPLE, _MOST_SEARCHED = 3, 60, 2000
_ACTIONS = {
    (REPLACEMENT, False): "Replacement",
    (REPLACEMENT, True): "Planned replacement",
    (REPAIR, False): "Repair",
}
MOST_ORDERS = 5000


def trend_in_words(part: Examined | None, level: float) -> str:
    if part and part.is_overruled:
        return "Cannot tell"
    if part and (unproven := part.unproven_trend(level)):
        return f"Perhaps {TRENDS[unproven].lower()}"
    return TRENDS[part.trend(level) if part else Trend.UNKNOWN]


def leading_table(survey: Survey, level: float, leading: list[int], coming: Mapping[int, Coming]) -> Table:
    totals = survey.totals
    shares = {name: amounts.share for name, amounts in totals.amounts.items() if name != FAILURES}
    columns = [_PART, _FAILURES, *(Column(f"Share of {name}", Style.PERCENT) for name in shares)]
    if (planned := totals.planned_cost) is not None:
        whole = totals.amounts[COST].whole
        shares["planned"] = np.where(
            np.minimum(planned, whole - planned) < 0, np.nan, quotient(planned, whole)
        )
        columns.append(Column("Cost planned", Style.PERCENT))
    columns += [Column("Trend", Style.TEXT), Column("Wear", Style.TEXT)]
    caption = "Only a part that wears out or worsens with age can repay scheduled replacement. "
    caption += "Several of a kind in one asset hide each other's wear."
    if any(
        survey.by_position[part].unproven_trend(level) for part in survey.by_position.keys() & set(leading)
    ):
        caption += (
            " “Perhaps” marks a trend that shows when the part is looked at alone, but which a bad spell, or "
        )
        caption += "chance among so many parts, could give."
    if any(part.is_overruled for part in survey.examined if part.position in leading):
        caption += " “Cannot tell” is where the way in which the records were kept could explain a trend."
    if coming:
        first = next(iter(coming.values()))
        horizon, in_service = _horizon(survey.fleet, first.horizon), first.in_service
        columns += [Column(f"Next {horizon}", Style.COUNT), Column(f"{wording.level(CHANCE)} range")]
        whom = f"the {wording.counted(in_service, 'asset')} in service"
        caption += (
            f" The forecast is for {whom if in_service else 'one asset like them, as all look retired'}."
        )
    rows = []
    for part in leading:
        examined = survey.by_position.get(part)
        row: list[Cell] = [totals.names[part], int(totals.failures[part])]
        row += [float(share[part]) for share in shares.values()]
        row.append(trend_in_words(examined, level))
        row.append(_WEARS[examined.wear(level) if examined else Wear.UNKNOWN])
        rows.append((*row, *(_ahead(coming.get(part)) if coming else ())))
    return Table("leading", "Leading parts", tuple(columns), tuple(rows), caption)


def parts_table(survey: Survey, measure: str) -> Table:
    totals, fleet = survey.totals, survey.fleet
    columns: dict[Column, list[Cell]] = {
        _PART: [name or UNNAMED for name in totals.names],
        _FAILURES: list(totals.failures.tolist()),
    }
    if replaced := replacements_by_part(fleet, totals):
        columns[Column("Replacements", Style.COUNT)] = [
            replaced.get(part) for part in range(len(totals.names))
        ]
    for name in (COST, DOWNTIME):
        if amounts := totals.amounts.get(name):
            title = (
                title_of(name, fleet) if amounts.planned is None else money_heading(fleet, "Breakdown cost")
            )
            columns[Column(title)] = [totals.total(name, part) for part in range(len(totals.names))]
            if amounts.planned is not None:
                columns[Column(money_heading(fleet, "Planned cost"))] = amounts.planned.tolist()
            columns[Column(title_of(name, fleet, mean=True))] = amounts.mean.tolist()
    rows = list(zip(*columns.values(), strict=True))
    caption = (
        "Replacements include planned ones, and are blank where too few orders say what was done. "
        * bool(replaced)
    )
    caption += "Each order's downtime counts in full, even where stops overlap." * (
        DOWNTIME in totals.amounts
    )
    return Table(
        "parts",
        "All parts",
        tuple(columns),
        tuple(rows[part] for part in totals.listing(measure)),
        caption.strip(),
    )


def examples_table(survey: Survey, measure: str) -> Table:
    totals, examples = survey.totals, _examples(survey)
    rows = tuple((totals.names[part] or UNNAMED, examples[part]) for part in totals.listing(measure))
    return Table("examples", "Example orders", (_PART, Column("Commonest descriptions", Style.TEXT)), rows)


def tests_table(survey: Survey) -> Table:
    columns = (
        _PART,
        *(Column(f"Failures, {half} half", Style.COUNT) for half in ("earlier", "later")),
        Column("Trend score", Style.FIXED),
        Column("Trend, p", Style.P_VALUE),
        Column("Wear, p", Style.P_VALUE),
    )
    rows = tuple(
        (
            it.name,
            it.halves.earlier,
            it.halves.later,
            it.change.statistic,
            it.change.p_value,
            it.evenness.p_value,
        )
        for it in survey.examined
    )
    caption = "The p-values allow for the number of parts. A score above 0 means that failures lean later."
    return Table("tests", "Tests", columns, rows, caption)


def orders_table(named: Fleet) -> Table:
    """The latest failures of a fleet that has been narrowed, and the planned work that names a part."""
    rows = np.flatnonzero(named.failed | (named.maintained & (named.labels(PART) != "")))
    when = _seconds(named)[rows]
    is_dated = bool(np.isfinite(when).all())
    latest = np.argsort(-(when if is_dated else named.time[rows]), kind="stable")[:MOST_ORDERS]
    rows, columns = rows[latest], dict[Column, list[Cell]]()
    if is_dated:
        columns[Column("Date", Style.TEXT)] = np.datetime_as_string(
            np.rint(when[latest]).astype("M8[s]"), "D"
        ).tolist()
    else:
        columns[Column(named.axis_label())] = named.time[rows].tolist()
    columns[Column("Asset", Style.TEXT)] = [label_of(named, named.names[it]) for it in named.system[rows]]
    for name in (ORDER, PART, DESCRIPTION, COST):
        if (values := named.columns.get(name)) is not None:
            style = Style.TEXT if values.dtype == object else Style.NUMBER
            columns[Column(title_of(name, named), style)] = values[rows].tolist()
        if (
            name == DESCRIPTION
            and ACTION in named.columns
            and (values is not None or any(named.columns[ACTION]))
        ):
            done = zip(named.columns[ACTION][rows], named.maintained[rows].tolist(), strict=True)
            columns[Column("Action", Style.TEXT)] = [
                _ACTIONS.get(it, "Planned work" if it[1] else "Not told") for it in done
            ]
    if DOWNTIME in named.columns:
        factor, title = downtime_heading(named)
        columns[Column(title, Style.FIXED)] = (named.columns[DOWNTIME][rows] * factor).tolist()
    return Table("orders", "Orders", tuple(columns), tuple(zip(*columns.values(), strict=True)))


def title_of(measure: str, fleet: Fleet, *, mean: bool = False) -> str:
    title = f"Mean {measure}" if mean else measure.capitalize()
    if measure == COST:
        return money_heading(fleet, title)
    return fleet.axis_label(title) if measure == DOWNTIME else title


def _seconds(fleet: Fleet) -> Floats:
    if DATE in fleet.columns:
        return fleet.columns[DATE]
    started = np.where(np.isnat(fleet.started), np.nan, fleet.started.astype(float))
    seconds: Floats = started[fleet.system] + fleet.time * 86_400 * (fleet.days_per_unit or np.nan)
    return seconds


def _horizon(fleet: Fleet, horizon: float) -> str:
    is_year = abs(horizon * (fleet.days_per_unit or 0) - 365) < 3
    return "12 months" if is_year else fleet.duration(horizon)


def _ahead(coming: Coming | None) -> tuple[Cell, Cell]:
    if coming is None:
        return None, None
    failures = coming.failures
    return failures.expected, f"{wording.number(failures.lower)} to {wording.number(failures.upper)}"


def _examples(survey: Survey) -> list[Cell]:
    """Each part's commonest descriptions, and of those the shortest."""
    part, texts = survey.totals.part, survey.fleet.labels(DESCRIPTION)
    rows = np.argsort(part, kind="stable")[np.count_nonzero(part < 0) :]
    examples: list[Cell] = []
    for own in np.split(rows, np.cumsum(survey.totals.failures)[:-1]):
        sample = [
            " ".join(text.split())[:_LONGEST_EXAMPLE]
            for text in texts[own[:: 1 + own.size // _MOST_SEARCHED]]
        ]
        written = {same_text(text): text for text in sample}
        counts = Counter(same_text(text) for text in sorted(sample, key=len) if text)
        examples.append("; ".join(written[text] for text, _ in counts.most_common(_EXAMPLES)))
    return examples
