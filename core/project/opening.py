"""From a file, a data frame or a project to a fleet, without the wizard."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, fields, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from core.history.fleet import Fleet
from core.history.same_time import SameTime, merged
from core.importing.questions import EMPTY, Unsettled
from core.importing.recipe import ROLES, Recipe, Unobserved, load_recipe
from core.parts.rules import PartRule
from core.project.dataset import Dataset
from core.project.export import export_of
from core.project.file import is_project, load
from core.project.project import Project
from core.project.views import VIEWS, Views
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.plain import from_plain
from core.selection.parsing import Names, Where, names_in

if TYPE_CHECKING:
    from pandas import DataFrame

    from core.importing.card.reading import Reading

Place = str | os.PathLike[str]

_NAMED_CODES = ("failure", "pm", "end")
_SINGULARS = {"role": "roles", "asset_role": "asset_roles", "status": "statuses", "pm_file": "pm_files"}
_TEXTS = ("since", "until", "asset_sheet")
_SEPARATORS = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}
_INNER = ("more_sheets", "old_roles", "part_rules")
OPTIONS = (
    *_NAMED_CODES,
    "accept_part",
    *(field.name for field in fields(Recipe) if field.name not in _INNER),
)


def read(source: "Place | DataFrame", *, same_time: SameTime = "spread", **options: Any) -> Fleet:
    """The fleet in a data file, a data frame or a project.

    Keywords mirror the command line: `failure=["PM01"]`, `assets="assets.csv"`, `until="2024-12-31"`,
    `also=["2023.csv"]`, `roles={"Km": "time"}`, `system=["A", "B"]`, `part="hose"`, `recipe="monthly.json"`.
    `where=["Site=North", "Cost>500"]` selects by any column.
    What was assumed or left out is in the fleet's `notes`.
    Raises `InputError` where the file can be read two ways.
    """
    data = open_project(source, **options).data
    # Whoever holds only part of the data could not learn the same names for its parts.
    return merged(data.named() if data.revision.filter.is_active else data.fleet, same_time)


def open_project(source: "Place | DataFrame", **options: Any) -> Project:
    """A saved project, or a new one around the data. The options that select become its filter."""
    return open_with_reading(source, **options)[0]


def open_with_reading(
    source: "Place | DataFrame",
    *,
    system: Names | None = None,
    part: str | Sequence[str] | None = None,
    where: Where | None = None,
    view: str | None = None,
    **options: Any,
) -> tuple[Project, "Reading | None"]:
    """With how the data was read, unless it was a saved project."""
    if isinstance(source, str | os.PathLike) and is_project(source):
        if needless := list(_known(options)):
            raise InputError(
                f"“{os.fspath(source)}” is a project, whose data has already been read, so "
                f"--{needless[0].replace('_', '-')} cannot apply. Leave it out, or name the data file."
            )
        project, reading = load(source), None
    else:
        reading = reading_of(source, **options)
        project = _project_of(reading)
    data = project.data
    base = data.revision.filter if view is None else from_plain(Views, project.settings_of(VIEWS)).named(view)
    if (
        chosen := data.whole.selection_of(where, system=system, part=part, base=base)
    ) != data.revision.filter:
        project = project.with_data(Dataset(replace(data.revision, filter=chosen)))
    return project, reading


def reading_of(data: "Place | DataFrame", **options: Any) -> "Reading":
    """How a data file is read, even while questions are open."""
    options = _known(options)
    recipe = options.pop("recipe", None)
    base = recipe if isinstance(recipe, Recipe) else load_recipe(Path(recipe)) if recipe else Recipe()
    given = _with_options(base, options)
    # Imported late, so that opening a project does not wait for pandas.
    from pandas import DataFrame

    from core.importing.card.reading import read_through
    from core.importing.proposal import propose
    from core.importing.source import load_source, source_from_frame

    if not isinstance(data, str | os.PathLike | DataFrame):
        raise InputError(f"Rocof reads a path or a DataFrame, not a {type(data).__name__}.")
    source = source_from_frame(data) if isinstance(data, DataFrame) else load_source(data)
    return read_through(propose(source, given), given)


def _known(options: Mapping[str, Any]) -> dict[str, Any]:
    named = {_SINGULARS.get(name, name): value for name, value in options.items() if value is not None}
    if unknown := [name for name in named if name not in ("recipe", *OPTIONS)]:
        known = wording.listed(("recipe", "where", "system", "part", "view", "same_time", *OPTIONS), most=50)
        raise InputError(f"There is no reading option “{unknown[0]}”. There are {known}.")
    return named


def _project_of(reading: "Reading") -> Project:
    from core.importing.candidates import weighed

    if not reading.imported:
        raise reading.problem or Unsettled(*weighed(reading))
    path = reading.proposal.source.path
    fleet, recipe = reading.imported.fleet, reading.proposal.recipe.to_json()
    export = export_of(reading.proposal, fleet.provenance)
    return Project.of(fleet, recipe, str(path.resolve()) if path else "", export)


def _with_options(recipe: Recipe, options: Mapping[str, Any]) -> Recipe:
    changes = {name: value for name, value in options.items() if name not in _NAMED_CODES}
    changes |= {name: str(changes[name]) for name in _TEXTS if name in changes}
    changes |= {name: _path(changes[name], name) for name in ("assets", "meters") if name in changes}
    for name in changes.keys() & {"also", "pm_files"}:
        changes[name] = [_path(each, name) for each in _several(changes[name])]
    if "sheet" in changes:
        sheets = [str(name) for name in _several(changes["sheet"])]
        changes |= {"sheet": next(iter(sheets), None), "more_sheets": sheets[1:]}
    if "unobserved" in changes:
        changes["unobserved"] = [asdict(each) for each in _unobserved(changes["unobserved"])]
    if "separator" in changes:
        changes["separator"] = _SEPARATORS.get(changes["separator"], changes["separator"])
    if "statuses" in changes:
        changes["statuses"] = _cells(changes["statuses"])
    if "without" in changes:
        changes["without"] = _without(recipe, names_in(changes["without"]), changes.get("roles", {}))
    if accepted := changes.pop("accept_part", None):
        rules = (*recipe.part_rules, *(PartRule.accepting(str(word)) for word in _several(accepted)))
        recipe = replace(recipe, part_rules=tuple(dict.fromkeys(rules)))
    if named := _named_codes(options):
        # Naming the failures anew replaces those of a recipe.
        kept = {code: meaning for code, meaning in recipe.codes.items() if meaning not in named.values()}
        recipe = replace(
            recipe,
            codes=kept,
            only_named_codes=True,
            rest=None if "failure" in named.values() else recipe.rest,
        )
        changes["codes"] = {**changes.get("codes", {}), **named}
    if changes.get("rest", recipe.rest) in ("failure", "pm"):
        changes["only_named_codes"] = False
    return recipe.changed(**changes)


def _without(recipe: Recipe, absent: Sequence[str], roles: Mapping[str, str]) -> list[str]:
    if unknown := [role for role in absent if role not in ROLES]:
        raise InputError(f"There is no role “{unknown[0]}”. There are {wording.listed(ROLES, most=60)}.")
    for header, role in roles.items():
        if role in absent:
            raise InputError(f"“{header}” is given the role {role}, which --without rules out. Choose one.")
    return list(dict.fromkeys((*recipe.without, *absent)))


def _unobserved(given: Any) -> list[Unobserved]:
    """Each is "FROM..TO" or "SYSTEM=FROM..TO", or a tuple (from, to) or (system, from, to)."""
    spans = []
    for each in given if isinstance(given, list) else [given]:
        if isinstance(each, list | tuple) and len(each) in (2, 3):
            spans.append(Unobserved(*map(str, (*each[-2:], *each[:-2]))))
        else:
            spans.append(each if isinstance(each, Unobserved) else Unobserved.parse(str(each)))
    return spans


def _several(given: Any) -> list[Any]:
    return list(given) if isinstance(given, list | tuple) else [given]


def _path(given: object, option: str) -> str:
    if not isinstance(given, str | os.PathLike):
        raise InputError(f"Give “{option}” as the path of a file.")
    return str(os.fspath(given))


def _named_codes(options: Mapping[str, Any]) -> dict[str, str]:
    codes: dict[str, str] = {}
    meant: dict[str, str] = {}
    for meaning in _NAMED_CODES:
        for code in _cells(options.get(meaning, ())):
            if (earlier := meant.setdefault(code.casefold(), meaning)) != meaning:
                raise InputError(
                    f"The code “{code}” is named by both --{earlier} and --{meaning}. Choose one."
                )
            codes[code] = meaning
    return codes


def _cells(given: Names) -> tuple[str, ...]:
    return tuple("" if name.casefold() == EMPTY else name for name in names_in(given))
