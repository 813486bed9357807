"""The Pareto in full."""

import numpy as np

from core.analyses.among_kinds import measure_in_words
from core.analyses.assets.tables import amount_columns
from core.analyses.pareto.findings import BLANK, BLOCK
from core.estimation.plant.pareto import Breakdown
from core.runtime.arrays import Integers
from core.sections.blocks import Column, Style, Table
from core.sections.thinning import rows_of


def column_table(split: Breakdown, measure: str, order: Integers) -> Table:
    shares, what = split.tally.shares(measure)[order], measure_in_words(split.fleet, measure)
    amounts = amount_columns(split.fleet, split.tally)
    columns = (
        Column(split.header, Style.TEXT),
        Column("Failures", Style.COUNT),
        *amounts,
        Column(f"Share of {what}", Style.PERCENT),
        Column("So far", Style.PERCENT),
    )
    names = np.array([name or BLANK for name in split.names], dtype=object)
    values = (it[order] for it in (names, split.tally.failures, *amounts.values()))
    return Table(BLOCK, f"By {split.header}", columns, rows_of(*values, shares, np.cumsum(shares).round(12)))
