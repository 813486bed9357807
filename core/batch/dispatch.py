"""Parse the command line, run one command, and turn bad input into exit code 2."""

import argparse
import errno
import os
import stat
import sys
from collections.abc import Mapping, Sequence
from contextlib import suppress
from importlib import import_module
from typing import Any

from core.analyses.registry import ENTRIES
from core.runtime.errors import InputError
from core.runtime.progress import Monitor
from core.runtime.version import VERSION

COMMANDS = {
    "inspect": "show how a file is read, and what is still open",
    "events": "print the history as it was read, as CSV",
    "summary": "what to look at first, and a short answer to each question",
    "review": "what changed in the last month or quarter, and whether the forecast held",
    "describe": "the mean cumulative function and the trend tests",
    "fit": "fit one model",
    "compare": "fit and rank every model that suits the data",
    "life": "how long a part lasts, and the age at which to replace it",
    "forecast": "failures to expect over a horizon",
    "plan": "the overhaul interval of least cost",
    "simulate": "draw a fleet from a model",
    "study": "bias, coverage and power, by repeated simulation",
    "report": "write a PDF report and spreadsheet tables",
    "save": "save the data as a project",
    "update": "add a newer export to a project, and save it",
    "example": "write a simulated work-order export to try",
    "self-test": "check that this installation works",
}
"""Each is a module of `core.batch.commands` with `add_arguments(parser)` and `run(arguments)`."""


def commands() -> dict[str, str]:
    """Those above, and each analysis by its own name."""
    return COMMANDS | {
        entry.key: f"the same as {entry.command}" if entry.command and not entry.joins else entry.purpose
        for entry in ENTRIES
        if entry.key not in COMMANDS
    }


def load_command(name: str) -> Any:
    if name not in COMMANDS:
        name = next(entry.command or name for entry in ENTRIES if entry.key == name)
    if name in COMMANDS:
        return import_module(f"core.batch.commands.{name.replace('-', '_')}")
    return import_module("core.batch.derived").DerivedCommand(name)


def is_command_line(words: Sequence[str]) -> bool:
    """Whether these arguments ask for a command rather than for the window."""
    return len(words) > 1 or (len(words) == 1 and (words[0] in commands() or words[0].startswith("-")))


def run(words: Sequence[str], services: Mapping[str, object] | None = None) -> int:
    """`services` become attributes of the arguments: what only the Qt side can do, such as a PDF."""
    try:
        try:
            return _run(_parser(words).parse_args(words, argparse.Namespace(**(services or {}))))
        finally:
            sys.stdout.flush()
    except OSError as error:
        full = error.errno == errno.ENOSPC and error.filename is None
        if full:
            print("rocof: the output could not be written: the disk is full.", file=sys.stderr)
        elif not _is_closed_pipe(error):
            raise
        # Python would complain again on exit.
        for stream in (sys.stdout, sys.stderr):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        return 2 if full else 0


def _run(arguments: argparse.Namespace) -> int:
    try:
        with Monitor(_show_progress if sys.stderr.isatty() else None):
            arguments.run(arguments)
    except InputError as error:
        with suppress(OSError):
            print(f"rocof: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("rocof: stopped.", file=sys.stderr)
        return 130
    return 0


def _is_closed_pipe(error: OSError) -> bool:
    """The reader, such as `head`, has had enough. Windows calls that an invalid argument."""
    if sys.platform == "win32" and error.errno == errno.EINVAL and error.filename is None:
        return any(stat.S_ISFIFO(os.fstat(stream.fileno()).st_mode) for stream in (sys.stdout, sys.stderr))
    return isinstance(error, BrokenPipeError)


def _parser(words: Sequence[str]) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="rocof",
        description="Analyse the failure histories of repairable systems. "
        "`rocof` opens the window, and `rocof FILE` opens a file in it.",
    )
    parser.add_argument("--version", action="version", version=f"Rocof {VERSION}")
    subparsers = parser.add_subparsers(required=True, metavar="COMMAND")
    for name, summary in commands().items():
        command = subparsers.add_parser(name, help=summary, description=summary, allow_abbrev=False)
        # Only the chosen command is imported, which keeps the others' libraries out of its start-up.
        if name in words[:1]:
            module = load_command(name)
            module.add_arguments(command)
            command.set_defaults(run=module.run, command=name)
    return parser


def _show_progress(share: float, label: str) -> None:
    line = f"{label}: {share:.0%}"
    print(f"{line:<60}", end="\r", file=sys.stderr, flush=True)
