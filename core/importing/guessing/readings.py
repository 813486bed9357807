"""Weigh whole readings against each other, where a header and the cells below it may disagree."""

import re
from dataclasses import dataclass, replace

import numpy as np

from core.importing.fields import Fields
from core.importing.guessing.dated_tables import grows_with_dates
from core.importing.guessing.draft import CHOSEN, Draft
from core.importing.guessing.roles import Casting
from core.importing.guessing.structure import Structure
from core.importing.guessing.systems import could_name_systems
from core.importing.questions import Answer
from core.importing.recipe import Role
from core.importing.spelling import vocabulary
from core.runtime import wording

_FAVOUR = 0.75
"""What the reading that the headers gave starts ahead by. Rocof's own header has twice that."""
_CLEAR_LEAD = 1.0
_SAMPLE = 50_000
_LEAST_ROWS = 8
_DIGIT = re.compile(r"\d")
_NUMBERED = re.compile(r"^(?!serial).*(#|\b(no|nr|id|number)\.?)$", re.IGNORECASE)


@dataclass(frozen=True)
class _Reading:
    header: str
    weight: float
    objection: str
    """The gravest, as it reads after the header."""


def weigh_systems(casting: Casting, draft: Draft, exact: bool) -> None:
    """The headers' choice of the system stands, unless another column explains the table better."""
    if not casting.has("system") or casting.reasons[first := casting.holder("system")] == CHOSEN:
        return
    others = [name for name in casting.free() if "system" in casting.topics(name)]
    fields = casting.fields()
    if not exact and (_has_a_name_per_row(casting, fields, first) or _names_parts(casting, first)):
        others += [
            name for name in casting.unexplained() if name not in others and could_name_systems(casting, name)
        ]
    if not others:
        return
    fields = replace(fields, table=fields.table.take(np.arange(min(fields.size, _SAMPLE))))
    columns = fields.table.columns
    # A column that only groups the systems is no rival, unless these are too many to be systems.
    if not _has_a_name_per_row(casting, fields, first):
        others = [name for name in others if not columns[name].follows(columns[first])]
    if not others:
        return
    held = _weighed(casting, fields, first, others)
    held = replace(held, weight=held.weight + _FAVOUR * (1 + exact))
    rivals = sorted((_weighed(casting, fields, name, []) for name in others), key=lambda each: -each.weight)
    rivals = [rival for rival in rivals if rival.weight >= held.weight]
    if not rivals:
        return
    best, *rest = rivals
    if held.objection and all(best.weight - other.weight >= _CLEAR_LEAD for other in (held, *rest)):
        casting.release(first)
        if _names_parts(casting, first):
            casting.give(first, "part", "It names parts.")
        casting.give(best.header, "system", f"It fits better than “{first}”, which {held.objection}.")
        draft.assume(
            "roles", f"“{best.header}” was taken to name the systems, since “{first}” {held.objection}."
        )
        return
    headers = [reading.header for reading in (*rivals[:4], held)]
    counted = (f"“{name}” ({wording.counted(casting.contents(name).distinct, 'name')})" for name in headers)
    draft.ask(
        "roles",
        f"It is not clear which column names the system: {wording.listed(counted, last='or')}."
        + (f" “{first}” {held.objection}." if held.objection else ""),
        "Name it, as in --role HEADER=system.",
        *(Answer(header, {"roles": {header: "system"}}) for header in headers),
    )


def weigh_times(casting: Casting, draft: Draft) -> None:
    """Ages rise within a system. Where the chosen numbers do not and others do, the first are durations."""
    first = casting.holder("time")
    if (
        casting.reasons[first] == CHOSEN
        or casting.has("start")
        or casting.topics(first).keys() & {"age", "gap"}
    ):
        return
    others = [
        name
        for name in casting.free()
        if (cells := casting.contents(name)).numbers
        and not cells.counts_rows
        and not casting.topics(name).keys() & {"order", "identifier", "remark", "count", "cost", "system"}
    ]
    fields = casting.fields()
    if (
        not others
        or _rise(fields) > 0.75
        or (fields.has("event") and Structure.of(fields).ends_all(fields.coded_ends))
    ):
        return
    rising = [name for name in others if _rise(_recast(fields, first, name, "time"), by=1) > 0.9]
    timed = [name for name in rising if casting.topics(name).keys() & {"time", "age", "meter"}]
    if len(timed) == 1:
        casting.give(first, "ignore", "It rises and falls, as durations do.")
        casting.give(timed[0], "time", "It rises within each system, as ages do.")
        draft.assume("roles", f"“{timed[0]}” was taken for the age, since it rises and “{first}” does not.")
    elif rising and "time" in casting.topics(first) and first != "time":
        draft.ask(
            "roles",
            f"It is not clear which column holds the age: “{first}” rises and falls, as durations do, while "
            f"“{rising[0]}” rises within each system.",
            "Name it, as in --role HEADER=time.",
            *(Answer(header, {"roles": {header: "time"}}) for header in (*rising[:4], first)),
        )


