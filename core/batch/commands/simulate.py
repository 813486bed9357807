"""`rocof simulate`: one fleet drawn from a model or a series system, as CSV."""

import argparse
import sys
from pathlib import Path

from core.analyses.study.drawing import drawn_fleet, save_fleet
from core.batch.output import print_json
from core.batch.scenario import add_scenario_arguments, scenario_input
from core.estimation.studies.settings import StudySettings
from core.importing.writing import event_records, write_events
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.places import exists
from core.runtime.plain import from_plain


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--to", type=Path, metavar="PATH.csv", help="write there instead of printing")
    add_scenario_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    target: Path | None = arguments.to
    if target and target.suffix.lower() != ".csv":
        raise InputError(f"The fleet is written as CSV, so “{target}” should end in .csv.")
    data, keywords = scenario_input(arguments)
    if target and arguments.file and exists(target) and target.samefile(arguments.file):
        raise InputError(f"--to would overwrite “{target}”, which holds the data.")
    fleet = drawn_fleet(data, from_plain(StudySettings, keywords))
    if target:
        save_fleet(fleet, target)
    counts = wording.counted(fleet.system_count, "system"), wording.counted(fleet.failure_count, "failure")
    print(f"{wording.listed(counts)}. {fleet.provenance.credit}", file=sys.stderr)
    if arguments.json:
        print_json(
            {"systems": fleet.system_count, "failures": fleet.failure_count, "events": event_records(fleet)}
        )
    elif not target:
        write_events(fleet, sys.stdout)
