"""The table of an overhaul plan."""

import numpy as np

from core.analyses.overhaul.findings import going_without, over_a_life, rate_label
from core.estimation.overhaul.curve import NEAR_LEAST
from core.estimation.overhaul.plan import Plan
from core.runtime import wording
from core.sections.blocks import (
    Cell,
    Column,
    Style,
    Table,
)


def policies_table(plan: Plan) -> Table:
    choices = [("Today's interval", plan.today)]
    if plan.curve and plan.pays:
        first, last = plan.curve.near_least()
        within = f"within {wording.level(NEAR_LEAST)}"
        choices = [
            ("Best interval" + ", on assets kept longer" * plan.outlasts, plan.interval),
            (f"Shortest {within}", first),
            (f"Longest {within}", last),
            *choices,
        ]
    rows: list[tuple[Cell, ...]] = []
    for name, interval in choices:
        if plan.curve and interval and (rate := plan.rate_at(interval)):
            rows.append(
                (name, interval, float(plan.curve.expected(np.array(interval))), rate, _saved(plan, rate))
            )
    if plan.without is not None:
        name = f"{going_without(plan)}{over_a_life(plan)}"
        rows.append((name, None, None, plan.without, _saved(plan, plan.without)))
    columns = (
        Column("Policy", Style.TEXT),
        Column(plan.fleet.axis_label("Interval")),
        Column("Failures per interval"),
        Column(rate_label(plan.fleet)),
        Column("The best saves", Style.PERCENT),
    )
    return Table(
        "policies",
        "Policies compared",
        columns,
        tuple(rows),
        f"For one asset, at the {'fitted' if plan.fit else 'given'} values.",
    )


def _saved(plan: Plan, rate: float | None) -> float | None:
    saving = plan.saving(rate)
    return None if saving is None or saving < -1e-6 else round(saving, 12)
