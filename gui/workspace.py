"""The open project, which all pages share, and the undo history of its changes."""

import time
from collections.abc import Callable, Hashable, Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any, Generic, TypeVar

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from core.analyses.analysis import Investigation
from core.analyses.registry import followed, keys
from core.history.fleet import Fleet
from core.project.dataset import Dataset, Revision
from core.project.project import Project
from core.runtime.errors import InputError
from core.runtime.plain import Plain, from_plain, to_plain
from core.sections.blocks import Section

Settings = TypeVar("Settings")
State = TypeVar("State")

_MERGE_SECONDS = 1.5


class Workspace(QObject):
    opened = Signal()
    """Another project, or none, took the place of the open one. It follows the other signals."""
    fleet_changed = Signal()
    settings_changed = Signal(str)
    result_changed = Signal(str)
    remarks_changed = Signal()
    state_changed = Signal()
    """`project`, `path` or `is_modified` may have changed."""
    page_requested = Signal(str)
    """Emit it with the key of a page or an analysis to bring that page forward."""
    pdf_requested = Signal()
    announced = Signal(str)
    """Emit it with a sentence for the status bar."""

    def __init__(self, parent: QObject | None = None):
        super().__init__(parent)
        self.project: Project | None = None
        self.path: Path | None = None
        self.seen = ""
        """The fingerprint of the file at `path`, as it was opened or last saved here."""
        self.undo_stack = QUndoStack(self)
        self.may_discard: Callable[[], bool] = lambda: True
        """Asked before the open project is replaced. The window puts its prompt here."""
        self.work_out: Callable[[Revision], Dataset] = Dataset
        """The window puts a version here that keeps it live meanwhile."""
        self._unsaved = False
        self.undo_stack.cleanChanged.connect(self.state_changed)

    @property
    def fleet(self) -> Fleet | None:
        return self.project.fleet if self.project else None

    @property
    def investigation(self) -> Investigation | None:
        """What has been worked out about the present fleet."""
        return self.project.data.investigation if self.project else None

    @property
    def title(self) -> str:
        """What to call the project: its file's name, or else its data's."""
        if self.path:
            return self.path.stem
        if self.project and self.project.source:
            return Path(self.project.source).stem
        return (self.project and self.project.fleet.provenance.name) or "Untitled"

    @property
    def is_modified(self) -> bool:
        return self._unsaved or not self.undo_stack.isClean()

    def open_fleet(self, fleet: Fleet, recipe: Plain | None = None) -> bool:
        """Start a project on `fleet`, unless the user prefers to keep unsaved work."""
        return self.open_project(Project.of(fleet, recipe))

    def open_project(
        self,
        project: Project | None,
        path: Path | None = None,
        *,
        unsaved: bool = False,
        ask: bool = True,
        seen: str = "",
    ) -> bool:
        """None closes the project. `unsaved` marks one that would take work to get back."""
        if ask and not self.may_discard():
            return False
        both = [each for each in (self.project, project) if each]
        self.project, self.path, self._unsaved = project, path, unsaved
        self.seen = seen
        self.undo_stack.clear()
        self.fleet_changed.emit()
        for key in {key for each in both for key in each.settings}:
            self.settings_changed.emit(key)
        for key in {key for each in both for key in each.results}:
            self.result_changed.emit(key)
        self.remarks_changed.emit()
        self.state_changed.emit()
        self.opened.emit()
        return True

    def mark_saved(self, path: Path, saved: Project, seen: str) -> None:
        """A result may have arrived while `saved` was being written, and saving may store a forecast."""
        self.project = replace(self._open, forecasts=saved.forecasts)
        self.path, self.seen, self._unsaved = path, seen, False
        self.undo_stack.setClean()
        self.state_changed.emit()

    def settings(self, key: str, cls: type[Settings]) -> Settings:
        """The stored settings, or the defaults if there are none that this version can use."""
        with suppress(InputError):
            return from_plain(cls, self.project.settings_of(key) if self.project else {})
        return cls()

    def set_settings(self, key: str, settings: Any) -> None:
        self.set_several({key: settings})

    def set_several(self, settings: Mapping[str, Any]) -> None:
        """By the keys of their analyses, as one step."""
        if self.project is None:
            return
        new = {key: to_plain(each) for key, each in settings.items()}
        old = {key: to_plain(self.settings(key, type(each))) for key, each in settings.items()}
        changed = tuple((key, name) for key in new for name in new[key] if new[key][name] != old[key][name])
        touched = dict.fromkeys(key for key, _ in changed)

        def put(plains: dict[str, dict[str, Any]]) -> None:
            for key in touched:
                self._hold(self._open.with_settings(key, plains[key]))
            for each in keys():
                if any((owner, there) in changed for _, owner, there in followed(each)):
                    self.settings_changed.emit(each)
            for key in touched:
                self.settings_changed.emit(key)

        if changed:
            page, name = changed[0]
            self._push(f"change of {name.replace('_', ' ')}", page, put, old, new, changed)

    def set_remarks(self, remarks: str) -> None:
        def put(text: str) -> None:
            self._hold(replace(self._open, remarks=text))
            self.remarks_changed.emit()

        if self.project and remarks != self.project.remarks:
            self._push("change of remarks", "report", put, self.project.remarks, remarks, "remarks")

    def revise(self, name: str, revision: Revision, *, page: str = "data", **fields: Any) -> None:
        """Change the data, and any other `fields` of the project, as one step called `name`, made on `page`.

        Raises `InputError`, and changes nothing, if the history would be impossible.
        """
        ready = [self.work_out(revision)]

        def put(state: tuple[Revision, dict[str, Any]]) -> None:
            # Only revisions are remembered: a worked-out copy for each step would fill the memory.
            data = ready.pop() if ready else self.work_out(state[0])
            self._hold(replace(self._open.with_data(data), **state[1]))
            self.fleet_changed.emit()

        old = self._open.data.revision, {field: getattr(self._open, field) for field in fields}
        self._push(name, page, put, old, (revision, fields))

    def result(self, key: str) -> Section | None:
        """The latest result, even if it is out of date."""
        stored = self.project.results.get(key) if self.project else None
        return stored.section if stored else None

    def caution(self, section: Section) -> str:
        """What to say of it if it is a stored result that another release made."""
        stored = self.project.results.get(section.key) if self.project else None
        return stored.caution if stored and stored.section is section else ""

    def is_current(self, key: str) -> bool:
        return self.project is not None and self.project.is_current(key)

    def set_result(self, key: str, section: Section, settings: Any) -> None:
        """Store what `settings` gave on the present fleet. It can be had again, so it is no modification."""
        if self.project is None:
            return
        project = self.project.with_settings(key, to_plain(self.settings(key, type(settings))))
        self._hold(project.with_result(key, section, settings))
        self.result_changed.emit(key)

    @property
    def _open(self) -> Project:
        assert self.project is not None
        return self.project

    def _hold(self, project: Project) -> None:
        self.project = project
        self.state_changed.emit()

    def _push(
        self, name: str, page: str, put: Callable[[State], None], old: State, new: State, run: Hashable = None
    ) -> None:
        self.undo_stack.push(_UndoStep(name, put, old, new, run, lambda: self.page_requested.emit(page)))


class _UndoStep(QUndoCommand, Generic[State]):
    """Changes of the same `run` in quick succession, as from a slider or typing, are undone together."""

    def __init__(
        self,
        name: str,
        put: Callable[[State], None],
        old: State,
        new: State,
        run: Hashable,
        reveal: Callable[[], None],
    ):
        super().__init__(name)
        self._put, self._old, self._new, self._run, self._reveal = put, old, new, run, reveal
        self._made = time.monotonic()
        self._undone = False

    def redo(self) -> None:
        self._put(self._new)
        if self._undone:
            self._reveal()

    def undo(self) -> None:
        self._undone = True
        self._put(self._old)
        self._reveal()

    def id(self) -> int:
        return -1 if self._run is None else 1

    def mergeWith(self, other: QUndoCommand) -> bool:
        assert isinstance(other, _UndoStep)
        if other._run != self._run or other._made - self._made > _MERGE_SECONDS:
            return False
        self._new, self._made = other._new, other._made
        return True
