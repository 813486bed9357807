"""The frozen program, wrapped as each system's users expect it."""

import os
import platform
import shutil
import subprocess
import tarfile
from pathlib import Path
from string import Template

import icons
import system_packages
from shell import BUILD, DIST, PACKAGING, SetupError, must, say

from core.runtime.version import VERSION


def add_licences(folder: Path) -> None:
    shutil.copytree(BUILD / "licences", folder / "licences")


def portable_archive(folder: Path) -> Path:
    target = DIST / f"rocof-{VERSION}-linux-{platform.machine()}.tar.gz"
    with tarfile.open(target, "w:gz", compresslevel=6) as archive:
        archive.add(folder, f"rocof-{VERSION}", filter=_without_owner)
    return target


def debian_package(folder: Path) -> list[Path]:
    """The package, or nothing on a system without Debian's tools."""
    if not shutil.which("dpkg-deb"):
        say("There is no dpkg-deb here, so no .deb is made.")
        return []
    tree = _emptied(BUILD / "deb")
    shutil.copytree(folder, tree / "opt/rocof", symlinks=True)
    for source, place in (
        (PACKAGING / "linux/rocof.desktop", "applications/rocof.desktop"),
        (PACKAGING / "linux/rocof-mime.xml", "mime/packages/rocof.xml"),
        (icons.SVG, "icons/hicolor/scalable/apps/rocof.svg"),
        (BUILD / "icons/rocof.png", "icons/hicolor/256x256/apps/rocof.png"),
    ):
        shutil.copyfile(source, _with_folder(tree / "usr/share" / place))
    _with_folder(tree / "usr/bin/rocof").symlink_to("/opt/rocof/rocof")
    _with_folder(tree / "usr/share/doc/rocof/licences").symlink_to("/opt/rocof/licences")

    architecture = subprocess.check_output(["dpkg", "--print-architecture"], text=True).strip()
    libraries = system_packages.DRAWING | system_packages.WINDOW
    control = Template((PACKAGING / "linux/control").read_text(encoding="utf-8")).substitute(
        version=VERSION,
        architecture=architecture,
        kilobytes=sum(path.lstat().st_size for path in tree.rglob("*")) // 1024,
        libc=platform.libc_ver()[1],
        libraries=", ".join(libraries.values()),
    )
    _with_folder(tree / "DEBIAN/control").write_text(control, encoding="utf-8")
    must("chmod", "-R", "u=rwX,go=rX", tree)
    target = DIST / f"rocof_{VERSION}_{architecture}.deb"
    must("dpkg-deb", "--root-owner-group", "-Zxz", "-z2", "--build", tree, target)
    return [target]


def windows_installer(folder: Path) -> Path:
    target = DIST / f"rocof-{VERSION}-windows-setup.exe"
    _compile_windows_script(folder, target)
    return target


def check_windows_script() -> None:
    """Compile the Windows installer around empty files: its programs can only be frozen on Windows."""
    if not shutil.which("makensis"):
        say("There is no makensis here, so the Windows installer's script is not checked.")
        return
    folder = _emptied(BUILD / "windows-check")
    for name in ("rocof.exe", "rocof-window.exe", "_internal/empty", "licences/README.txt"):
        _with_folder(folder / name).touch()
    _compile_windows_script(folder, BUILD / "windows-check.exe")
    say("The Windows installer's script compiles.")


def disk_image(app: Path) -> Path:
    folder = _emptied(BUILD / "dmg")
    must("ditto", app, folder / app.name)
    add_licences(folder)
    (folder / "Applications").symlink_to("/Applications")
    target = DIST / f"rocof-{VERSION}-macos-{platform.machine()}.dmg"
    must("hdiutil", "create", "-volname", "Rocof", "-srcfolder", folder, "-format", "UDZO", "-ov", target)
    return target


def _compile_windows_script(folder: Path, target: Path) -> None:
    usual_place = Path(os.environ.get("PROGRAMFILES(X86)", "C:/Program Files (x86)"), "NSIS")
    makensis = shutil.which("makensis") or shutil.which("makensis", path=usual_place)
    if not makensis:
        raise SetupError(
            "The installer needs NSIS. Install it with `winget install NSIS.NSIS`, then rebuild."
        )
    names = {"VERSION": VERSION, "BUNDLE": folder, "ICON": BUILD / "icons/rocof.ico", "OUTPUT": target}
    definitions = [f"-D{name}={value}" for name, value in names.items()]
    must(makensis, "-V2", "-WX", *definitions, PACKAGING / "windows" / "rocof.nsi")


def _without_owner(member: tarfile.TarInfo) -> tarfile.TarInfo:
    member.uid = member.gid = 0
    member.uname = member.gname = ""
    return member


def _emptied(folder: Path) -> Path:
    shutil.rmtree(folder, ignore_errors=True)
    folder.mkdir(parents=True)
    return folder


def _with_folder(path: Path) -> Path:
    path.parent.mkdir(parents=True, exist_ok=True)
    return path
