"""The Linux system libraries that Qt needs, and their installation on Debian and Ubuntu."""

import ctypes
import os
import shutil
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path

from shell import say, succeeds

DRAWING = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libxkbcommon.so.0": "libxkbcommon0",
}
"""Each library with its Debian package. Qt needs these even with no display, as for a PDF."""

WINDOW = {
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-util.so.1": "libxcb-util1",
    "libxcb-xkb.so.1": "libxcb-xkb1",
}

_FONT = "fonts-dejavu-core"
_BUILD_TOOLS = {"objdump": "binutils", "makensis": "nsis"}


def provide_qt(*, window: bool) -> None:
    """Other systems' Qt wheels hold all that they need."""
    if sys.platform == "linux":
        install(missing(DRAWING | WINDOW if window else DRAWING) + ([] if _has_font() else [_FONT]))


def provide_build_tools() -> None:
    if sys.platform == "linux":
        python = f"libpython3.{sys.version_info.minor}"
        # Debian's own Python comes without the shared library that a frozen program needs.
        packages = missing({f"{python}.so.1.0": python}) if sys.base_prefix == "/usr" else []
        install(packages + [package for tool, package in _BUILD_TOOLS.items() if not shutil.which(tool)])


def missing(libraries: Mapping[str, str]) -> list[str]:
    return [package for library, package in libraries.items() if not _loads(library)]


def install(packages: Sequence[str]) -> None:
    """As root, just install. Otherwise ask first. Never fatal: much works without these packages."""
    if not packages:
        return
    names = " ".join(packages)
    if not shutil.which("apt-get"):
        say(f"Rocof needs system packages that are missing. Debian calls them: {names}")
        return
    prefix = _permission(names)
    if prefix is not None:
        say(f"Installing system packages: {names}")
        apt = (*prefix, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-qq")
        # One unreachable source fails the update, though the others may well have what we need.
        succeeds(*apt, "update")
        if succeeds(*apt, "install", "--yes", "--no-install-recommends", *packages):
            return
    say(f"System packages are missing. To add them: sudo apt-get install {names}")


def _permission(names: str) -> tuple[str, ...] | None:
    """What to put before a command to run it as root, or None if we may not."""
    if sys.platform != "win32" and os.geteuid() == 0:
        return ()
    if not (shutil.which("sudo") and sys.stdin and sys.stdin.isatty()):
        return None
    say(f"Rocof needs these system packages: {names}\nInstall them now with sudo? [Y/n]")
    return ("sudo",) if sys.stdin.readline().lower() in ("\n", "y\n", "yes\n") else None


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _has_font() -> bool:
    return any(Path("/usr/share/fonts").rglob("*.[ot]t[fc]"))
