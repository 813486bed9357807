"""Freeze Rocof, test the frozen program, and wrap it for this system. Runs inside the environment."""

import os
import sys
import tempfile
from pathlib import Path

import icons
import installers
from shell import BUILD, DIST, PACKAGING, SetupError, must, say

_KEPT_VARIABLES = ("DISPLAY", "WAYLAND_DISPLAY", "XAUTHORITY", "XDG_RUNTIME_DIR", "LANG", "SYSTEMROOT")


def build() -> list[Path]:
    icons.write_icons(BUILD / "icons")
    say("Freezing the program. This takes a few minutes.")
    folders = ("--workpath", BUILD / "work", "--distpath", BUILD / "frozen")
    must(sys.executable, "-m", "PyInstaller", "-y", "--log-level=WARN", *folders, PACKAGING / "rocof.spec")
    DIST.mkdir(exist_ok=True)
    folder, app = BUILD / "frozen" / "rocof", BUILD / "frozen" / "Rocof.app"
    system = sys.platform
    if system == "darwin":
        _self_test(app / "Contents" / "MacOS" / "rocof")
        return [installers.disk_image(app)]
    installers.add_licences(folder)
    if system == "win32":
        _self_test(folder / "rocof.exe")
        return [installers.windows_installer(folder)]
    _self_test(folder / "rocof")
    installers.check_windows_script()
    return [installers.portable_archive(folder), *installers.debian_package(folder)]


def _self_test(program: Path) -> None:
    """With an empty path and a new home, so that nothing of this machine's Python can help it."""
    say("Testing the frozen program, with no Python on the path.")
    with tempfile.TemporaryDirectory() as empty:
        variables = {name: os.environ[name] for name in _KEPT_VARIABLES if name in os.environ}
        variables |= dict.fromkeys(("PATH", "HOME", "USERPROFILE", "TEMP"), empty)
        must(program, "self-test", env=variables, cwd=Path(empty))


if __name__ == "__main__":
    try:
        for path in build():
            print(f"Built {path} ({path.stat().st_size / 2**20:.0f} MB)")
    except SetupError as error:
        sys.exit(str(error))
