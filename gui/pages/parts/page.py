"""The tab of the parts. It goes on showing every part while the other pages are narrowed to one."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from PySide6.QtCore import QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFileDialog

from core.analyses.analysis import Investigation
from core.analyses.parts import ANALYSIS, KEY
from core.analyses.parts.findings import UNNAMED
from core.analyses.parts.settings import PartsSettings, measures_of
from core.history.labels import labels_of
from core.importing.recipe import Recipe
from core.importing.store import save_recipe
from core.parts.rules import PartRule, same_text, with_rules
from core.project.dataset import Revision
from core.project.project import Project
from core.runtime.errors import InputError
from core.sections.blocks import Section
from gui.dialogs.messages import refusals_shown
from gui.dialogs.waiting import wait_for
from gui.file_kinds import RECIPES
from gui.forms import LEVEL, SAME_TIME, SEED, Choice, Flag, Item, More
from gui.pages.analysis_page import AnalysisPage
from gui.pages.parts.orders import OrdersCard
from gui.pages.parts.rules import RulesPanel
from gui.workspace import Workspace

FIELDS: tuple[Item, ...] = (
    Choice(
        "by",
        "Rank parts by",
        lambda fleet, _: [(None, "Automatic"), *((name, name.capitalize()) for name in measures_of(fleet))],
        visible=lambda fleet, settings: len(measures_of(fleet)) > 1 or settings.by is not None,
    ),
    More(
        (
            Flag("forecast", "Forecast the leading parts"),
            replace(LEVEL, help="A higher level raises fewer flags."),
            SAME_TIME,
            SEED,
        )
    ),
)


@dataclass(frozen=True)
class _AllParts:
    """A section on all the parts. Without settings, it is unfinished or out of date."""

    revision: Revision
    settings: PartsSettings | None
    section: Section


class ByPartPage(AnalysisPage[PartsSettings]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, ANALYSIS, FIELDS)
        self._whole: _AllParts | None = None
        self.orders, self.rules = OrdersCard(), RulesPanel()
        self.results.add_card(self.orders)
        self.add_action(self.rules)
        self.results.charts.picked.connect(self._pick)
        self.results.row_clicked.connect(self._pick_row)
        self.results.row_activated.connect(self._pick_row)
        self.rules.part.picked.connect(lambda part: self.choose(parts=() if part is None else (part,)))
        self.rules.removed.connect(self.remove_rule)
        self.rules.accepted.connect(self.accept_word)
        self.rules.save_button.clicked.connect(self._ask_to_save_recipe)
        self.orders.cleared.connect(lambda: self.choose(parts=(), systems=()))
        self.orders.ruled.connect(self.add_rules)
        workspace.fleet_changed.connect(self._show_choice)

    def choose(self, **choice: tuple[str, ...]) -> None:
        """Narrow the project to some `parts` or `systems`."""
        revision = self._project.data.revision
        if (chosen := replace(revision.filter, **choice)) != revision.filter:  # type: ignore[arg-type]
            with refusals_shown(self, "The data was not narrowed"):
                self._revise("change of filter", replace(revision, filter=chosen))
        QTimer.singleShot(0, self, self._reveal_orders)

    def add_rules(self, rules: tuple[PartRule, ...]) -> None:
        """As one step, after which their new part is chosen, unless single orders were moved."""
        revision, sheet = self._project.data.revision, self._project.data.sheet
        revised = replace(revision, part_rules=(*revision.part_rules, *rules))
        with refusals_shown(self, "The parts were not changed"):
            if rules[0].action:
                self._revise("change of actions", revised)
                return
            before, after = wait_for(
                self,
                "Moving the orders",
                lambda: (sheet.parts, revised.namer.parts(sheet.columns, revised.part_rules)),
            )
            if not (moved := after[before != after]).size:
                raise InputError("No order would move. Check the word's spelling, or choose another part.")
            chosen = revision.filter
            if not (rules[0].description and all((after == part).any() for part in chosen.parts)):
                chosen = replace(chosen, parts=(moved[0],))
            self._revise("change of parts", replace(revised, filter=chosen))

    def accept_word(self, word: str) -> None:
        """The page stays as it is, so that the next word can be accepted."""
        revision = self._project.data.revision
        revised = replace(revision, part_rules=(*revision.part_rules, PartRule.accepting(word)))
        with refusals_shown(self, "The parts were not changed"):
            self._revise(
                "change of parts", _without_parts(revised) if "" in revision.filter.parts else revised
            )

    def remove_rule(self, position: int) -> None:
        revision = self._project.data.revision
        rules = revision.part_rules[:position] + revision.part_rules[position + 1 :]
        self._revise("change of parts", replace(_without_parts(revision), part_rules=rules))

    def save_recipe(self, path: Path) -> None:
        with refusals_shown(self, "The recipe was not saved"):
            save_recipe(Recipe.from_json(self._project.recipe).for_newer_export(), path)

    def section_shown(self, section: Section) -> None:
        self._show_choice()

    def showEvent(self, event: QShowEvent) -> None:
        super().showEvent(event)
        self._show_choice()

    def result(self) -> Section | None:
        if not self._is_narrowed:
            return super().result()
        whole = self._whole
        return whole.section if whole and whole.revision.imported is self._basis.imported else None

    def is_current(self) -> bool:
        if not self._is_narrowed:
            return super().is_current()
        whole = self._whole
        return whole is not None and (whole.revision, whole.settings) == (self._basis, self.settings)

    def work(self, investigation: Investigation, settings: PartsSettings) -> Callable[[], Iterator[Section]]:
        if not self._is_narrowed:
            return super().work(investigation, settings)
        data = self._project.data
        return lambda: ANALYSIS.stages(data.of_all_parts(), settings)

    def keep(self, section: Section, settings: PartsSettings | None) -> None:
        self._whole = _AllParts(self._basis, settings, section)
        if not self._is_narrowed:
            super().keep(section, settings)

    @property
    def _project(self) -> Project:
        assert self.workspace.project is not None
        return self.workspace.project

    @property
    def _is_narrowed(self) -> bool:
        return self.workspace.project is not None and bool(self._project.data.revision.filter.parts)

    @property
    def _basis(self) -> Revision:
        return _without_parts(self._project.data.revision)

    def _revise(self, name: str, revision: Revision) -> None:
        if self.section:
            self._whole = _AllParts(self._basis, self.settings if self.is_current() else None, self.section)
        recipe = with_rules(self._project.recipe, revision.part_rules)
        self.workspace.revise(name, revision, page=KEY, recipe=recipe)

    def _pick(self, part: str, label: str) -> None:
        whole = self._project.data.whole.fleet
        system = dict(zip(labels_of(whole), whole.names, strict=True)).get(label, "") if label else ""
        choice = {"parts": ("" if part == UNNAMED else part,)} if part else {"parts": ()}
        self.choose(**choice, **({"systems": (system,)} if system else {}))

    def _pick_row(self, table: str, row: int) -> None:
        if self.section:
            self._pick(str(self.section.table(table).rows[row][0]), "")

    def _show_choice(self) -> None:
        if self.workspace.project is None or not self.isVisible():
            return
        found = self.section.values.get("parts", ()) if self.section else ()
        parts = sorted((part["name"] or "" for part in found), key=lambda name: (not name, same_text(name)))
        self.orders.show_orders(self._project.data, parts)
        offered = self.section.values.get("candidates", ()) if self.section else ()
        accepted = {rule.word for rule in self._project.data.revision.part_rules}
        self.rules.show_candidates(
            {it["word"]: it["failures"] for it in offered if it["word"] not in accepted}
        )
        self.rules.show_project(self._project, parts)

    def _reveal_orders(self) -> None:
        if self.orders.isVisible():
            self.results.scroller.ensureWidgetVisible(self.orders, 0, 8)

    def _ask_to_save_recipe(self) -> None:
        suggested = Path(self._project.source or "pasted").with_suffix(".recipe.json")
        name, _ = QFileDialog.getSaveFileName(self, "Save the recipe", str(suggested), RECIPES)
        if name:
            self.save_recipe(Path(name))


def _without_parts(revision: Revision) -> Revision:
    return replace(revision, filter=replace(revision.filter, parts=()))
