# PyInstaller's recipe for the one-folder bundle. Run it with `python packaging/bootstrap.py build`.
import sys

sys.path.insert(0, SPECPATH)

import third_party
import trimming
from shell import BUILD, ROOT

from core.runtime.version import VERSION

# Commands, analyses and pages are loaded by name, which PyInstaller cannot follow.
own_modules = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for package in ("core", "gui", "resources")
    for path in (ROOT / package).rglob("*.py")
]
resources = [
    (str(path), str(path.parent.relative_to(ROOT)))
    for path in (ROOT / "resources").rglob("*")
    if path.is_file() and path.suffix not in (".py", ".pyc")
]
analysis = Analysis(
    [str(ROOT / "main.py")],
    pathex=[str(ROOT)],
    hiddenimports=own_modules,
    datas=[*resources, (str(ROOT / "docs"), "resources/help")],
    excludes=[*trimming.UNUSED_MODULES, *third_party.development_modules()],
)
binaries, data = trimming.trimmed(analysis.binaries, analysis.datas)
third_party.write_licences(BUILD / "licences", [source for _, source, _ in binaries])
archive = PYZ(analysis.pure)


def program(name, *, console):
    icon = str(BUILD / "icons" / "rocof.ico") if sys.platform == "win32" else None
    return EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon, upx=False)


# On Windows a program either has a console or has none, so there are two.
programs = [program("rocof", console=sys.platform != "darwin")]
if sys.platform == "win32":
    programs.append(program("rocof-window", console=False))
folder = COLLECT(*programs, binaries, data, name="rocof", upx=False)

if sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Rocof.app",
        icon=str(BUILD / "icons" / "rocof.icns"),
        bundle_identifier="app.rocof.Rocof",
        version=VERSION,
        info_plist={
            "NSHighResolutionCapable": True,
            "CFBundleDocumentTypes": [
                {
                    "CFBundleTypeName": "Rocof project",
                    "CFBundleTypeExtensions": ["rocof"],
                    "CFBundleTypeIconFile": "rocof.icns",
                    "CFBundleTypeRole": "Editor",
                    "LSHandlerRank": "Owner",
                }
            ],
        },
    )
