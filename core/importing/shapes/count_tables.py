"""Tables that give how many failures each interval held, and not when they came."""

import numpy as np

from core.importing.assignment import HEADER, Assignment, Candidate, Clues, by_header
from core.importing.draft import CHOSEN, Draft
from core.importing.profile import profile_of
from core.importing.recipe import COUNT_LAYOUTS, ROLES, Layout, Recipe, Role, roles_for
from core.importing.scoring import details, kinds, systems
from core.importing.spelling import vocabulary
from core.importing.spelling.numbers import read_numbers
from core.importing.spelling.periods import read_periods
from core.importing.spelling.word_files import listed
from core.importing.table import SourceColumn, SourceTable

_PERIODS = {"month": "months", "quarter": "quarters", "year": "years", "period": "periods"}
_MOST_PERIODS = 5_000


def count_layout(table: SourceTable, given: Recipe) -> Layout | None:
    """The layout of counts that the table has, if any."""
    if given.layout:
        return given.layout if given.layout in COUNT_LAYOUTS else None
    if not set(given.roles.values()) <= {*roles_for("counts"), *roles_for("period-counts")}:
        return None
    if not given.codes and len(_period_headers(table)) > 1:
        return "count-rows"
    coded = bool(given.codes) or "event" in given.roles.values()
    coded |= any(_names_events(table, name) for name in table.headers if given.roles.get(name) != "ignore")
    aged, dated = Assignment(table, given.roles), Assignment(table, given.roles)
    _assign_count(aged)
    _assign_count(dated)
    if not aged.has("count"):
        return "count-columns" if not (coded or given.roles) and _has_column_per_system(table) else None
    if not coded and _assign_interval(aged, dated=False) and _holds_counts(aged):
        return "counts"
    if not _assign_interval(dated, dated=True):
        return None
    # Beside kinds of work, only a header such as Month tells counts from work orders.
    return "period-counts" if not coded or period_unit(dated.holder("date")) else None


def assign_counts(table: SourceTable, layout: Layout, draft: Draft) -> Assignment:
    usable = {name: role for name, role in draft.given.roles.items() if role in roles_for(layout)}
    assignment = Assignment(table, usable, draft.given, is_wide=layout in ("count-rows", "count-columns"))
    if layout == "count-rows":
        for header in _period_headers(table):
            if header not in assignment.roles:
                assignment.give(header, "count", "It holds one period's counts.")
    elif layout == "count-columns":
        if not assignment.has("date"):
            assignment.give(table.headers[0], "date", "It names the periods.")
        for header in assignment.free():
            if assignment.profile(header).numbers and not vocabulary.is_total(header):
                assignment.give(header, "count", "It holds one asset's counts.")
    else:
        _assign_count(assignment)
        _assign_interval(assignment, dated=layout == "period-counts")
    if layout == "period-counts":
        assignment.settle({"event": _codes})
    if layout != "count-columns":
        _assign_systems(assignment, layout)
    for header in table.headers:
        assignment.roles.setdefault(header, "ignore" if layout == "count-columns" else "attribute")
        assignment.reasons.setdefault(header, "Counts have no use for it.")
    needed: dict[Layout, Role] = {"counts": "time", "period-counts": "date"}
    for role in (needed.get(layout, "count"), "count"):
        if not assignment.has(role) and not draft.questions:
            text = f"It is not clear which column holds “{ROLES[role]}”."
            draft.ask("roles", text, f"Name it, as in --role HEADER={role}.")
    if draft.given.layout:
        draft.reasons["layout"] = CHOSEN
    else:
        draft.assume("layout", "The numbers were read as counts of failures in each interval.")
    return assignment


def period_unit(header: str) -> str:
    """Such as "months", for a header that names a period."""
    for word in vocabulary.words_of(header):
        units = (vocabulary.time_unit(word), *(unit for key, unit in _PERIODS.items() if word in listed(key)))
        if unit := next(
            (unit for unit in units if unit in ("weeks", *_PERIODS.values()) and len(word) > 2), ""
        ):
            return unit
    return ""


