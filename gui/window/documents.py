"""The ways in which data and projects come into the window, and go back to disk."""

from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QMimeData, QObject, Signal
from PySide6.QtWidgets import QApplication, QFileDialog, QWidget

from core.history.fleet import Fleet
from core.project import file
from core.project.export import export_of
from core.project.forecasts import with_forecasts
from core.project.project import Project
from core.runtime.errors import Cancelled, InputError
from core.runtime.places import exists, is_file, is_folder, resolved, why_unread
from core.runtime.plain import Plain
from gui import preferences
from gui.dialogs import messages
from gui.dialogs.messages import Role, refusals_shown
from gui.dialogs.waiting import wait_for
from gui.file_kinds import DATA_FILES
from gui.window import loading
from gui.workspace import Workspace

if TYPE_CHECKING:
    from core.examples import Example
    from core.importing.card.reading import Reading
    from gui.window.updating import Updater

_PROJECTS = f"Rocof projects (*{file.SUFFIX})"


@dataclass(frozen=True)
class _Import:
    fleet: Fleet
    recipe: Plain
    reading: "Reading"
    was_unasked: bool = False

    def project(self, path: Path | None = None) -> Project:
        export = export_of(self.reading.proposal, self.fleet.provenance)
        return Project.of(self.fleet, self.recipe, str(path or ""), export)


