"""The last step: what will be imported, and what became of every row."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from core.importing.applying import Imported
from core.importing.proposal import Proposal
from core.importing.recipe import LAYOUTS, MEANINGS, ROLES, Recipe, is_dated
from core.report.account import fates, further_notes
from core.runtime import wording
from gui import theme
from gui.forms import Flag
from gui.results import Notice, stacked
from gui.results.pieces import refill
from gui.wizard.draft import ImportDraft
from gui.wizard.other_files import KINDS, kinds_in
from gui.wizard.preview import tally
from gui.wizard.sheets import UNUSED_ROLES, USED, fate_key
from gui.wizard.step import WizardStep

_MOST_REASONS = 30


class SummaryStep(WizardStep):
    name, title, chart = "Check", "Check and import", "months"
    settles = ("skip_unreadable",)

    sheet_wanted = Signal(str)
    field_wanted = Signal(str)
    """The user wants to change this field of the recipe."""

    def __init__(self) -> None:
        super().__init__()
        self.body = QWidget()
        self._lines = stacked(self.body, spacing=4)
        self.add(self.body)
        skip = Flag(
            "skip_unreadable",
            "Leave out rows that cannot be read",
            visible=lambda _, recipe: recipe.skip_unreadable,
        )
        self.fields = self.add_fields([skip])

    def fill(self, draft: ImportDraft, proposal: Proposal) -> None:
        imported = draft.imported
        self.heading.setText(tally(imported.fleet) if imported else "Not ready to import yet")
        accounts = self._accounts(imported) if imported else ()
        notes = further_notes(imported.fleet) if imported else []
        cautions = (
            [_subheading("Worth knowing"), *(Notice(note.text, "warning") for note in notes)] if notes else []
        )
        refill(self._lines, [*accounts, *cautions, *self._reading(proposal, draft.shown)])
        self.fields.show_settings(draft.shown, proposal)

    def _accounts(self, imported: Imported) -> Iterator[QWidget]:
        origin = imported.fleet.provenance
        yield _subheading(f"What became of the {wording.counted(origin.rows_read, 'row')}")
        unused = fates(origin)
        lines = [(origin.rows_used, "used" if unused else "used, and none left out", USED)]
        lines += [(len(fate.part.rows), fate.text, fate_key(place)) for place, fate in enumerate(unused)]
        for count, text, key in lines[:_MOST_REASONS]:
            button = _link("Show", f"Show the rows {text}")
            button.clicked.connect(partial(self.sheet_wanted.emit, key))
            yield _line(f"{count:,}", text, button)
        if rest := [count for count, _, _ in lines[_MOST_REASONS:]]:
            yield _line(
                f"{sum(rest):,}", f"not used for {len(rest):,} other reasons, listed above the preview"
            )

    def _reading(self, proposal: Proposal, recipe: Recipe) -> Iterator[QWidget]:
        roles = [
            f"“{header}”: {ROLES[role].lower()}"
            for header, role in recipe.roles.items()
            if role not in UNUSED_ROLES
        ]
        codes = [
            f"“{code.value}”: {MEANINGS[code.meaning].lower()}"
            for code in proposal.codes
            if code.meaning and code.meaning != "ignore"
        ]
        files = [f"{Path(path).name}: {KINDS[kind].lower()}" for path, kind in kinds_in(recipe).items()]
        yield _subheading("How it is read")
        for field, name, text in (
            ("sheet", "Sheet", _few([recipe.sheet or "", *recipe.more_sheets])),
            ("also", "Other files", _few(files) or "None"),
            ("layout", "Layout", LAYOUTS[recipe.layout] if recipe.layout else ""),
            ("roles", "Columns", _few(roles)),
            ("codes", "Codes", _few(codes)),
            ("assets", "Assets", "From a list" if proposal.assets else "No list was given"),
            (
                "unobserved",
                "Lost time",
                _few([str(span).replace("..", " to ") for span in recipe.unobserved]),
            ),
            ("unit", "Unit", recipe.unit or "Not stated"),
        ):
            if text and (field != "assets" or is_dated(recipe.layout)):
                button = _link("Change", f"Change: {name}")
                button.clicked.connect(partial(self.field_wanted.emit, field))
                yield _line(name, text, button)


def _few(lines: list[str], most: int = 6) -> str:
    return "\n".join(lines if len(lines) <= most + 1 else [*lines[:most], f"and {len(lines) - most:,} more"])


def _subheading(text: str) -> QWidget:
    label = theme.label(text, "strong")
    label.setContentsMargins(0, 8, 0, 0)
    return label


def _link(text: str, accessible_name: str) -> QPushButton:
    button = QPushButton(text, autoDefault=False)
    button.setAccessibleName(accessible_name)
    theme.set_role(button, "flat")
    return button


def _line(lead: str, text: str, button: QPushButton | None = None) -> QWidget:
    line, first, second = QWidget(), theme.label(lead, "muted", wrap=False), theme.label(text)
    first.setFixedWidth(first.fontMetrics().horizontalAdvance("88,888,888"))
    row = QHBoxLayout(line)
    row.setContentsMargins(0, 0, 0, 0)
    for label, stretch in ((first, 0), (second, 1)):
        label.setContentsMargins(0, 4, 0, 0)
        label.setAlignment(Qt.AlignmentFlag.AlignTop)
        row.addWidget(label, stretch)
    if button:
        row.addWidget(button, 0, Qt.AlignmentFlag.AlignTop)
    return line