def year_header(table: SourceTable, but: str) -> str | None:
    """A column that gives the year of each month or quarter."""
    return next(
        (
            header
            for header, column in table.columns.items()
            if header != but and period_unit(header) == "years" and _are_periods(column, 12)
        ),
        None,
    )


def _are_periods(column: SourceColumn, months: int | None = None) -> bool:
    if column.texts.size > _MOST_PERIODS:
        return False
    periods = read_periods(column)
    named = ~np.isnan(periods.month) & (periods.months == months if months else True)
    return bool(named[column.codes].mean() > 0.8)


def _period_headers(table: SourceTable) -> list[str]:
    headers = [
        header
        for header in table.headers
        if header not in table.unnamed
        and (profile_of(table.columns[header]).numbers or table.columns[header].blank.all())
    ]
    if len(headers) < 2:
        return []
    periods = read_periods(SourceColumn.of(headers))
    named = ~np.isnan(periods.month)
    # Systems can be numbered 2001, 2002 and 2003, so years must stand beside a column of names.
    years = np.all(periods.months[named] == 12)
    if named.mean() <= 0.5 or (years and not vocabulary.header_topics(table.headers[0]).get("system")):
        return []
    return [header for header, is_period in zip(headers, named.tolist(), strict=True) if is_period]


def _names_events(table: SourceTable, header: str) -> bool:
    cells, topics = profile_of(table.columns[header]), vocabulary.header_topics(header)
    if _count_score(header) and cells.numbers:
        return False
    if cells.event_words or cells.order_types or (cells.flags and topics.keys() & {"kind", "status"}):
        return True
    return any(topics.get(topic, 0) > 1 for topic in ("event", "censored", "failed"))


def _codes(it: Candidate, table: Assignment) -> Clues:
    named = sum(kinds.alone(it, table).values()) >= kinds.NAMED
    return {"its codes tell failures from other work": 2.0 * named + _names_events(table.table, it.header)}


def _count_score(header: str) -> float:
    """Above 0 for "Count", "Breakdowns" or "No. of faults". Unplanned outages come before all outages."""
    topics, written = vocabulary.header_topics(header), vocabulary.words_of(header)
    words = [word for word in written if word not in listed("tally")]
    words = words[1:] if len(words) == 2 and "unplanned" in vocabulary.header_topics(words[0]) else words
    singulars = [word.removesuffix(end) for word in words for end in ("s", "en", "e") if word.endswith(end)]
    if len(words) == 1 and any(
        len(word) > 3 and (vocabulary.code_meaning(word) == "failure" or word in listed("counted"))
        for word in singulars
    ):
        return 4 + ("unplanned" in topics)
    if vocabulary.squashed(header) in ("qty", "quantity"):
        return 1.5
    if len(words) == 1 < len(written) and "count" in written:
        return 4 * (vocabulary.code_meaning(words[0]) == "failure")
    return topics["count"] if topics.get("count", 0) > 1 else 0


def _assign_count(assignment: Assignment) -> None:
    assignment.settle({"count": lambda it, _: {HEADER: _count_score(it.header)} if it.cells.numbers else {}})


def _assign_interval(assignment: Assignment, *, dated: bool) -> bool:
    """Whether the rows are intervals: from a start to a stop, or periods that are named or numbered."""
    edges: list[tuple[Role, str]] = [
        ("date" if dated else "start", "start"),
        ("end" if dated else "time", "stop"),
    ]
    free = {
        topic: [
            name
            for name in assignment.free()
            if topic in assignment.topics(name)
            and (assignment.profile(name).dates if dated else assignment.profile(name).numbers)
        ]
        for _, topic in edges
    }
    if all(assignment.has(role) or free[topic] for role, topic in edges):
        for role, topic in edges:
            if not assignment.has(role):
                assignment.give(free[topic][0], role, "Its header says so.")
        return all(assignment.has(role) for role, _ in edges)
    role = "date" if dated else "time"
    candidates = [assignment.holder(role)] if assignment.has(role) else assignment.free()
    # A month is the better period where the year has a column too.
    for header in sorted(candidates, key=lambda name: period_unit(name) == "years"):
        if (_is_dated_period if dated else _is_numbered_period)(assignment.table, header):
            if not assignment.has(role):
                assignment.give(header, role, "It names the periods.")
            if year := year_header(assignment.table, header):
                assignment.give(year, "ignore", f"It gives the year of “{header}”.")
            return True
    return False


