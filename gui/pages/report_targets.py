"""Asking where a report's files should go, without ever replacing one unasked."""

import re
from itertools import count
from pathlib import Path

from PySide6.QtCore import QStandardPaths
from PySide6.QtWidgets import QFileDialog, QWidget

from core.runtime.places import exists, is_folder
from gui import preferences
from gui.workspace import Workspace


class Targets:
    """Suggests a name after the project or its data, in the folder last used."""

    def __init__(self, parent: QWidget, workspace: Workspace):
        self._parent, self._workspace = parent, workspace
        self._last_folder: Path | None = None

    def file(self, title: str, kind: str, suffix: str, what: str = "report") -> Path | None:
        if self._workspace.project is None:
            return None
        suggestion = self._usual_folder() / f"{self._stem()} {what}{suffix}"
        name, _ = QFileDialog.getSaveFileName(self._parent, title, str(suggestion), f"{kind} (*{suffix})")
        if not name:
            return None
        path = Path(name)
        self._last_folder = path.parent
        # The dialog asked about replacing only the name as it was typed.
        return path if path.suffix.lower() == suffix else _unused(path, suffix)

    def folder(self, title: str) -> Path | None:
        """A new folder inside the one that the user picks."""
        if self._workspace.project is None:
            return None
        name = QFileDialog.getExistingDirectory(self._parent, title, str(self._usual_folder()))
        if not name:
            return None
        self._last_folder = Path(name)
        return _unused(Path(name, f"{self._stem()} tables"))

    def _usual_folder(self) -> Path:
        project = self._workspace.project
        beside = self._workspace.path or (Path(project.source) if project and project.source else None)
        if self._last_folder is None and beside and is_folder(folder := preferences.folder_beside(beside)):
            return folder
        documents = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.DocumentsLocation)
        return self._last_folder or (Path(documents) if is_folder(documents) else Path.home())

    def _stem(self) -> str:
        fleet, path = self._workspace.fleet, self._workspace.path
        name = path.name if path else fleet.provenance.name if fleet else ""
        return re.sub(r'\.\w{2,5}$|[<>:"/\\|?*]', "", name)[:80].strip() or "Rocof"


def _unused(base: Path, suffix: str = "") -> Path:
    names = (f"{base.name}{f' {number}' if number > 1 else ''}{suffix}" for number in count(1))
    return next(path for path in map(base.with_name, names) if not exists(path))
