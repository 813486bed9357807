"""The isolated Python environment, brought up to date only when something has changed."""

import hashlib
import importlib.util
import os
import sys
from collections.abc import Set
from pathlib import Path

import system_packages
from shell import PACKAGING, ROOT, SetupError, say, succeeds, works

CONSTRAINTS = PACKAGING / "constraints.txt"


def prepare(*extras: str) -> Path:
    """The environment's Python, with Rocof and these optional dependency groups installed."""
    folder = Path(os.environ.get("ROCOF_VENV") or ROOT / ".venv").resolve()
    python = folder / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
    stamp = folder / "rocof-installed.txt"
    fingerprint = _fingerprint()
    recorded = stamp.read_text(encoding="utf-8").split() if stamp.exists() and python.exists() else []
    installed = set(recorded[1:]) if recorded[:1] == [fingerprint] else None
    if installed is not None and installed >= set(extras):
        return python

    say(f"Setting up Rocof in {folder}. This takes a minute or two, once.")
    if not works(python, "-m", "pip", "--version"):
        _create(folder)
        installed = None
    groups = set(extras) | (installed or set())
    _install(python, groups)
    # Written last, so that an interrupted set-up is taken up again.
    stamp.write_text("\n".join([fingerprint, *sorted(groups)]), encoding="utf-8")
    return python


def _fingerprint() -> str:
    inputs = (bytes(ROOT), (ROOT / "pyproject.toml").read_bytes(), CONSTRAINTS.read_bytes())
    return hashlib.sha256(b"\0".join(inputs)).hexdigest()


def _create(folder: Path) -> None:
    broken = (folder / "pyvenv.cfg").exists()
    if not importlib.util.find_spec("ensurepip"):
        # Debian and Ubuntu ship this part of the standard library separately.
        system_packages.install([f"python3.{sys.version_info.minor}-venv"])
    if not succeeds(sys.executable, "-m", "venv", *(["--clear"] if broken else []), folder):
        raise SetupError(
            f"Could not create a Python environment in {folder}. "
            "If that folder cannot be written to, set ROCOF_VENV to one that can."
        )


def _install(python: Path, groups: Set[str]) -> None:
    project = f".[{','.join(sorted(groups))}]" if groups else "."
    pip = (python, "-m", "pip", "install", "--disable-pip-version-check", "--quiet", "--only-binary=:all:")
    if succeeds(*pip, "--constraint", CONSTRAINTS, "--editable", project):
        return
    say("The pinned releases could not be installed here. Trying others within Rocof's bounds.")
    if not succeeds(*pip, "--editable", project):
        raise SetupError(
            "Could not install Rocof's dependencies; pip's reason is above. The first set-up needs a "
            "network connection and about 1 GB of disk. Run the same command again to carry on."
        )
