"""The top level of a project's document, and its version."""

from core.project.archive import Reader, Writer
from core.project.dataset import Dataset, Revision
from core.project.forecasts import with_result_as_forecast
from core.project.format import data
from core.project.format.export import read_export, write_export
from core.project.format.forecasts import read_forecast
from core.project.format.migrations import MIGRATIONS
from core.project.format.results import read_section, write_section
from core.project.format.values import Record, checked, text
from core.project.project import Project, Result
from core.runtime.errors import InputError
from core.runtime.plain import plain_value
from core.runtime.version import VERSION as ROCOF_VERSION

VERSION = 3
_FIRST_WITH_FORECASTS = 3


class NewerFormatError(InputError):
    """The document is whole, but this Rocof is too old for it."""


def write_project(project: Project, archive: Writer) -> Record:
    revision = project.data.revision
    return {
        "version": VERSION,
        "written_by": ROCOF_VERSION,
        "source": project.source,
        "recipe": plain_value(project.recipe),
        "fleet": data.write_fleet(revision.imported, archive),
        "edits": [data.write_edit(edit) for edit in revision.edits],
        "filter": data.write_filter(revision.filter),
        "part_rules": [data.write_rule(rule) for rule in revision.part_rules],
        "settings": plain_value(project.settings),
        "results": {
            key: {
                "settings": plain_value(result.settings),
                "from_this_data": result.revision == revision,
                "made_by": result.made_by,
                "section": write_section(result.section, archive),
            }
            for key, result in project.results.items()
        },
        "remarks": project.remarks,
        **({"forecasts": plain_value(project.forecasts)} if project.forecasts else {}),
        **({"export": write_export(project.export, archive)} if project.export else {}),
    }


def read_project(archive: Reader) -> Project:
    record = _up_to_date(checked(archive.document(), dict))
    revision = Revision(
        data.read_fleet(record["fleet"], archive),
        tuple(map(data.read_edit, record["edits"])),
        data.read_filter(record["filter"]),
        tuple(map(data.read_rule, record.get("part_rules", []))),
    )
    project = Project(
        data=Dataset(revision),
        recipe=None if record["recipe"] is None else checked(record["recipe"], dict),
        source=text(record["source"]),
        settings={key: checked(settings, dict) for key, settings in record["settings"].items()},
        results={
            key: Result(
                read_section(result["section"], archive),
                checked(result["settings"], dict),
                revision if checked(result["from_this_data"], bool) else None,
                text(result.get("made_by", record["written_by"])),
            )
            for key, result in record["results"].items()
        },
        remarks=text(record["remarks"]),
        forecasts=tuple(map(read_forecast, record.get("forecasts", ()))),
        export=read_export(record["export"], archive) if "export" in record else None,
    )
    return project if record["version"] >= _FIRST_WITH_FORECASTS else with_result_as_forecast(project)


def _up_to_date(record: Record) -> Record:
    version = checked(record["version"], int)
    if version > VERSION:
        raise NewerFormatError(
            f"it was saved by a newer version of Rocof ({record.get('written_by', 'unknown')}, format "
            f"{version}). This is Rocof {ROCOF_VERSION}, which reads up to format {VERSION}. Update Rocof."
        )
    for older in range(version, VERSION):
        record = MIGRATIONS[older](record)
    return record
