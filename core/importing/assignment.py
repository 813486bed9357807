"""Columns with their roles, and the one way in which roles are given: by the weight of the evidence."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.importing.draft import CHOSEN
from core.importing.fields import Fields
from core.importing.profile import Profile, profile_of
from core.importing.recipe import ROLES, SPARE_ROLES, Recipe, Role
from core.importing.spelling import vocabulary
from core.importing.spelling.dates import orders_of, read_dates, seconds_of
from core.importing.table import SourceColumn, SourceTable
from core.runtime import wording
from core.runtime.arrays import Floats
from core.runtime.errors import InputError

Clues = Mapping[str, float]
"""What speaks for or against a column having a role, each as it reads after "since", with its weight.

All roles share one scale. At 0, no column is as good. A hint weighs about 1, a familiar header 3, cells
that can mean nothing else 6, and Rocof's own header or the codes that the user named 8 or more.
"""
HEADER = "its header says so"
_NOTHING_GIVEN = Recipe()
_NO_DATES = ("time", "start", "stop", "age", "downtime", "cost", "people")


@dataclass(frozen=True, eq=False)
class Candidate:
    """A column, as evidence sees it."""

    header: str
    topics: Mapping[str, float]
    cells: Profile
    column: SourceColumn
    """Only the rows of the table's head."""

    def says(self, *topics: str) -> bool:
        return not self.topics.keys().isdisjoint(topics)

    def is_known_as(self, *topics: str) -> bool:
        """By its whole header, and not just by a word."""
        return any(self.topics.get(topic, 0) > 1 for topic in topics)

    def prior(self, topic: str) -> float:
        return self.topics.get(topic, 0)

    @cached_property
    def holds_dates(self) -> bool:
        """Numbers such as 45292 are dates only under a header that can mean nothing else."""
        says_date = self.says("date", "restored", "fitted", "removed", "started", "retired")
        return self.cells.dates or (says_date and not self.says(*_NO_DATES) and self.cells.date_numbers)


class Weighed(NamedTuple):
    header: str
    role: Role
    clues: Clues

    @property
    def weight(self) -> float:
        return sum(self.clues.values())

    @property
    def reason(self) -> str:
        strongest = max(self.clues, key=self.clues.__getitem__)
        return f"{strongest[0].upper()}{strongest[1:]}."

    @property
    def objection(self) -> str:
        return min(self.clues, key=self.clues.__getitem__) if min(self.clues.values()) < 0 else ""


Evidence = Callable[[Candidate, "Assignment"], Clues]


def header_named(table: SourceTable, wanted: str) -> str | None:
    key = " ".join(wanted.split()).casefold()
    names = (*zip(table.headers, table.headers, strict=True), *table.former.items())
    return next((header for name, header in names if name.casefold() == key), None)


def by_header(topic: str, fits: Callable[[Profile], object] = bool, least: float = 0.1) -> Evidence:
    """For a role that only a header can give, to a column whose cells `fits` allows."""
    return lambda it, _: {HEADER: it.prior(topic)} if it.prior(topic) >= least and fits(it.cells) else {}


