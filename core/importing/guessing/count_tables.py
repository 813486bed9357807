"""Tables that give how many failures each interval held, and not when they came."""

import numpy as np

from core.importing.guessing import roles
from core.importing.guessing.contents import contents_of
from core.importing.guessing.draft import CHOSEN, Draft
from core.importing.guessing.roles import Casting
from core.importing.recipe import COUNT_LAYOUTS, ROLES, Layout, Recipe, Role, roles_for
from core.importing.spelling import vocabulary
from core.importing.spelling.numbers import read_numbers
from core.importing.spelling.periods import read_periods
from core.importing.table import Column, Table

_PERIOD_WORDS = {
    "months": "months", "monat": "months", "mes": "months", "maand": "months", "weeks": "weeks",
    "woche": "weeks", "semaine": "weeks", "years": "years", "jahr": "years", "annee": "years",
    "quarter": "quarters", "quartal": "quarters", "period": "periods",
}  # fmt: skip
_TALLY_WORDS = {"no", "number", "nr", "of", "count", "total", "qty", "anzahl", "nombre", "numero", "de", "n"}
_COUNTED = {"incident", "stoppage", "outage", "leak", "burst", "defect"}
_MOST_PERIODS = 5_000


def count_layout(table: Table, given: Recipe) -> Layout | None:
    """The layout of counts that the table has, if any."""
    if given.layout:
        return given.layout if given.layout in COUNT_LAYOUTS else None
    if not set(given.roles.values()) <= {*roles_for("counts"), *roles_for("period-counts")}:
        return None
    if not given.codes and len(_period_headers(table)) > 1:
        return "count-rows"
    coded = bool(given.codes) or "event" in given.roles.values()
    coded |= any(_names_events(table, name) for name in table.headers if given.roles.get(name) != "ignore")
    aged, dated = Casting(table, given.roles), Casting(table, given.roles)
    _cast_count(aged)
    _cast_count(dated)
    if not aged.has("count"):
        return "count-columns" if not (coded or given.roles) and _has_column_per_system(table) else None
    if not coded and _cast_interval(aged, dated=False) and _holds_counts(aged):
        return "counts"
    if not _cast_interval(dated, dated=True):
        return None
    # Beside kinds of work, only a header such as Month tells counts from work orders.
    return "period-counts" if not coded or period_unit(dated.holder("date")) else None


def cast_counts(table: Table, layout: Layout, draft: Draft) -> Casting:
    usable = {name: role for name, role in draft.given.roles.items() if role in roles_for(layout)}
    casting = Casting(table, usable, several_times=layout in ("count-rows", "count-columns"))
    if layout == "count-rows":
        for header in _period_headers(table):
            if header not in casting.roles:
                casting.give(header, "count", "It holds one period's counts.")
    elif layout == "count-columns":
        if not casting.has("date"):
            casting.give(table.headers[0], "date", "It names the periods.")
        for header in casting.free():
            if casting.contents(header).numbers and not vocabulary.is_total(header):
                casting.give(header, "count", "It holds one system's counts.")
    else:
        _cast_count(casting)
        _cast_interval(casting, dated=layout == "period-counts")
    if layout == "period-counts":
        roles.cast_named_codes(casting, draft.given.codes)
        for header in [name for name in casting.free() if _names_events(table, name)][
            : not casting.has("event")
        ]:
            casting.give(header, "event", "Its codes tell failures from other work.")
    if layout != "count-columns":
        _cast_systems(casting, layout)
    for header in table.headers:
        casting.roles.setdefault(header, "ignore")
        casting.reasons.setdefault(header, "Counts have no use for it.")
    needed: dict[Layout, Role] = {"counts": "time", "period-counts": "date"}
    for role in (needed.get(layout, "count"), "count"):
        if not casting.has(role) and not draft.questions:
            text = f"It is not clear which column holds “{ROLES[role]}”."
            draft.ask("roles", text, f"Name it, as in --role HEADER={role}.")
    if draft.given.layout:
        draft.reasons["layout"] = CHOSEN
    else:
        draft.assume("layout", "The numbers were read as counts of failures in each interval.")
    return casting


def period_unit(header: str) -> str:
    """Such as "months", for a header that names a period."""
    words = (vocabulary.time_unit(word) or word for word in vocabulary.words_of(header))
    return next((_PERIOD_WORDS[word] for word in words if word in _PERIOD_WORDS), "")


def year_header(table: Table, but: str) -> str | None:
    """A column that gives the year of each month or quarter."""
    return next(
        (
            header
            for header, column in table.columns.items()
            if header != but and period_unit(header) == "years" and _are_periods(column, 12)
        ),
        None,
    )


def _are_periods(column: Column, months: int | None = None) -> bool:
    if column.texts.size > _MOST_PERIODS:
        return False
    periods = read_periods(column)
    named = ~np.isnan(periods.month) & (periods.months == months if months else True)
    return bool(named[column.codes].mean() > 0.8)


def _period_headers(table: Table) -> list[str]:
    headers = [
        header
        for header in table.headers
        if header not in table.unnamed
        and (contents_of(table.columns[header]).numbers or table.columns[header].blank.all())
    ]
    if len(headers) < 2:
        return []
    periods = read_periods(Column.of(headers))
    named = ~np.isnan(periods.month)
    # Systems can be numbered 2001, 2002 and 2003, so years must stand beside a column of names.
    years = np.all(periods.months[named] == 12)
    if named.mean() <= 0.5 or (years and not vocabulary.header_topics(table.headers[0]).get("system")):
        return []
    return [header for header, is_period in zip(headers, named.tolist(), strict=True) if is_period]


