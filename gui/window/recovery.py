"""Autosave, and recovery of what a crash left behind.

Each running Rocof keeps a copy of its unsaved project and holds a lock beside it. A copy whose lock
is free therefore belongs to one that did not close.
"""

import os
import secrets
import threading
from contextlib import suppress
from datetime import datetime
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer
from PySide6.QtWidgets import QWidget

from core.project import file
from core.project.project import Project
from core.runtime.files import atomic_write
from core.runtime.progress import checkpoint
from gui import preferences
from gui.dialogs import messages
from gui.dialogs.messages import Role
from gui.dialogs.waiting import wait_for
from gui.jobs import JobRunner
from gui.workspace import Workspace

_DELAY_MILLISECONDS = 3000
_ROWS_PER_MILLISECOND = 50
"""A large project is copied less often: every 23 seconds at a million rows."""


class Autosave(QObject):
    def __init__(self, window: QWidget, workspace: Workspace):
        super().__init__(window)
        self._window, self._workspace = window, workspace
        self._copy = _Copy(preferences.own_folder() / "recovery" / f"{secrets.token_hex(6)}{file.SUFFIX}")
        self._copied: Project | None = None
        self._runner = JobRunner(self)
        self._runner.refused.connect(self._report)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.save_now)
        workspace.state_changed.connect(self._follow)

    def save_now(self) -> None:
        project, home, copy = self._workspace.project, self._workspace.path, self._copy
        if project is None or project is self._copied or not self._workspace.is_modified:
            return
        if self._runner.busy:
            self._timer.start()
            return
        self._copied, seen = project, self._workspace.seen
        copy.claim()
        self._runner.start(lambda: copy.write(project, home, seen))

    def discard(self) -> None:
        self._timer.stop()
        self._runner.cancel()
        self._copied = None
        self._copy.remove()

    def offer_recovery(self) -> bool:
        """Ask about each abandoned copy, newest first, until one is opened."""
        for copy in _abandoned(self._copy.path.parent):
            home = copy.home()
            answer = messages.ask(
                self._window,
                f"Recover {f'your changes to “{home.name}”' if home else 'your unsaved project'}?",
                f"Rocof did not close properly, but kept a copy on {copy.written():%d %B %Y at %H:%M}.",
                {"&Recover": Role.AcceptRole, "&Discard": Role.DestructiveRole, "&Later": Role.RejectRole},
            )
            if answer == Role.AcceptRole and self._recover(copy):
                return True
            if answer == Role.DestructiveRole:
                copy.remove()
        return False

    def _recover(self, copy: "_Copy") -> bool:
        with messages.refusals_shown(self._window, "The work could not be recovered"):
            project = wait_for(self._window, "Recovering", lambda: file.load(copy.path))
            if self._workspace.open_project(project, copy.home(), unsaved=True, seen=copy.seen()):
                # The copy becomes ours, so that at no moment is there none.
                self.discard()
                self._copy, self._copied = copy, project
                return True
        return False

    def _follow(self) -> None:
        project = self._workspace.project
        if project is None or not self._workspace.is_modified:
            self.discard()
        elif not self._timer.isActive():
            self._timer.start(_DELAY_MILLISECONDS + project.data.sheet.time.size // _ROWS_PER_MILLISECOND)

    def _report(self, problem: str) -> None:
        self._copied = None
        self._workspace.announced.emit(f"Autosave failed, so save your work yourself. {problem}")


class _Copy:
    def __init__(self, path: Path):
        self.path = path
        self._home_note = path.with_suffix(".home")
        self._seen_note = path.with_suffix(".seen")
        self._lock = QLockFile(str(path.with_suffix(".lock")))
        self._lock.setStaleLockTime(0)  # Only the death of its process frees a lock, never its age.
        self._writing = threading.Lock()

    def claim(self) -> bool:
        with suppress(OSError):
            self.path.parent.mkdir(parents=True, exist_ok=True)
        return self._lock.isLocked() or self._lock.tryLock(0)

    def write(self, project: Project, home: Path | None, seen: str) -> None:
        with self._writing:
            checkpoint()
            # Never pair one project's copy with another's path: a save would overwrite that one.
            if home != self.home():
                self._note_home(None)
            file.save(project, self.path)
            if seen != self.seen():
                with atomic_write(self._seen_note) as draft:
                    draft.write_text(seen, encoding="ascii")
            if home != self.home():
                self._note_home(home)

    def remove(self) -> None:
        if not self._lock.isLocked():
            return
        with self._writing, suppress(OSError):
            for part in self.path.parent.glob(f"*{self.path.stem}*"):
                if part.suffix != ".lock":
                    part.unlink()
        self._lock.unlock()

    def home(self) -> Path | None:
        """Where the project itself was last saved."""
        with suppress(OSError):
            if name := os.fsdecode(self._home_note.read_bytes()):
                return Path(name)
        return None

    def seen(self) -> str:
        """The fingerprint that its home then had."""
        with suppress(OSError, ValueError):
            return self._seen_note.read_text(encoding="ascii")
        return ""

    def written(self) -> datetime:
        return datetime.fromtimestamp(self.path.stat().st_mtime)

    def _note_home(self, home: Path | None) -> None:
        with atomic_write(self._home_note) as draft:
            draft.write_bytes(os.fsencode(home or ""))


def _abandoned(folder: Path) -> list[_Copy]:
    copies = [_Copy(path) for path in folder.glob(f"[!.]*{file.SUFFIX}")]
    return sorted((copy for copy in copies if copy.claim() and copy.path.exists()), key=_Copy.written)[::-1]
