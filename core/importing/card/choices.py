"""What can be chosen in each slot of the card, best first, and what choosing it changes in the recipe."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, replace
from typing import Any, cast

import numpy as np

from core.importing.card.lines import SETTINGS, Slot
from core.importing.card.outcomes import commonest
from core.importing.card.reading import Reading
from core.importing.proposal import Proposal
from core.importing.recipe import ROLES, SPARE_ROLES, Meaning, Recipe, Role, is_dated
from core.importing.spelling.dates import is_date, read_dates
from core.importing.spelling.numbers import is_number
from core.importing.table import SourceColumn, once_per_column

Changes = Mapping[str, Any]

_MOST_RANKED = 6
"""After so many columns comes "none", and then all the others."""
_ALSO_RANKED: Mapping[Role, Role] = {"downtime": "restored", "date": "time", "time": "date"}
_GONE_WITH: Mapping[Role, tuple[Role, ...]] = {
    "system": ("site",),
    "downtime": ("restored",),
    "cost": ("added-cost",),
}


@dataclass(frozen=True)
class Option:
    label: str
    changes: Changes
    detail: str = ""
    """Sample cells."""
    is_chosen: bool = False
    is_likely: bool = False


def options_for(slot: Slot, reading: Reading) -> tuple[Option, ...]:
    if slot.is_typed:
        return ()
    return _columns(slot, reading.proposal) if slot.is_role else _values(slot, reading.proposal)


def _values(slot: Slot, proposal: Proposal) -> tuple[Option, ...]:
    names = {it: it for it in proposal.source.sheets} if slot.key == "sheet" else dict(SETTINGS[slot.key])
    if slot.value or slot.none:
        names.setdefault(slot.value, slot.value or slot.none)
    return tuple(
        Option(name, {slot.key: value or None}, is_chosen=value == slot.value)
        for value, name in names.items()
    )


def _columns(slot: Slot, proposal: Proposal) -> tuple[Option, ...]:
    role, listed = cast(Role, slot.key), _of_list(slot, proposal)
    if slot.in_list and role in ("system", "started"):
        cleared = Option(slot.none, {"asset_roles": {slot.value: "attribute"} if slot.value else {}})
        return (*listed, *[replace(cleared, is_chosen=not slot.value)] * bool(slot.none))
    ranked = [slot.value] * bool(slot.value and not slot.in_list)
    ranked += [*proposal.fields.headers("completed") * (role == "downtime"), *proposal.ranked(role)]
    ranked += proposal.ranked(_ALSO_RANKED[role])[:3] if role in _ALSO_RANKED else []
    columns = proposal.table.columns
    best = [header for header in dict.fromkeys(ranked) if header in columns][:_MOST_RANKED]

    def option(header: str) -> Option:
        taken = proposal.recipe.roles.get(header, "ignore")
        is_chosen = header == slot.value and not slot.in_list
        used = "" if is_chosen or taken in SPARE_ROLES else f"Now: {ROLES[taken].lower()}. "
        changes = {**_giving(header, role, proposal), **_out_of_list(slot)}
        return Option(header, changes, used + _samples(columns[header]), is_chosen, header in best)

    gone = {"without": (role, *_GONE_WITH.get(role, ())), **_out_of_list(slot)}
    if role == "added-cost":
        gone = {"roles": {slot.value: "attribute"}}
    none = [Option(slot.none, gone, is_chosen=not slot.value)] * bool(slot.none)
    return (*map(option, best), *none, *listed, *(option(it) for it in columns if it not in best))


def _of_list(slot: Slot, proposal: Proposal) -> list[Option]:
    """The asset list's columns, where they can fill the slot."""
    if not proposal.assets or not (slot.in_list or slot.key in ("class", "label")):
        return []
    where = " (asset list)" * (slot.key in ("class", "label"))
    return [
        Option(
            header + where,
            {"asset_roles": {header: slot.key}},
            _samples(column),
            is_chosen=slot.in_list and header == slot.value,
        )
        for header, column in proposal.assets.table.columns.items()
    ]


def _out_of_list(slot: Slot) -> Changes:
    return {"asset_roles": {slot.value: "attribute"}} if slot.in_list else {}


def _giving(header: str, role: Role, proposal: Proposal) -> Changes:
    """A column of dates cannot be an age or a duration, so its cells say which role is meant."""
    column, layout = proposal.table.columns[header], proposal.recipe.layout
    if role == "downtime" and is_dated(layout) and _holds_dates(column):
        return {"roles": {header: "restored"}, "without": ("downtime",)}
    if role == "time" and layout in ("ages", "gaps") and not _holds_digits(column):
        return {"roles": {header: "date"}, "without": ("time",), "layout": None}
    if role == "date" and layout == "dates" and _holds_ages(column):
        return {"roles": {header: "time"}, "without": ("date",), "layout": None}
    return {"roles": {header: role}, **({"without": ("added-cost",)} if role == "cost" else {})}


@once_per_column
def _holds_dates(column: SourceColumn) -> bool:
    return column.sample(20).share(lambda text: not is_number(text) and is_date(text)) > 0.5


@once_per_column
def _holds_digits(column: SourceColumn) -> bool:
    """As ages do, and neither dates nor the names of months."""
    return column.sample(20).share(lambda text: text[:1].isdigit()) > 0.5 and not _holds_dates(column)


@once_per_column
def _holds_ages(column: SourceColumn) -> bool:
    sample = column.sample(20)
    return sample.share(is_number) > 0.5 and bool(np.isnat(read_dates(sample, "dmy").moments).mean() > 0.5)


@once_per_column
def _samples(column: SourceColumn) -> str:
    blank = float(column.blank.mean())
    if blank == 1:
        return "Empty"
    distinct = column.texts.size - bool(blank)
    return f"{distinct:,} different{f', {blank:.0%} empty' * (0.05 < blank < 0.995)}: " + " · ".join(
        commonest(column)
    )


def rest_of(given: Recipe) -> str:
    """What the codes that the user has not marked mean. Empty if each is judged by itself."""
    return given.rest or ("ignore" if given.only_named_codes else "")


def marking(reading: Reading, codes: Collection[str], meaning: Meaning) -> Changes:
    """Once a failure is named, codes of no known meaning are left out, as they are by --failure."""
    marked = dict.fromkeys(codes, meaning)
    is_open = any(code.meaning is None and code.value not in marked for code in reading.proposal.codes)
    if meaning != "failure" or not is_open or rest_of(reading.given):
        return {"codes": marked}
    changes = resting(reading, "ignore")
    return {**changes, "codes": {**changes["codes"], **marked}}


def resting(reading: Reading, meaning: str) -> Changes:
    """Give all the rest a meaning. What is ticked stays so, though it was only guessed."""
    ticked = {it.value: it.meaning for it in reading.proposal.codes if it.meaning in ("failure", "pm")}
    return {
        "codes": {} if rest_of(reading.given) else ticked,
        "rest": meaning if meaning in ("failure", "pm") else None,
        "only_named_codes": meaning == "ignore",
    }
