"""Evidence on which column tells failures from other rows."""

import numpy as np

from core.importing.assignment import HEADER, Assignment, Candidate, Clues
from core.importing.fields import costless
from core.importing.profile import MOST_CODES, MOST_NAMED_CODES
from core.importing.spelling import vocabulary
from core.importing.spelling.texts import code_key
from core.importing.spelling.word_files import listed
from core.importing.structure import Structure
from core.parts.lexicon import is_component

NAMED = 10.0
"""The column that holds the codes that the user named weighs at least this much."""
PLAIN = 6.0
"""Codes that weigh this much speak for themselves."""
_MOST_KINDS = 12
_INITIALS = ({"p", "c"}, {"p", "u"}, {"p", "b"})
"""Planned or preventive, beside corrective, unplanned or breakdown."""
_OF_FAILURES = ("mode", "severity")
_NO_KINDS = ("people", "circumstance", "cost", "key")


def alone(it: Candidate, table: Assignment) -> Clues:
    cells = it.cells
    if held := _holds_named_codes(it, table):
        header = it.prior("event") / 4 + it.says("kind", "sort") / 4
        return {"it holds the codes that you named": NAMED + 4 * held, HEADER: header}
    if cells.distinct > MOST_CODES or cells.dates or cells.times_of_day:
        return {}
    if cells.statuses and not it.says("event"):
        return {}
    if it.header in table.table.labels and not it.topics:
        is_of_kinds = "pm" in map(vocabulary.kind_named, cells.column.texts.tolist())
        return {"it names kinds of work": 2.5} if is_of_kinds else {}
    named = max(it.prior("event"), it.prior("kind") / 2, 0.25 * it.says("sort", "status"))
    flagged = max(it.prior("failed"), it.prior("censored"))
    if cells.event_words or cells.order_types:
        is_aside = it.says(*_OF_FAILURES, *_NO_KINDS) or it.is_known_as("remark", "system")
        return {"its codes describe events": 0 if is_aside else PLAIN + max(named, flagged)}
    is_few = cells.distinct <= _MOST_KINDS
    if it.is_known_as("event") or (it.says("event") and is_few and not it.says("time", "key")):
        return {HEADER: 0 if cells.counts_rows and cells.distinct > 3 else 3 + named}
    if flagged and (cells.flags or (cells.distinct <= 2 and flagged > 1)):
        return {HEADER: 2.6 + flagged / 2}
    if cells.flags and (planned := max(it.prior("intended"), it.prior("unintended"))):
        return {"its yes and no tell planned work from failures": 2.4 + planned / 10}
    return {HEADER: named * (cells.flags and it.is_known_as("kind"))}


def _holds_named_codes(it: Candidate, table: Assignment) -> float:
    """The share of them. A number may be anywhere, so it needs a header that allows it."""
    wanted = {code_key(code) for code in table.given.codes} - {""}
    if not wanted or it.cells.distinct > MOST_NAMED_CODES or it.cells.dates:
        return 0
    held = len(wanted.intersection(map(code_key, it.cells.column.texts.tolist()))) / len(wanted)
    is_allowed = it.says("event", "failed", "censored", "kind", "sort", "status", "reason", "trouble")
    if it.cells.numbers and not is_allowed:
        return 0
    return held * (1 - it.cells.blanks / 10) / (1 + it.cells.distinct / MOST_NAMED_CODES)


def in_reading(it: Candidate, reading: Assignment) -> Clues:
    cells, weight = it.cells, sum(alone(it, reading).values())
    if weight >= NAMED or it.header in reading.table.labels:
        return {}
    # Where only the failures are marked, as among spells, an empty cell is a code too.
    marks_some = (
        cells.flags
        or it.says("routine", "failed")
        or any(other.says("removed") for other in reading.others(it))
    )
    clues = {
        **(_beside_dates(it, reading) if reading.has("date") else _beside_ages(it, reading)),
        "it names routine work as well as failures": 0 if weight > 0 else _routine_weight(it),
    }
    if reading.has("date") and cells.blanks > 0.5 and not marks_some:
        last_resort = 0.2 * bool(
            cells.hints & {"pm", "failure"} and (cells.event_words or cells.routine > 0.02)
        )
        return {**clues, "it is mostly empty": min(last_resort - weight - sum(clues.values()), 0)}
    is_headed = weight >= 3 and it.says("event", "kind", "sort", "failed", "censored")
    return {
        **clues,
        "it is the same on all of an asset's rows": -9.0 * (not is_headed and _is_of_systems(it, reading)),
    }


def _is_of_systems(it: Candidate, reading: Assignment) -> bool:
    """Whether knowing the system nearly always gives the value, which the commonest value alone does not."""
    systems, counts = reading.fields.systems, it.column.counts
    if it.cells.distinct < 2 or it.cells.blanks > 0.1 or systems.texts.size > 0.7 * systems.codes.size:
        return False
    slips = 1 - it.column.agreement(systems)
    return not slips or (systems.codes.size > 100 and slips < 0.2 * (1 - counts.max() / counts.sum()))


def _routine_weight(it: Candidate) -> float:
    cells = it.cells
    if it.says(*_NO_KINDS):
        return 0
    if cells.distinct == 2 and set(map(str.casefold, cells.column.texts)) in _INITIALS:
        return 0.6
    routine = cells.routine
    if routine and it.says("mode"):
        # A mode such as PM is understood as it stands.
        routine -= float(cells.column.where(vocabulary.whole_word_meaning).mean())
    repeats = cells.distinct <= 0.7 * cells.column.codes.size
    return (
        0.6 - cells.distinct / (10 * MOST_CODES)
        if repeats and max(0.02, cells.blanks / 5) <= routine < 1 - cells.blanks
        else 0
    )


