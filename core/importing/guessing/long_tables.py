"""The roles and layout of a table with a row for each event or stretch."""

from dataclasses import replace

import numpy as np

from core import wording
from core.arrays import Floats
from core.importing.fields import Fields, costless
from core.importing.guessing import roles
from core.importing.guessing.draft import CHOSEN, Draft
from core.importing.guessing.roles import Casting
from core.importing.guessing.structure import Structure
from core.importing.questions import Answer
from core.importing.recipe import LAYOUTS, ROLES, Layout, Role, roles_for
from core.importing.spelling import vocabulary
from core.importing.spelling.texts import code_key
from core.importing.table import Table

_MOST_LEVELS = 50


def cast_long(table: Table, draft: Draft) -> tuple[Casting, bool]:
    """Every column's role, and whether the table has Rocof's own headers."""
    given = draft.given
    casting = Casting(table, given.roles)
    exact = roles.cast_exact(casting)
    if not exact:
        roles.cast_named_codes(casting, given.codes)
        if given.layout not in (None, "dates"):
            roles.cast_times(casting)
        roles.cast_by_headers(casting)
        if not casting.has("date"):
            roles.cast_times(casting)
        _cast_by_contents(casting, draft)
        if casting.has("date"):
            _cast_meter(casting, draft)
        elif casting.has("time"):
            _cast_start(casting)
            _cast_ends(casting)
        casting.cast_by_header(
            "count",
            lambda cells: cells.numbers and not cells.fractions and not cells.unique and cells.distinct < 30,
            1,
        )
    _cast_the_rest(casting, exact)
    return casting, exact


def choose_layout(casting: Casting, fields: Fields, draft: Draft, exact: bool) -> Layout:
    if draft.given.layout:
        draft.reasons["layout"] = CHOSEN
        return draft.given.layout
    if casting.has("date") and not casting.has("time"):
        draft.reasons["layout"] = f"“{casting.holder('date')}” holds dates."
        return "dates"
    if not casting.has("time"):
        return "ages"
    header = casting.holder("time")
    topics = casting.topics(header)
    if casting.has("start"):
        draft.reasons["layout"] = f"Each row runs from “{casting.holder('start')}” to “{header}”."
        return "stretches"
    if "gap" in topics and "age" not in topics:
        draft.reasons["layout"] = f"The header “{header}” speaks of times between events."
        return "gaps"
    draft.reasons["layout"] = f"“{header}” holds the age at each event."
    structure = Structure.of(fields)
    if "age" in topics or structure.is_sorted or not structure.is_grouped or _ends_come_last(structure):
        return "ages"
    return _ages_or_gaps(casting, structure, draft, exact or (header == "time" and casting.has("system")))


def require_roles(casting: Casting, layout: Layout, draft: Draft) -> None:
    """Drop the roles that the layout has no use for, and ask for those that it lacks."""
    for header, role in casting.roles.items():
        if role not in roles_for(layout):
            casting.give(header, "ignore", f"This layout has no use for “{ROLES[role]}”.")
    needed: list[Role] = (
        ["date"] if layout == "dates" else ["time", "start"] if layout == "stretches" else ["time"]
    )
    for role in [role for role in needed if not casting.has(role)][:1]:
        what = {"date": "the date of each event", "time": "the age or the date of each event"}.get(
            role, "where each stretch starts"
        )
        headers = wording.listed((f"“{header}”" for header in casting.table.headers), most=12)
        suits = [
            (header, "date" if casting.contents(header).dates else role)
            for header in casting.table.headers
            if casting.contents(header).numbers or casting.contents(header).dates
        ]
        draft.ask(
            "roles",
            f"It is not clear which column holds {what}. The columns are {headers}.",
            f"Name it, as in --role HEADER={role}{' or --role HEADER=date' if role == 'time' else ''}. "
            "If the columns are wrong, give --separator or --header-row.",
            *(Answer(header, {"roles": {header: its_role}}) for header, its_role in suits[:8]),
        )


def fills_down(casting: Casting, draft: Draft) -> bool:
    """Whether an empty name means the one above, as under merged cells."""
    if draft.given.blank_system or not casting.has("system"):
        return draft.given.blank_system == "above"
    return _named_once(casting) and (
        not casting.has("date") or casting.table.columns[casting.holder("system")].blank.mean() > 0.4
    )


def _named_once(casting: Casting) -> bool:
    cells = casting.contents(casting.holder("system"))
    return bool(cells.unique and cells.column.blank.any() and not cells.column.blank[0])


def _fields(casting: Casting) -> Fields:
    return Fields(
        casting.table, dict(casting.roles), fill_down=casting.has("system") and _named_once(casting)
    )


