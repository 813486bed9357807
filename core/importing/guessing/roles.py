"""Which column is which: from the user's choices, then the headers, then what the cells hold."""

import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager

import numpy as np

from core.history.fleet import ACTION, COUNT, WORK_KIND
from core.importing.fields import Fields
from core.importing.guessing.contents import MOST_CODES, Contents, contents_of
from core.importing.guessing.draft import CHOSEN, Draft
from core.importing.recipe import ROLES, Role
from core.importing.spelling import vocabulary
from core.importing.spelling.texts import code_key
from core.importing.table import Table
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.notes import Note

EXACT: Mapping[str, Role] = {
    "system": "system", "time": "time", "event": "event", "entry": "entry", "cost": "cost", "mode": "mode",
    "severity": "severity", "retired": "retired", "started": "started", "time_unit": "time-unit",
    "time_step": "time-step", "days_per_unit": "days-per-unit", "downtime": "downtime",
    "description": "description", "part": "part", "order": "order", "calendar_date": "calendar-date",
    COUNT: "count", WORK_KIND: "work-kind", ACTION: "action",
}  # fmt: skip
LABEL = "It says where the row stands."
_BEST_DATE = "It is the best date for when the trouble began."


def header_named(table: Table, wanted: str) -> str | None:
    key = " ".join(wanted.split()).casefold()
    names = (*zip(table.headers, table.headers, strict=True), *table.former.items())
    return next((header for name, header in names if name.casefold() == key), None)


class Casting:
    """Roles as they are handed out, each with its reason."""

    def __init__(self, table: Table, chosen: Mapping[str, Role], *, several_times: bool = False):
        self.table = table
        self.roles: dict[str, Role] = {}
        self.reasons: dict[str, str] = {}
        for wanted, role in chosen.items():
            header = header_named(table, wanted)
            if header is None and role != "ignore":
                known = wording.listed((f"“{other}”" for other in table.headers), most=20)
                raise InputError(
                    f"There is no column “{wanted}” to serve as “{ROLES[role]}”. There are {known}."
                )
            shared = role in ("covariate", "added-cost", "ignore") or (
                several_times and role in ("time", "date", "count")
            )
            if not shared and self.has(role):
                raise InputError(
                    f"Only one column can be “{ROLES[role]}”, not both “{self.holder(role)}” and “{wanted}”."
                )
            if header is not None:
                self.give(header, role, CHOSEN)
        for header in table.date_parts:
            if header not in self.roles:
                self.give(header, "ignore", "It is part of the date.")
        for header in table.labels:
            if header not in self.roles and not self.topics(header):
                self.give(header, "ignore", LABEL)

    def give(self, header: str, role: Role, reason: str) -> None:
        self.roles[header], self.reasons[header] = role, reason

    def release(self, header: str) -> None:
        del self.roles[header], self.reasons[header]

    @contextmanager
    def reopened(self, headers: Iterable[str]) -> Iterator[None]:
        """Columns that an older recipe had no use for are free for a while."""
        named = filter(None, (header_named(self.table, header) for header in headers))
        spare = {
            name: self.roles[name]
            for name in named
            if self.roles.get(name) == "ignore"
            or (self.roles.get(name) == "covariate" and self.topics(name).keys() & {"downtime", "count"})
        }
        for name in spare:
            self.release(name)
        yield
        for name in spare.keys() - self.roles.keys():
            self.give(name, spare[name], CHOSEN)

    def has(self, role: Role) -> bool:
        return role in self.roles.values()

    def holder(self, role: Role) -> str:
        return next(header for header, its_role in self.roles.items() if its_role == role)

    def contents(self, header: str) -> Contents:
        return contents_of(self.table.columns[header])

    def topics(self, header: str) -> Mapping[str, float]:
        return {} if header in self.table.unnamed else vocabulary.header_topics(header)

    def holds_dates(self, header: str) -> bool:
        """Numbers such as 45292 are dates only under a header that can mean nothing else."""
        topics, cells = self.topics(header), self.contents(header)
        says_date = topics.keys() & {"date", "restored", "fitted", "removed"}
        return cells.dates or bool(says_date and not topics.keys() & _NO_DATES and cells.date_numbers)

    def free(self) -> list[str]:
        return [
            name for name in self.table.headers if name not in self.roles and self.contents(name).distinct
        ]

    def unexplained(self) -> list[str]:
        return [
            name
            for name in self.free()
            if not self.topics(name).keys()
            & {"remark", "order", "count", "downtime", "description", "people"}
        ]

    def named_once(self) -> bool:
        return self.contents(self.holder("system")).named_once

    def fields(self) -> Fields:
        """The table as the roles so far would read it."""
        return Fields(self.table, dict(self.roles), fill_down=self.has("system") and self.named_once())

    def cast(
        self, role: Role, score: Callable[[Mapping[str, float], Contents], float], reason: str = ""
    ) -> bool:
        """Give a role that nobody has to the free column that scores highest, above 0."""
        scores = (
            {}
            if self.has(role)
            else {name: score(self.topics(name), self.contents(name)) for name in self.free()}
        )
        if max(scores.values(), default=0) <= 0:
            return False
        self.give(max(scores, key=scores.__getitem__), role, reason or "Its header says so.")
        return True

    def cast_by_header(
        self, role: Role, fits: Callable[[Contents], object], least: float = 0.1, topic: str = ""
    ) -> bool:
        topic = topic or role
        return self.cast(
            role, lambda topics, cells: topics[topic] if topics.get(topic, 0) >= least and fits(cells) else 0
        )


