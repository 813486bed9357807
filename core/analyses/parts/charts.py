"""The parts' charts. Each names its parts, so that a click on one can choose it."""

import numpy as np

from core.analyses.parts.findings import UNNAMED
from core.analyses.parts.tables import TRENDS, title_of
from core.estimation.parts.outlook import course_of
from core.estimation.parts.survey import Survey, Trend
from core.estimation.parts.totals import FAILURES
from core.history.asset_kinds import kinds_of
from core.history.fleet import COST
from core.history.labels import label_of
from core.runtime import wording
from core.sections.blocks import NEUTRAL, Chart, Guide, Mark, Series

_PLAIN, _FLAGGED, _GOOD = 0, 1, 2
_MOST_BARS, _MOST_POINTS, _MOST_SYSTEMS, _MOST_ROWS = 12, 30, 12, 16


def pareto_chart(survey: Survey, measure: str, most: int = _MOST_BARS) -> Chart:
    totals, amounts = survey.totals, survey.totals.amounts[measure]
    ranking = totals.ranking(measure)
    shown, others, unnamed = ranking[:most], ranking[most:], np.flatnonzero(~totals.is_named)
    shares = amounts.share[shown]
    texts = [
        wording.percent(share) + (f" ({wording.percent(so_far)} so far)" if place else "")
        for place, (share, so_far) in enumerate(zip(shares, np.cumsum(shares).round(12), strict=True))
    ]
    rows = np.arange(shown.size + 1.0)
    first, colour = ("Named parts", _PLAIN) if amounts.planned is None else ("With planned work", _FLAGGED)
    series = [
        Series(Mark.ROW_BARS, first, amounts.whole[shown], rows[:-1], colour=colour, texts=tuple(texts))
    ]
    if unnamed.size:
        text = (wording.percent(amounts.share[unnamed[0]]),)
        series.append(
            Series(Mark.ROW_BARS, "The rest", amounts.whole[unnamed], rows[-1:], colour=NEUTRAL, texts=text)
        )
    if amounts.planned is not None:
        series.append(
            Series(Mark.ROW_BARS, "Breakdowns alone", amounts.total[shown], rows[:-1], colour=_PLAIN)
        )
    caption = f"Each bar gives its share of all {measure}, and the share of the bars down to it."
    if others.size:
        rest = wording.percent(float(amounts.share[others].sum()))
        caption += f" Not shown: {wording.counted(others.size, 'smaller part')}, with {rest} in all."
    names = (*(totals.names[part] for part in shown), *[UNNAMED] * unnamed.size)
    return Chart(
        "pareto",
        f"{measure.capitalize()} by part",
        title_of(measure, survey.fleet),
        "",
        tuple(series),
        caption,
        y_categories=names,
    )


def jack_knife_chart(survey: Survey, measure: str) -> Chart | None:
    totals = survey.totals
    measure = totals.main_measure if measure == FAILURES else measure
    if measure == FAILURES:
        return None
    amounts = totals.amounts[measure]
    parts = np.array([part for part in totals.ranking(measure) if amounts.mean[part] > 0], np.intp)
    if parts.size < 2:
        return None
    often, heavy = totals.failures[parts].mean(), amounts.total[parts].sum() / amounts.recorded[parts].sum()
    parts = parts[:_MOST_POINTS]
    is_often, is_heavy = totals.failures[parts] > often, amounts.mean[parts] > heavy
    word = "costly" if measure == COST else "slow to mend"
    groups = (
        (f"Frequent and {word}", is_often & is_heavy, _FLAGGED),
        (word.capitalize(), ~is_often & is_heavy, 4),
        ("Frequent", is_often & ~is_heavy, _PLAIN),
        ("Neither", ~is_often & ~is_heavy, 5),
    )
    series = tuple(
        Series(
            Mark.POINTS,
            label,
            totals.failures[parts[chosen]].astype(float),
            amounts.mean[parts[chosen]],
            colour=colour,
            texts=tuple(totals.names[part] for part in parts[chosen]),
        )
        for label, chosen, colour in groups
        if chosen.any()
    )
    return Chart(
        "jack-knife",
        f"Frequency against {'cost' if measure == COST else 'repair time'}",
        "Failures",
        title_of(measure, survey.fleet, mean=True),
        series,
        "The jack-knife plot; the dashed lines are the averages. Parts to the right need a cause found, and "
        "parts at the top need spares and planning. Those in both places come first.",
        guides=(Guide(x=float(often)), Guide(y=float(heavy))),
        log_x=True,
        log_y=True,
    )


