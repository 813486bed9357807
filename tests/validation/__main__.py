"""Print the tables of docs/reference/validation.md: `python packaging/bootstrap.py validate [TABLE ...]`."""

import os
import re
import sys

os.environ["OPENBLAS_NUM_THREADS"] = "1"

from core.runtime import parallel
from tests.samples import SHARED
from tests.validation import (
    budgets,
    calendar,
    cox,
    false_claims,
    forecasts,
    groups,
    growth,
    kinds_of_work,
    naming,
    parameter_limits,
    parts,
    periods,
    plan,
    plants,
    published,
    renewals,
    review,
    rival_trends,
    unobserved,
)


def main(words):
    tables = {
        **published.TABLES,
        **growth.TABLES,
        **calendar.TABLES,
        **unobserved.TABLES,
        **parts.TABLES,
        **naming.TABLES,
        **periods.TABLES,
        **plants.TABLES,
        **plan.TABLES,
        **renewals.TABLES,
        **forecasts.TABLES,
        **budgets.TABLES,
        "review": review.table,
        "limits": parameter_limits.table,
        "claims": false_claims.table,
        "rivals": rival_trends.table,
        "groups": groups.table,
        "cox-forecasts": cox.table,
        "kinds": kinds_of_work.table,
    }
    if unknown := set(words) - set(tables):
        return f"There is no table {', '.join(unknown)}. There are {', '.join(tables)}."
    parallel.allow_processes()
    for name in words or tables:
        if name in (*published.TABLES, "budgets", "backtest", "naming") and not SHARED.exists():
            print(f"The table “{name}” needs the public data in ../shared.")
            continue
        headings, *rows = tables[name]()
        print(f"\n| {' | '.join(headings)} |\n|{'---|' * len(headings)}")
        for row in rows:
            print(re.sub(r"-(?=\d)(?<!e-)", "−", f"| {' | '.join(row)} |"))
    return 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
