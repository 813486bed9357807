"""The kinds that cost most, the assets worst for their kind, and one asset's timeline."""

import numpy as np

from core.analyses.among_kinds import measure_in_words
from core.estimation.calendar.timeline import by_age, by_date
from core.estimation.nonparametric.excess import Excess
from core.estimation.plant.register import Tally
from core.history.asset_kinds import NO_KIND, AssetKinds
from core.history.fleet import COST, Fleet
from core.history.labels import label_of
from core.sections.blocks import NEUTRAL, Chart, Guide, Mark, Series


def kinds_chart(fleet: Fleet, kinds: AssetKinds, tally: Tally, measure: str, most: int) -> Chart:
    by_kind = tally.by_group(kinds.codes)
    shown = by_kind.ranking(measure)[:most]
    what = measure_in_words(fleet, measure)
    bars = Series(
        Mark.ROW_BARS,
        "",
        100 * by_kind.shares(measure)[shown],
        np.arange(shown.size, dtype=float),
    )
    names = tuple(f"{kinds.names[kind] or NO_KIND} ({kinds.sizes[kind]:,})" for kind in shown)
    return Chart(
        "kinds-pareto",
        "The kinds that cost most" if what == COST else f"The kinds with the most {what}",
        f"Share of all {what} (%)",
        "",
        (bars,),
        "In brackets is the number of assets.",
        y_categories=names,
    )


def worst_chart(fleet: Fleet, excess: Excess, level: float, most: int) -> Chart:
    shown = excess.ranking[:most]
    rows, counts = np.arange(shown.size, dtype=float), excess.observed[shown].astype(float)
    out = excess.stands_out(level)[shown]
    bars = (("Stands out", out, 1), ("Failures", ~out, 0))
    usual = "Usual for its kind" if excess.kinds else "The fleet's average"
    series = (
        *(
            Series(Mark.ROW_BARS, label, counts[it], rows[it], colour=colour)
            for label, it, colour in bars
            if it.any()
        ),
        Series(Mark.POINTS, usual, excess.expected[shown], rows, colour=NEUTRAL),
    )
    title = "Failures by asset" if shown.size == fleet.system_count else "The assets furthest above the usual"
    names = tuple(label_of(fleet, fleet.names[index]) for index in shown)
    return Chart("systems", title, "Failures", "", series, y_categories=names)


def timeline_chart(asset: Fleet, usual: float | None) -> Chart:
    """Of a fleet of one: its failures so far, beside those of an ordinary one at an even pace."""
    timeline = by_date(asset) or by_age(asset)
    rows = np.flatnonzero(asset.failures_by_row)
    rows = rows[np.argsort(timeline.position[rows], kind="stable")]
    span = np.array([timeline.first, timeline.last])
    so_far = np.append(0.0, np.cumsum(asset.failures_by_row[rows]))
    moments = np.concatenate((span[:1], timeline.position[rows], span[1:]))
    series = [Series(Mark.STEP, "Failures", moments, np.append(so_far, so_far[-1]))]
    if usual is not None:
        series.append(Series(Mark.LINE, "Usual", span, np.array([0, usual]), colour=NEUTRAL, dashed=True))
    if (work := timeline.position[asset.maintained]).size:
        series.append(Series(Mark.TICKS, "Preventive work", work, np.zeros(work.size), colour=2))
    axis = "" if timeline.dated else asset.axis_label()
    return Chart(
        "timeline",
        "Timeline",
        axis,
        "Failures so far",
        tuple(series),
        guides=(Guide(y=0),),
        x_is_date=timeline.dated,
    )
