"""Bringing a newer export, or another reading of the same one, into the open project."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from core.importing.card.reading import Reading
from core.project.forecasts import with_forecasts
from core.project.project import Project
from core.project.update_section import update_section
from core.project.updating import UnlikeExport, Update, update, update_as_read
from core.runtime import wording
from gui.dialogs import messages
from gui.dialogs.messages import Role
from gui.dialogs.waiting import wait_for
from gui.window.update_dialog import REPLACE, UpdateDialog
from gui.workspace import Workspace

_MOST_TOLD = 8


class Updater:
    def __init__(self, window: QWidget, workspace: Workspace, project: Project):
        self._window, self._workspace, self._project = window, workspace, project

    def add(self, path: Path, ask_wizard: Callable[[], Reading | None]) -> None:
        """The wizard settles what the recipe cannot."""
        work: Callable[..., Update] = partial(update, self._project, path)
        try:
            found = wait_for(self._window, f"Reading {path.name}", work)
        except UnlikeExport as error:
            answers = {"&Adjust the import…": Role.AcceptRole, "Cancel": Role.RejectRole}
            answer = messages.ask(
                self._window, "The file cannot be read as it was last time", str(error), answers
            )
            if answer != Role.AcceptRole or not (reading := ask_wizard()):
                return
            work = partial(update_as_read, self._project, reading)
            found = wait_for(self._window, f"Reading {path.name}", work)
        while (choice := self._ask(found, path.name)) == REPLACE:
            found = wait_for(self._window, f"Reading {path.name}", partial(work, replacing=True))
        if choice:
            # The earlier data's forecast is stored first, if it never was.
            store = partial(with_forecasts, self._project, self._workspace.investigation)
            self._adopt(found, forecasts=wait_for(self._window, "Storing the forecast", store).forecasts)

    def reread(self, reading: Reading) -> None:
        """The rows of earlier exports are read in the new way too."""
        export = self._project.export
        work = partial(update_as_read, self._project, reading, replacing=not (export and export.is_extended))
        found = wait_for(self._window, "Carrying over your edits", work)
        self._adopt(found)
        if found.losses:
            more = len(found.losses) - _MOST_TOLD
            lines = [*found.losses[:_MOST_TOLD], *[f"And {more:,} more."] * (more > 0)]
            detail = "\n".join((*lines, "Undo brings back the earlier data with everything."))
            messages.tell(self._window, "Not everything could be carried over", detail)

    def _ask(self, found: Update, name: str) -> int:
        section = wait_for(self._window, "Comparing", lambda: update_section(found))
        if not section.tables and not found.doubts:
            return UpdateDialog.DialogCode.Accepted.value
        dialog = UpdateDialog(self._window, name, found, section)
        choice = dialog.exec()
        dialog.deleteLater()
        return choice

    def _adopt(self, found: Update, **more: object) -> None:
        project, before, after = found.project, found.changes.before.fleet, found.changes.after.fleet
        fields = {"recipe": project.recipe, "source": project.source, "export": project.export, **more}
        self._workspace.revise("reload", project.data.revision, page="data", **fields)
        read = wording.listed(source.name for source in after.provenance.sources) or after.provenance.name
        self._workspace.announced.emit(
            f"Read {read}: {wording.counted(after.failure_count, 'failure')} on "
            f"{wording.counted(after.system_count, 'asset')}, against {before.failure_count:,} on "
            f"{before.system_count:,} before."
        )
