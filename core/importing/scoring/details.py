"""Evidence on what describes a job or an asset, and the roles of the columns that are left."""

import numpy as np

from core.history.covariates import MOST_LEVELS
from core.importing.assignment import HEADER, Assignment, Candidate, Clues
from core.importing.fields import Fields
from core.importing.recipe import Role
from core.importing.spelling import vocabulary
from core.importing.structure import Structure
from core.importing.table import SourceColumn
from core.parts.lexicon import is_component

_OF_EVENTS = ("gap", "age", "downtime", "meter", "identifier", "cost", "mode", "part", "description")
_NO_LABELS = ("sort", "make", "site", "class", "status", "parent", "place", "started", "retired")
_NEARLY_ALL = 0.95


def _is_of_jobs(it: Candidate, reading: Assignment) -> bool:
    """Rather than a fact of each system, as its name is."""
    systems = reading.fields.systems
    return systems.texts.size > 0.9 * reading.fields.size or it.column.agreement(systems) < 1


def description(it: Candidate, reading: Assignment) -> Clues:
    """The short text that every order has comes before a long report that some have."""
    cells, systems = it.cells, reading.fields.systems
    is_stock_phrase = cells.distinct == 1 < systems.texts.size and not cells.blanks
    if (
        not cells.texts
        or cells.keys
        or it.says("people")
        or not (is_stock_phrase or _is_of_jobs(it, reading))
    ):
        return {}
    is_prose = cells.distinct > 12 and cells.words > 2.5
    may_describe = not it.topics or (it.says("trouble", "work", "reason") and not it.says("place", "status"))
    if not (prior := it.prior("description") or 0.15 * (is_prose and may_describe)):
        return {}
    is_repeated = 2 * systems.texts.size < reading.fields.size and cells.distinct > 1
    is_of_asset = it.says("asset", "place", "make") or (
        is_repeated and it.column.agreement(systems) > _NEARLY_ALL
    )
    return {
        HEADER: min(prior + 0.5, 2) + prior / 4,
        "its texts are many": 0.3 * cells.distinct / cells.column.codes.size,
        "it speaks of the trouble": 0.5 * it.says("trouble"),
        "it is a report that follows the short text": -2.2 * it.is_known_as("report"),
        "it is often empty": -(0.3 if it.is_known_as("report") else min(prior, 1.9)) * cells.blanks,
        "it describes the asset": -3.0 * is_of_asset,
    }


def part(it: Candidate, reading: Assignment) -> Clues:
    cells = it.cells
    if cells.dates or cells.flags or not (cells.distinct == 1 or _is_of_jobs(it, reading)):
        return {}
    is_short = cells.texts and cells.words < 3 and 1 < cells.distinct <= max(0.5 * cells.filled, 3)
    may_be = is_short and not it.says(
        "people", "number", "make", "place", "class", "description", "mode", "key"
    )
    # Beside a better name for the asset, a system or an item is a part of it.
    is_inner = (
        it.is_known_as("system") and not it.says("place") and reading.has("system") and not cells.digits
    )
    return {
        HEADER: it.prior("part")
        if it.is_known_as("part")
        else 1.0 * (may_be and (it.says("part") or is_inner)),
        "it names parts": 1.5 * (may_be and not it.says("kind", "sort") and _names_parts(it)),
        "it is often empty": -0.9 * cells.blanks,
    }


def _names_parts(it: Candidate) -> bool:
    return max(it.cells.share(vocabulary.names_part), it.cells.share(is_component)) >= 0.5


def mode(it: Candidate, reading: Assignment) -> Clues:
    if reading.is_exact:
        return {HEADER: it.prior("mode")} if it.is_known_as("mode") and reading.varies(it) else {}
    is_cause = it.is_known_as("failed") or (it.says("reason") and it.cells.distinct <= it.cells.filled / 2)
    is_cause = is_cause and it.cells.texts and not it.says("circumstance", "key", "cancelled", "resolution")
    if not (prior := it.prior("mode") * 1.5 or 0.4 * is_cause):
        return {}
    is_short = it.cells.texts and it.cells.words < 2.5
    return {HEADER: prior, "it names parts": 0.3 * is_short * it.cells.share(is_component)}


def action(it: Candidate, reading: Assignment) -> Clues:
    is_coded = it.cells.texts and it.cells.distinct <= min(MOST_LEVELS, it.cells.filled / 2)
    return {HEADER: 0.5 * (it.is_known_as("action") and is_coded and reading.has("date"))}


def _is_of_assets(it: Candidate, reading: Assignment) -> bool:
    if not reading.has("system") or not it.cells.texts or it.cells.keys or it.cells.blanks > 0.5:
        return False
    return not it.says("people", "key") and it.column.agreement(reading.fields.systems) > _NEARLY_ALL