def _cast_by_contents(casting: Casting, draft: Draft) -> None:
    unexplained = [
        header
        for header in casting.free()
        if not casting.topics(header).keys() & {"remark", "count", "downtime"}
    ]
    if not casting.has("time") and not casting.has("date"):
        numeric = {name: cells for name in unexplained if (cells := casting.contents(name)).numbers}
        varied = [
            name
            for name, cells in numeric.items()
            if cells.distinct > 0.6 * cells.column.codes.size and not cells.counts_rows and not cells.flags
        ]
        if len(varied) == 1 or len(numeric) == 1:
            casting.give(
                (varied or list(numeric))[0], "time", "It is the one column of numbers that could be times."
            )
    if casting.has("system"):
        return
    ended = casting.has("event") and np.sum(casting.contents(casting.holder("event")).column.counts > 1) > 1
    if (
        ended
        and not casting.has("date")
        and casting.cast("system", lambda topics, _: topics.get("identifier", 0))
    ):
        return
    possible = [
        header
        for header in unexplained
        if header not in casting.roles
        and not ((cells := casting.contents(header)).dates or cells.fractions or cells.times_of_day)
        and not (
            cells.unique
            and cells.column.codes.size > 1
            and (cells.numbers or not ended)
            and not cells.column.blank.any()
        )
        and not casting.topics(header).keys() & {"time", "gap", "age", "meter", "kind", "status"}
        and not (cells.flags and header != casting.table.headers[0])
    ]
    if len(possible) == 1 or (
        possible and possible[0] == casting.table.headers[0] and not casting.has("date")
    ):
        casting.give(possible[0], "system", "Its values repeat, as the names of systems do.")
        draft.assume("roles", f"“{possible[0]}” was taken to name the systems, since its values repeat.")
    elif possible:
        draft.ask(
            "roles",
            "It is not clear which column names the system: "
            f"{wording.listed((f'“{name}”' for name in possible), last='or')}.",
            "Name it, as in --role HEADER=system; if all rows belong to one system, give each --role "
            "HEADER=ignore.",
            *(Answer(header, {"roles": {header: "system"}}) for header in possible[:8]),
            Answer("All rows belong to one system", {"roles": dict.fromkeys(possible, "ignore")}),
        )


def _cast_meter(casting: Casting, draft: Draft) -> None:
    """Beside dates, a number that grows with them is an age or a meter. Hours of labour are neither."""
    fields = _fields(casting)
    if casting.cast_by_header("meter", lambda cells: cells.numbers) or casting.has("meter"):
        return
    timed = [
        name
        for name in casting.free()
        if casting.contents(name).numbers and casting.topics(name).keys() & {"age", "time", "gap"}
    ]
    date = casting.holder("date")
    if (
        casting.reasons[date] != CHOSEN
        and timed
        and not fields.varies_within_systems(fields.column("date"))
        and fields.systems.texts.size < fields.size
    ):
        casting.give(date, "ignore", "It does not change from one event to the next.")
        roles.cast_times(casting)
        return
    for header in timed:
        values = fields.numbers_in(casting.table.columns[header]).values
        if "gap" not in casting.topics(header) and _grows_with_dates(fields, values):
            is_age = "age" in casting.topics(header) or _has_end_words(casting)
            if (
                is_age
                and draft.given.layout is None
                and casting.reasons[date] != CHOSEN
                and not _wants_dates(draft)
            ):
                casting.give(header, "time", "It holds the age at each event.")
                casting.give(date, "ignore", f"The ages in “{header}” are used instead.")
            else:
                casting.give(header, "meter", "It grows with the date, as a meter does.")
            return


def _wants_dates(draft: Draft) -> bool:
    return any((draft.given.assets, draft.given.since, draft.given.until, draft.given.clock))


def _has_end_words(casting: Casting) -> bool:
    if not casting.has("event"):
        return False
    return any(
        vocabulary.code_meaning(code) == "end"
        for code in casting.table.columns[casting.holder("event")].texts
    )


def _grows_with_dates(fields: Fields, values: Floats) -> bool:
    rises = []
    for order in ("dmy", "mdy"):
        seconds = replace(fields, date_order=order).seconds("date")
        rows = np.flatnonzero(~np.isnan(values + seconds))
        rows = rows[np.lexsort((values[rows], seconds[rows], fields.systems.codes[rows]))]
        change = np.diff(values[rows])[np.diff(fields.systems.codes[rows]) == 0]
        rises.append(change.size > 1 and np.mean(change >= 0) > 0.9 and np.mean(change > 0) > 0.5)
    return any(rises)


def _cast_start(casting: Casting) -> None:
    """A start that is the same on all of a system's rows is its entry."""
    if casting.has("start") and casting.reasons[header := casting.holder("start")] != CHOSEN:
        fields = _fields(casting)
        fixed = fields.systems.texts.size < fields.size and not fields.varies_within_systems(
            fields.column("start")
        )
        if fixed and "stop" not in casting.topics(casting.holder("time")):
            casting.give(
                header,
                "ignore" if casting.has("entry") else "entry",
                "It is the same on all of a system's rows.",
            )


