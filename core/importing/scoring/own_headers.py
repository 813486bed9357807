"""The headers that Rocof writes take their roles, unless the cells show that they mean something else."""

from collections.abc import Mapping

from core.history.fleet import ACTION, COUNT, WORK_KIND
from core.importing.assignment import Assignment, Candidate, Clues, Evidence, header_named
from core.importing.recipe import Role
from core.importing.scoring import kinds

EXACT: Mapping[str, Role] = {
    "system": "system", "time": "time", "event": "event", "entry": "entry", "cost": "cost", "mode": "mode",
    "severity": "severity", "retired": "retired", "started": "started", "time_unit": "time-unit",
    "time_step": "time-step", "days_per_unit": "days-per-unit", "downtime": "downtime",
    "description": "description", "part": "part", "order": "order", "calendar_date": "calendar-date",
    COUNT: "count", WORK_KIND: "work-kind", ACTION: "action",
}  # fmt: skip
OWN = "this header always has this role"


def are_complete(table: Assignment) -> bool:
    system, time, event = (header_named(table.table, name) for name in ("system", "time", "event"))
    return bool(system and event and time and not _is_clock(table[time], table))


def _is_clock(it: Candidate, table: Assignment) -> bool:
    return it.cells.times_of_day and any(other.cells.dates for other in table.others(it))


def _own_role(it: Candidate, table: Assignment) -> Role | None:
    role = EXACT.get(it.header.casefold() if table.is_exact else it.header)
    if role == "time":
        return "date" if it.cells.dates else None if _is_clock(it, table) else role
    if role == "downtime":
        return role if it.cells.numbers or not it.cells.distinct else None
    if role in ("part", "order", "description"):
        # The make of a system's part is on every row, and not the same for all.
        is_of_systems = not it.cells.blanks and it.cells.distinct > 1 and table.is_fixed(it)
        return role if table.is_exact and not is_of_systems else None
    return None if role == "calendar-date" and not table.is_exact else role


def favoured(role: Role, evidence: Evidence) -> Evidence:
    """For the system, the time and the kind. A "system" may still lose to a "Vehicle" beside it."""

    def clues(it: Candidate, table: Assignment) -> Clues:
        own = _own_role(it, table)
        if own is None:
            return evidence(it, table) if role == "system" or not table.is_exact or table.given.codes else {}
        if own != role:
            return evidence(it, table) if role == "event" and not table.is_exact else {}
        found = evidence(it, table)
        return {**found, OWN: 1.25 + 0.75 * table.is_exact + 3 * (not found) if role == "system" else 8}

    return clues


def give_further_roles(table: Assignment) -> None:
    """Even to an empty column, which says that nothing is known."""
    for header, it in table.candidates.items():
        role = _own_role(it, table)
        if not role or role in ("system", "time", "date", "event", *table.given.without):
            continue
        is_code = role == "cost" and not table.is_exact and any(kinds.event_cost(it, table).values())
        if header not in table.roles and not table.has(role) and not is_code:
            table.give(header, role, f"{OWN.capitalize()}.")