def _gives_reasons(it: Candidate) -> bool:
    """Whether a header such as Stop reason heads the causes of stops, which need not all be failures."""
    is_bare = vocabulary.squashed(it.header) == "reason"
    return is_bare or (it.says("reason", "sort") and it.says("stoppage") and not it.says("mode"))


def has_only_reasons(reading: Assignment) -> bool:
    """Whether its codes count as failures unasked, since nothing shows that any of them is none.

    That holds for the reasons of stops, and for a bare Type once the user has named the system and the date.
    """
    if not (reading.has("event") and reading.has("date")) or _is_mixed(it := reading.held("event")):
        return False
    is_settled = (
        reading.was_chosen("system") and reading.was_chosen("date") and not reading.was_chosen("event")
    )
    return _gives_reasons(it) or (is_settled and not any(alone(it, reading).values()))


def _is_mixed(it: Candidate) -> bool:
    """Whether some code is known, or speaks of something that is no failure."""
    return bool(it.cells.hints & {"pm", "state", "other-stops", "up", "ignore"}) or it.cells.routine > 0


def _beside_dates(it: Candidate, reading: Assignment) -> Clues:
    cells = it.cells
    if cells.fractions or cells.column.texts.size < 2 or it.says(*_NO_KINDS, *_OF_FAILURES):
        return {}
    has_known, is_few = bool(cells.hints & {"failure", "pm", "state", "up"}), cells.distinct <= _MOST_KINDS
    is_plain = it.is_known_as("kind") or (cells.texts and it.says("sort") and it.says("work"))
    is_kind = is_plain or (
        cells.texts and it.says("sort", "status") and not it.is_known_as("remark", "action")
    )
    is_kind = is_kind and (has_known or not (it.says("status") or cells.share(vocabulary.names_part) >= 0.9))
    codes = set(map(vocabulary.squashed, cells.column.texts.tolist())) if is_few else set()
    is_telling = not it.says("class", "description", "reason") and not listed("plain-failures").isdisjoint(
        codes
    )
    is_reason = cells.texts and _gives_reasons(it) and cells.distinct <= cells.filled / 2
    return {
        "its values change from one order to the next, as kinds of work do": 1.0
        * (is_kind and is_plain and (is_few or _is_mixed(it))),
        "it names a known kind of work": 1.0
        * (is_telling or (is_kind and has_known and (is_few or is_plain))),
        "each of its few values has descriptions of its own": 0.5 * _sorts_descriptions(it, reading),
        "it gives the reason for each stop": is_reason * (0.3 + _is_mixed(it)),
        "only planned work has an entry in it": 0.8 * (it.is_known_as("routine") and cells.blanks > 0),
    }


def _is_foreign(it: Candidate) -> bool:
    """Whether it holds a few codes, and neither they nor its header are known."""
    cells = it.cells
    return (
        not it.topics
        and cells.texts
        and 1 < cells.distinct <= 6
        and cells.words < 3
        and not cells.blanks
        and cells.filled >= 50
    )


def _sorts_descriptions(it: Candidate, reading: Assignment) -> bool:
    """In any language, services and repairs are described in different words, as shifts are not."""
    if not _is_foreign(it):
        return False
    counts = it.column.counts
    sorts = any(
        1 - it.column.agreement(other.column) < 0.5 * (1 - counts.max() / counts.sum())
        for other in reading.others(it)
        if other.cells.words > 1.5
        and other.cells.texts
        and 12 < other.cells.distinct < other.cells.filled / 2
    )
    return sorts and it.cells.share(is_component) < 0.5


def _beside_ages(it: Candidate, reading: Assignment) -> Clues:
    """With no header to go by, codes are few, and one of them closes each system."""
    cells = it.cells
    if not reading.has("time"):
        return {}
    is_measure = it.says("downtime", "gap", "age", "meter", "time") and not cells.flags
    is_tally = it.says("count") or is_measure or (cells.counts_rows and not cells.flags)
    fields = reading.fields
    if cells.numbers and cells.distinct > 3:
        _, change = Structure(fields, reading.numbers(it)).steps
        if change.size > 2 and np.all(change == 1):
            return {"it numbers each asset's rows": -9}
    if is_tally or not 1 < cells.column.texts.size <= 6 or it.header == "cost" or it.says(*_OF_FAILURES):
        return {}
    orders = (Structure.of(fields), Structure.of(fields, in_file_order=True))
    closes = any(order.ends_all(fields.codes.holds(code)) for code in fields.codes.texts for order in orders)
    is_coded = (cells.flags or it.says("kind", "sort", "status")) and reading.varies(it)
    if it.says("cost") and not (closes and cells.flags):
        return {}
    return {"its few values change from row to row, as event codes do": 1.0 * closes + 0.4 * is_coded}


def event_cost(it: Candidate, reading: Assignment) -> Clues:
    """As in JMP and SAS."""
    if reading.has("event") or not reading.has("time") or not it.cells.numbers:
        return {}
    may_be = it.says("cost") or (it.cells.distinct > 6 and it.says("kind"))
    closes = may_be and Structure.of(reading.fields).ends_all(costless(reading.numbers(it)))
    return {"each asset's last row has no cost, which marks its end": 9.0 * closes}


def is_worth_trying(it: Candidate, table: Assignment) -> bool:
    """Whether anything in the rest of a reading could speak for it."""
    is_headed = it.says(
        "kind", "sort", "status", "reason", "routine", "intended", "unintended", "event", "failed"
    )
    is_aged = not any(other.cells.dates for other in table.others(it))
    return is_headed or _is_foreign(it) or _routine_weight(it) > 0 or (is_aged and it.cells.distinct <= 6)
