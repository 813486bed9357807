"""Score whole readings: the system, the time and the kind together, then the columns that hang on them."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from itertools import product

from core.importing.assignment import Assignment, Candidate, Clues, Evidence, Weighed, by_header, header_named
from core.importing.draft import CHOSEN, Draft
from core.importing.profile import MOST_NAMED_CODES
from core.importing.recipe import Role
from core.importing.scoring import amounts, dates, details, kinds, orders, own_headers, systems, times
from core.importing.table import SourceTable
from core.runtime.progress import checkpoint

_TRIED = 5
"""The columns that are tried together for each of the three roles."""

_ALONE: Mapping[Role, Evidence] = {
    "system": own_headers.favoured("system", systems.alone),
    "date": own_headers.favoured("date", dates.alone),
    "time": own_headers.favoured("time", times.alone),
    "event": own_headers.favoured("event", kinds.alone),
}
_TOGETHER: Mapping[Role, Evidence] = {
    "system": systems.in_reading,
    "date": dates.in_reading,
    "time": times.in_reading,
    "event": kinds.in_reading,
}
_ROUNDS: tuple[Mapping[Role, Evidence], ...] = (
    {"start": times.start, "event-cost": kinds.event_cost, "site": systems.site, "time-unit": times.unit},
    {
        "entry": times.entry, "end": times.end, "started": dates.started, "retired": dates.retired,
        "meter": dates.meter, "time-of-day": dates.time_of_day, "restored": dates.restored,
        "completed": dates.completed, "pm-date": dates.pm_date, "second-date": dates.second_date,
        "status": orders.status, "order": orders.order, "cost": amounts.cost, "location": systems.location,
        "severity": by_header("severity"),
    },
    {
        "restored-time-of-day": dates.restored_time_of_day, "parent": orders.parent, "task": orders.task,
        "cancelled": orders.cancelled, "count": orders.count,
    },
    {
        "downtime": amounts.downtime, "description": details.description, "part": details.part,
        "mode": details.mode, "action": details.action, "class": details.asset_class, "label": details.label,
    },
    {"downtime-unit": amounts.downtime_unit},
)  # fmt: skip
"""The further roles. The evidence of each round needs the roles of those before it."""
_EVEN_IF_EXACT: tuple[Role, ...] = ("cost", "count", "downtime", "mode", "class")
_ADDED_SINCE_1: tuple[Role, ...] = (
    "order", "parent", "task", "cancelled", "pm-date", "second-date", "count", "downtime", "description",
    "part", "mode",
)  # fmt: skip


@dataclass(frozen=True)
class RoleChoice:
    """One way to fill the three roles that make the history. A role that is missing has no column."""

    columns: tuple[Weighed, ...]
    weight: float

    def of(self, *roles: Role) -> Weighed | None:
        return next((each for each in self.columns if each.role in roles), None)


def read_long(table: SourceTable, draft: Draft) -> tuple[Assignment, list[RoleChoice]]:
    """Every column's role in a table with a row for each event or stretch, and the readings, best first."""
    given, reopened = draft.given, _reopened(table, draft)
    chosen = {name: role for name, role in given.roles.items() if header_named(table, name) not in reopened}
    assignment = Assignment(table, chosen, given)
    assignment.is_exact = own_headers.are_complete(assignment)
    assignment.evidence |= _ALONE
    readings = _best_readings(assignment, [name for name in assignment.free() if name not in reopened])
    for each in readings[0].columns:
        if each.header not in assignment.roles:
            assignment.give(each.header, each.role, each.reason)
    own_headers.give_further_roles(assignment)
    for further in _ROUNDS if assignment.has("date", "time") else ():
        checkpoint()
        roles = [role for role in further if role in _EVEN_IF_EXACT or not assignment.is_exact]
        assignment.settle(
            {
                role: _sparing(further[role], () if role in _ADDED_SINCE_1 else tuple(reopened))
                for role in roles
            }
        )
    amounts.add_further_costs(assignment)
    fields = assignment.whole_fields()
    for header in [header for header in table.headers if header not in assignment.roles]:
        if header in reopened:
            assignment.give(header, reopened[header], CHOSEN)
        else:
            assignment.give(header, *details.spare_role(assignment[header], assignment, fields))
    return assignment, readings


def _reopened(table: SourceTable, draft: Draft) -> dict[str, Role]:
    """The columns that a recipe of version 1 had no use for, which may take a role added since."""
    given = draft.given
    reopened: dict[str, Role] = {}
    for name in given.roles.keys() & given.old_roles:
        header, role = header_named(table, name), given.roles[name]
        is_amount = header and Assignment(table, {})[header].says("downtime", "count")
        if header and (role in ("ignore", "attribute") or (role == "covariate" and is_amount)):
            reopened[header] = role
    return reopened


def _sparing(evidence: Evidence, headers: tuple[str, ...]) -> Evidence:
    return lambda it, reading: {} if it.header in headers else evidence(it, reading)


