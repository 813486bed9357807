"""The end of a report: all that it takes to get the same numbers again."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from core.history.fleet import COUNT
from core.project.project import Project
from core.report.account import HASH, account_tables, months_charts
from core.runtime import wording
from core.runtime.plain import Plain
from core.runtime.version import VERSION
from core.sections.blocks import Cell, Column, Section, Style, Table

_TOO_LONG = {"remarks": None, "forecasts": None}
"""Settings that their section shows itself."""


def reproduction_section(project: Project, made: Sequence[tuple[Section, Plain]]) -> Section:
    """`made` pairs each section with the settings that gave it."""
    item, value = Column("Item", Style.TEXT), Column("Value", Style.TEXT)
    tables = [Table("data", "The data", (item, value), tuple(_data_rows(project)))]
    tables += account_tables(project.fleet.provenance)
    rows = [("Reading the file", _written(project.recipe))] if project.recipe else []
    rows += [(section.title, _written({**settings, **_TOO_LONG})) for section, settings in made]
    if rows:
        caption = "A setting that is not listed was left empty."
        tables.append(
            Table("settings", "Settings", (Column("Step", Style.TEXT), value), tuple(rows), caption)
        )
    notes = tuple(replace(note, about="data") for note in project.fleet.notes)
    charts = months_charts(project.fleet.provenance)
    return Section("reproduction", "Data and reproduction", charts=charts, tables=tuple(tables), notes=notes)


def _data_rows(project: Project) -> Iterator[tuple[Cell, Cell]]:
    fleet, revision = project.fleet, project.data.revision
    source = fleet.provenance
    late = int(np.count_nonzero(fleet.entry))
    facts = {
        "Source": source.name or "Not recorded",
        f"{HASH} of the source": source.sha256,
        "Credit": source.credit,
        "Rows read": source.rows_read and f"{source.rows_read:,}",
        "Rows used": source.rows_read and f"{source.rows_used:,}",
        "Rows joined into others": source.rows_joined and f"{source.rows_joined:,}",
        "Rows left out": source.rows_read and f"{source.rows_left_out:,}",
        "Edits after import": revision.edits and f"{len(revision.edits):,}, kept in the project file",
        "Filter": revision.filter.describe(fleet.unit),
        "Assets": f"{fleet.system_count:,}",
        "Assets whose records begin late": late and f"{late:,}",
        "Failures": f"{fleet.failure_count:,}",
        "Preventive jobs": fleet.pm_count and f"{fleet.pm_count:,}",
        "Time observed": fleet.duration(fleet.exposure),
        "Time not observed": fleet.has_pauses and fleet.duration(float(fleet.unobserved.length.sum())),
        "Further columns": wording.listed([name for name in fleet.shown_columns if name != COUNT], most=30),
        "Software": f"Rocof {VERSION}",
    }
    return ((name, str(fact)) for name, fact in facts.items() if fact)


def _written(value: object) -> str:
    """Plain data as a line to read."""
    if isinstance(value, Mapping):
        kept = ((name, item) for name, item in value.items() if item not in (None, "", [], {}, ()))
        return "; ".join(f"{name} = {_nested(item)}" for name, item in kept)
    if isinstance(value, list | tuple):
        return ", ".join(map(_nested, value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return repr(value).removesuffix(".0")
    return str(value)


def _nested(value: object) -> str:
    several = isinstance(value, Mapping | list | tuple) and len(value) > 1
    return f"({_written(value)})" if several else _written(value)
