"""The roles of the columns of a table with a row for each event or stretch."""

import numpy as np

from core.history.covariates import MOST_LEVELS
from core.importing.fields import Fields, costless
from core.importing.guessing import dated_tables, kinds, orders, owners, readings, roles
from core.importing.guessing.draft import CHOSEN, Draft
from core.importing.guessing.roles import Casting
from core.importing.guessing.structure import Structure
from core.importing.guessing.systems import cast_labels, cast_system_by_contents
from core.importing.questions import Answer
from core.importing.recipe import ROLES, Layout, Role, roles_for
from core.importing.spelling import vocabulary
from core.importing.spelling.texts import code_key
from core.importing.table import Column, Table
from core.runtime import wording

_BOUNDS = "Each system has one value, and no event comes after it."
_OF_EVENTS = {"gap", "age", "downtime", "meter", "identifier", "cost", "mode", "part", "description"}


def cast_long(table: Table, draft: Draft) -> tuple[Casting, bool]:
    """Every column's role, and whether the table has Rocof's own headers."""
    given = draft.given
    casting = Casting(table, given.roles)
    exact = roles.cast_exact(casting)
    if not exact:
        _cast_the_history(casting, draft)
    else:
        readings.weigh_systems(casting, draft, exact)
    if not exact and (casting.has("date") or casting.has("time")):
        _cast_the_jobs(casting, draft)
    with casting.reopened(given.old_roles):
        orders.cast_count(casting, exact)
        orders.cast_outcomes(casting, exact)
        if not exact:
            orders.cast_details(casting)
    if not exact and not casting.has("count"):
        orders.question_tally(casting, draft)
    roles.note_amounts(casting, draft)
    roles.note_rival_dates(casting, draft)
    _cast_the_rest(casting, exact)
    return casting, exact


def _cast_the_history(casting: Casting, draft: Draft) -> None:
    given = draft.given
    roles.cast_named_codes(casting, given.codes)
    if given.layout not in (None, "dates", "spells"):
        roles.cast_times(casting)
    roles.cast_by_headers(casting)
    if not casting.has("time"):
        dated_tables.cast_spells(casting, draft)
    if not casting.has("date"):
        roles.cast_times(casting)
    if not casting.has("time") and not casting.has("date"):
        _cast_time_by_contents(casting)
    cast_labels(casting, draft)
    if not casting.has("system"):
        cast_system_by_contents(casting, draft)
    readings.weigh_systems(casting, draft, exact=False)
    if casting.has("date") and not casting.has("start"):
        dated_tables.cast_meter(casting, draft)
    if casting.has("date"):
        if not casting.has("start"):
            dated_tables.cast_service_dates(casting)
        kinds.cast_kinds_of_work(casting)
    elif casting.has("time"):
        readings.weigh_times(casting, draft)
        _cast_start(casting)
        _cast_stop(casting)
        _cast_ends(casting)
        _weigh_last_age(casting, draft)
    _question_twins(casting, draft)


def _cast_the_jobs(casting: Casting, draft: Draft) -> None:
    orders.cast_statuses(casting)
    with casting.reopened(draft.given.old_roles):
        orders.cast_orders(casting)
        if casting.has("date") and not casting.has("start"):
            dated_tables.cast_further_dates(casting)
    owners.cast_owners(casting, draft)
    kinds.cast_hidden_kinds(casting, draft)


def require_roles(casting: Casting, layout: Layout, draft: Draft) -> None:
    """Drop the roles that the layout has no use for, and ask for those that it lacks."""
    for header, role in casting.roles.items():
        if role not in roles_for(layout):
            casting.give(header, "ignore", f"This layout has no use for “{ROLES[role]}”.")
    needed: list[Role] = ["date"] if layout in ("dates", "spells") else ["time"]
    needed += ["start"] if layout in ("stretches", "spells") else []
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
    return casting.named_once() and (
        not casting.has("date") or casting.table.columns[casting.holder("system")].blank.mean() > 0.4
    )


