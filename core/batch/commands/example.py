"""`rocof example`: a simulated work-order export, to try the other commands on."""

import argparse
import sys
from pathlib import Path

from core.examples import loaders, plant
from core.runtime.errors import InputError
from core.runtime.files import atomic_write
from core.runtime.places import exists


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--to", type=Path, required=True, metavar="PATH.csv", help="the file to write")
    parser.add_argument("--plant", action="store_true", help="a plant of many kinds, not a fleet of loaders")


def run(arguments: argparse.Namespace) -> None:
    target: Path = arguments.to
    if target.suffix.lower() != ".csv":
        raise InputError(f"The example is written as CSV, so “{target}” should end in .csv.")
    if exists(target):
        raise InputError(f"“{target}” already exists. Choose a new name.")
    with atomic_write(target) as draft:
        draft.write_bytes(plant.export() if arguments.plant else loaders.export())
    what = (
        "four years of simulated work orders in a plant"
        if arguments.plant
        else "five years of simulated work orders on six loaders"
    )
    print(f"Wrote {target}: {what}.", file=sys.stderr)
