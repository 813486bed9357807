"""What every set-up step shares: the checkout, messages, and running other programs."""

import shlex
import subprocess
import sys
from collections.abc import Mapping
from pathlib import Path

PACKAGING = Path(__file__).resolve().parent
ROOT = PACKAGING.parent
BUILD = ROOT / "build"
DIST = ROOT / "dist"


class SetupError(Exception):
    """A step failed. The message says what to do."""


def say(message: str) -> None:
    """On standard error, so that `run describe --json` still prints nothing but JSON."""
    print(message, file=sys.stderr, flush=True)


def succeeds(*command: str | Path, env: Mapping[str, str] | None = None, cwd: Path = ROOT) -> bool:
    """Run a set-up step, with all its output on standard error."""
    try:
        return subprocess.run(command, cwd=cwd, env=env, stdout=sys.stderr, check=False).returncode == 0
    except OSError as error:
        say(f"Could not start {command[0]}: {error.strerror}.")
        return False


def must(*command: str | Path, env: Mapping[str, str] | None = None, cwd: Path = ROOT) -> None:
    if not succeeds(*command, env=env, cwd=cwd):
        raise SetupError(f"This step failed: {shlex.join(map(str, command))}")


def works(*command: str | Path) -> bool:
    """Whether a command runs and succeeds, silently."""
    try:
        return subprocess.run(command, capture_output=True, check=False).returncode == 0
    except OSError:
        return False