def cast_exact(casting: Casting) -> bool:
    """Hand out Rocof's own headers, and say whether they describe the whole table."""
    found = {name: header for name in EXACT if (header := header_named(casting.table, name))}
    complete = found.keys() >= {"system", "time", "event"}
    for name, header in found.items():
        role = EXACT[name]
        if role == "time" and casting.contents(header).dates:
            role = "date"
        elif role == "time" and casting.contents(header).times_of_day and _has_dates(casting):
            complete = False
            continue
        elif _means_something_else(casting, header, role, complete):
            continue
        if (complete or header == name) and header not in casting.roles and not casting.has(role):
            casting.give(header, role, "This header always has this role.")
    return complete


def _means_something_else(casting: Casting, header: str, role: Role, complete: bool) -> bool:
    """Other programs use these headers too."""
    if role == "downtime":
        return bool(casting.contents(header).distinct) and not casting.contents(header).numbers
    if role in ("part", "order", "description"):
        return not complete or _is_of_the_systems(casting, header)
    return role == "calendar-date" and not complete


def _is_of_the_systems(casting: Casting, header: str) -> bool:
    """As a part's make is: on every row, the same within a system, and not the same for all."""
    cells, fields = casting.contents(header), casting.fields()
    if cells.column.blank.any() or cells.distinct < 2 or fields.systems.texts.size == fields.size:
        return False
    return not fields.varies_within_systems(cells.column)


def cast_named_codes(casting: Casting, codes: Collection[str]) -> None:
    """The column that holds the codes that the user named is the event column."""
    wanted = {code_key(code) for code in codes}

    def score(topics: Mapping[str, float], cells: Contents) -> float:
        if cells.distinct > MOST_CODES or (cells.numbers and not topics.keys() & _EVENT_TOPICS):
            return 0
        held = len(wanted.intersection(map(code_key, cells.column.texts)))
        return held and held + _event_score(topics, cells) / 100

    if wanted:
        casting.cast("event", score, "It holds the codes that you named.")


def cast_by_headers(casting: Casting) -> None:
    def dated(cells: Contents) -> bool:
        return cells.dates or cells.date_numbers

    casting.cast("time-unit", lambda _, cells: cells.unit, "It names a unit of time.")
    casting.cast("event", _event_score, "Its header and its codes describe events.")
    casting.cast("system", system_score)
    fields = casting.fields()

    def fixed(cells: Contents) -> bool:
        return not fields.varies_within_systems(cells.column)

    least = 0.1 if _has_dates(casting, 2) else 1
    casting.cast_by_header("started", lambda cells: dated(cells) and fixed(cells), least)
    casting.cast_by_header("retired", lambda cells: cells.flags or (cells.dates and fixed(cells)))
    if not casting.has("time"):
        changing = (
            [cells for name in casting.free() if (cells := casting.contents(name)).dates and not fixed(cells)]
            if _has_dates(casting, 2)
            else []
        )
        casting.cast(
            "date",
            # A date that is the same on all of a system's rows is a fact of the system.
            lambda topics, cells: (
                _date_score(topics, cells) / (20 if changing and cells not in changing else 1)
            ),
            _BEST_DATE,
        )
    if casting.has("date"):
        _cast_times_of_day(casting, "date", "time-of-day")
        as_numbers = not casting.contents(casting.holder("date")).dates
        casting.cast_by_header("restored", lambda cells: cells.dates or (as_numbers and cells.date_numbers))
        _cast_times_of_day(casting, "restored", "restored-time-of-day")
        cast_amount(casting, "downtime")
    cast_amount(casting, "cost")
    casting.cast_by_header("mode", lambda cells: True)
    casting.cast_by_header("severity", lambda cells: True)
    casting.cast_by_header("entry", lambda cells: cells.numbers and not casting.has("date"))


