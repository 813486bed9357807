"""`rocof save FILE --to PATH.rocof`."""

import argparse
import shutil
from contextlib import suppress
from dataclasses import replace
from itertools import count
from pathlib import Path

from core.analyses.registry import COMMON, analysis, keys
from core.batch.arguments import add_common_arguments, comma_list, given
from core.batch.output import print_json, print_notes
from core.batch.reading import add_reading_arguments, read_project
from core.batch.report_settings import options_for, with_changes
from core.project.file import SUFFIX, fingerprint, is_project, load, save
from core.project.forecasts import with_forecasts
from core.project.project import Project
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.files import atomic_write
from core.runtime.notes import Note
from core.runtime.places import exists, is_file, resolved
from core.runtime.plain import from_plain


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_reading_arguments(parser)
    parser.add_argument(
        "--to", required=True, type=Path, metavar=f"PATH{SUFFIX}", help="the project to write"
    )
    parser.add_argument(
        "--analyse",
        type=comma_list,
        default=(),
        metavar="NAMES",
        help=f"run these analyses and store their results: any of {', '.join(keys())}",
    )
    parser.add_argument("--remarks", metavar="TEXT", help="remarks to keep with the project")
    add_common_arguments(parser)


def run(arguments: argparse.Namespace) -> None:
    target: Path = (
        arguments.to if arguments.to.suffix else arguments.to.with_name(f"{arguments.to.name}{SUFFIX}")
    )
    if is_file(target) and not is_project(target):
        raise InputError(f"“{target}” exists and is not a project. Choose a name that ends in {SUFFIX}.")
    seen = fingerprint(target)
    project = read_project(arguments)
    if arguments.remarks is not None:
        project = replace(project, remarks=arguments.remarks)
    if options := given(arguments, *COMMON):
        for key in keys():
            project = with_changes(project, key, options_for(key, options))
    investigation = project.data.investigation
    for key in arguments.analyse:
        chosen = analysis(key)
        settings = from_plain(chosen.settings, project.settings_of(key))
        if not project.is_current(key):
            project = project.with_result(key, chosen.run(investigation, settings), settings)
    project = with_forecasts(project, investigation)
    if seen and resolved(target) != resolved(arguments.file):
        _keep_work_in(target, project)
    save(project, target, seen)
    fleet, results = project.fleet, [key for key in keys() if project.is_current(key)]
    if arguments.json:
        counts = {"systems": fleet.system_count, "failures": fleet.failure_count}
        print_json({"path": str(target), **counts, "results": results})
        return
    contents = [
        wording.counted(fleet.system_count, "asset"),
        wording.counted(fleet.failure_count, "failure"),
    ]
    contents += [f"the results of {wording.listed(results, most=len(keys()))}"] if results else []
    print(f"Saved {wording.listed(contents)} to {target}.")


def _keep_work_in(target: Path, successor: Project) -> None:
    """A project that is replaced by other data is copied first, if it holds what cannot be made again."""
    with suppress(InputError):
        old = load(target)
        work, kept = (
            (it.remarks, it.data.revision.edits, it.data.revision.part_rules) for it in (old, successor)
        )
        is_extended = old.export is not None and old.export.is_extended
        if not is_extended and all(not own or own == other for own, other in zip(work, kept, strict=True)):
            return
    copies = (target.with_stem(f"{target.stem} (replaced{f' {it}' * (it > 1)})") for it in count(1))
    copy = next(it for it in copies if not exists(it))
    with atomic_write(copy) as draft:
        shutil.copyfile(target, draft)
    text = f"“{target}” held work of its own, which is kept as “{copy}”. rocof update would add to it."
    print_notes([Note("replaced", text)])