def _names_events(table: Table, header: str) -> bool:
    cells, topics = contents_of(table.columns[header]), vocabulary.header_topics(header)
    if _count_score(header) and cells.numbers:
        return False
    if cells.event_words or cells.order_types or (cells.flags and topics.keys() & {"kind", "status"}):
        return True
    return any(topics.get(topic, 0) > 1 for topic in ("event", "censored", "failed"))


def _count_score(header: str) -> float:
    """Above 0 for "Count", "Breakdowns" or "No. of faults"."""
    words = [word for word in vocabulary.words_of(header) if word not in _TALLY_WORDS]
    singulars = [word.removesuffix(end) for word in words for end in ("s", "en", "e") if word.endswith(end)]
    if len(words) == 1 and any(
        len(word) > 3 and (vocabulary.code_meaning(word) == "failure" or word in _COUNTED)
        for word in singulars
    ):
        return 4
    if vocabulary.squashed(header) in ("qty", "quantity"):
        return 1.5
    if len(words) == 1 < len(vocabulary.words_of(header)) and "count" in vocabulary.words_of(header):
        return 4 * (vocabulary.code_meaning(words[0]) == "failure")
    score = vocabulary.header_topics(header).get("count", 0)
    return score if score > 1 else 0


def _cast_count(casting: Casting) -> None:
    scores = {name: _count_score(name) for name in casting.free() if casting.contents(name).numbers}
    if not casting.has("count") and max(scores.values(), default=0):
        casting.give(max(scores, key=scores.__getitem__), "count", "Its header says so.")


def _cast_interval(casting: Casting, *, dated: bool) -> bool:
    """Whether the rows are intervals: from a start to a stop, or periods that are named or numbered."""
    edges: list[tuple[Role, str]] = [
        ("date" if dated else "start", "start"),
        ("end" if dated else "time", "stop"),
    ]
    free = {
        topic: [
            name
            for name in casting.free()
            if topic in casting.topics(name)
            and (casting.contents(name).dates if dated else casting.contents(name).numbers)
        ]
        for _, topic in edges
    }
    if all(casting.has(role) or free[topic] for role, topic in edges):
        for role, topic in edges:
            if not casting.has(role):
                casting.give(free[topic][0], role, "Its header says so.")
        return all(casting.has(role) for role, _ in edges)
    role = "date" if dated else "time"
    candidates = [casting.holder(role)] if casting.has(role) else casting.free()
    # A month is the better period where the year has a column too.
    for header in sorted(candidates, key=lambda name: period_unit(name) == "years"):
        if (_is_dated_period if dated else _is_numbered_period)(casting.table, header):
            if not casting.has(role):
                casting.give(header, role, "It names the periods.")
            if year := year_header(casting.table, header):
                casting.give(year, "ignore", f"It gives the year of “{header}”.")
            return True
    return False


def _is_dated_period(table: Table, header: str) -> bool:
    column, unit = table.columns[header], period_unit(header)
    cells = contents_of(column)
    if cells.numbers and not unit:
        return False
    if _are_periods(column):
        return bool(unit) or cells.distinct > 2
    if cells.numbers:
        return unit in ("months", "quarters") and year_header(table, header) is not None
    return unit == "weeks" and cells.dates


def _is_numbered_period(table: Table, header: str) -> bool:
    """Month 1, 2, 3 and so on."""
    cells = contents_of(table.columns[header])
    if not (cells.numbers and period_unit(header)) or _is_dated_period(table, header):
        return False
    numbers = read_numbers(cells.column, "point").values
    numbers = np.unique(numbers[~np.isnan(numbers)])
    return numbers.size > 2 and np.array_equal(numbers, np.arange(numbers.size) + 1)


def _holds_counts(casting: Casting) -> bool:
    """Rather than marks of a stretch that ends in a failure, or the numbers of successive failures."""
    counts = read_numbers(casting.table.columns[casting.holder("count")], "point").values
    if casting.reasons[header := casting.holder("count")] == CHOSEN or header.casefold() == "count":
        return True
    marks = np.all((counts == 0) | (counts == 1) | np.isnan(counts))
    steps = np.diff(counts)
    numbering = counts[0] == 1 and np.any(steps == 1) and np.all((steps == 1) | (counts[1:] == 1))
    return not marks and not (numbering and counts.size > 3)


def _has_column_per_system(table: Table) -> bool:
    first, *others = table.headers
    systems = [name for name in others if not vocabulary.is_total(name)]
    return (
        len(systems) > 1
        and contents_of(table.columns[first]).unique
        and _is_dated_period(table, first)
        and all(contents_of(table.columns[name]).numbers for name in systems)
        and not any(contents_of(table.columns[name]).fractions for name in systems)
        and not any(len(name) > 2 and vocabulary.is_known_header(name) for name in systems)
    )


def _cast_systems(casting: Casting, layout: Layout) -> None:
    casting.cast("system", roles.system_score)
    if not casting.has("system") and layout == "count-rows" and casting.free():
        casting.give(casting.free()[0], "system", "It comes first in each row.")
    elif not casting.has("system"):
        texts = [name for name in casting.free() if not casting.contents(name).numbers]
        if texts:
            casting.give(texts[0], "system", "It is the first column of names.")
    casting.cast_by_header("started", lambda cells: cells.dates, 1)
    fields = casting.fields()
    for header in casting.free():
        cells = casting.contents(header)
        # Beside the months, a number is more often their total or their mean than a trait of the system.
        summary = layout == "count-rows" and cells.numbers
        if not summary and not cells.dates and not fields.varies_within_systems(cells.column):
            casting.give(header, "covariate", "It is the same on all of a system's rows.")