def cast_amount(casting: Casting, role: Role) -> None:
    """The whole cost or downtime comes before its shares, and both before an estimate."""
    if casting.has(role) or not (found := _amounts(casting, role)):
        return
    best = max(found, key=lambda name: (vocabulary.wholeness(name, role), casting.topics(name)[role]))
    shares: dict[str, str] = {}
    if role == "cost" and vocabulary.wholeness(best, role) < vocabulary.WHOLE:
        for name in filter(vocabulary.kind_of_cost, found):
            shares.setdefault(vocabulary.kind_of_cost(name), name)
    first, *others = shares.values() or [best]
    casting.give(first, role, "Its header says so.")
    for name in others:
        casting.give(name, "added-cost", "It is another share of the cost.")


def note_amounts(casting: Casting, draft: Draft) -> None:
    roles: tuple[Role, ...] = ("cost", "downtime")
    for role in filter(casting.has, roles):
        header = casting.holder(role)
        if role == "cost" and (added := casting.fields().headers("added-cost")):
            names = wording.listed(f"“{name}”" for name in (header, *added))
            draft.notes.append(Note("assumed-cost", f"The cost is the sum of {names}."))
        elif casting.reasons[header] != CHOSEN and vocabulary.wholeness(header, role) < vocabulary.WHOLE:
            text = f"“{header}” was taken for the {role}, though it may not be the whole or the actual one."
            if others := [f"“{name}”" for name in _amounts(casting, role)]:
                text += f" It does not include {wording.listed(others, last='or')}."
            draft.notes.append(Note("partial-amount", text))


def _amounts(casting: Casting, role: Role) -> list[str]:
    return [
        name
        for name in casting.free()
        if role in casting.topics(name)
        and (role == "cost" or "cost" not in casting.topics(name))
        and (casting.contents(name).numbers if role == "cost" else casting.contents(name).lengths)
    ]


def cast_times(casting: Casting) -> None:
    """Among columns of numbers, an age is preferred to a gap, and a stop needs its start."""
    stops = [
        name for name in casting.free() if "stop" in casting.topics(name) and casting.contents(name).numbers
    ]
    if casting.cast_by_header("start", lambda cells: cells.numbers):
        if stops and casting.has("time") and _is_length(casting, stops[0]):
            casting.give(casting.holder("time"), "ignore", "It is the length of the stretch.")
        casting.cast("time", lambda topics, cells: cells.numbers * topics.get("stop", 0))

    def score(topics: Mapping[str, float], cells: Contents) -> float:
        if (
            not cells.numbers
            or topics.get("downtime", 0) > 1
            or ("downtime" in topics and "gap" not in topics)
        ):
            return 0
        best = max(topics.get(topic, 0) and topics[topic] + bonus for topic, bonus in _TIME_TOPICS.items())
        if "last" in topics:
            return best / 100
        # The age of a patient or a pipe is a covariate, and so it repeats.
        return best and best + 6 * cells.distinct / cells.column.codes.size

    casting.cast("time", score)
    if not casting.has("time"):
        # Words among the numbers are better named row by row than taken for a missing column.
        casting.cast("time", lambda topics, cells: max(topics.get(topic, 0) for topic in _TIME_TOPICS) > 1)


