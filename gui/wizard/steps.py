"""The steps that say what is in the file: its table, its columns and its codes."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtWidgets import QPushButton

from core.importing.proposal import Proposal
from core.importing.questions import EMPTY
from core.importing.recipe import LAYOUTS, MEANINGS, ROLES, Recipe, Role, roles_for
from core.importing.table import SourceTable
from core.runtime import wording
from gui import theme
from gui.forms import Choice, Flag, Group, Several, Whole
from gui.wizard.choice_list import ChoiceEntry, ChoiceList
from gui.wizard.draft import ImportDraft
from gui.wizard.other_files import OtherFiles
from gui.wizard.sheets import FILE
from gui.wizard.step import WizardStep

_SEPARATORS = [(",", "Commas"), (";", "Semicolons"), ("\t", "Tabs"), ("|", "Upright bars"), (" ", "Spaces")]
_ENCODINGS = [
    ("utf-8", "Unicode (UTF-8)"),
    ("utf-16", "Unicode (UTF-16)"),
    ("cp1252", "Western European"),
    ("cp1250", "Central European"),
    ("cp1251", "Cyrillic"),
    ("cp1253", "Greek"),
    ("cp1254", "Turkish"),
    ("cp1257", "Baltic"),
    ("cp1256", "Arabic"),
    ("gb18030", "Chinese, simplified"),
    ("big5", "Chinese, traditional"),
    ("cp932", "Japanese"),
    ("cp949", "Korean"),
]
_AUTOMATIC = (None, "As the file shows")


def reason(name: str, otherwise: str = "") -> Callable[[Proposal, Recipe], str]:
    """Why a field of the recipe was proposed, as that field's help."""
    return lambda proposal, _: wording.without_options(proposal.reasons.get(name, otherwise))


def role_entries(
    table: SourceTable, roles: Mapping[str, Role], reasons: Mapping[str, str]
) -> list[ChoiceEntry]:
    return [
        ChoiceEntry(header, header, roles.get(header, "ignore"), reasons.get(header, ""))
        for header in table.headers
    ]


def _statuses(proposal: Proposal, _: Recipe) -> list[tuple[str, str]]:
    only = "; only its failures count"
    return [
        (it.value, f"{it.value or EMPTY}   ({wording.counted(it.count, 'row')}{only * it.failures_only})")
        for it in proposal.statuses
    ]


class TableStep(WizardStep):
    name, title, sheet = "Table", "Where is the table?", FILE
    settles = (
        "sheet",
        "header_row",
        "separator",
        "encoding",
        "decimal",
        "more_sheets",
        "also",
        "pm_files",
        "meters",
    )

    def __init__(self) -> None:
        super().__init__()
        self._sheets: tuple[str, ...] = ()
        self._sheet: str | None = None

        def is_text(proposal: Proposal, _: Recipe) -> bool:
            return bool(proposal.table.grid.separator)

        self.fields = self.add_fields(
            (
                Choice(
                    "sheet",
                    "Sheet",
                    lambda *_: self._sheets,
                    help=reason("sheet"),
                    visible=lambda *_: len(self._sheets) > 1,
                ),
                Several(
                    "more_sheets",
                    "Sheets with more of the same history",
                    lambda _, recipe: [sheet for sheet in self._sheets if sheet != recipe.sheet],
                    visible=lambda *_: len(self._sheets) > 1,
                ),
                Whole("header_row", "Row that names the columns (0 if none does)", help=reason("header_row")),
            )
        )
        self.others = OtherFiles()
        self.others.chose.connect(self.chose)
        self.add(self.others)
        self.writing = self.add_fields(
            (
                Group(
                    "How it is written",
                    (
                        Choice(
                            "separator",
                            "Columns are separated by",
                            [_AUTOMATIC, *_SEPARATORS],
                            help=reason("separator"),
                            visible=is_text,
                        ),
                        Choice(
                            "encoding",
                            "Alphabet",
                            [_AUTOMATIC, *_ENCODINGS],
                            help="Change this if letters in the preview look wrong.",
                            visible=is_text,
                        ),
                        Choice(
                            "decimal",
                            "Numbers",
                            [
                                _AUTOMATIC,
                                ("point", "1,234.5 (decimal point)"),
                                ("comma", "1.234,5 (decimal comma)"),
                            ],
                            help=reason("decimal"),
                        ),
                    ),
                ),
            )
        )

    def fill(self, draft: ImportDraft, proposal: Proposal) -> None:
        self._sheets = draft.source.sheets if draft.source else ()
        self._sheet = draft.shown.sheet
        for panel in (self.fields, self.writing):
            panel.show_settings(draft.shown, proposal)
        self.others.show_recipe(draft.given, proposal.source.path)

    def edit(self, name: str, value: Any) -> None:
        # Sheets are joined unasked only while none is named.
        self.chose.emit({name: value, **({"sheet": self._sheet} if name == "more_sheets" else {})})


