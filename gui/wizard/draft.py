"""What a set of choices makes of the file. All of this runs in the background."""

import threading
from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from core.analyses.overview.charts import MOST_SYSTEMS, event_chart
from core.history.fleet import DATE, Fleet
from core.history.provenance import Month, Provenance
from core.importing.applying import Doubt, Imported, apply, doubtful_cells
from core.importing.candidates import with_outcomes
from core.importing.layouts.windows import Windows
from core.importing.proposal import Proposal, propose
from core.importing.questions import Question, Unsettled
from core.importing.recipe import Recipe
from core.importing.source import Source
from core.importing.spelling.dates import DAY, seconds_of
from core.importing.store import RecipeStore
from core.importing.table import Table
from core.report.account import months_charts
from core.runtime.errors import InputError
from core.sections.blocks import Chart, Mark, Series
from gui.wizard.other_files import file_changes, kinds_in
from gui.wizard.sheets import Sheet, sheets_of


@dataclass(frozen=True, eq=False)
class Draft:
    """Finished once it has either `imported`, or a reason why not: a question or a `problem`."""

    given: Recipe
    """The user's own choices."""
    source: Source | None = None
    proposal: Proposal | None = None
    """If the choices allow none, the last that there was, so that they can still be seen and changed."""
    doubts: tuple[Doubt, ...] = ()
    questions: tuple[Question, ...] = ()
    problem: str = ""
    imported: Imported | None = None
    sheets: tuple[Sheet, ...] = ()
    charts: tuple[Chart, ...] = ()
    recalled: bool = False
    """`given` comes from an earlier import of a file with these headers."""

    @property
    def shown(self) -> Recipe:
        """The proposal's recipe, with what it leaves open for this file, and any choice that failed."""
        if self.proposal is None:
            return self.given
        recipe, table, assets = self.proposal.recipe, self.proposal.table, self.proposal.assets
        found: dict[str, Any] = {
            "sheet": table.grid.sheet or None,
            "more_sheets": tuple(
                part.sheet for part in table.parts[1:] if part.sha256 == self.proposal.source.sha256
            ),
            "header_row": table.header_row,
            "asset_sheet": assets.table.grid.sheet if assets else recipe.asset_sheet,
            "unit": self.imported.fleet.time_unit or None if self.imported else recipe.unit,
            "clock": recipe.clock or "calendar",
            "downtime": recipe.downtime or ("keep" if recipe.layout == "dates" else None),
        }
        unchosen = vars(Recipe())
        chosen = {name: value for name, value in vars(self.given).items() if value != unchosen[name]}
        plain = {name: value for name, value in chosen.items() if not isinstance(value, dict)}
        return replace(recipe, **{**found, **plain})


class Drafter:
    """Reads the source once, and then drafts it for one set of choices after another."""

    def __init__(self, load: Callable[[], Source], store: RecipeStore, files: Mapping[str, str]) -> None:
        """`files` came with the source: by path, the kind of each."""
        self._load, self._store, self._files = load, store, files
        self._source: Source | None = None
        self._headers: tuple[str, ...] = ()
        # A superseded job runs on until its next checkpoint, and a source cannot be read by two at once.
        self._turn = threading.Lock()

    def drafts(self, given: Recipe | None, last: Proposal | None = None) -> Iterator[Draft]:
        """First the table, then the fleet. With no choices `given`, those made last time are used."""
        with self._turn:
            draft = Draft(given or self._with_files(Recipe()), proposal=last)
            try:
                self._source = source = self._source or self._load()
                draft = replace(draft, source=source)
                proposal = propose(source, draft.given)
                if given is None and (recalled := self._recall(proposal.table)):
                    draft = replace(draft, given=self._with_files(recalled), recalled=True)
                    proposal = propose(source, draft.given)
                draft = replace(draft, proposal=proposal, questions=tuple(proposal.questions))
                draft = replace(draft, doubts=tuple(doubtful_cells(proposal)))
                yield _with_sheets(draft)
                if not draft.questions:
                    imported = apply(proposal)
                    draft = replace(draft, imported=imported, charts=_charts(imported))
            except Unsettled as unsettled:
                draft = replace(draft, questions=(unsettled.question,))
            except InputError as error:
                draft = replace(draft, problem=str(error))
            if draft.questions and draft.proposal:
                draft = replace(draft, charts=_rows_by_month(draft.proposal))
            if draft.proposal is None and draft.source and draft.given != Recipe():
                # Choices from another file do not fit this one. With a table in sight, they can be changed.
                with suppress(InputError):
                    draft = replace(draft, proposal=propose(draft.source))
            yield _with_sheets(draft)

    def outcomes(self, draft: Draft) -> tuple[Question, ...]:
        """The draft's questions with what each answer would give, which takes an import for each."""
        with self._turn:
            source = draft.source
            return tuple(with_outcomes(it, source, draft.given) if source else it for it in draft.questions)

    def remember(self, draft: Draft) -> None:
        """Keep only the user's choices: all else is better worked out again from the next file."""
        if self._headers:
            self._store.remember(self._headers, draft.given)

    def _with_files(self, recipe: Recipe) -> Recipe:
        """This time's files take the place of last time's of the same kind."""
        outdated = {path: "" for path, kind in kinds_in(recipe).items() if kind in self._files.values()}
        return recipe.changed(**file_changes(recipe, {**outdated, **self._files}))

    def _recall(self, table: Table) -> Recipe | None:
        # Files without a header all look alike.
        self._headers = table.headers if table.header_row else ()
        recalled = self._store.recall(self._headers) if self._headers else None
        return None if recalled == Recipe() else recalled