def _cast_time_by_contents(casting: Casting) -> None:
    numeric = {name: cells for name in casting.unexplained() if (cells := casting.contents(name)).numbers}
    varied = [
        name
        for name, cells in numeric.items()
        if cells.distinct > 0.6 * cells.column.codes.size and not cells.counts_rows and not cells.flags
    ]
    if len(varied) == 1 or len(numeric) == 1:
        casting.give(
            (varied or list(numeric))[0], "time", "It is the one column of numbers that could be times."
        )


def _question_twins(casting: Casting, draft: Draft) -> None:
    """Tables side by side, or a column of dates for each system, must not pass for their first part."""
    role: Role = "date" if casting.has("date") else "time"
    if not casting.has(role) or casting.reasons[header := casting.holder(role)] == CHOSEN:
        return
    only_dates = all(
        casting.contents(name).dates and not casting.topics(name) for name in casting.table.headers
    )
    twins = [name for name in casting.free() if only_dates or name.startswith(f"{header} (")]
    twins = [name for name in twins if only_dates or name[len(header) + 2 : -1].isdecimal()]
    if twins and casting.contents(twins[0]).dates == (role == "date"):
        draft.ask(
            "roles",
            f"“{header}” and “{twins[0]}” may both hold the {role}s of events, but only one column can. "
            "If they belong to different systems, put them below each other, beside the systems' names.",
            f"To read just one, give --role HEADER={role}."
            + " If each column is a system, give --layout date-columns." * only_dates,
            *[Answer("Each column is a system", {"layout": "date-columns"})] * only_dates,
            *(Answer(f"Read only “{name}”", {"roles": {name: role}}) for name in (header, *twins[:5])),
        )


def _cast_stop(casting: Casting) -> None:
    """A second time is the end if each system has one. Otherwise it closes a stretch, as in R's time2."""
    stops = [
        name for name in casting.free() if "stop" in casting.topics(name) and casting.contents(name).numbers
    ]
    if casting.has("start") or casting.has("end") or _cast_last_age(casting) or not stops:
        return
    fields, column = casting.fields(), casting.table.columns[stops[0]]
    if stops[0].casefold() == "time2" and casting.reasons[casting.holder("time")] != CHOSEN:
        casting.give(casting.holder("time"), "start", f"It comes before “{stops[0]}”.")
        casting.give(stops[0], "time", "Its header says so.")
    elif not fields.varies_within_systems(column):
        casting.give(stops[0], "end", "Its header says so, and each system has one value.")


def _cast_last_age(casting: Casting) -> bool:
    """A number that each system has one of, and that none of its ages exceeds, is its end and no entry."""
    fields = casting.fields()
    lent = [name for name in fields.headers("entry") if casting.reasons[name] != CHOSEN and name != "entry"]
    for header in (*lent, *casting.free()):
        if "last" in casting.topics(header) and _bounds_ages(casting, header):
            casting.give(header, "end", _BOUNDS)
            return True
    return False


def _bounds_ages(casting: Casting, header: str) -> bool:
    fields, column = casting.fields(), casting.table.columns[header]
    if not casting.contents(header).numbers or fields.varies_within_systems(column):
        return False
    ages, ends = fields.numbers("time").values, fields.numbers_in(column).values
    return bool(np.any(ages < ends) and not np.any(ages > ends))