class Assignment:
    """A table's roles: first those that the user chose, then those that the evidence favours."""

    def __init__(
        self,
        table: SourceTable,
        chosen: Mapping[str, Role],
        given: Recipe = _NOTHING_GIVEN,
        *,
        is_wide: bool = False,
    ):
        self.table, self.given = table, given
        self.roles: dict[str, Role] = {}
        self.reasons: dict[str, str] = {}
        self.is_exact = False
        """Whether the table has Rocof's own headers, so that nothing is tidied."""
        self.evidence: dict[Role, Evidence] = {}
        """What was weighed for each role, so that the runners-up can be listed."""
        self.candidates = {
            header: Candidate(header, self.topics(header), profile_of(column), table.head.columns[header])
            for header, column in table.columns.items()
        }
        shared = (*SPARE_ROLES, "added-cost", *(("time", "date", "count") if is_wide else ()))
        for wanted, role in chosen.items():
            header = header_named(table, wanted)
            if header is None and role not in ("ignore", "attribute"):
                known = wording.listed((f"“{other}”" for other in table.headers), most=20)
                raise InputError(
                    f"There is no column “{wanted}” to serve as “{ROLES[role]}”. There are {known}."
                )
            if header in table.date_parts and role == "date":
                header = next(name for name in reversed(table.headers) if self[name].cells.dates)
            if role not in shared and self.has(role) and self.holder(role) != header:
                raise InputError(
                    f"Only one column can be “{ROLES[role]}”, not both “{self.holder(role)}” and “{wanted}”."
                )
            if header is not None:
                self.give(header, role, CHOSEN)
        for header in table.date_parts:
            if header not in self.roles:
                self.give(header, "ignore", "It is part of the date.")

    def __getitem__(self, header: str) -> Candidate:
        return self.candidates[header]

    def give(self, header: str, role: Role, reason: str) -> None:
        self.roles[header], self.reasons[header] = role, reason
        vars(self).pop("fields", None)

    def trying(self, roles: Mapping[str, Role]) -> "Assignment":
        """A copy with further roles, on which to try the evidence."""
        trial = object.__new__(Assignment)
        vars(trial).update(vars(self), roles={**self.roles, **roles}, reasons=dict(self.reasons))
        vars(trial).pop("fields", None)
        return trial

    def has(self, *roles: Role) -> bool:
        return any(role in roles for role in self.roles.values())

    def holder(self, role: Role) -> str:
        return next(header for header, its_role in self.roles.items() if its_role == role)

    def held(self, role: Role) -> Candidate:
        return self[self.holder(role)]

    def was_chosen(self, role: Role) -> bool:
        return role in self.given.without or (
            self.has(role) and self.reasons.get(self.holder(role)) == CHOSEN
        )

    def profile(self, header: str) -> Profile:
        return self[header].cells

    def topics(self, header: str) -> Mapping[str, float]:
        return {} if header in self.table.unnamed else vocabulary.header_topics(header)

    def free(self) -> list[str]:
        return [name for name, it in self.candidates.items() if name not in self.roles and it.cells.distinct]

    def others(self, it: Candidate) -> list[Candidate]:
        return [other for other in self.candidates.values() if other is not it and other.cells.distinct]

    def beside(self, it: Candidate, role: Role) -> bool:
        """Whether a column comes just after the one that has a role."""
        headers = self.table.headers
        return self.has(role) and headers.index(it.header) == headers.index(self.holder(role)) + 1

    @cached_property
    def fields(self) -> Fields:
        """The table's head, as the roles so far would read it."""
        fills_down = self.has("system") and self.held("system").cells.named_once
        return Fields(
            self.table.head, dict(self.roles), date_order=self.given.date_order, fill_down=fills_down
        )

    def whole_fields(self) -> Fields:
        return replace(self.fields, table=self.table)

    def varies(self, it: Candidate) -> bool:
        """Whether some system has more than one value."""
        return self.fields.varies_within_systems(it.column)

    def is_fixed(self, it: Candidate) -> bool:
        """Whether systems have it on several rows, and always the same."""
        systems = self.fields.systems.codes[~it.column.blank]
        return bool(np.bincount(systems).max(initial=0) > 1) and not self.varies(it)

    def has_end_words(self) -> bool:
        return self.has("event") and bool(self.fields.coded_ends.any())

    def numbers(self, it: Candidate) -> Floats:
        return self.fields.numbers_in(it.column, ends=True).values

    def seconds(self, it: Candidate) -> Floats:
        """A column's dates, in the order of day and month that it shows, or else that another does."""
        orders = orders_of(it.column).fitting
        if len(orders) > 1:
            shown = (orders_of(other.column).fitting for other in self.others(it) if other.cells.dates)
            orders = next((each for each in shown if len(each) == 1), orders)
        return seconds_of(read_dates(it.column, self.given.date_order or next(iter(orders), "dmy")).moments)

    def weighed(self, role: Role, evidence: Evidence, headers: list[str]) -> list[Weighed]:
        """Those of these columns that could have the role, best first."""
        found = (Weighed(header, role, evidence(self[header], self)) for header in headers)
        return sorted((each for each in found if each.clues), key=lambda each: -each.weight)

    def settle(self, evidence: Mapping[Role, Evidence]) -> None:
        """Weigh every free column for each of these roles together, and give the weightiest pairs first."""
        self.evidence.update(evidence)
        wanted = [role for role in evidence if not self.has(role) and role not in self.given.without]
        pairs = [each for role in wanted for each in self.weighed(role, evidence[role], self.free())]
        for each in sorted(pairs, key=lambda each: -each.weight):
            if each.weight > 0 and each.header not in self.roles and not self.has(each.role):
                self.give(each.header, each.role, each.reason)
