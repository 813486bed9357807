"""What `bootstrap.py` can do. Until the environment exists, there is only the standard library."""

import os
import subprocess
import sys
from collections.abc import Callable, Sequence
from pathlib import Path

import environment
import system_packages
from shell import PACKAGING, ROOT, SetupError, say


def run(words: Sequence[str]) -> int:
    """open the window, or pass the further arguments to `rocof`"""
    has_display = bool(os.environ.get("DISPLAY") or os.environ.get("WAYLAND_DISPLAY"))
    system_packages.provide_qt(window=has_display)
    command = [str(environment.prepare()), str(ROOT / "main.py"), *words]
    if sys.platform != "win32":
        # Rocof takes this process's place, so signals and the exit code are its own.
        os.execv(command[0], command)
    return subprocess.call(command)


def test(words: Sequence[str]) -> int:
    """run the tests; further arguments go to pytest"""
    system_packages.provide_qt(window=False)
    python = environment.prepare("test")
    shared_out = "--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal"
    return _in_checkout(python, "-m", "pytest", *shared_out, *words)


def lint(words: Sequence[str]) -> int:
    """check style, formatting, types and the import rules"""
    _refuse(words)
    python = environment.prepare("lint")
    codes = [
        _in_checkout(python, "-m", "ruff", "check", "."),
        _in_checkout(python, "-m", "ruff", "format", "--check", "."),
        _in_checkout(python, "-m", "mypy"),
        _in_checkout(python.with_name("lint-imports")),
    ]
    return int(any(codes))


def build(words: Sequence[str]) -> int:
    """make this system's installers in dist/, and self-test the program in them"""
    _refuse(words)
    system_packages.provide_qt(window=True)
    system_packages.provide_build_tools()
    return _in_checkout(environment.prepare("build"), PACKAGING / "building.py")


def benchmark(words: Sequence[str]) -> int:
    """time Rocof beside surpyval; further words pick the cases"""
    system_packages.provide_qt(window=False)
    return _in_checkout(environment.prepare("test", "benchmark"), "-m", "tests.benchmark", *words)


def validate(words: Sequence[str]) -> int:
    """print Rocof's figures beside the published ones; further words pick the tables"""
    return _in_checkout(environment.prepare("test"), "-m", "tests.validation", *words)


TASKS: dict[str, Callable[[Sequence[str]], int]] = {
    task.__name__: task for task in (run, test, lint, build, benchmark, validate)
}


def main(words: Sequence[str]) -> int:
    if not words or words[0] not in TASKS:
        say("usage: python packaging/bootstrap.py TASK [ARGUMENTS]\n\nEach task sets up what it needs.\n")
        say("\n".join(f"  {name:<11}{task.__doc__}" for name, task in TASKS.items()))
        return 0 if list(words) in (["-h"], ["--help"]) else 2
    try:
        return TASKS[words[0]](words[1:])
    except (SetupError, OSError) as error:
        say(str(error))
        return 1
    except KeyboardInterrupt:
        return 130


def _refuse(words: Sequence[str]) -> None:
    if words:
        raise SetupError(f"This task takes no further arguments, but got: {' '.join(words)}")


def _in_checkout(*command: str | Path) -> int:
    return subprocess.call(command, cwd=ROOT)