class ColumnsStep(WizardStep):
    name, title = "Columns", "What does each column hold?"
    settles = ("layout", "roles", "blank_system")

    def __init__(self) -> None:
        super().__init__()
        self.fields = self.add_fields(
            [Choice("layout", "The file has", list(LAYOUTS.items()), help=reason("layout"))]
        )
        self.roles = ChoiceList()
        self.roles.picked.connect(self._choose_role)
        self.add(self.roles)
        blanks = [(None, "Ask me"), ("above", "Belongs to the asset above"), ("skip", "Is left out")]
        self.blanks = self.add_fields(
            [
                Choice(
                    "blank_system",
                    "A row that names no asset",
                    blanks,
                    visible=lambda _, recipe: bool(recipe.blank_system),
                )
            ]
        )

    def fill(self, draft: ImportDraft, proposal: Proposal) -> None:
        for panel in (self.fields, self.blanks):
            panel.show_settings(draft.shown, proposal)
        roles = {**proposal.recipe.roles, **draft.given.roles}
        options = [(role, ROLES[role]) for role in roles_for(draft.shown.layout or "ages")]
        self.roles.show_entries(role_entries(proposal.table, roles, proposal.role_reasons), options)

    def _choose_role(self, header: str, role: Any) -> None:
        self.choose(roles={header: role})


class CodesStep(WizardStep):
    name, title = "Codes", "What does each code mean?"
    settles = ("codes", "only_named_codes", "rest", "statuses")

    def __init__(self) -> None:
        super().__init__()
        self._named: Mapping[str, str] = {}
        self.codes = ChoiceList([("failure", "Failure"), ("pm", "Preventive")])
        self.codes.picked.connect(self._choose_meaning)
        self.rest_button = QPushButton(autoDefault=False)
        self.rest_button.clicked.connect(self._leave_out_the_rest)
        self.add(self.rest_button, self.codes)
        self.fields = self.add_fields(
            (
                Flag(
                    "only_named_codes",
                    "Leave out work with any other code",
                    help="In later exports too.",
                    visible=lambda _, recipe: recipe.only_named_codes,
                ),
                Several(
                    "statuses",
                    "Work orders count if their status is",
                    _statuses,
                    help=reason("statuses", "Cancelled work did not happen, and should not count."),
                    visible=lambda proposal, _: bool(proposal.statuses),
                ),
            )
        )

    def applies_to(self, proposal: Proposal) -> bool:
        return bool(proposal.codes or proposal.statuses)

    def fill(self, draft: ImportDraft, proposal: Proposal) -> None:
        entries = [
            ChoiceEntry(
                code.value,
                code.value or EMPTY,
                code.meaning,
                f"{wording.counted(code.count, 'row')}. {code.reason}",
                code.examples,
            )
            for code in proposal.codes
        ]
        self.codes.show_entries(entries, list(MEANINGS.items()))
        unnamed = sum(code.meaning is None for code in proposal.codes)
        has_failures = any(code.meaning == "failure" for code in proposal.codes)
        rest = f"Leave out the {wording.counted(unnamed, 'other code')}"
        self.rest_button.setText(
            theme.caption(rest if has_failures else "Choose the failures, then leave out the rest")
        )
        self.rest_button.setVisible(bool(unnamed))
        self.rest_button.setEnabled(has_failures)
        self._named = {code.value: code.meaning for code in proposal.codes if code.meaning}
        counting = tuple(status.value for status in proposal.statuses if status.counts)
        self.fields.show_settings(replace(draft.shown, statuses=counting), proposal)

    def _choose_meaning(self, code: str, meaning: Any) -> None:
        self.choose(codes={code: meaning})

    def _leave_out_the_rest(self) -> None:
        self.choose(codes=self._named, only_named_codes=True)