class Documents(QObject):
    """Whatever is refused or cancelled here leaves the open project as it was."""

    recent_changed = Signal()

    def __init__(self, window: QWidget, workspace: Workspace):
        super().__init__(window)
        self._window, self._workspace = window, workspace
        workspace.may_discard = self.may_discard

    def choose_and_open(self) -> None:
        kinds = f"Data and projects ({DATA_FILES} *{file.SUFFIX});;{_PROJECTS};;All files (*)"
        name, _ = QFileDialog.getOpenFileName(self._window, "Open", str(preferences.last_folder()), kinds)
        if name:
            self.open(Path(name))

    def open(self, path: Path) -> None:
        path = path.absolute()
        with refusals_shown(self._window, "The file was not opened"):
            self._require(path)
            if file.is_project(path):
                seen = file.fingerprint(path)
                project = wait_for(self._window, f"Opening {path.name}", lambda: file.load(path))
                was_open, before = path == self._workspace.path, path.stat().st_mtime_ns
                if not self.may_discard():
                    return
                if was_open and path.stat().st_mtime_ns != before:
                    return  # The user chose to save over it, so what is open is the newer.
                self._workspace.open_project(project, path, ask=False, seen=seen)
                self._remember(path)
            else:
                self._import(path)

    def open_together(self, paths: list[Path]) -> None:
        """As one history, to which some may add preventive work, meter readings or the assets."""
        with refusals_shown(self._window, "The files were not opened"):
            for path in paths:
                self._require(path)
                if file.is_project(path):
                    raise InputError(f"“{path.name}” is a project, which cannot be joined. Open it alone.")
            wizard = loading.load(self._window, loading.wizard)
            main, others = wait_for(
                self._window, "Looking at the files", lambda: wizard.main_and_others(paths)
            )
            self._import(main, files=others)

    def open_example(self, example: "Example") -> None:
        with refusals_shown(self._window, "The example was not opened"):
            if example.file_in:
                path = example.file_in(preferences.own_folder() / "Examples")
                if found := self._run_wizard(path=path):
                    self._workspace.open_project(found.project(path))
                return
            loading.load(self._window, loading.first_analysis)
            self._workspace.open_fleet(wait_for(self._window, "Opening the example", example.load))

    def type_history(self) -> None:
        from gui.window.typing_dialog import TypingDialog  # Late, to spare each start.

        dialog = TypingDialog(self._window)
        # If the user backs out of replacing unsaved work, what was typed must not be lost.
        while dialog.exec() and dialog.fleet:
            if self._workspace.open_project(Project.of(dialog.fleet), unsaved=True):
                break
        dialog.deleteLater()

    def paste(self) -> None:
        content = QApplication.clipboard().mimeData()
        if content and self.accepts(content):
            self.receive(files_in(content), content.text())
        else:
            detail = "Select the cells in your spreadsheet, with their headers, copy them, and paste again."
            messages.tell(self._window, "There is no table on the clipboard", detail)

    @staticmethod
    def accepts(content: QMimeData) -> bool:
        return bool(files_in(content) if content.hasUrls() else content.text().strip())

    def receive(self, paths: list[Path], text: str) -> None:
        """What was dropped or pasted: files, or else the text of a table."""
        if len(paths) > 1:
            self.open_together(paths)
        elif paths:
            self.open(paths[0])
        elif found := self._run_wizard(text=text):
            self._workspace.open_project(found.project(), unsaved=True)

    def reload(self) -> None:
        """Read the source file again, or ask for one if it is gone."""
        if source := self._source():
            self.reload_from(source)
        else:
            self.choose_and_reload()

    def choose_and_reload(self) -> None:
        folder = preferences.folder_beside(self._source())
        kinds = f"Data ({DATA_FILES});;All files (*)"
        name, _ = QFileDialog.getOpenFileName(self._window, "Choose the newer export", str(folder), kinds)
        if name:
            self.reload_from(Path(name))

    def reload_from(self, path: Path) -> None:
        """Add a newer export to the history, once the user has seen what it changes."""
        project = self._workspace.project
        if project is None or project.recipe is None:
            return

        def ask_wizard() -> "Reading | None":
            found = self._run_wizard(path=path, recipe=project.recipe)
            return found.reading if found else None

        with refusals_shown(self._window, "The data was not reloaded"):
            self._updater(project).add(path, ask_wizard)

    def adjust_import(self) -> None:
        project, source = self._workspace.project, self._source()
        with refusals_shown(self._window, "The import cannot be changed"):
            if project is None or source is None:
                raise InputError(
                    "The file that the data came from is not at hand. Choose “Reload from” to find it."
                )
            if found := self._run_wizard(path=source, recipe=project.recipe):
                self._updater(project).reread(found.reading)

    def save(self) -> bool:
        return self._write(self._workspace.path) if self._workspace.path else self.save_as()

    def save_as(self) -> bool:
        source = self._source()
        folder = preferences.folder_beside(source)
        proposed = self._workspace.path or folder / f"{_file_name(self._workspace.title)}{file.SUFFIX}"
        return self._save_as(proposed)

    def _save_as(self, proposed: Path) -> bool:
        name, _ = QFileDialog.getSaveFileName(self._window, "Save project", str(proposed), _PROJECTS)
        if not name:
            return False
        if name.lower().endswith(file.SUFFIX):
            return self._write(Path(name))
        path = Path(f"{name}{file.SUFFIX}")
        answers = {"Cancel": Role.RejectRole, "&Replace": Role.DestructiveRole}
        if (
            exists(path)
            and messages.ask(self._window, f"Replace “{path.name}”?", "", answers) == Role.RejectRole
        ):
            return False
        return self._write(path)

    def may_discard(self) -> bool:
        if not self._workspace.is_modified:
            return True
        answer = messages.ask(
            self._window,
            f"Save your work on “{self._workspace.title}”?",
            "Otherwise what you have done since it was last saved will be lost.",
            {"&Save": Role.AcceptRole, "&Don’t save": Role.DestructiveRole, "Cancel": Role.RejectRole},
        )
        return self.save() if answer == Role.AcceptRole else answer == Role.DestructiveRole

    def forget_recent(self) -> None:
        self._set_recent([])

    def _write(self, path: Path) -> bool:
        if (project := self._workspace.project) is None:
            return False
        is_home = self._workspace.path is not None and resolved(path) == resolved(self._workspace.path)
        investigation = self._workspace.investigation
        stored = project
        try:
            with suppress(Cancelled):
                stored = wait_for(
                    self._window, "Storing the forecast", lambda: with_forecasts(project, investigation)
                )
        finally:
            # Whatever becomes of the forecast, the user's work is saved.
            is_saved = self._write_over(path, stored, self._workspace.seen if is_home else None)
        return is_saved

    def _write_over(self, path: Path, project: Project, seen: str | None) -> bool:
        try:
            written = wait_for(
                self._window, f"Saving {path.name}", lambda: file.save(project, path, seen), cancellable=False
            )
        except file.ChangedOnDiskError:
            answer = messages.ask(
                self._window,
                f"“{path.name}” has changed since you opened it",
                "Someone else, another window or a scheduled update has saved it. Save yours under another "
                "name to keep both. Replacing it would lose that work.",
                {"Save &as…": Role.AcceptRole, "&Replace": Role.DestructiveRole, "Cancel": Role.RejectRole},
            )
            if answer == Role.DestructiveRole:
                return self._write_over(path, project, None)
            return answer == Role.AcceptRole and self._save_as(path.with_stem(f"{path.stem} (mine)"))
        except InputError as error:
            answers = {"Save &elsewhere…": Role.AcceptRole, "Cancel": Role.RejectRole}
            detail = f"{error}\n\nYour work is still open, and any earlier file is as it was."
            answer = messages.ask(self._window, "The project was not saved", detail, answers)
            return answer == Role.AcceptRole and self.save_as()
        self._workspace.mark_saved(path, project, written)
        self._remember(path)
        self._workspace.announced.emit(f"Saved to {path}.")
        return True

    def _import(self, path: Path, **more: Any) -> None:
        if found := self._run_wizard(path=path, may_skip=True, **more):
            project = found.project(path)
            if self._workspace.open_project(project, unsaved=True) and found.was_unasked:
                self._workspace.announced.emit(
                    f"Read {path.name} as last time. “Change the import”, in the File menu, shows how."
                )
            self._remember(path)

    def _run_wizard(self, **source: Any) -> _Import | None:
        wizard = loading.load(self._window, loading.wizard).ImportWizard(self._window, **source)
        accepted = wizard.exec()
        found = (
            _Import(wizard.fleet, wizard.recipe, wizard.draft.reading, wizard.was_skipped)
            if accepted
            else None
        )
        wizard.deleteLater()
        return found

    def _updater(self, project: Project) -> "Updater":
        loading.load(self._window, loading.wizard)
        from gui.window.updating import Updater  # Late, because it brings pandas.

        return Updater(self._window, self._workspace, project)

    def _source(self) -> Path | None:
        """The file that the data came from: where it was, or beside the project."""
        project, home = self._workspace.project, self._workspace.path
        if project is None or not project.source:
            return None
        places = [Path(project.source), *([home.with_name(Path(project.source).name)] if home else [])]
        return next((place for place in places if is_file(place)), None)

    def _require(self, path: Path) -> None:
        if is_folder(path):
            raise InputError(f"“{path}” is a folder. Open one of the files in it.")
        try:
            path.stat()
        except (FileNotFoundError, NotADirectoryError) as error:
            self._set_recent([other for other in preferences.recent_files() if other != path])
            raise InputError(f"There is no file “{path}”. It may have been moved or renamed.") from error
        except OSError as error:
            raise InputError(f"“{path}” cannot be opened: {why_unread(path, error)}") from error

    def _remember(self, path: Path) -> None:
        self._set_recent([path, *preferences.recent_files()])

    def _set_recent(self, paths: list[Path]) -> None:
        preferences.set_recent_files(paths)
        self.recent_changed.emit()


def files_in(content: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in content.urls() if url.isLocalFile()]


def _file_name(title: str) -> str:
    return "".join(letter for letter in title if letter not in '\\/:*?"<>|')
