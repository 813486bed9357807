"""Which sheet of a workbook holds the history, and which the asset list."""

import re
from collections.abc import Collection
from contextlib import suppress

from core.importing.assignment import Assignment
from core.importing.draft import CHOSEN, Draft
from core.importing.profile import profile_of
from core.importing.questions import Answer
from core.importing.source import Source
from core.importing.spelling import vocabulary
from core.importing.table import SourceTable
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.progress import steps

_NAMING = ("system", "asset", "identifier")


def choose_sheets(source: Source, draft: Draft) -> list[str]:
    given = draft.given
    if given.sheet or given.more_sheets or len(source.sheets) < 2:
        if source.sheets:
            draft.reasons["sheet"] = CHOSEN if given.sheet else "It is the only sheet."
        named = (
            [sheet for sheet in (given.sheet, *given.more_sheets) if sheet] if len(source.sheets) > 1 else []
        )
        return list(dict.fromkeys(map(source.sheet_named, named))) or [""]
    tables = _tables(source)
    scores = {sheet: _history_score(table) for sheet, table in tables.items()}
    if not scores:
        source.grid(source.sheets[0])  # Says why, if it cannot be read at all.
        raise InputError(f"{source.name} is empty: none of its sheets holds a table.")
    best = [sheet for sheet, score in scores.items() if score == max(scores.values())]
    histories = {
        sheet: tables[sheet] for sheet, score in scores.items() if score >= 2 and sheet != given.asset_sheet
    }
    alike = [sheet for sheet in tables if _headers(tables[sheet]) == _headers(tables[best[0]])]
    draft.reasons["sheet"] = "It looks most like a history of events."
    if (joined := _continuing(histories, alike)) and set(best) <= set(joined):
        names = wording.listed((f"“{sheet}”" for sheet in joined), most=12)
        draft.assume("sheet", f"The sheets {names} were read as one history.")
        return joined
    if len(best) > 1:
        everything = alike if set(best) <= set(alike) else best
        draft.ask(
            "sheet",
            "Several sheets could hold the history: "
            f"{wording.listed((f'“{sheet}”' for sheet in best), most=12)}.",
            "Name one with --sheet, or repeat that to join several.",
            *(Answer(sheet, {"sheet": sheet, "more_sheets": ()}) for sheet in best),
            Answer("All of them", {"sheet": everything[0], "more_sheets": everything[1:]}),
        )
    elif len(histories) > 1:
        others = wording.listed(f"“{sheet}”" for sheet in histories if sheet != best[0])
        draft.assume(
            "sheet",
            f"The sheet “{best[0]}” was read, since it looks most like a history, and {others} left unread.",
        )
    return best[:1]


def _continuing(histories: dict[str, SourceTable], alike: list[str]) -> list[str]:
    """The sheets whose names show them to be the periods, the kinds of work or the systems of one log."""
    dated = [name for name, table in histories.items() if _has_dates(table)]
    kinds = {sheet: kind for sheet in dated if (kind := vocabulary.kind_named(sheet))}
    if len(set(kinds.values())) > 1:
        return list(kinds)
    if (
        len(dated) > 1
        and all(map(vocabulary.has_period, dated))
        and len(set(map(vocabulary.without_period, dated))) == 1
    ):
        return dated
    if len(alike) < 2 or not set(alike) <= set(dated):
        return []
    is_nameless = not _topics(histories[alike[0]]) & set(_NAMING)
    name_systems = is_nameless and all(
        re.fullmatch(r"(?!sheet)\D*\d+\w?", sheet, re.IGNORECASE) for sheet in alike
    )
    stems = {vocabulary.without_period(sheet) for sheet in alike}
    return alike if name_systems or (len(stems) == 1 and all(map(vocabulary.has_period, alike))) else []


def _has_dates(table: SourceTable) -> bool:
    return any(it.holds_dates for it in Assignment(table, {}).candidates.values())


def _headers(table: SourceTable) -> set[str]:
    return {header.casefold() for header in table.headers}


def asset_sheets(source: Source, but: Collection[str] = ()) -> list[str]:
    return [sheet for sheet, table in _tables(source).items() if sheet not in but and is_asset_list(table)]


def _tables(source: Source) -> dict[str, SourceTable]:
    tables = {}
    for sheet in steps([sheet for sheet in source.sheets if sheet not in source.hidden_sheets], "Reading"):
        with suppress(InputError):
            tables[sheet] = source.table(source.grid(sheet))
    return tables


def _topics(table: SourceTable) -> set[str]:
    return {topic for header in table.headers for topic in vocabulary.header_topics(header)}


def is_asset_list(table: SourceTable) -> bool:
    names = [name for name in table.headers if vocabulary.header_topics(name).keys() & set(_NAMING)]
    listed_once = any(profile_of(table.columns[name]).unique for name in names)
    has_events = any(profile_of(column).event_words for column in table.columns.values())
    return listed_once and "started" in _topics(table) and not has_events


def _history_score(table: SourceTable) -> int:
    contents = [profile_of(column) for column in table.columns.values()]
    if not any(cells.numbers or cells.dates for cells in contents):
        return 0
    if is_asset_list(table):
        return 1
    topics = _topics(table)
    timed = _has_dates(table) or bool(topics & {"age", "time", "gap", "stop"})
    coded = "event" in topics or any(cells.event_words or cells.flags for cells in contents)
    repeated = any(not cells.unique for cells in contents)
    return 1 + timed + (timed and coded) + (timed and repeated and bool(topics & set(_NAMING)))
