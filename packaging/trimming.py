"""What the bundle leaves out."""

import re
import subprocess
import sys
from collections.abc import Sequence
from pathlib import PurePath

Entry = tuple[str, str, str]
"""As PyInstaller lists a file: its place in the bundle, its source and its kind."""

UNUSED_MODULES = (
    *(f"PySide6.Qt{name}" for name in ("DBus", "Network", "PrintSupport", "Qml", "Quick", "Sql", "UiTools")),
    *(f"scipy.{name}" for name in ("cluster", "datasets", "fftpack", "io", "misc", "odr")),
    *("pandas.io.formats.style", "pandas.plotting._matplotlib"),
    *("pyqtgraph.examples", "pyqtgraph.flowchart", "pyqtgraph.jupyter", "pyqtgraph.opengl"),
    *("curses", "readline", "sqlite3", "ssl", "tkinter"),
)

_QT_PLUGINS = re.compile(
    r"platforms/(lib)?q(xcb|wayland.*|windows|cocoa|offscreen)\."
    r"|imageformats/(lib)?q(svg|jpeg|gif|ico)\."
    r"|platformthemes/libqxdgdesktopportal\."
    r"|platforminputcontexts/lib(compose|ibus)"
    r"|wayland-(decoration-client|shell-integration/libxdg)"
    r"|iconengines/|styles/"
)
_UNUSED_FILES = re.compile(r"PySide6/(Qt/)?translations/|opengl32sw\.dll|__pycache__|\.pyi$")
_DESKTOP_LIBRARIES = re.compile(
    r"lib(stdc\+\+|gcc_s|z|fontconfig|freetype|glib-2\.0|gthread-2\.0|dbus-1|X11|X11-xcb|xkbcommon(-x11)?"
    r"|xcb-(randr|render|shape|shm|sync|xfixes|xkb)|wayland-\w+)\.so"
)
"""Every Linux desktop has these, and an older copy would be at odds with its fonts and drivers."""


def trimmed(binaries: Sequence[Entry], data: Sequence[Entry]) -> tuple[list[Entry], list[Entry]]:
    kept = [entry for entry in binaries if _is_wanted(entry[0])]
    if sys.platform == "linux":
        kept = _without_orphans(kept)
    gone = {PurePath(entry[0]).name for entry in binaries} - {PurePath(entry[0]).name for entry in kept}
    return kept, [entry for entry in data if _is_wanted(entry[0]) and PurePath(entry[0]).name not in gone]


def _is_wanted(place: str) -> bool:
    path = PurePath(place).as_posix()
    if path.startswith("PySide6/") and "/plugins/" in path:
        return bool(_QT_PLUGINS.match(path.partition("/plugins/")[2]))
    return not _UNUSED_FILES.search(path)


def _without_orphans(binaries: Sequence[Entry]) -> list[Entry]:
    """Only the libraries that Python, an extension or a remaining plugin links to."""
    kept = {
        entry for entry in binaries if entry[2] == "EXTENSION" or re.search("/plugins/|^libpython", entry[0])
    }
    newly_kept = kept
    while newly_kept:
        names = {name for entry in newly_kept for name in _linked_names(entry[1])}
        names = {name for name in names if not _DESKTOP_LIBRARIES.match(name)}
        # By name, since numpy and scipy each bring a copy of some libraries.
        newly_kept = {entry for entry in binaries if PurePath(entry[0]).name in names} - kept
        kept |= newly_kept
    return [entry for entry in binaries if entry in kept]


def _linked_names(binary: str) -> list[str]:
    headers = subprocess.run(["objdump", "-p", binary], capture_output=True, text=True, check=True).stdout
    return re.findall(r"NEEDED\s+(\S+)", headers)
