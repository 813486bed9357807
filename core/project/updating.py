"""Adding a newer export to a project, so that nothing is lost."""

from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

from core.estimation.calendar.timeline import by_date
from core.history.fleet import Fleet
from core.importing.candidates import weighed
from core.importing.card.changes import codes_passed_over
from core.importing.card.reading import Reading, read_through
from core.importing.proposal import Proposal, propose
from core.importing.questions import Unsettled
from core.importing.recipe import Recipe
from core.importing.source import Source, load_source
from core.importing.table import SourceTable
from core.parts.rules import with_rules
from core.project.changes import Changes
from core.project.dataset import Dataset
from core.project.export import DATED_ROWS, export_of
from core.project.extending import extended
from core.project.file import is_project
from core.project.project import Project
from core.project.rebuilding import rebuilt_rows
from core.project.reloading import carry_over
from core.project.update_checks import doubts_of, gaps_in, require_same_assets, unrestored
from core.runtime.errors import InputError
from core.runtime.places import is_file, resolved

_REBUILT = (
    "This project did not keep its export's rows, and that file is no longer at hand, so the earlier orders "
    "were taken from its history. Columns that it did not hold are empty for them."
)


class UnlikeExport(InputError):
    """It cannot be read as the last one was, though it might be with other choices."""


@dataclass(frozen=True, eq=False)
class Update:
    """What would change. Nothing has, until `project` takes the earlier one's place."""

    project: Project
    changes: Changes
    losses: tuple[str, ...]
    """A sentence on each edit that could not be carried over."""
    doubts: tuple[str, ...]
    """Why it may be the wrong file. Someone should look before it is accepted."""
    cautions: tuple[str, ...]


def update(project: Project, path: Path, chosen: Recipe | None = None, *, replacing: bool = False) -> Update:
    """`chosen` is how to read the file, if not as last time. With `replacing`, no earlier row is kept."""
    if is_project(path):
        raise InputError(f"“{path.name}” is a project. Choose an export of your records.")
    before, source = _recipe_of(project), load_source(path)
    given = chosen or _for_newer(before, source)
    try:
        newer = propose(source, given)
    except InputError as error:
        raise _unlike(source, error) from error
    require_same_assets(project.data.revision.imported, newer)
    return _update(project, Reading(given, newer), replacing, is_chosen=chosen is not None)


def update_as_read(project: Project, reading: Reading, *, replacing: bool = False) -> Update:
    """From a file whose reading the user has seen and accepted."""
    return _update(project, replace(reading, given=reading.proposal.recipe), replacing, is_chosen=True)


def _recipe_of(project: Project) -> Recipe:
    if project.recipe is None:
        raise InputError("This project was not imported from an export, so a newer one cannot be added.")
    return Recipe.from_json(project.recipe)


def _update(project: Project, reading: Reading, replacing: bool, *, is_chosen: bool) -> Update:
    before, given, newer = _recipe_of(project), reading.given, reading.proposal
    earlier, is_rebuilt = (None, False) if replacing else _earlier_rows(project, before, newer)
    for question in newer.questions:
        if question.about == "swapped_dates":
            raise _unlike(newer.source, Unsettled(question))
    joined = earlier and extended(earlier, before.roles, newer)
    if joined or not reading.imported:
        reading = read_through(propose(joined, _for_joined(given, newer)) if joined else newer, given)
    proposal, fleet = reading.proposal, _fleet_of(reading, is_chosen=is_chosen)

    # A recipe that was loaded on the way may bring rules of its own.
    rules = (given.part_rules if is_chosen else ()) or project.data.revision.part_rules
    reloaded = carry_over(replace(project.data.revision, part_rules=rules), fleet)
    files = {name: getattr(newer.recipe, name) for name in ("sheet", "more_sheets", "also", "swapped_dates")}
    updated = replace(
        project.with_data(Dataset(reloaded.revision)),
        recipe=with_rules(replace(proposal.recipe, **files).to_json(), rules),
        source=str(resolved(newer.source.path)) if newer.source.path else "",
        export=export_of(proposal, fleet.provenance, is_extended=bool(joined)),
    )
    changes = reloaded.changes
    doubts, cautions = doubts_of(changes, newer), gaps_in(changes)
    if is_rebuilt and joined:
        doubts, cautions = doubts + unrestored(changes, newer), [*cautions, _REBUILT]
    return Update(updated, changes, reloaded.losses, tuple(doubts), tuple(cautions))


def _for_newer(before: Recipe, source: Source) -> Recipe:
    """The other files of the history are read again, if they are still there."""
    places = ((other, source.place_of(other)) for other in before.also)
    also = tuple(
        it for it, place in places if is_file(place) and resolved(place) != resolved(source.path or "")
    )
    return replace(before.for_newer_export(), also=also, swapped_dates=before.swapped_dates)


def _for_joined(given: Recipe, newer: Proposal) -> Recipe:
    """The joined table stands in the place of the first sheet, and already holds the others."""
    return replace(given, sheet=newer.table.grid.sheet or None, more_sheets=(), also=(), swapped_dates="keep")


def _fleet_of(reading: Reading, *, is_chosen: bool) -> Fleet:
    problem = str(reading.problem or Unsettled(*weighed(reading))) if not reading.imported else ""
    if not problem and not is_chosen and (new := codes_passed_over(reading)):
        problem = f"It has {new}, which may be failures."
    if problem or not reading.imported:
        raise _unlike(reading.proposal.source, problem)
    return reading.imported.fleet


def _unlike(source: Source, problem: object) -> UnlikeExport:
    return UnlikeExport(f"“{source.name}” cannot be read as the last export was. {problem}")


def _earlier_rows(project: Project, recipe: Recipe, newer: Proposal) -> tuple[SourceTable | None, bool]:
    """With whether they had to be written back from the history, as for a project of an earlier release."""
    fleet, fields = project.data.revision.imported, newer.fields
    if newer.recipe.layout not in DATED_ROWS or not (fields.has("date") or fields.has("start")):
        return None, False
    if project.export:
        return project.export.table(), False
    places = [Path(project.source), newer.source.place_of(project.source)] if project.source else []
    for place in dict.fromkeys(filter(is_file, places)):
        with suppress(InputError):
            if (source := load_source(place)).sha256 == fleet.provenance.sha256 and (
                export := export_of(propose(source, recipe), fleet.provenance)
            ):
                return export.table(), False
    timeline = by_date(fleet)
    return (rebuilt_rows(timeline, newer), True) if timeline else (None, False)