def _cast_ends(casting: Casting) -> None:
    """With no event column by name, look for one that marks the last row of each system."""
    if casting.has("event") or casting.has("event-cost"):
        return
    fields = _fields(casting)
    orders = (Structure.of(fields), Structure.of(fields, in_file_order=True))
    lent = [
        name
        for name, role in casting.roles.items()
        if role in ("cost", "retired") and casting.reasons[name] != CHOSEN
    ]
    for header in (*lent, *casting.free()):
        cells, is_cost = casting.contents(header), casting.roles.get(header) == "cost"
        if is_cost or (cells.numbers and cells.distinct > 6 and "kind" in casting.topics(header)):
            values = fields.numbers_in(cells.column).values
            if orders[0].ends_all(costless(values)):
                role: Role = "event" if cells.flags and header != "cost" else "event-cost"
                casting.give(header, role, "Each system's last row has no cost, which marks its end.")
                return
        elif 1 < cells.column.texts.size <= 6 and "count" not in casting.topics(header):
            codes = cells.column.mapped(code_key)
            closes = any(order.ends_all(codes.holds(code)) for code in codes.texts for order in orders)
            if closes or (
                (cells.flags or "kind" in casting.topics(header)) and fields.varies_within_systems(codes)
            ):
                casting.give(header, "event", "Its few values change from row to row, as event codes do.")
                return


def _cast_the_rest(casting: Casting, exact: bool) -> None:
    fields = _fields(casting)
    for header, column in casting.table.columns.items():
        if header in casting.roles:
            continue
        cells, topics = casting.contents(header), casting.topics(header)
        if header in casting.table.unnamed:
            casting.give(header, "ignore", "It has no header.")
        elif exact:
            casting.give(header, "covariate", "It may describe the systems or their conditions.")
        elif not cells.distinct:
            casting.give(header, "ignore", "It is empty.")
        elif (
            "remark" in topics
            or cells.dates
            or cells.times_of_day
            or (cells.counts_rows and cells.distinct > 3)
        ):
            casting.give(header, "ignore", "It describes or numbers the rows.")
        elif not cells.numbers and cells.distinct > _MOST_LEVELS:
            casting.give(header, "ignore", "It holds too many different texts to form groups.")
        elif not fields.varies_within_systems(column):
            casting.give(header, "covariate", "It is the same on all of a system's rows.")
        elif casting.has("date") or topics.keys() & {"gap", "age", "downtime", "meter", "identifier"}:
            casting.give(header, "ignore", "It describes the event rather than the system.")
        else:
            casting.give(header, "covariate", "It may describe conditions that change.")


def _ends_come_last(structure: Structure) -> bool:
    """Whether one code falls on the largest time of every system, as ends do among ages."""
    fields = structure.fields
    if fields.has("event-cost"):
        return True
    if not fields.has("event"):
        return structure.ends_all(fields.marked_ends)
    few = fields.codes.texts if fields.codes.texts.size <= roles.MOST_CODES else ()
    rows, change = structure.steps
    ends = [fields.codes.holds(code) for code in few if vocabulary.code_meaning(code) in ("end", "retired")]
    # One slip in a table of ages is a fault to name, not a sign of gaps.
    slip = (
        bool(ends)
        and np.count_nonzero(change < 0) == 1
        and bool(np.any(ends, axis=0)[rows[change < 0]].all())
    )
    return slip or any(structure.ends_all(fields.codes.holds(code)) for code in few)


def _ages_or_gaps(casting: Casting, structure: Structure, draft: Draft, exact: bool) -> Layout:
    fields, header = structure.fields, casting.holder("time")
    rows, change = structure.steps
    falls = np.count_nonzero(change < 0)
    row = int(rows[np.argmax(change < 0)])
    fall = f"In row {fields.table.rows[row]}, “{header}” falls to {fields.column('time')[row]}"
    fall += f" for system {fields.systems[row]}." if fields.has("system") else "."
    if np.any(structure.position < 0):
        return "ages"
    if exact:
        if not fields.has("event") or fields.codes.texts.size == 1:
            draft.assume(
                "layout", f"{fall} The times were read as ages and sorted, not as times between failures."
            )
        return "ages"
    if not fields.has("system") and header != "time" and falls > 0.2 * change.size:
        draft.assume(
            "layout",
            f"The numbers in “{header}” rise and fall, so they were read as times between failures, in "
            "order.",
        )
        return "gaps"
    draft.ask(
        "layout",
        f"{fall} These may be ages out of order, or the times between one event and the next.",
        "Say which with --layout ages or --layout gaps.",
        *(Answer(LAYOUTS[layout], {"layout": layout}) for layout in ("gaps", "ages")),
    )
    return "gaps" if falls > 0.2 * change.size else "ages"