def _rise(fields: Fields, by: float = 0) -> float:
    """The share of steps within systems that go the usual way; steps of exactly `by` only number the rows."""
    _, change = Structure.of(fields).steps
    change = change[change != 0]
    if change.size < 5:
        return 0 if by else 1
    return 0 if np.all(np.abs(change) == by) else float(max(np.mean(change > 0), np.mean(change < 0)))


def _recast(fields: Fields, old: str, new: str, role: Role) -> Fields:
    return replace(fields, roles={**fields.roles, old: "ignore", new: role})


def _weighed(casting: Casting, fields: Fields, header: str, rivals: list[str]) -> _Reading:
    topics, cells = casting.topics(header), casting.contents(header)
    fields = replace(_recast(fields, fields.header("system"), header, "system"), fill_down=cells.named_once)
    columns = fields.table.columns
    is_plain = _is_plain(casting, header)
    weight = (
        3 if is_plain else 1.5 if "place" in topics else 2 if "system" in topics else "identifier" in topics
    )
    weight += 0.5 * (cells.column.share(_DIGIT.search) >= 0.8)
    facts = [name for name in columns if casting.topics(name).get("started", 0) > 1 and name != header]
    ends = fields.coded_ends if fields.has("event") and not fields.has("start") else fields.marked_ends
    is_ended = bool(ends.any()) and Structure.of(fields).once_each(ends)
    objections = {
        "numbers the rows": 3.5 * (cells.counts_rows and _has_a_name_per_row(casting, fields, header)),
        "has a new value on nearly every row": 3.0 * _has_a_name_per_row(casting, fields, header),
        "would give a system several ends": 3.0 * (bool(ends.any()) and not is_ended),
        "names parts": (1 if is_plain else 2.5) * _names_parts(casting, header),
        "would give a system several in-service dates": 1.5
        * any(fields.varies_within_systems(columns[name]) for name in facts),
        "would make the meter run backwards": 1.5 * _meter_falls(casting, fields),
        "is the same on every row": 1.5 * (cells.distinct == 1),
        "names only kinds of them": 2.5 * any(_tags_each(casting, fields, name, header) for name in rivals),
        "only groups them": 1.0
        * any(
            not is_plain and _is_plain(casting, name) and columns[header].follows(columns[name])
            for name in rivals
        ),
    }
    gravest = max(objections, key=objections.__getitem__)
    weight += is_ended and Structure.of(fields).ends_all(ends)
    return _Reading(header, weight - sum(objections.values()), gravest if objections[gravest] else "")


def _tags_each(casting: Casting, fields: Fields, tags: str, kinds: str) -> bool:
    """Whether words such as Pump and Fan each stand for several of the other column's numbered assets."""
    topics, columns = casting.topics(tags), fields.table.columns
    return (
        "system" in topics
        and (_is_plain(casting, tags) or topics["system"] < 1)
        and not re.search("serial|desc", tags, re.IGNORECASE)
        and columns[kinds].share(_DIGIT.search) < 0.2
        and columns[tags].share(_DIGIT.search) >= 0.8
        and columns[tags].blank.mean() < 0.1
        and columns[kinds].follows(columns[tags])
    )


def _meter_falls(casting: Casting, fields: Fields) -> bool:
    meters = [
        name for name in casting.free() if "meter" in casting.topics(name) and casting.contents(name).numbers
    ]
    if not meters or not fields.has("date"):
        return False
    return not grows_with_dates(fields, fields.numbers_in(fields.table.columns[meters[0]]).values)


def _is_plain(casting: Casting, header: str) -> bool:
    """Whether a header can mean only the asset. A unit may be part of a plant, and a system part of a bus."""
    topics = casting.topics(header)
    if "system" in topics and _NUMBERED.search(header):
        return True
    return topics.get("system", 0) > 1 and not any(
        topics.get(vague, 0) > 1 for vague in ("vague", "place", "part")
    )


def _has_a_name_per_row(casting: Casting, fields: Fields, header: str) -> bool:
    """In a log of work. Units that are each tested until they fail do have a row each."""
    cells = casting.contents(header)
    if cells.distinct < max(_LEAST_ROWS, 0.95 * cells.column.codes.size):
        return False
    is_maintained = fields.has("event") and any(
        vocabulary.code_meaning(code) == "pm" for code in fields.codes.texts[:200]
    )
    return fields.has("date") or is_maintained


def _names_parts(casting: Casting, header: str) -> bool:
    return casting.contents(header).column.share(vocabulary.names_part) >= 0.5