def _with_sheets(draft: Draft) -> Draft:
    return (
        replace(draft, sheets=sheets_of(draft.proposal, draft.doubts, draft.imported))
        if draft.proposal
        else draft
    )


def _charts(imported: Imported) -> tuple[Chart, ...]:
    events = replace(event_chart(imported.fleet), title="Events by age")
    windows = [_windows_chart(imported.windows, imported.fleet)] if imported.windows else []
    return (events, *windows, *months_charts(imported.fleet.provenance))


def _rows_by_month(proposal: Proposal) -> tuple[Chart, ...]:
    """Before any row is judged. It is the evidence for a question on when the records begin or end."""
    if not proposal.fields.has("date") or any(
        it.about in ("roles", "date_order") for it in proposal.questions
    ):
        return ()
    seconds = proposal.fields.seconds("date")
    months = seconds[~np.isnan(seconds)].astype("datetime64[s]").astype("datetime64[M]")
    counted = zip(*np.unique(months, return_counts=True), strict=True)
    return months_charts(Provenance(months=tuple(Month(str(name), int(rows), 0) for name, rows in counted)))


def _windows_chart(windows: Windows, fleet: Fleet) -> Chart:
    names = tuple(windows.names[:MOST_SYSTEMS])
    rows = np.arange(len(names), dtype=float)
    start, end, first, last = (
        seconds_of(dates[: rows.size])
        for dates in (windows.start, windows.end, windows.first_record, windows.last_record)
    )
    return Chart(
        "windows",
        "Windows by date",
        "",
        "System",
        (
            Series(Mark.SPANS, "Counted as observed", rows * np.nan, rows, start, end, 5),
            Series(Mark.TICKS, "First and last record", np.append(first, last), np.tile(rows, 2), colour=1),
            *_unobserved(fleet, names),
        ),
        f"The first {rows.size} of {len(windows.names):,} systems." if len(windows.names) > rows.size else "",
        x_is_date=True,
        y_categories=names,
    )


def _unobserved(fleet: Fleet, names: tuple[str, ...]) -> list[Series]:
    """Where ages keep pace with the calendar."""
    if not fleet.has_pauses or not fleet.days_per_unit or DATE in fleet.columns:
        return []
    place = {name: float(row) for row, name in enumerate(names)}
    rows = np.array([place.get(name, np.nan) for name in fleet.names])
    spans = fleet.unobserved.take(~np.isnan(rows[fleet.unobserved.system]))
    new = seconds_of(fleet.started)[spans.system]
    start, stop = (new + ages * fleet.days_per_unit * DAY for ages in (spans.start, spans.stop))
    return [Series(Mark.SPANS, "Records lost", start * np.nan, rows[spans.system], start, stop, 1)]
