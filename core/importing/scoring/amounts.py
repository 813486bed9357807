"""Evidence on what a job cost and how long it stopped its system, and on what those numbers mean."""

from typing import cast, get_args

import numpy as np

from core.importing.assignment import HEADER, Assignment, Candidate, Clues
from core.importing.draft import CHOSEN, Draft
from core.importing.fields import Fields
from core.importing.recipe import CostKind, DowntimeUnit
from core.importing.scoring.dates import proven_unit
from core.importing.spelling import vocabulary
from core.runtime import wording
from core.runtime.arrays import Floats
from core.runtime.notes import Note

_SHARES = ("labour", "materials", "tools", "contractors")
_UNITS = get_args(DowntimeUnit)


def share_of(it: Candidate) -> str:
    """Labour, parts and the like, if the header names the cost of just one of them."""
    shares = [share for share in _SHARES if it.says(share)]
    is_sum = any(word.startswith(("and", "incl")) for word in vocabulary.words_of(it.header))
    return shares[0] if len(shares) == 1 and not is_sum else ""


def cost(it: Candidate, reading: Assignment) -> Clues:
    """The whole comes before its shares, and both before lost output. An estimate comes last."""
    if not it.says("cost") or not it.cells.numbers or (it.says("account") and not it.is_known_as("cost")):
        return {}
    if reading.is_exact and not (it.is_known_as("cost") and reading.varies(it)):
        return {}
    is_share = bool(share_of(it)) or it.says("time")
    weight = 1 if it.says("estimate") else 2 if it.says("lost-output") else 2.5 if is_share else 4
    return {
        HEADER: weight + it.prior("cost") / 10,
        "it is nearly always 0": -0.3 * (it.cells.share(_is_zero) > 0.95),
    }


def _is_zero(text: str) -> bool:
    return not text.strip("0.,")


def add_further_costs(reading: Assignment) -> None:
    """Where the cost is only a share, the other shares are added."""
    if not reading.has("cost") or reading.was_chosen("cost") or not share_of(first := reading.held("cost")):
        return
    seen = {share_of(first), ""}
    for it in map(reading.__getitem__, reading.free()):
        if cost(it, reading) and not (it.says("estimate") or first.says("estimate") or share_of(it) in seen):
            seen.add(share_of(it))
            reading.give(it.header, "added-cost", "It is another share of the cost.")


def downtime(it: Candidate, reading: Assignment) -> Clues:
    """Neither a planned time, nor labour, nor a wait."""
    cells, is_dated = it.cells, reading.has("date")
    is_planned = it.says("estimate") and not it.says("unplanned")
    if is_planned or not cells.lengths or it.says("cost", "key", "labour", "wait", "count", "sort", "reason"):
        return {}
    if reading.has("start") and vocabulary.squashed(it.header) == "duration" and not reading.is_exact:
        return {}
    unit = vocabulary.unit_in_header(it.header)
    is_length = is_dated and not it.says("gap", "begin", "finish", "meter", "age", "planned")
    is_of_trouble = is_length and it.says("trouble", "stoppage") and (unit in _UNITS or it.says("time"))
    is_proven = reading.has("restored") and cells.numbers and cells.distinct > 2
    is_proven = is_proven and bool(proven_unit(reading.numbers(it), _lags(reading.fields)))
    estimates = (other for other in reading.others(it) if other.says("estimate") and other.cells.distinct > 3)
    is_estimate = any(np.mean(other.column.cells == it.column.cells) > 0.8 for other in estimates)
    is_named = it.says("downtime") or is_of_trouble
    return {
        HEADER: it.prior("downtime") or 0.5 * is_of_trouble or 0.2 * (is_length and unit == "minutes"),
        "it speaks of a stop": 2.0 * (is_named and it.says("stoppage")) + 0.1 * (is_named and unit != "days"),
        "it is the time between the two dates": 1.5 * is_proven,
        "it is a rate or a number": -6.0 * (it.says("number", "rate") or "%" in it.header),
        "it is mostly the estimate": -6.0 * is_estimate,
        "it never changes": -3.2 * (cells.distinct == 1 and cells.filled >= 8),
    }


def downtime_unit(it: Candidate, reading: Assignment) -> Clues:
    return {"it names a unit of time": 4.0 * (it.cells.unit and reading.beside(it, "downtime"))}


def _lags(fields: Fields) -> Floats:
    return fields.seconds("restored") - fields.seconds("date")


def settle_downtime_unit(fields: Fields, draft: Draft) -> DowntimeUnit | None:
    """That of bare numbers beside dates. None where the header or the cells state one, or nothing does."""
    if draft.given.downtime_unit or not fields.has("downtime"):
        draft.reasons["downtime_unit"] = CHOSEN * bool(draft.given.downtime_unit)
        return draft.given.downtime_unit
    header, numbers = fields.header("downtime"), fields.numbers("downtime")
    stated = vocabulary.unit_in_header(header) or numbers.unit
    if stated or fields.has("downtime-unit"):
        source = header if stated else fields.header("downtime-unit")
        draft.reasons["downtime_unit"] = f"“{source}” says so."
        return None
    if not fields.has("date"):
        return None
    if fields.has("restored") and (unit := proven_unit(numbers.values, _lags(fields))):
        draft.reasons["downtime_unit"] = "The two dates confirm it."
        return cast(DowntimeUnit, unit)
    if _outlast_their_gaps(fields):
        draft.assume(
            "downtime_unit",
            f"“{header}” was taken to be in minutes: as hours, most stops would outlast the next.",
        )
        return "minutes"
    draft.assume(
        "downtime_unit", f"“{header}” was taken to be in hours. If not, choose its unit (--downtime-unit)."
    )
    return None


def _outlast_their_gaps(fields: Fields) -> bool:
    when, hours, system = fields.seconds("date"), fields.numbers("downtime").values, fields.systems.codes
    if not fields.has("system") or np.any(hours % 1 > 0) or np.count_nonzero(hours > 0) < 20:
        return False
    rows = np.lexsort((when, system))
    gaps = np.where(np.diff(system[rows]) == 0, np.diff(when[rows]) / 3600, np.nan)
    apart = gaps > 0
    return bool(
        np.nanmedian(hours) >= 10 and apart.any() and np.mean(hours[rows[:-1]][apart] > gaps[apart]) > 0.5
    )


def settle_cost_kind(fields: Fields, draft: Draft) -> CostKind | None:
    if draft.given.cost_kind or not fields.has("cost"):
        draft.reasons["cost_kind"] = CHOSEN * bool(draft.given.cost_kind)
        return draft.given.cost_kind
    header = fields.header("cost")
    is_lost = not vocabulary.header_topics(header).keys().isdisjoint(("lost-output", "stoppage"))
    if is_lost:
        draft.assume("cost_kind", f"“{header}” was read as lost output, and not as the cost of repairs.")
    return "lost-output" if is_lost else None


def note_partial_cost(reading: Assignment, draft: Draft) -> None:
    if not reading.has("cost"):
        return
    it = reading.held("cost")
    if added := reading.fields.headers("added-cost"):
        names = wording.listed(f"“{name}”" for name in (it.header, *added))
        draft.notes.append(Note("assumed-cost", f"The cost is the sum of {names}."))
    elif not reading.was_chosen("cost") and (share_of(it) or it.says("estimate", "time")):
        text = f"“{it.header}” was taken for the cost, though it may not be the whole or the actual one."
        if others := [f"“{other.header}”" for other in reading.others(it) if cost(other, reading)]:
            text += f" It does not include {wording.listed(others, last='or')}."
        draft.notes.append(Note("partial-amount", text))
