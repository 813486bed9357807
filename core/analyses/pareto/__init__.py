"""Which causes, crews, lines or makes have the most failures, cost and downtime?"""

from collections.abc import Iterator

import numpy as np

from core.analyses.analysis import Analysis
from core.analyses.assets import or_none
from core.analyses.pareto import charts, findings, tables
from core.analyses.pareto.settings import ParetoSettings
from core.estimation.investigation import Investigation
from core.estimation.plant.pareto import Breakdown, breakdown_of
from core.estimation.plant.register import FAILURES
from core.history.building import require_failures
from core.history.fleet import COST, DOWNTIME, MODE
from core.runtime.arrays import Integers
from core.runtime.errors import InputError
from core.sections.blocks import Section
from core.sections.thinning import rows_of
from core.selection.facts import SYSTEM

KEY = "pareto"


def _stages(investigation: Investigation, settings: ParetoSettings) -> Iterator[Section]:
    require_failures(fleet := investigation.fleet)
    column = settings.of or (MODE if MODE in fleet.columns else SYSTEM)
    split = breakdown_of(investigation, column, settings.same_time)
    tally = split.tally
    if settings.by and settings.by not in tally.measures:
        raise InputError(f"No failure has any {settings.by} recorded. Rank by something else.")
    measure = settings.by or tally.measures[0]
    order, listed = _ranking(split, measure), _ranking(split, settings.by or FAILURES)
    rows = rows_of(
        or_none(np.array(split.cells, dtype=object))[listed],
        tally.failures.astype(int)[listed],
        *(or_none(tally.amounts(name))[listed] for name in (COST, DOWNTIME)),
    )
    groups = [dict(zip(("name", FAILURES, COST, DOWNTIME), row, strict=True)) for row in rows]
    yield Section(
        KEY,
        "Pareto",
        (findings.largest_finding(split, measure, order),),
        (charts.column_chart(split, measure, order),),
        (tables.column_table(split, measure, order),),
        values={
            "column": split.header,
            "groups": groups,
            "shown": [split.cells[it] for it in order.tolist()],
            "time_unit": fleet.time_unit,
        },
    )


def _ranking(split: Breakdown, measure: str) -> Integers:
    """The largest first, and the blank last."""
    order = split.tally.ranking(measure)
    return order[np.argsort(np.array(split.cells, dtype=object)[order] == "", kind="stable")]


ANALYSIS = Analysis(KEY, "Pareto", ParetoSettings, _stages)
