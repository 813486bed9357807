"""The options that say how to read FILE, shared by every command that takes one."""

import argparse
from pathlib import Path
from typing import Any, get_args

from core.batch.arguments import comma_list, given, positive_number, whole_number
from core.batch.output import print_notes, print_reading
from core.estimation.investigation import Investigation
from core.history.same_time import SameTime
from core.importing.recipe import ASSET_ROLES, LAYOUTS, ROLES, DateOrder, DecimalMark, Recipe
from core.importing.store import save_recipe
from core.project import opening
from core.project.project import Project
from core.runtime.errors import InputError
from core.runtime.places import resolved
from core.runtime.plain import Plain

_SELECTING = ("system", "part", "where", "view")


def add_reading_arguments(parser: argparse.ArgumentParser, *, optional_file: bool = False) -> None:
    nargs = "?" if optional_file else None
    parser.add_argument("file", type=Path, nargs=nargs, metavar="FILE", help="a data file or a project")
    _add_table_arguments(parser.add_argument_group("reading the table (worked out unless given)"))
    _add_event_arguments(parser.add_argument_group("which events count"))
    _add_time_arguments(parser.add_argument_group("ages, dates and the asset list"))
    add_selection_arguments(parser)


def add_selection_arguments(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument_group("which assets and orders are meant").add_argument
    add(
        "--where",
        action="append",
        metavar="CONDITION",
        help='by any header: COLUMN=A,B, COLUMN!=A, COLUMN~word, COLUMN>N, COLUMN<N; or "last 12 months". '
        "Repeatable, and all must hold",
    )
    add("--system", metavar="ID", help="keep only these systems", **_LIST)
    add("--part", action="append", metavar="NAME", help="keep only this part's work; repeatable")
    add("--view", metavar="NAME", help="a filter that the project keeps under this name")


def selection_options(arguments: argparse.Namespace) -> dict[str, Any]:
    return given(arguments, *_SELECTING)


def refuse_a_selection(arguments: argparse.Namespace) -> None:
    """For a command that was given no FILE."""
    if stray := selection_options(arguments):
        raise InputError(f"--{next(iter(stray))} applies only with a FILE.")


def read_investigation(arguments: argparse.Namespace) -> Investigation:
    return read_project(arguments).data.investigation


def read_project(arguments: argparse.Namespace) -> Project:
    """Also prints the reading, and what it assumed or left out. `--same-time` is left to the analyses."""
    project = read_aloud(arguments.file, **reading_options(arguments), **selection_options(arguments))
    if arguments.save_recipe:
        save_recipe_as_asked(project.recipe, arguments)
    print_notes(project.fleet.notes)
    return project


def read_aloud(path: Path, **options: Any) -> Project:
    project, reading = opening.open_with_reading(path, **options)
    if reading:
        # Imported late, so that opening a project does not wait for pandas.
        from core.importing.card.text import brief_lines

        print_reading(brief_lines(reading))
    return project


def reading_options(arguments: argparse.Namespace) -> dict[str, Any]:
    options = given(arguments, "recipe", *opening.OPTIONS)
    return options | {name: dict(options[name]) for name in ("roles", "asset_roles") if name in options}


def save_recipe_as_asked(plain: Plain | None, arguments: argparse.Namespace) -> None:
    if plain is None:
        raise InputError("This project was not imported from a file, so it has no recipe to save.")
    recipe = Recipe.from_json(plain)
    inputs = (resolved(path) for path in (arguments.file, *recipe.other_files))
    if resolved(arguments.save_recipe) in inputs:
        raise InputError(f"--save-recipe would overwrite “{arguments.save_recipe}”, which holds the data.")
    save_recipe(recipe, arguments.save_recipe)


def _add_table_arguments(group: "argparse._ArgumentGroup") -> None:
    add = group.add_argument
    add("--recipe", type=Path, metavar="FILE", help="saved choices; other options override them")
    add("--save-recipe", type=Path, metavar="FILE", help="write the choices made, for the next export")
    add("--sheet", action="append", metavar="NAME", help="the sheet of a workbook; repeat it to join several")
    add("--also", action="append", metavar="FILE", help="more rows of the same history; repeatable")
    add("--pm-file", dest="pm_files", action="append", metavar="FILE", help="rows of preventive work")
    add("--encoding", metavar="NAME", help="such as cp1252")
    add("--separator", metavar="CHARACTER", help="one character, or tab or space")
    add("--header-row", type=whole_number, metavar="N", help="0 if there is none")
    add("--layout", choices=LAYOUTS, metavar="NAME", help=", ".join(LAYOUTS))
    add("--role", dest="roles", help=f"repeatable: {', '.join(ROLES)}", **_ROLE)
    add("--without", metavar="ROLE", help="no column has it; without event, every row is a failure", **_LIST)
    add("--decimal", choices=get_args(DecimalMark), help="the decimal mark")
    add("--date-order", choices=get_args(DateOrder), help="of day, month and year")
    add("--swapped-dates", choices=("mend", "keep"), help="where a spreadsheet swapped day and month")
    add("--blank-system", choices=("above", "skip"), help="for rows that name no system")
    add("--skip-unreadable", action="store_true", default=None, help="leave out rows that cannot be read")


def _add_event_arguments(group: "argparse._ArgumentGroup") -> None:
    add = group.add_argument
    add(
        "--failure",
        metavar="CODES",
        help="codes of failures, or (empty); other work is then left out",
        **_LIST,
    )
    add("--pm", metavar="CODES", help="codes of preventive work", **_LIST)
    add("--end", metavar="CODES", help="codes that end a system's records", **_LIST)
    add("--rest", choices=("failure", "pm", "ignore"), help="what all the codes that are not named mean")
    add("--stops", choices=("join", "apart"), help="whether rows that overlap or run on are one stop")
    add("--downtime-unit", choices=("seconds", "minutes", "hours", "days"), help="of the column of downtime")
    add("--cost-kind", choices=("repairs", "lost-output"), help="what the costs are of")
    add("--status", dest="statuses", metavar="A,B", help="default: those of work done", **_LIST)
    add(
        "--accept-part",
        action="append",
        metavar="WORD",
        help="make a part of the orders that have this word and name none; repeatable",
    )
    add("--same-time", choices=get_args(SameTime), help="for simultaneous events (default spread)")


def _add_time_arguments(group: "argparse._ArgumentGroup") -> None:
    add = group.add_argument
    add("--unit", metavar="NAME", help="what ages are in; for dates, what to give them in (default days)")
    add("--step", type=float, metavar="TIME", help="the step to which times were recorded; 0 if exact")
    add("--end-age", type=positive_number, metavar="AGE", help="the end of systems that have none")
    add(
        "--assets", metavar="FILE", help="the asset list: service dates, covariates, assets that never failed"
    )
    add("--asset-sheet", metavar="NAME", help="its sheet; without --assets, a sheet of FILE")
    add("--asset-role", dest="asset_roles", help=f"repeatable: {', '.join(ASSET_ROLES)}", **_ROLE)
    add(
        "--unlisted",
        choices=("skip", "keep"),
        help="orders of assets that are not in the list (default skip)",
    )
    add("--since", metavar="DATE", help="when the records begin, as 2020-01-01")
    add("--until", metavar="DATE", help="when the records end")
    add("--windows", choices=("auto", "common", "own"), help="service periods, where no date gives them")
    add("--clock", choices=("calendar", "meter"), help="what measures age")
    add("--meters", metavar="FILE", help="dated meter readings, between which ages are interpolated")
    add("--hours-per-day", type=positive_number, metavar="HOURS", help="of use")
    add(
        "--downtime",
        choices=("keep", "remove", "unobserved"),
        help="time out of service, or between stretches: it adds to age, it does not, or it was not watched",
    )
    add(
        "--unobserved",
        action="append",
        metavar="[SYSTEM=]FROM..TO",
        help="dates or ages between which nothing was recorded; repeatable",
    )


def _role_assignment(text: str) -> tuple[str, str]:
    header, equals, role = text.rpartition("=")
    if not equals or role.strip().lower() not in ROLES:
        raise argparse.ArgumentTypeError(
            f"“{text}” is not HEADER=ROLE, where ROLE is one of {', '.join(ROLES)}"
        )
    return header.strip(), role.strip().lower()


_LIST: dict[str, Any] = {"type": comma_list, "action": "extend"}
_ROLE: dict[str, Any] = {"type": _role_assignment, "action": "append", "metavar": "HEADER=ROLE"}
