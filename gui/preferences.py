"""What Rocof remembers between runs, and where it keeps its own files."""

from pathlib import Path

from PySide6.QtCore import QByteArray, QSettings, QStandardPaths

from gui import theme

THEMES: dict[theme.Mode, str] = {"system": "As the &system", "light": "&Light", "dark": "&Dark"}

_MOST_RECENT = 10


def own_folder() -> Path:
    return Path(QStandardPaths.writableLocation(QStandardPaths.StandardLocation.AppLocalDataLocation))


def recent_files() -> list[Path]:
    stored = _store().value("recent", [])
    # A list of one comes back from some platforms' stores as a bare string.
    names = stored if isinstance(stored, list) else [stored]
    return [Path(name) for name in names if name and isinstance(name, str)]


def set_recent_files(paths: list[Path]) -> None:
    _store().setValue("recent", [str(path) for path in list(dict.fromkeys(paths))[:_MOST_RECENT]])


def last_folder() -> Path:
    return next((path.parent for path in recent_files()), Path.home())


def folder_beside(source: Path | None) -> Path:
    """Where to look or save first. Not beside an example, since Rocof's own folder is hard to find."""
    return source.parent if source and not source.is_relative_to(own_folder()) else last_folder()


def theme_mode() -> theme.Mode:
    stored = _store().value("theme")
    return next((mode for mode in THEMES if mode == stored), "system")


def set_theme_mode(mode: theme.Mode) -> None:
    _store().setValue("theme", mode)


def geometry() -> QByteArray:
    """Empty if none was stored, which `restoreGeometry` declines."""
    stored = _store().value("geometry")
    return stored if isinstance(stored, QByteArray) else QByteArray()


def set_geometry(state: QByteArray) -> None:
    _store().setValue("geometry", state)


def _store() -> QSettings:
    return QSettings(QSettings.defaultFormat(), QSettings.Scope.UserScope, "Rocof", "Rocof")
