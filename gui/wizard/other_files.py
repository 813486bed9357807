"""The files that are read together with the main one, and what each holds."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFileDialog, QPushButton, QWidget

from core.importing.recipe import Recipe
from core.importing.sorting import sort_files
from gui import theme
from gui.file_kinds import DATA_FILES
from gui.results import stacked
from gui.wizard.choice_list import ChoiceEntry, ChoiceList

KINDS = {
    "also": "More records",
    "pm_files": "Preventive work",
    "meters": "Meter readings",
    "assets": "The list of assets",
}
"""By the recipe's field."""
_UNUSED = ""


def kinds_in(recipe: Recipe) -> dict[str, str]:
    """By path."""
    single = {getattr(recipe, kind): kind for kind in ("meters", "assets") if getattr(recipe, kind)}
    return dict.fromkeys(recipe.also, "also") | dict.fromkeys(recipe.pm_files, "pm_files") | single


def file_changes(recipe: Recipe, chosen: Mapping[str, str]) -> dict[str, Any]:
    """The changes that give these paths these kinds. Only one file can hold the meters, or the assets."""
    kinds = {path: kind for path, kind in kinds_in(recipe).items() if path not in chosen} | dict(chosen)
    changes: dict[str, Any] = {}
    for kind in KINDS:
        paths = tuple(path for path in kinds if kinds[path] == kind)
        value = paths if kind in ("also", "pm_files") else paths[-1] if paths else None
        if value != getattr(recipe, kind):
            changes[kind] = value
    return changes | ({"asset_sheet": None} if "assets" in changes else {})


def is_recipe(path: Path) -> bool:
    """Records can be JSON too. A recipe has a version, and no list of records but its own."""
    if path.suffix.lower() != ".json":
        return False
    try:
        with path.open("rb") as file:
            head = file.read(2**16)
    except OSError:
        return True
    return b'"version"' in head and not re.search(rb'"(?!part_rules|unobserved)\w+"\s*:\s*\[\s*\{', head)


def main_and_others(paths: Sequence[Path]) -> tuple[Path, dict[str, str]]:
    main, recipe = sort_files(paths)
    return main, kinds_in(recipe)


class OtherFiles(QWidget):
    chose = Signal(object)
    added = Signal(object)
    """Paths whose kind is still to be found."""

    def __init__(self) -> None:
        super().__init__()
        self._recipe, self._folder = Recipe(), ""
        self.files = ChoiceList()
        self.files.picked.connect(self._choose_kind)
        self.add_button = QPushButton(theme.icon("mdi6.folder-open-outline"), "Add files…", autoDefault=False)
        self.add_button.clicked.connect(self._browse)
        hint = "Further exports, preventive work, meter readings or a list of assets. Or drop them here."
        column = stacked(self, theme.label("Other files", "strong"), self.files, theme.label(hint, "small"))
        column.addWidget(self.add_button, 0, Qt.AlignmentFlag.AlignLeft)

    def show_recipe(self, recipe: Recipe, beside: Path | None) -> None:
        self._recipe, self._folder = recipe, str(beside.parent) if beside else ""
        entries = [
            ChoiceEntry(path, Path(path).name, kind, "") for path, kind in sorted(kinds_in(recipe).items())
        ]
        self.files.show_entries(entries, [*KINDS.items(), (_UNUSED, "Do without")])
        self.files.setVisible(bool(entries))

    def _choose_kind(self, path: str, kind: str) -> None:
        self.chose.emit(file_changes(self._recipe, {path: kind}))

    def _browse(self) -> None:
        kinds = f"Data ({DATA_FILES});;All files (*)"
        names, _ = QFileDialog.getOpenFileNames(self, "Add files", self._folder, kinds)
        if names:
            self.added.emit([Path(name) for name in names])