def _weigh_last_age(casting: Casting, draft: Draft) -> None:
    """Where nothing else ends the records, a column of times that bounds the ages may, whatever its name."""
    fields = casting.fields()
    if {"end", "start", "event", "event-cost"} & set(casting.roles.values()) or not casting.has("system"):
        return
    if "gap" in casting.topics(casting.holder("time")) or fields.marked_ends.any():
        return
    for header in casting.free():
        is_timed = casting.topics(header).keys() & {"time", "age", "meter", "stop", "censored"}
        if not is_timed or not _bounds_ages(casting, header):
            continue
        if fields.column("time").where(vocabulary.is_missing).any():
            casting.give(header, "end", _BOUNDS)
            draft.assume("roles", f"“{header}” was read as the end of each system's records.")
        else:
            draft.ask(
                "roles",
                f"No age exceeds its system's “{header}”, so that may be where its records end.",
                f"Give --role '{header}=end' if it is, or --role '{header}=covariate'.",
                Answer("It is the end", {"roles": {header: "end"}}),
                Answer("It describes the system", {"roles": {header: "covariate"}}),
            )
        return


def _cast_start(casting: Casting) -> None:
    """A start that is the same on all of a system's rows is its entry."""
    if casting.has("start") and casting.reasons[header := casting.holder("start")] != CHOSEN:
        fields = casting.fields()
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
    fields = casting.fields()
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
        elif 1 < cells.column.texts.size <= 6 and not _tallies(casting, header):
            codes = cells.column.mapped(code_key)
            closes = any(order.ends_all(codes.holds(code)) for code in codes.texts for order in orders)
            if closes or (
                (cells.flags or "kind" in casting.topics(header)) and fields.varies_within_systems(codes)
            ):
                casting.give(header, "event", "Its few values change from row to row, as event codes do.")
                return


def _tallies(casting: Casting, header: str) -> bool:
    """Whether a column's few values count or measure something, rather than name a kind."""
    cells, topics = casting.contents(header), casting.topics(header)
    measures = topics.keys() & {"downtime", "gap", "age", "meter", "time"} and not cells.flags
    return bool("count" in topics or measures or (cells.counts_rows and not cells.flags))


def _is_only_on_failures(fields: Fields, column: Column) -> bool:
    if not fields.has("event") or not column.blank.any():
        return False
    failed = fields.codes.where(lambda code: vocabulary.code_meaning(code) == "failure")
    return bool(
        fields.coded_ends.any()
        and failed.sum() >= 5
        and column.blank[~failed].all()
        and column.blank[failed].mean() < 0.2
    )


def _is_of_systems(fields: Fields, column: Column) -> bool:
    return not np.isin(fields.systems.codes[column.blank], fields.systems.codes[~column.blank]).any()


def _cast_the_rest(casting: Casting, exact: bool) -> None:
    fields = casting.fields()
    for header, column in casting.table.columns.items():
        if header in casting.roles:
            continue
        cells, topics = casting.contents(header), casting.topics(header)
        if header in casting.table.unnamed:
            casting.give(header, "ignore", "It has no header.")
        elif exact and _is_only_on_failures(fields, column) and fields.varies_within_systems(column):
            casting.give(header, "ignore", "It is filled only on failures, so it cannot explain them.")
        elif exact:
            casting.give(header, "covariate", "It may describe the systems or their conditions.")
        elif not cells.distinct:
            casting.give(header, "ignore", "It is empty.")
        elif (
            topics.keys() & {"remark", "order"}
            or cells.dates
            or cells.times_of_day
            or (cells.counts_rows and cells.distinct > 3)
        ):
            casting.give(header, "ignore", "It describes or numbers the rows.")
        elif not cells.numbers and cells.distinct > MOST_LEVELS:
            casting.give(header, "ignore", "It holds too many different texts to form groups.")
        elif (
            casting.has("date") and cells.flags and cells.distinct == 1 and not _is_of_systems(fields, column)
        ):
            casting.give(header, "ignore", "It marks some of a system's rows.")
        elif not fields.varies_within_systems(column):
            casting.give(header, "covariate", "It is the same on all of a system's rows.")
        elif _is_only_on_failures(fields, column):
            casting.give(header, "ignore", "It is filled only on failures, so it cannot explain them.")
        elif casting.has("date") or topics.keys() & _OF_EVENTS:
            casting.give(header, "ignore", "It describes the event rather than the system.")
        else:
            casting.give(header, "covariate", "It may describe conditions that change.")