def _is_dated_period(table: SourceTable, header: str) -> bool:
    column, unit = table.columns[header], period_unit(header)
    cells = profile_of(column)
    if cells.numbers and not unit:
        return False
    if _are_periods(column):
        return bool(unit) or cells.distinct > 2
    if cells.numbers:
        return unit in ("months", "quarters") and year_header(table, header) is not None
    return unit == "weeks" and cells.dates


def _is_numbered_period(table: SourceTable, header: str) -> bool:
    """Month 1, 2, 3 and so on."""
    cells = profile_of(table.columns[header])
    if not (cells.numbers and period_unit(header)) or _is_dated_period(table, header):
        return False
    numbers = read_numbers(cells.column, "point").values
    numbers = np.unique(numbers[~np.isnan(numbers)])
    return numbers.size > 2 and np.array_equal(numbers, np.arange(numbers.size) + 1)


def _holds_counts(assignment: Assignment) -> bool:
    """Rather than marks of a stretch that ends in a failure, or the numbers of successive failures."""
    counts = read_numbers(assignment.table.columns[assignment.holder("count")], "point").values
    if assignment.reasons[header := assignment.holder("count")] == CHOSEN or header.casefold() == "count":
        return True
    marks = np.all((counts == 0) | (counts == 1) | np.isnan(counts))
    steps = np.diff(counts)
    numbering = counts[0] == 1 and np.any(steps == 1) and np.all((steps == 1) | (counts[1:] == 1))
    return not marks and not (numbering and counts.size > 3)


def _has_column_per_system(table: SourceTable) -> bool:
    first, *others = table.headers
    systems = [name for name in others if not vocabulary.is_total(name)]
    return (
        len(systems) > 1
        and profile_of(table.columns[first]).unique
        and _is_dated_period(table, first)
        and all(profile_of(table.columns[name]).numbers for name in systems)
        and not any(profile_of(table.columns[name]).fractions for name in systems)
        and not any(len(name) > 2 and vocabulary.is_known_header(name) for name in systems)
    )


def _assign_systems(assignment: Assignment, layout: Layout) -> None:
    def names_systems(it: Candidate, _: Assignment) -> Clues:
        is_first = layout == "count-rows" and it.header == assignment.table.headers[0]
        is_named = not it.cells.dates and (
            systems.header_weight(it) >= 1.5 or (it.is_known_as("identifier") and not it.cells.unique)
        )
        return {
            HEADER: is_named * (systems.header_weight(it) - (it.cells.distinct == 1)),
            "it comes first in each row": 0.2 * is_first,
            "it is the first column of names": 0.1 * (not it.cells.numbers),
        }

    assignment.settle({"system": names_systems})
    assignment.settle(
        {
            "started": by_header("started", lambda cells: cells.dates, 1),
            "class": details.asset_class,
            "label": details.label,
        }
    )
    fields = assignment.whole_fields()
    for it in map(assignment.__getitem__, assignment.free()):
        # Beside the months, a number is more often their total or their mean than a trait of the system.
        is_summary = layout == "count-rows" and it.cells.numbers
        if not (
            is_summary
            or it.cells.dates
            or details.is_key(it)
            or fields.varies_within_systems(it.cells.column)
        ):
            assignment.give(it.header, "covariate", "It is the same on all of an asset's rows.")
