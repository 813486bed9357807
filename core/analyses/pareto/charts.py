"""The Pareto's bars."""

import numpy as np

from core.analyses.among_kinds import measure_in_words
from core.analyses.assets.tables import amount_heading
from core.analyses.pareto.findings import BLANK, BLOCK
from core.estimation.plant.pareto import Breakdown
from core.runtime import wording
from core.runtime.arrays import Integers
from core.sections.blocks import NEUTRAL, Chart, Mark, Series

_MOST_BARS = 12


def column_chart(split: Breakdown, measure: str, order: Integers) -> Chart:
    named = [group for group in order.tolist() if split.cells[group]]
    shown, blank = named[:_MOST_BARS], order[len(named) :].tolist()
    factor, axis = amount_heading(split.fleet, measure)
    amounts, shares = np.nan_to_num(split.tally.amounts(measure)) * factor, split.tally.shares(measure)
    texts = tuple(
        wording.percent(share) + f" ({wording.percent(so_far)} so far)" * bool(place)
        for place, (share, so_far) in enumerate(
            zip(shares[shown], np.cumsum(shares[shown]).round(12), strict=True)
        )
    )
    rows = np.arange(len(shown) + len(blank), dtype=float)
    series = [Series(Mark.ROW_BARS, "", amounts[shown], rows[: len(shown)], texts=texts)] * bool(shown)
    if blank:
        text = (wording.percent(shares[blank[0]]),)
        series.append(Series(Mark.ROW_BARS, "", amounts[blank], rows[-1:], colour=NEUTRAL, texts=text))
    what = measure_in_words(split.fleet, measure)
    caption = f"Each bar gives its share of all {what}, and the share of the bars down to it."
    if others := named[_MOST_BARS:]:
        caption += f" Not shown: {len(others):,} more, with {wording.percent(shares[others].sum())} in all."
    names = tuple(split.names[group] or BLANK for group in (*shown, *blank))
    return Chart(
        BLOCK, f"{what.capitalize()} by {split.header}", axis, "", tuple(series), caption, y_categories=names
    )
