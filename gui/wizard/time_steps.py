"""The steps that say when each system was observed, and by which clock."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QFileDialog, QHBoxLayout, QPushButton, QWidget

from core.importing.card.reading import has_period
from core.importing.proposal import Proposal
from core.importing.recipe import ASSET_ROLES, COUNT_LAYOUTS, ROLES, Recipe, is_dated
from core.runtime import wording
from gui import theme
from gui.file_kinds import DATA_FILES
from gui.forms import Choice, FieldPanel, Group, More, OptionalNumber, Text
from gui.wizard.choice_list import ChoiceList
from gui.wizard.draft import ImportDraft
from gui.wizard.lost_time import LostTime
from gui.wizard.sheets import ASSETS, WINDOWS
from gui.wizard.step import WizardStep
from gui.wizard.steps import reason, role_entries

_CALENDAR_UNITS = ("hours", "days", "weeks", "months", "years")
_UNITS = (*_CALENDAR_UNITS, "km", "miles", "cycles")
_STEP = OptionalNumber(
    "step",
    "Times were recorded to the nearest",
    minimum=0,
    unit=lambda _, recipe: recipe.unit or "",
    help="Events that share a time are spread over this step. 0 takes the times as exact.",
    visible=lambda _, recipe: recipe.layout not in COUNT_LAYOUTS,
)
_WHY_A_LIST = (
    "Work orders cannot show the assets that never failed, or how old each one is. "
    "Without a list of assets, failure rates may come out too high."
)


_HOLES = Choice(
    "downtime",
    "Time that no row covers",
    lambda _, recipe: (
        [(None, "As the file shows"), ("keep", "Had no failures"), ("unobserved", "Was not observed")]
        if recipe.layout in COUNT_LAYOUTS
        else [("keep", "Counts as age"), ("remove", "Is taken out"), ("unobserved", "Was not observed")]
    ),
    help=reason("downtime"),
    visible=lambda _, recipe: (
        recipe.layout in COUNT_LAYOUTS or (recipe.layout in ("stretches", "spells") and bool(recipe.downtime))
    ),
)


def _is_dated(proposal: Proposal) -> bool:
    return has_period(proposal.recipe.layout)


def _has_times(_: Proposal, recipe: Recipe) -> bool:
    return recipe.layout not in COUNT_LAYOUTS


def _has(recipe: Recipe, *roles: str) -> bool:
    return any(role in roles for role in recipe.roles.values())


class _TimeStep(WizardStep):
    def add_gaps(self, *, dated: bool) -> None:
        self.holes, self.lost_time = self.add_fields([_HOLES]), LostTime(dated=dated)
        self.lost_time.chose.connect(self.chose)
        self.add(self.lost_time)

    def fill(self, draft: ImportDraft, proposal: Proposal) -> None:
        for panel in self.findChildren(FieldPanel):
            panel.show_settings(draft.shown, proposal)
        self.holes.setVisible(not self.holes.editors["downtime"].isHidden())
        names = proposal.fields.systems.texts.tolist() if proposal.fields.has("system") else []
        self.lost_time.show_spans(draft.given.unobserved, names)


class AgesStep(_TimeStep):
    name, title = "Time", "How is time measured?"
    settles = ("unit", "end_age", "step", "downtime", "unobserved")

    def __init__(self) -> None:
        super().__init__()
        self.fields = self.add_fields(
            (
                Text(
                    "unit",
                    "Times are in",
                    placeholder="Not stated",
                    suggestions=_UNITS,
                    help=reason("unit", "This labels the plots and the findings. It changes no number."),
                ),
                OptionalNumber(
                    "end_age",
                    "Assets with no end of their own were observed to age",
                    minimum=0,
                    above=True,
                    unit=lambda _, recipe: recipe.unit or "",
                    placeholder="Their last event",
                    help="Time that passed without a failure is evidence too, so give this if you know it.",
                    visible=_has_times,
                ),
            )
        )
        self.add_gaps(dated=False)
        self.add_fields([More((_STEP,))])

    def applies_to(self, proposal: Proposal) -> bool:
        return not _is_dated(proposal)


class AssetsStep(WizardStep):
    name, title, sheet, chart = "Assets", "Is there a list of the assets?", ASSETS, "windows"
    settles = ("assets", "asset_sheet", "asset_roles", "unlisted")

    def __init__(self) -> None:
        super().__init__()
        self._folder = ""
        self._sheets: tuple[str, ...] = ()
        self._status = theme.label()
        self.browse_button = QPushButton(
            theme.icon("mdi6.folder-open-outline"), "Choose a file…", autoDefault=False
        )
        self.remove_button = QPushButton("Do without", autoDefault=False)
        self.browse_button.clicked.connect(self._browse)
        self.remove_button.clicked.connect(self._remove)
        buttons = QWidget()
        row = QHBoxLayout(buttons)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.browse_button)
        row.addWidget(self.remove_button)
        row.addStretch()
        self.add(self._status, buttons)
        self.source_fields = self.add_fields(
            [
                Choice(
                    "asset_sheet",
                    "Sheet with the assets",
                    lambda _, recipe: [*([] if recipe.assets else [("", "None")]), *self._sheets],
                    help=reason("asset_sheet"),
                    visible=lambda *_: bool(self._sheets),
                )
            ]
        )
        self.roles = ChoiceList()
        self.roles.picked.connect(self._choose_role)
        self.add(self.roles)
        self.fields = self.add_fields(
            [
                Choice(
                    "unlisted",
                    "Work on assets that are not in the list",
                    [("skip", "Is left out"), ("keep", "Counts as well")],
                    visible=lambda proposal, _: proposal.assets is not None,
                )
            ]
        )

    def applies_to(self, proposal: Proposal) -> bool:
        # Spells name every system and its dates themselves.
        wanted = _is_dated(proposal) and proposal.recipe.layout != "spells"
        return wanted or bool(proposal.assets or proposal.recipe.assets)

    def use_file(self, path: Path) -> None:
        self.choose(assets=str(path), asset_sheet=None)

    def fill(self, draft: ImportDraft, proposal: Proposal) -> None:
        recipe, assets, source = draft.shown, proposal.assets, draft.source
        self._folder = str(source.path.parent) if source and source.path else ""
        if recipe.assets:
            self._sheets = assets.sheets if assets and len(assets.sheets) > 1 else ()
        else:
            joined = (recipe.sheet, *recipe.more_sheets)
            self._sheets = tuple(sheet for sheet in source.sheets if sheet not in joined) if source else ()
        name = Path(recipe.assets).name if recipe.assets else f"The sheet “{recipe.asset_sheet}”"
        if assets:
            self._status.setText(f"{name} lists {wording.counted(assets.table.rows.size, 'asset')}.")
        else:
            self._status.setText(f"{_WHY_A_LIST} Choose one, drop it on this window, or go on without.")
        self.remove_button.setVisible(bool(assets or recipe.assets))
        entries = role_entries(assets.table, assets.roles, assets.reasons) if assets else []
        self.roles.show_entries(entries, [(role, ROLES[role]) for role in ASSET_ROLES])
        for panel in (self.source_fields, self.fields):
            panel.show_settings(replace(recipe, asset_sheet=recipe.asset_sheet or ""), proposal)

    def browse(self, beside: Path | None) -> None:
        self._folder = str(beside.parent) if beside else ""
        self._browse()

    def _browse(self) -> None:
        kinds = f"Data ({DATA_FILES});;All files (*)"
        name, _ = QFileDialog.getOpenFileName(self, "Choose the list of assets", self._folder, kinds)
        if name:
            self.use_file(Path(name))

    def _remove(self) -> None:
        self.choose(assets=None, asset_sheet="")

    def _choose_role(self, header: str, role: Any) -> None:
        self.choose(asset_roles={header: role})


class PeriodStep(_TimeStep):
    name, title, sheet, chart = "Period", "When was each asset observed?", WINDOWS, "windows"
    settles = (
        "date_order",
        "swapped_dates",
        "unobserved",
        "since",
        "until",
        "windows",
        "clock",
        "unit",
        "hours_per_day",
        "downtime",
        "step",
    )

    def __init__(self) -> None:
        super().__init__()

        def by_calendar(_: Proposal, recipe: Recipe) -> bool:
            return recipe.clock != "meter" and is_dated(recipe.layout)

        period = (
            Text(
                "since",
                "The records begin on",
                placeholder="Not stated",
                help=reason(
                    "since", "As 2020-01-31. Assets in service before then join at the age they had."
                ),
            ),
            Text(
                "until",
                "The records end on",
                placeholder="The last date in the file",
                help=reason("until", "Usually the day of the export."),
            ),
            Choice(
                "windows",
                "An asset with no dates of its own was observed",
                [
                    ("auto", "For the whole period, unless long silent"),
                    ("common", "For the whole period, however silent"),
                    ("own", "From its first record to its last"),
                ],
                help=reason("windows", "A long silence at either end suggests that it was not in service."),
                visible=lambda _, recipe: is_dated(recipe.layout),
            ),
        )
        clock = (
            Choice(
                "clock",
                "Age is measured by",
                [("calendar", "The calendar"), ("meter", "The meter readings")],
                help=reason("clock"),
                visible=lambda _, recipe: _has(recipe, "meter") and not recipe.meters,
            ),
            Text("unit", "Ages are in", suggestions=_UNITS, placeholder="Not stated", help=reason("unit")),
            OptionalNumber(
                "hours_per_day",
                "Hours of use in a day",
                minimum=0,
                maximum=24,
                above=True,
                placeholder="Calendar time",
                help="Give this to count operating hours.",
                visible=by_calendar,
            ),
            Choice(
                "downtime",
                "Time under repair",
                [("keep", "Counts as age"), ("remove", "Is taken out")],
                help=reason("downtime"),
                visible=lambda proposal, recipe: (
                    by_calendar(proposal, recipe) and _has(recipe, "restored", "downtime")
                ),
            ),
        )
        orders = [
            (None, "As the file shows"),
            ("dmy", "Day first"),
            ("mdy", "Month first"),
            ("ymd", "Year first"),
        ]
        writing = Choice("date_order", "Dates are written", orders, help=reason("date_order"))
        swapped = Choice(
            "swapped_dates",
            "Dates whose day and month seem swapped",
            [("mend", "Are swapped back"), ("keep", "Stay as they are")],
            visible=lambda _, recipe: bool(recipe.swapped_dates),
        )
        self.fields = self.add_fields(period)
        self.add_gaps(dated=True)
        self.add_fields((Group("The clock", (*clock, writing, swapped)), More((_STEP,))))

    def applies_to(self, proposal: Proposal) -> bool:
        return _is_dated(proposal)
