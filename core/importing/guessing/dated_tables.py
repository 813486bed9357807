"""The columns beside the date of a work order: meters, service dates and kinds of work."""

import re
from dataclasses import replace

import numpy as np

from core.importing.fields import Fields
from core.importing.guessing import roles
from core.importing.guessing.draft import CHOSEN, Draft
from core.importing.guessing.roles import Casting
from core.importing.recipe import Role
from core.importing.spelling import vocabulary
from core.importing.spelling.dates import DAY, orders_of, read_dates, seconds_of, undated
from core.runtime.arrays import Floats


def cast_meter(casting: Casting, draft: Draft) -> None:
    """Beside dates, a number that grows with them is an age or a meter. Hours of labour are neither."""
    fields = casting.fields()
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
        if "gap" not in casting.topics(header) and grows_with_dates(fields, values):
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


def cast_service_dates(casting: Casting) -> None:
    """A start or end date that each system has only one of opens or closes its records."""
    fields = casting.fields()
    if not casting.has("system") or not fields.varies_within_systems(fields.column("date")):
        return
    lent = [name for name in fields.headers("restored") if casting.reasons[name] != CHOSEN]
    for header in (*lent, *casting.free()):
        topics = casting.topics(header)
        if not casting.contents(header).dates or not _belongs_to_systems(fields, header):
            continue
        opens = re.search(r"\b(start|begin|from)", header, re.IGNORECASE) or topics.keys() & {
            "start",
            "started",
        }
        role: Role = "started" if opens else "end"
        if (opens or topics.keys() & {"stop", "restored"}) and not casting.has(role):
            casting.give(header, role, "Its header says so, and each system has one date.")


def _belongs_to_systems(fields: Fields, header: str) -> bool:
    """Each system has one value, on all its rows or on none."""
    column, system = fields.table.columns[header], fields.systems.codes
    one_of_each = np.zeros(fields.systems.texts.size, np.intp)
    one_of_each[system] = column.codes
    repeated = np.bincount(system[~column.blank]).max(initial=0) > 1
    return bool(repeated and np.all(one_of_each[system] == column.codes))


def cast_further_dates(casting: Casting) -> None:
    """Dates on rows that lack the main one: those of preventive work, or a second best."""
    main = casting.holder("date")
    lacking = undated(casting.table.columns[main])
    if not lacking.any():
        return
    lent = [name for name in casting.fields().headers("restored") if casting.reasons[name] != CHOSEN]
    filling = [
        name
        for name in (*casting.free(), *lent)
        if casting.holds_dates(name) and np.any(lacking & ~casting.table.columns[name].blank)
    ]
    if _is_of_pm(main) and casting.reasons[main] != CHOSEN and not casting.has("event"):
        if failed := [name for name in filling if not _is_of_pm(name)]:
            casting.give(failed[0], "date", "It holds the dates of failures.")
            casting.give(main, "pm-date", "It holds the dates of preventive work.")
        return
    for header in filling:
        if _is_of_pm(header) and not casting.has("pm-date") and not casting.has("event"):
            casting.give(header, "pm-date", "It holds the dates of preventive work.")
    if casting.has("event"):
        casting.cast(
            "second-date",
            lambda topics, cells: (
                ("planned" not in topics)
                * (1 + topics.get("date", 0))
                * any(cells is casting.contents(name) for name in filling)
            ),
            f"It stands in where “{main}” is empty.",
        )


def _is_of_pm(header: str) -> bool:
    words = vocabulary.words_of(header)
    routine = [
        word for word in words if word not in ("planned", "scheduled") and vocabulary.names_routine(word)
    ]
    return bool(routine) and not re.search(
        r"\b(next|last|due|(in|into|out of|to) service)\b", " ".join(words)
    )


def cast_spells(casting: Casting, draft: Draft) -> None:
    """Two dates on each row bound a spell in service, if the headers say so and the cells agree."""
    if draft.given.layout not in (None, "spells") or casting.has("start"):
        return
    dated = [name for name in casting.table.headers if casting.holds_dates(name)]
    dated = [name for name in dated if casting.reasons.get(name) != CHOSEN or casting.roles[name] == "date"]
    named = draft.given.layout == "spells"
    opens, closes = (
        [name for name in dated if casting.topics(name).keys() & ({plain, vague} if named else {plain})]
        for plain, vague in (("fitted", "start"), ("removed", "stop"))
    )
    if named and not (opens and closes):
        opens, closes = dated[:1], dated[1:2]
    if not (opens and closes) or opens[0] == closes[0] or not (named or len(dated) == 2):
        if not (len(dated) == 2 and _has_end_words(casting) and _run_on(casting, *dated)):
            return
        opens, closes = dated[:1], dated[1:]
    elif not named and _are_outages(casting, opens[0], closes[0]):
        return
    for header, role in list(casting.roles.items()):
        if role in ("date", "time-of-day", "restored-time-of-day") or (
            role == "downtime" and casting.reasons[header] != CHOSEN
        ):
            casting.release(header)
    casting.give(opens[0], "start", "Each row's spell in service begins with it.")
    casting.give(closes[0], "date", "Each row's spell in service ends with it.")


def _seconds(casting: Casting, header: str) -> Floats:
    column = casting.table.columns[header]
    return seconds_of(read_dates(column, next(iter(orders_of(column).fitting), "dmy")).moments)


def _are_outages(casting: Casting, start: str, stop: str) -> bool:
    """A unit that is removed and then fitted again has the two the other way round."""
    return bool(np.mean(_seconds(casting, stop) < _seconds(casting, start)) > 0.5)


def _run_on(casting: Casting, start: str, stop: str) -> bool:
    """Whether a system's rows mostly begin where the one before ended."""
    opens, closes, system = _seconds(casting, start), _seconds(casting, stop), casting.fields().systems.codes
    rows = np.lexsort((opens, system))
    rests = (opens[rows[1:]] - closes[rows[:-1]])[np.diff(system[rows]) == 0]
    return bool(rests.size and np.mean(np.abs(rests) <= DAY) > 0.7)


def _wants_dates(draft: Draft) -> bool:
    return any((draft.given.assets, draft.given.since, draft.given.until, draft.given.clock))


def _has_end_words(casting: Casting) -> bool:
    if not casting.has("event"):
        return False
    return any(
        vocabulary.code_meaning(code) == "end"
        for code in casting.table.columns[casting.holder("event")].texts
    )


def grows_with_dates(fields: Fields, values: Floats) -> bool:
    rises = []
    for order in ("dmy", "mdy"):
        seconds = replace(fields, date_order=order).seconds("date")
        rows = np.flatnonzero(~np.isnan(values + seconds))
        rows = rows[np.lexsort((values[rows], seconds[rows], fields.systems.codes[rows]))]
        change = np.diff(values[rows])[np.diff(fields.systems.codes[rows]) == 0]
        rises.append(change.size > 1 and np.mean(change >= 0) > 0.9 and np.mean(change > 0) > 0.5)
    return any(rises)
