"""The Pareto in words."""

import numpy as np

from core.analyses.among_kinds import amount_in_words, measure_in_words
from core.estimation.plant.pareto import Breakdown
from core.runtime import wording
from core.runtime.arrays import Integers
from core.sections.blocks import Finding

BLANK, BLOCK = "(blank)", "by-column"
"""What an empty cell is called, and the key of the chart and of the table."""

_THE_BULK, _MUCH_BLANK = 0.8, 0.05


def largest_finding(split: Breakdown, measure: str, order: Integers) -> Finding:
    fleet, shares, what = split.fleet, split.tally.shares(measure), measure_in_words(split.fleet, measure)
    named = np.array([group for group in order.tolist() if split.cells[group]], np.intp)
    if not named.size or not shares[named[0]]:
        return Finding(
            f"“{split.header}” is blank on every failure{f' that has any {what}' * bool(named.size)}."
        )
    first, amount = named[0], split.tally.amounts(measure)[named[0]]
    headline = (
        f"By {split.header}, “{split.names[first]}” has the most {what}: "
        f"{amount_in_words(fleet, measure, amount, named=False)}, or {wording.percent(shares[first])}."
    )
    detail, so_far = [], np.cumsum(shares[named])
    if (bulk := int(np.searchsorted(so_far, _THE_BULK - 1e-9))) + 1 < named.size and bulk:
        detail.append(f"The first {bulk + 1:,} of {named.size:,} make up {wording.percent(so_far[bulk])}.")
    if (blank := 1 - so_far[-1]) >= _MUCH_BLANK:
        detail.append(f"The column is blank for {wording.percent(blank)} of the {what}.")
    return Finding(headline, " ".join(detail))
