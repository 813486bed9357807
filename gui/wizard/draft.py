"""What a set of choices makes of the file. All of this runs in the background."""

import threading
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any

from core.importing.applying import Doubt, Imported, doubtful_cells
from core.importing.candidates import with_outcomes
from core.importing.card.changes import Seen, differences
from core.importing.card.choices import Option, options_for
from core.importing.card.lines import CardLine, lines_of
from core.importing.card.reading import Reading, read_through
from core.importing.proposal import Proposal, propose
from core.importing.questions import ImportQuestion, Unsettled
from core.importing.recipe import Recipe
from core.importing.source import Source
from core.importing.store import RecipeStore
from core.runtime import wording
from core.runtime.errors import InputError
from core.sections.blocks import Chart
from gui.wizard.charts import preview_charts, records_chart, rows_by_month
from gui.wizard.other_files import file_changes, kinds_in
from gui.wizard.sheets import PreviewSheet, sheets_of

_SLOW_FROM_ROWS = 20_000
"""A longer table is shown while its fleet is still being made."""


@dataclass(frozen=True, eq=False)
class ImportDraft:
    """Finished once it has either `imported`, or a reason why not: a question or a `problem`."""

    given: Recipe
    """The user's own choices."""
    source: Source | None = None
    proposal: Proposal | None = None
    """If the choices allow none, the last that there was, so that they can still be seen and changed."""
    doubts: tuple[Doubt, ...] = ()
    questions: tuple[ImportQuestion, ...] = ()
    problem: str = ""
    imported: Imported | None = None
    sheets: tuple[PreviewSheet, ...] = ()
    charts: tuple[Chart, ...] = ()
    recalled: bool = False
    """`given` comes from an earlier import of a file with these headers."""
    differences: tuple[str, ...] | None = None
    """How the file differs from that one, in ways that matter. None if that is not known."""
    reading: Reading | None = None
    lines: tuple[CardLine, ...] = ()
    options: Mapping[str, Sequence[Sequence[Option]]] = field(default_factory=dict)
    """By line, those of each slot."""
    records: Chart | None = None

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
        self._headers: tuple[str, ...] | None = None
        # A superseded job runs on until its next checkpoint, and a source cannot be read by two at once.
        self._turn = threading.Lock()

    def drafts(self, given: Recipe | None, last: Proposal | None = None) -> Iterator[ImportDraft]:
        """First the table, then the fleet. With no choices `given`, those made last time are used."""
        with self._turn:
            draft, reading = ImportDraft(given or self._with_files(Recipe()), proposal=last), None
            try:
                self._source = source = self._source or self._load()
                draft = replace(draft, source=source)
                unguided = self._first_look(source) if self._headers is None else None
                if given is None and self._headers and (recalled := self._store.recall(self._headers)):
                    draft = replace(draft, given=self._with_files(recalled), recalled=True)
                is_unguided = draft.given == self._with_files(Recipe())
                proposal = unguided if unguided and is_unguided else propose(source, draft.given)
                draft = replace(draft, proposal=proposal, questions=tuple(proposal.questions))
                draft = replace(draft, doubts=tuple(doubtful_cells(proposal)))
                if proposal.table.rows.size > _SLOW_FROM_ROWS:
                    yield _with_sheets(draft)
                reading = read_through(proposal, draft.given)
                if draft.recalled and (seen := self._store.seen(self._headers or ())):
                    draft = replace(draft, differences=tuple(differences(seen, reading)))
            except Unsettled as unsettled:
                draft = replace(draft, questions=unsettled.questions)
            except InputError as error:
                draft = replace(draft, problem=wording.without_options(str(error)))
            if draft.proposal is None and draft.source and draft.given != Recipe():
                # Choices from another file do not fit this one. With a table in sight, they can be changed.
                with suppress(InputError):
                    draft = replace(draft, proposal=propose(draft.source))
            if draft.proposal:
                draft = _with_card(
                    draft, reading or Reading(draft.given, draft.proposal, None, draft.questions)
                )
            yield _with_sheets(draft)

    def outcomes(self, draft: ImportDraft) -> tuple[ImportQuestion, ...]:
        """The draft's questions with what each answer would give, which takes an import for each."""
        with self._turn:
            source = draft.source
            return tuple(with_outcomes(it, source, draft.given) if source else it for it in draft.questions)

    def remember(self, draft: ImportDraft) -> None:
        """Keep only the user's choices: all else is better worked out again from the next file."""
        if self._headers and draft.reading:
            seen = Seen.of(draft.reading, self._store.seen(self._headers))
            self._store.remember(self._headers, draft.given, seen)

    def _with_files(self, recipe: Recipe) -> Recipe:
        """This time's files take the place of last time's of the same kind."""
        outdated = {path: "" for path, kind in kinds_in(recipe).items() if kind in self._files.values()}
        return recipe.changed(**file_changes(recipe, {**outdated, **self._files}))

    def _first_look(self, source: Source) -> Proposal | None:
        """Choices are remembered by the headers that are found without any."""
        try:
            proposal = propose(source, self._with_files(Recipe()))
        except InputError:
            self._headers = ()
            return None
        # Files without a header all look alike.
        self._headers = proposal.table.headers if proposal.table.header_row else ()
        return proposal


def _with_sheets(draft: ImportDraft) -> ImportDraft:
    return (
        replace(draft, sheets=sheets_of(draft.proposal, draft.doubts, draft.imported))
        if draft.proposal
        else draft
    )


def _with_card(draft: ImportDraft, reading: Reading) -> ImportDraft:
    lines = lines_of(reading)
    if reading.imported:
        charts = preview_charts(reading.imported)
    else:
        charts = rows_by_month(reading.proposal) if reading.questions else ()
    return replace(
        draft,
        reading=reading,
        imported=reading.imported,
        questions=tuple(question for line in lines for question in line.questions),
        problem=draft.problem or str(reading.problem or ""),
        lines=lines,
        options={line.key: [options_for(slot, reading) for slot in line.slots] for line in lines},
        charts=charts,
        records=None if draft.problem else records_chart(reading),
    )