def _best_readings(table: Assignment, free: list[str]) -> list[RoleChoice]:
    slots = [_tried(table, roles, free) for roles in (("system",), ("date", "time"), ("event",))]

    @cache
    def trial(context: tuple[tuple[str, Role], ...]) -> Assignment:
        return table.trying(dict(context))

    @cache
    def clues(header: str, role: Role, context: tuple[tuple[str, Role], ...]) -> Clues:
        checkpoint()
        return {} if header in table.roles else _TOGETHER[role](table[header], trial(context))

    def weighed(each: Weighed, columns: list[Weighed]) -> Weighed:
        roles = {it.role: it.header for it in columns}
        if "date" in roles and each.role == "system":
            roles.pop("event", None)
        context = tuple((header, role) for role, header in roles.items())
        return each._replace(clues={**each.clues, **clues(each.header, each.role, context)})

    # Beside dates, the codes say nothing of the system, so they must settle only their own column.
    share = 0.1 if any(each and each.role == "date" for each in slots[1]) else 1
    readings = []
    for picked in product(*slots):
        columns = [each for each in picked if each]
        if len({each.header for each in columns}) == len(columns):
            columns = [weighed(each, columns) for each in columns]
            weight = sum(each.weight * (share if each.role == "event" else 1) for each in columns)
            readings += [RoleChoice(tuple(columns), weight)] * all(each.weight > 0 for each in columns)
    return sorted(readings, key=lambda each: (not each.of("date", "time"), -each.weight))


def _tried(table: Assignment, roles: tuple[Role, ...], free: list[str]) -> list[Weighed | None]:
    """The user's column, or else the few likeliest and none."""
    if chosen := next(filter(table.has, roles), None):
        return [Weighed(table.holder(chosen), chosen, {CHOSEN: 10})]
    wanted = [role for role in roles if role not in table.given.without]
    return [*(each for role in wanted for each in _likeliest(table, role, free)), None]


def _likeliest(table: Assignment, role: Role, free: list[str]) -> list[Weighed]:
    """A user who has set one doubtful column aside is not offered the next."""
    found = table.weighed(role, _ALONE[role], free)
    declined = [
        table[name] for name, its in table.roles.items() if its == "ignore" and table.reasons[name] == CHOSEN
    ]
    if role == "event":
        if any(kinds.alone(it, table) and kinds.is_worth_trying(it, table) for it in declined):
            return [each for each in found if each.weight >= kinds.PLAIN]
        # Much of the evidence for a kind lies in the rest of the reading.
        worth = [it for it in found if it.weight > 0 or kinds.is_worth_trying(table[it.header], table)]
        # A wide export has more such columns than are tried, so known codes and full columns come first.
        worth.sort(key=lambda it: (-it.weight, not (cells := table[it.header].cells).hints, cells.blanks))
        return worth[: 2 * _TRIED]
    if role == "system":
        is_declined = any(0 < sum(systems.alone(it, table).values()) < systems.NAMED for it in declined)
        found = [
            each._replace(clues={**each.clues, **systems.among_columns(table[each.header], table)})
            for each in found[: 2 * _TRIED]
            if each.weight > (systems.NAMED if is_declined else -2)
        ]
    return sorted(found, key=lambda each: -each.weight)[:_TRIED]


def ranked(assignment: Assignment, readings: list[RoleChoice], role: Role) -> list[str]:
    """The headers that could have a role: its holder, then by the evidence, then any that fit at all."""
    bare = assignment.trying({})
    bare.roles = {name: its for name, its in assignment.roles.items() if its != role}
    columns = [it for it in assignment.candidates.values() if it.cells.distinct]
    tried = [each.header for reading in readings for each in reading.columns if each.role == role]
    if role == "time" and assignment.has("date"):
        return [header for header in dict.fromkeys(tried) if assignment[header].says("age", "meter")]
    evidence = assignment.evidence.get(role)
    weighed = bare.weighed(role, evidence, [it.header for it in columns]) if evidence else []
    fitting = sorted(
        (it for it in columns if _could_be(it, role, assignment)),
        key=lambda it: (
            assignment.roles.get(it.header) not in ("attribute", "covariate"),
            it.cells.blanks > 0.5,
        ),
    )
    likely = [each.header for each in weighed if each.weight > 0]
    return list(
        dict.fromkeys([*assignment.fields.headers(role), *tried, *likely, *(it.header for it in fitting)])
    )


def _could_be(it: Candidate, role: Role, reading: Assignment) -> bool:
    """By its cells, unless its header speaks of something else."""
    cells = it.cells
    if role == "site":
        return systems.may_be_site(it, reading)
    if role == "count":
        return cells.numbers and not cells.fractions and reading.has("date") and orders.is_grid(reading)
    if role in ("date", "restored", "completed", "started", "retired"):
        return it.holds_dates
    if cells.distinct < 2 or cells.keys or it.says("key", "people") or cells.dates or cells.times_of_day:
        return False
    if role in ("time", "cost", "downtime", "meter"):
        return (
            cells.lengths and cells.distinct > 3 and not it.says("number", "order", "count", "rate", "line")
        )
    if role == "event":
        return not cells.fractions and cells.distinct <= min(MOST_NAMED_CODES, cells.filled / 2)
    if role in ("class", "label"):
        return cells.texts and it.column.agreement(reading.fields.systems) > 0.8
    return not cells.fractions if role == "system" else cells.texts and role != "status"
