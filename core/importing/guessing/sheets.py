"""Which sheet of a workbook holds the history, and which the asset list."""

from contextlib import suppress

from core.importing.guessing.draft import CHOSEN, Draft
from core.importing.guessing.roles import contents_of
from core.importing.questions import Answer
from core.importing.source import Source
from core.importing.spelling import vocabulary
from core.importing.table import Table
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.progress import steps


def choose_sheet(source: Source, draft: Draft) -> str:
    if draft.given.sheet or len(source.sheets) < 2:
        if source.sheets:
            draft.reasons["sheet"] = CHOSEN if draft.given.sheet else "It is the only sheet."
        return draft.given.sheet or ""
    tables = _tables(source)
    scores = {sheet: _history_score(table) for sheet, table in tables.items()}
    if not scores:
        raise InputError(f"{source.name} is empty: none of its sheets holds a table.")
    best = [sheet for sheet, score in scores.items() if score == max(scores.values())]
    draft.reasons["sheet"] = "It looks most like a history of events."
    if len(best) > 1:
        draft.ask(
            "sheet",
            "Several sheets could hold the history: "
            f"{wording.listed((f'“{sheet}”' for sheet in best), most=12)}.",
            "Name one with --sheet.",
            *(Answer(sheet, {"sheet": sheet}) for sheet in best),
        )
    elif sum(score >= 2 for score in scores.values()) > 1:
        draft.assume(
            "sheet", f"The sheet “{best[0]}” was read, since it looks most like a history of events."
        )
    return best[0]


def asset_sheets(source: Source, but: str | None = None) -> list[str]:
    return [sheet for sheet, table in _tables(source).items() if sheet != but and _is_asset_list(table)]


def _tables(source: Source) -> dict[str, Table]:
    tables = {}
    for sheet in steps([sheet for sheet in source.sheets if sheet not in source.hidden_sheets], "Reading"):
        grid = source.grid(sheet)
        with suppress(InputError):
            tables[sheet] = source.table(grid)
    return tables


def _topics(table: Table) -> set[str]:
    return {topic for header in table.headers for topic in vocabulary.header_topics(header)}


def _is_asset_list(table: Table) -> bool:
    names = [
        name for name in table.headers if vocabulary.header_topics(name).keys() & {"system", "identifier"}
    ]
    listed_once = any(contents_of(table.columns[name]).unique for name in names)
    has_events = any(contents_of(column).event_words for column in table.columns.values())
    return listed_once and "started" in _topics(table) and not has_events


def _history_score(table: Table) -> int:
    contents = [contents_of(column) for column in table.columns.values()]
    if not any(cells.numbers or cells.dates for cells in contents):
        return 0
    if _is_asset_list(table):
        return 1
    topics = _topics(table)
    timed = any(cells.dates for cells in contents) or bool(topics & {"age", "time", "gap", "stop"})
    coded = "event" in topics or any(cells.event_words or cells.flags for cells in contents)
    repeated = any(not cells.unique for cells in contents)
    return 1 + timed + (timed and coded) + (timed and repeated and bool(topics & {"system", "identifier"}))
