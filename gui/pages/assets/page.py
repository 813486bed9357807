"""The page itself. It has no panel of settings, since the register needs the width."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QInputDialog, QMenu, QPushButton, QSizePolicy, QSplitter

from core.analyses.assets import ANALYSIS, KEY
from core.analyses.assets.settings import AssetsSettings
from core.analyses.assets.tables import NO_PLACE
from core.history.asset_kinds import NO_KIND
from core.project.dataset import Revision
from core.project.edits import Edit, SetCurrency, SetKind
from core.runtime import wording
from core.sections.blocks import Section
from core.selection.facts import headers
from gui import theme
from gui.dialogs.messages import refusals_shown, tell
from gui.pages.analysis_page import AnalysisPage
from gui.pages.assets.asset import AssetCard
from gui.pages.assets.register import ASSETS, KINDS, RegisterCard
from gui.results.cards import FindingsCard
from gui.results.section import ResultView
from gui.workspace import Workspace

_LEAST_HEIGHT = 420
_CURRENCIES = ("", "$", "€", "£", "¥", "R$", "CHF", "kr")


class RegisterView(ResultView):
    def __init__(self) -> None:
        super().__init__()
        self.findings, self.register, self.asset = FindingsCard(), RegisterCard(), AssetCard()
        splitter = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=8)
        splitter.addWidget(self.register)
        splitter.addWidget(self.asset)
        # It takes the room that there is, rather than make the page scroll.
        splitter.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        splitter.setMinimumHeight(_LEAST_HEIGHT)
        splitter.setSizes([_LEAST_HEIGHT] * 2)
        self._column.addWidget(self.findings)
        self._column.addWidget(splitter, 1)

    def draw(self, section: Section) -> None:
        self.findings.show_findings(section.findings[:1], ())
        place = section.values.get("place") or {"level": 1, "levels": 1}
        level = self.register.level
        level.blockSignals(True)
        level.setMaximum(place["levels"])
        level.setValue(place["level"])
        level.blockSignals(False)
        self.register.show_blocks(section.tables, section.notes)


class AssetsPage(AnalysisPage[AssetsSettings]):
    def __init__(self, workspace: Workspace) -> None:
        view = RegisterView()
        self.register, self.asset = view.register, view.asset
        super().__init__(workspace, ANALYSIS, (), view=view)
        self.kind_button, self.more_button, self._menu = (
            QPushButton("Change the kind…"),
            QPushButton("More"),
            QMenu(self),
        )
        self.kind_button.setToolTip("Of the selected assets; or rename or merge the selected kinds")
        self.more_button.setMenu(self._menu)
        for button in (self.kind_button, self.more_button):
            self.add_to_heading(button)
        self._menu.aboutToShow.connect(self._fill_menu)
        self.kind_button.clicked.connect(self._ask_for_a_kind)
        self.register.asset_chosen.connect(self.show_asset)
        self.register.view.row_activated.connect(self._open_group)
        self.register.level.valueChanged.connect(lambda level: self.change(place_level=level))
        self.asset.only_button.clicked.connect(self._analyse_only_the_asset)
        self.asset.close_button.clicked.connect(self._close_asset)
        table = self.register.view
        for change in (
            table.selectionModel().selectionChanged,
            table.model().modelReset,
            workspace.fleet_changed,
        ):
            change.connect(self._enable)
        workspace.opened.connect(self._start_afresh)
        self._enable()

    def show_asset(self, system: str) -> None:
        fleet = self.workspace.fleet
        found = next((it for it in self._assets if it["system"] == system), None)
        if fleet is None or found is None or system not in fleet.names:
            self._close_asset()
            return
        self.register.set_brief(True)
        self.asset.show_asset(fleet, system, found["expected"] if found["has_peers"] else None)
        table = self.register.view
        QTimer.singleShot(0, self, lambda: table.scrollTo(table.currentIndex()))

    def set_kind(self, systems: list[str], kind: str) -> None:
        self._edit("change of kind", SetKind(tuple(systems), "" if kind == NO_KIND else kind))

    def set_currency(self, currency: str) -> None:
        self._edit("change of currency", SetCurrency(currency))

    def section_shown(self, section: Section) -> None:
        if self.asset.system:
            self.show_asset(self.asset.system)
        self._enable()

    @property
    def _assets(self) -> list[dict[str, Any]]:
        return list(self.section.values.get("assets", ())) if self.section else []

    @property
    def _revision(self) -> Revision:
        assert self.workspace.project is not None
        return self.workspace.project.data.revision

    def _edit(self, name: str, edit: Edit) -> None:
        with refusals_shown(self, "Nothing was changed"):
            self.workspace.revise(
                name, replace(self._revision, edits=(*self._revision.edits, edit)), page=KEY
            )

    def _members(self, groups: list[str]) -> list[str]:
        """Of these kinds or places, whichever are on show."""
        key, blank = ("class", NO_KIND) if self.register.key == KINDS else ("place_group", NO_PLACE)
        wanted = set(groups)
        return [it["system"] for it in self._assets if (it[key] or blank) in wanted]

    def _open_group(self, row: int) -> None:
        if self.register.key != ASSETS:
            name = str(self.register.view.table.rows[row][0])
            self.register.list_only((name, set(self._members([name]))))

    def _ask_for_a_kind(self) -> None:
        chosen = self.register.selected()
        systems = chosen if self.register.key == ASSETS else self._members(chosen)
        known = sorted({it["class"] for it in self._assets} - {None})
        now = next(it["class"] for it in self._assets if it["system"] == systems[0])
        text = f"Choose or type the kind of {wording.counted(len(systems), 'asset')}."
        if (kind := self._ask("Change the kind", text, [now or NO_KIND, *known, NO_KIND])) is not None:
            self.set_kind(systems, kind)

    def _ask_for_a_currency(self) -> None:
        now = self.section.values.get("currency") or "" if self.section else ""
        if (
            currency := self._ask(
                "Currency", "Choose or type the sign or the code of the costs.", [now, *_CURRENCIES]
            )
        ) is not None:
            self.set_currency(currency)

    def _ask(self, title: str, text: str, offered: list[str]) -> str | None:
        answer, is_given = QInputDialog.getItem(self, title, text, list(dict.fromkeys(offered)))
        return answer.strip() if is_given else None

    def _fill_menu(self) -> None:
        self._menu.clear()
        if (fleet := self.workspace.fleet) is None or self.section is None:
            return
        self._menu.addAction("Copy the table", self.register.view.copy_table)
        places = self._menu.addMenu("Take the place from")
        for header in (
            "",
            *(header for header, held in headers(fleet).items() if held in ("", "system", header)),
        ):
            action = places.addAction(
                theme.caption(header or "Automatic"), partial(self.change, place=header, place_level=0)
            )
            action.setCheckable(True)
            action.setChecked(header == self.settings.place)
        self._menu.addAction("Currency…", self._ask_for_a_currency)
        how = "\n\n".join(self.section.methods)
        self._menu.addAction("How this was worked out", lambda: tell(self, "Who stands out", how))

    def _analyse_only_the_asset(self) -> None:
        chosen = replace(self._revision.filter, systems=(self.asset.system,))
        with refusals_shown(self, "The data was not narrowed"):
            self.workspace.revise("change of filter", replace(self._revision, filter=chosen), page=KEY)

    def _close_asset(self) -> None:
        self.asset.put_away()
        self.register.view.clearSelection()
        self.register.set_brief(False)

    def _start_afresh(self) -> None:
        self._close_asset()
        self.register.start_afresh()

    def _enable(self) -> None:
        for button in (self.kind_button, self.more_button):
            button.setVisible(self.workspace.fleet is not None)
        self.kind_button.setEnabled(self.register.view.selectionModel().hasSelection())
