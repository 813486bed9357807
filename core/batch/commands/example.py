"""`rocof example`: a simulated work-order export, to try the other commands on."""

import argparse
import sys
from pathlib import Path

from core.examples import loaders
from core.runtime.errors import InputError
from core.runtime.files import atomic_write
from core.runtime.places import exists


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--to", type=Path, required=True, metavar="PATH.csv", help="the file to write")


def run(arguments: argparse.Namespace) -> None:
    target: Path = arguments.to
    if target.suffix.lower() != ".csv":
        raise InputError(f"The example is written as CSV, so “{target}” should end in .csv.")
    if exists(target):
        raise InputError(f"“{target}” already exists. Choose a new name.")
    with atomic_write(target) as draft:
        draft.write_bytes(loaders.export())
    print(f"Wrote {target}: five years of simulated work orders on six loaders.", file=sys.stderr)