def trends_chart(survey: Survey, level: float, leading: list[int]) -> Chart | None:
    parts = [survey.by_position[part] for part in leading if part in survey.by_position]
    if not parts or not survey.fleet.exposure:
        return None
    series = []
    for row, part in enumerate(parts):
        course, trend = course_of(part.fleet), part.trend(level)
        ratio = np.divide(
            course.failures, course.steady, out=np.zeros(course.steady.size), where=course.steady > 0
        )
        texts = tuple(
            f"{wording.counted(count, 'failure')}, against {wording.number(steady, 2)} at a steady rate"
            for count, steady in zip(course.failures.tolist(), course.steady.tolist(), strict=True)
        )
        series.append(
            Series(
                Mark.STRIPS,
                "Cannot tell" if part.is_overruled else TRENDS[trend],
                course.middle,
                np.full(ratio.size, float(row)),
                colour={Trend.WORSE: _FLAGGED, Trend.BETTER: _GOOD}.get(trend, _PLAIN),
                texts=texts,
                shades=ratio / ratio.max(initial=2),
            )
        )
    return Chart(
        "trends",
        "Trends",
        survey.fleet.axis_label(),
        "",
        tuple(series),
        "Each row is a part's failure rate by age, on a scale of its own, with each asset measured against "
        "its own average. A trend is flagged only if it survives the number of parts looked at.",
        y_categories=tuple(part.name for part in parts),
    )


def heat_map(survey: Survey, level: float, leading: list[int]) -> Chart | None:
    """The leading parts and the busiest systems, with those that are flagged."""
    fleet, surpluses = survey.fleet, survey.surpluses(level)
    wanted = [survey.by_position[part] for part in leading if part in survey.by_position]
    flagged = [part for each in surpluses[:_MOST_ROWS] for part in survey.examined if part.name == each.part]
    parts = list(dict.fromkeys(wanted + flagged))[: max(_MOST_ROWS, len(wanted))]
    if not parts or fleet.system_count < 2:
        return None
    worst = np.argsort(-fleet.failures_by_system, kind="stable")[:_MOST_SYSTEMS].tolist()
    systems = sorted(list(dict.fromkeys([each.system for each in surpluses] + worst))[:_MOST_SYSTEMS])
    observed = np.array([part.excess.observed[systems] for part in parts])
    expected = np.array([part.excess.expected[systems] for part in parts])
    is_high = np.array([part.excess.p_value[systems] for part in parts]) < 1 - level
    # One failure more on either side keeps a single order from making the darkest cell.
    shades = np.clip((observed + 1) / (expected + 1) - 0.5, 0, 2) / 2
    series = tuple(
        Series(
            Mark.CELLS,
            label,
            np.nonzero(cells)[1].astype(float),
            np.nonzero(cells)[0].astype(float),
            colour=colour,
            texts=tuple(f"{count:,}" for count in observed[cells].tolist()),
            shades=shades[cells],
        )
        for label, cells, colour in (
            ("Failures", ~is_high, _PLAIN),
            ("More than chance explains", is_high, _FLAGGED),
        )
        if cells.any()
    )
    peers = "kind" if kinds_of(fleet).is_plant else "age"
    caption = f"The stronger a cell's colour, the more failures that asset had for its {peers} and its time."
    if len(systems) < fleet.system_count:
        caption += f" Of {fleet.system_count:,} assets, these stand out or failed most."
    return Chart(
        "systems",
        "Assets by parts",
        "Asset",
        "",
        series,
        caption,
        y_categories=tuple(part.name for part in parts),
        x_categories=tuple(label_of(fleet, fleet.names[system]) for system in systems),
    )
