"""Other people's software in the bundle: what belongs there, and the licences that go with it."""

import platform
import re
import shutil
import subprocess
import sys
import sysconfig
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from shell import PACKAGING, SetupError

_LICENCE_FILE = re.compile(r"licen[cs]e|copying|notice|\.spdx$|\.cyclonedx\.json$", re.IGNORECASE)
_PREFACE = """\
Rocof is built on the software below. Each part's licence is in the folder of its name, or in `texts`.

Qt and Qt for Python (PySide6, Shiboken) are used unchanged under the GNU Lesser General Public License,
version 3. They are separate shared libraries in this bundle, which you may replace with your own builds.
Their source is at https://download.qt.io/official_releases/, and the notices of the software inside Qt,
such as ICU, are at https://doc.qt.io/qt-6/licenses-used-in-qt.html. QtAwesome's README, in its folder here,
credits the icon fonts and names their licences.

"""


def needed_distributions() -> dict[str, metadata.Distribution]:
    """All that Rocof needs to run, directly or not."""
    found: dict[str, metadata.Distribution] = {}
    pending = [metadata.distribution("rocof")]
    while pending:
        for wanted in map(Requirement, pending.pop().requires or []):
            name = canonicalize_name(wanted.name)
            if name not in found and (not wanted.marker or wanted.marker.evaluate({"extra": ""})):
                found[name] = metadata.distribution(name)
                pending.append(found[name])
    return found


def development_modules() -> list[str]:
    """Installed only for tests and tools, though some library would import them if it could."""
    needed = {"rocof", "pyinstaller", *needed_distributions()}
    return [
        module
        for module, owners in metadata.packages_distributions().items()
        if module.isidentifier()
        and not module.endswith("__mypyc")
        and needed.isdisjoint(map(canonicalize_name, owners))
    ]


def write_licences(folder: Path, binaries: Iterable[str]) -> None:
    """`binaries` are the sources of the bundled libraries, some of which came from the system."""
    shutil.rmtree(folder, ignore_errors=True)
    shutil.copytree(PACKAGING / "licence_texts", folder / "texts")
    _copy(_python_licence(), folder / "python" / "LICENSE.txt")
    lines = [f"Python {platform.python_version()}: PSF-2.0"]
    # PyInstaller's loader is the start of the program.
    distributions = needed_distributions() | {"pyinstaller": metadata.distribution("pyinstaller")}
    for name, distribution in sorted(distributions.items()):
        for file in distribution.files or []:
            if file.parts[0].endswith(".dist-info") and _LICENCE_FILE.search(str(file)):
                _copy(Path(file.locate()), folder.joinpath(name, *file.parts[1:]))
        lines.append(f"{distribution.name} {distribution.version}: {_licence_name(distribution)}")
    readme = distributions["qtawesome"].read_text("METADATA") or ""
    (folder / "qtawesome" / "README.txt").write_text(readme, encoding="utf-8")
    for package in _debian_packages(binaries):
        if (notice := Path("/usr/share/doc", package, "copyright")).exists():
            _copy(notice, folder / package / "copyright")
        lines.append(f"{package}: from the system that this was built on")
    (folder / "README.txt").write_text(_PREFACE + "\n".join(lines) + "\n", encoding="utf-8")


def _licence_name(distribution: metadata.Distribution) -> str:
    fields = distribution.metadata
    stated = (fields.get_all("License-Expression") or fields.get_all("License") or [""])[0]
    return stated if 0 < len(stated) < 100 else "see its folder"


def _python_licence() -> Path:
    for folder in (sysconfig.get_path("stdlib"), sys.base_prefix):
        if (licence := Path(folder, "LICENSE.txt")).exists():
            return licence
    raise SetupError("This Python has no LICENSE.txt, which the bundle must carry. Build with another.")


def _debian_packages(binaries: Iterable[str]) -> list[str]:
    patterns = [f"*/{Path(path).name}" for path in binaries if path.startswith(("/lib", "/usr/lib"))]
    if not patterns or not shutil.which("dpkg-query"):
        return []
    owners = subprocess.run(["dpkg-query", "--search", *patterns], capture_output=True, text=True).stdout
    return sorted({line.partition(":")[0] for line in owners.splitlines()})


def _copy(source: Path, target: Path) -> None:
    target.parent.mkdir(parents=True, exist_ok=True)
    shutil.copyfile(source, target)
