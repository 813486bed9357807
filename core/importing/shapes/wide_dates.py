"""Tables with a column of dates for each system, or a row of them."""

import numpy as np

from core.importing.assignment import Assignment, by_header
from core.importing.draft import Draft
from core.importing.profile import profile_of
from core.importing.recipe import SPARE_ROLES, Layout, Recipe, is_wide, roles_for
from core.importing.shapes.wide_tables import numbered_alike
from core.importing.spelling import vocabulary
from core.importing.spelling.dates import read_dates, seconds_of
from core.importing.table import SourceTable

_EVENT_DATES = {
    "date",
    "restored",
    "completed",
    "planned",
    "started",
    "retired",
    "start",
    "stop",
    "fitted",
    "removed",
}


def wide_dates_layout(table: SourceTable, given: Recipe) -> Layout | None:
    if given.layout:
        return given.layout if given.layout.startswith("date-") and is_wide(given.layout) else None
    if set(given.roles.values()) - set(SPARE_ROLES):
        return None
    contents = {header: profile_of(column) for header, column in table.columns.items()}
    dated = [header for header, cells in contents.items() if cells.dates]
    if len(dated) < 2:
        return None
    lead = contents[table.headers[0]]
    others = [
        header
        for header, cells in contents.items()
        if cells.distinct and not (cells.dates or cells.counts_rows)
    ]
    if not others:
        named = any(vocabulary.header_topics(header).keys() & _EVENT_DATES for header in dated)
        kinds = any(vocabulary.code_meaning(header) for header in dated if len(header) > 1)
        return None if named or kinds or not table.header_row or _are_paired(table, dated) else "date-columns"
    numbered = [name for name in numbered_alike(table, dated) if not name.endswith(")")]
    return "date-rows" if lead.unique and not lead.dates and len(numbered) > 1 else None


def _are_paired(table: SourceTable, headers: list[str]) -> bool:
    """Whether the second date of each row comes soon after the first, as the end of an outage does."""
    for order in ("dmy", "mdy"):
        first, second = (seconds_of(read_dates(table.columns[name], order).moments) for name in headers[:2])
        both = ~np.isnan(first + second)
        if both.mean() > 0.8 and np.all(second[both] >= first[both]) and len(headers) == 2:
            return True
    return False


def assign_wide_dates(table: SourceTable, layout: Layout, draft: Draft) -> Assignment:
    chosen = {name: role for name, role in draft.given.roles.items() if role in roles_for(layout)}
    assignment = Assignment(table, chosen, draft.given, is_wide=True)
    if layout == "date-rows":
        if not assignment.has("system") and table.headers[0] not in assignment.roles:
            assignment.give(table.headers[0], "system", "It comes first in each row.")
        assignment.settle(
            {role: by_header(role, lambda cells: cells.dates) for role in ("started", "retired")}
        )
    for header in [header for header in table.headers if header not in assignment.roles]:
        cells = assignment.profile(header)
        never_failed = (
            layout == "date-columns" and not cells.distinct and "remark" not in assignment.topics(header)
        )
        if cells.dates or never_failed:
            assignment.give(header, "date", "It holds dates of failures.")
        elif layout == "date-rows" and cells.distinct and "remark" not in assignment.topics(header):
            assignment.give(header, "covariate", "It may describe the assets.")
        else:
            assignment.give(header, "ignore", "It holds no dates.")
    if not assignment.has("date"):
        draft.ask("roles", "No column holds dates.", "Name them, as in --role HEADER=date.")
    if not draft.given.layout:
        shape = layout.removeprefix("date-")
        draft.assume("layout", f"Each of the {shape} was read as one asset, and its dates as failures.")
    return assignment
