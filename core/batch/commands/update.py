"""`rocof update PROJECT NEWER`."""

import argparse
from dataclasses import replace
from pathlib import Path

from core.batch.output import print_result
from core.importing.recipe import Recipe, load_recipe
from core.project import file
from core.project.forecasts import with_forecasts
from core.project.update_section import update_section
from core.project.updating import UnlikeExport, update
from core.runtime.errors import InputError
from core.runtime.notes import Note

_UNCHANGED = "The project is as it was."


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("project", type=Path, metavar="PROJECT", help="the project, which is saved in place")
    add("newer", type=Path, metavar="NEWER", help="a newer export of the same records")
    add("--dry-run", action="store_true", help="show what would change, and save nothing")
    add("--force", action="store_true", help="accept an export that ends earlier, or lacks many orders")
    add("--replace", action="store_true", help="keep no order from before the newer export's period")
    add("--recipe", type=Path, metavar="FILE", help="how to read the export, if not as last time")
    add("--json", action="store_true", help="print one JSON document instead of tables")


def run(arguments: argparse.Namespace) -> None:
    path: Path = arguments.project
    if not file.is_project(path):
        raise InputError(f"“{path}” is not a project. Name the project first; rocof save makes one.")
    seen, project = file.fingerprint(path), file.load(path)
    chosen: Recipe | None = arguments.recipe and load_recipe(arguments.recipe)
    try:
        found = update(project, arguments.newer, chosen, replacing=arguments.replace)
    except UnlikeExport as error:
        raise InputError(
            f"{error} {_UNCHANGED} To read the file another way, make a recipe with rocof inspect "
            "--save-recipe, and give it here with --recipe."
        ) from error
    except InputError as error:
        raise InputError(f"{error} {_UNCHANGED}") from error
    if found.doubts and not (arguments.force or arguments.replace or arguments.dry_run):
        raise InputError(
            f"{' '.join(found.doubts)} {_UNCHANGED} See it with --dry-run, or accept it with --force."
        )
    if not arguments.dry_run:
        # The earlier data's forecast is stored first, if it never was.
        file.save(
            with_forecasts(replace(found.project, forecasts=with_forecasts(project).forecasts)), path, seen
        )
    notes = [Note("lost-edit", text) for text in found.losses]
    notes += [Note("doubt", text) for text in (*found.doubts, *found.cautions)]
    section = update_section(found)
    tables = tuple(table for table in section.tables if table.key != "lost-edits")
    more = {"path": str(path), "saved": not arguments.dry_run}
    print_result(replace(section, tables=tables, notes=tuple(notes)), as_json=arguments.json, more=more)
    if not arguments.json:
        print("\nNothing was saved." if arguments.dry_run else f"\nSaved to {path}.")