def label(it: Candidate, reading: Assignment) -> Clues:
    """Nearly every asset has its own, in words."""
    if it.says(*_NO_LABELS) or not _is_of_assets(it, reading):
        return {}
    systems, of_assets = reading.held("system").cells, it.says("asset", "system")
    is_named = it.says("name", "description") or (of_assets and not it.says("number") and not it.cells.tags)
    least = 0.3 if it.says("name", "description") else 0.8
    is_own = it.cells.distinct > least * systems.distinct and (it.cells.distinct > 1 or systems.distinct == 1)
    # Where each asset has one row, a description is that of its failure.
    is_seen_twice = systems.distinct < 0.9 * systems.filled or not reading.has("date", "time")
    fits = is_named and is_own and (of_assets or is_seen_twice) and it.cells.words >= systems.words
    return {"it names each asset in words": 1.5 + of_assets} if fits else {}


def asset_class(it: Candidate, reading: Assignment) -> Clues:
    """Each asset has one of a few values, under a header such as Type or Model."""
    of_assets = it.says("asset", "vague-asset", "make")
    is_bare = len(vocabulary.words_of(it.header)) == 1
    is_headed = it.says("make") or (it.says("sort") and (of_assets or is_bare))
    is_headed = is_headed and not it.says("trouble", "work", "status", "cost", "place", "part")
    if not is_headed or not _is_of_assets(it, reading):
        return {}
    systems = reading.held("system").cells
    is_seen_twice = systems.distinct < 0.9 * systems.filled or not reading.has("date")
    if not (1 < it.cells.distinct < systems.distinct and (of_assets or is_seen_twice)):
        return {}
    return {
        "it sorts the assets into kinds": 1.0,
        HEADER: 0.5 * it.says("sort") + 1.0 * it.says("asset", "vague-asset"),
        "it is often empty": -it.cells.blanks,
        "its kinds are many": -0.5 * (it.cells.distinct > MOST_LEVELS),
    }


def is_key(it: Candidate) -> bool:
    """Whether it numbers rows or records, which is no condition however it goes with the failures."""
    cells = it.cells
    is_numbered = it.says("number", "identifier") and cells.numbers and not cells.fractions
    counts_rows = cells.counts_rows and cells.distinct > 3
    return cells.keys or it.says("key") or counts_rows or (is_numbered and cells.distinct > 20)


def spare_role(it: Candidate, reading: Assignment, fields: Fields) -> tuple[Role, str]:
    """A condition that may explain failures is a covariate. Any other column is kept as an attribute."""
    cells, column, systems = it.cells, it.cells.column, fields.systems.texts.size
    is_fixed = not fields.varies_within_systems(column)
    if it.header in reading.table.unnamed:
        return "attribute" if cells.distinct else "ignore", "It has no header."
    if not is_fixed and _is_only_on_failures(fields, column):
        return "attribute", "It is filled only on failures, so it cannot explain them."
    if reading.is_exact:
        return "covariate", "It may describe the assets or their conditions."
    if not cells.distinct:
        return "ignore", "It is empty."
    if it.says("remark", "order") or cells.dates or cells.times_of_day or is_key(it):
        return "attribute", "It describes or numbers the rows."
    if not cells.numbers and cells.distinct > MOST_LEVELS:
        return "attribute", "It holds too many different texts to form groups."
    groups_systems = is_fixed and fields.has("system") and it.header != "File"
    if it.header in reading.table.labels and not groups_systems:
        return "attribute", "It says where the row stands."
    if cells.flags and _marks_rows(it, fields):
        return "attribute", "It marks some of an asset's rows."
    if fields.has("date") and cells.blanks > 0.5 and not systems / 4 <= cells.filled <= systems:
        return "attribute", "It is mostly empty."
    if is_fixed:
        return "covariate", "It is the same on all of an asset's rows."
    if fields.has("date") or it.says(*_OF_EVENTS):
        return "attribute", "It describes the event rather than the asset."
    return "covariate", "It may describe conditions that change."


def _marks_rows(it: Candidate, fields: Fields) -> bool:
    """As a cross on some orders does, or a status that is set only as a system's records end."""
    column, system = it.cells.column, fields.systems.codes
    if fields.has("date"):
        return it.cells.distinct == 1 and bool(np.isin(system[column.blank], system[~column.blank]).any())
    may_close = it.says("kind", "status") and fields.systems.texts.size < fields.size
    return may_close and bool(Structure.of(fields).is_last[column.where(vocabulary.truth)].all())


def _is_only_on_failures(fields: Fields, column: SourceColumn) -> bool:
    if not fields.has("event") or not column.blank.any() or not fields.coded_ends.any():
        return False
    failed = fields.codes.where(lambda code: vocabulary.code_meaning(code) == "failure")
    return bool(failed.sum() >= 5 and column.blank[~failed].all() and column.blank[failed].mean() < 0.2)