def _is_length(casting: Casting, stop: str) -> bool:
    """Whether the column that holds the time is only the stop less the start."""
    fields = casting.fields()
    start, length = fields.numbers("start").values, fields.numbers("time").values
    stops = fields.numbers_in(casting.table.columns[stop]).values
    return casting.reasons[casting.holder("time")] != CHOSEN and np.allclose(start + length, stops)


_TIME_TOPICS = {"age": 2.2, "time": 1.0, "gap": 1.5, "meter": 0.5, "stop": 0.0}
_NO_DATES = {"time", "start", "stop", "age", "downtime", "cost", "people"}
_EVENT_TOPICS = {"event", "failed", "censored", "kind"}


def _event_score(topics: Mapping[str, float], cells: Contents) -> float:
    if cells.distinct > MOST_CODES or cells.dates or cells.statuses:
        return 0
    named = max(topics.get("event", 0), topics.get("kind", 0) / 2)
    flagged = max(topics.get("failed", 0), topics.get("censored", 0))
    if cells.event_words or cells.order_types:
        describes_failure = topics.keys() & {"mode", "severity"} or topics.get("remark", 0) > 1
        return 0 if describes_failure or topics.get("system", 0) > 1 else 6 + max(named, flagged)
    if topics.get("event", 0) > 1 or ("event" in topics and cells.distinct <= 12 and "time" not in topics):
        return 0 if cells.counts_rows and cells.distinct > 3 else 3 + named
    if cells.flags or (cells.distinct <= 2 and flagged > 1):
        return 1 + flagged if flagged else named if topics.get("kind", 0) > 1 else 0
    return 0


def system_score(topics: Mapping[str, float], cells: Contents) -> float:
    if cells.dates or cells.unit:
        return 0
    if "parent" in topics:
        return 0
    if "system" in topics:
        return 2 + topics["system"] - (cells.distinct == 1)
    return 0 if cells.unique else topics.get("identifier", 0) / 3


def _date_score(topics: Mapping[str, float], cells: Contents) -> float:
    if cells.dates:
        if topics.get("date", 0) > 1:
            return 2 + topics["date"]
        if "outbreak" in topics and "planned" not in topics:
            # Ahead of the dates on which an order was reported or created.
            return 4.6
        if topics.keys() & {"cancelled", "planned"} or cells.column.share(vocabulary.is_period) > 0.9:
            return 0.1 if "cancelled" in topics else 0.3
        if topics.get("started", 0) > 1:
            return 0.4
        return 0.5 if "restored" in topics else 1 + topics.get("date", 0) + 0.75 * ("onset" in topics)
    says_date = "date" in topics and not topics.keys() & {"time", "start", "age"}
    return topics["date"] if says_date and cells.date_numbers else 0


def note_rival_dates(casting: Casting, draft: Draft) -> None:
    """Where only its place in the row decided which column dates the events."""
    if not casting.has("date") or casting.reasons[header := casting.holder("date")] != _BEST_DATE:
        return
    scores = {
        name: _date_score(casting.topics(name), casting.contents(name)) for name in (header, *casting.free())
    }
    if rivals := [f"“{name}”" for name in casting.free() if scores[name] == scores[header]]:
        others = wording.listed(rivals, last="or")
        draft.assume("roles", f"“{header}” was taken for the date of each event, and not {others}.")


def _has_dates(casting: Casting, least: int = 1) -> bool:
    return sum(casting.contents(header).dates for header in casting.table.headers) >= least


def _cast_times_of_day(casting: Casting, date: Role, role: Role) -> None:
    if not casting.has(date) or casting.has(role):
        return
    headers = casting.table.headers
    position = headers.index(casting.holder(date))
    for header in casting.free():
        topics, cells = casting.topics(header), casting.contents(header)
        beside = headers.index(header) == position + 1 and not topics.keys() & {
            "downtime",
            "gap",
            "age",
            "meter",
        }
        named = topics.get(role, 0) > 1 and (
            beside or not _has_dates(casting, 2) or "malf" in header.casefold()
        )
        packed = (
            named and beside and cells.column.share(lambda text: re.fullmatch(r"0[.,]\d+|\d{6}|0", text)) == 1
        )
        if (cells.times_of_day and (beside or named) and not vocabulary.unit_in_header(header)) or packed:
            casting.give(header, role, "It holds the time of day for that date.")
            return
