"""A stored section in a project's document."""

from collections.abc import Sequence

from core.project.archive import Reader, Writer
from core.project.format.values import (
    Record,
    checked,
    number,
    optional_number,
    read_notes,
    read_texts,
    require_length,
    text,
    texts,
    write_notes,
    write_texts,
)
from core.runtime.plain import plain_value
from core.runtime.progress import checkpoint
from core.runtime.texts import BATCH
from core.sections.blocks import (
    Cell,
    Chart,
    Column,
    Finding,
    Guide,
    Mark,
    Question,
    Section,
    Series,
    Style,
    Table,
)

_LONG_TABLE = 1000
"""Beyond this many rows, a column of one type is stored as an array rather than as a list."""


def write_section(section: Section, archive: Writer) -> Record:
    return {
        "key": section.key,
        "title": section.title,
        "findings": [_write_finding(finding) for finding in section.findings],
        "charts": [_write_chart(chart, archive) for chart in section.charts],
        "tables": [_write_table(table, archive) for table in section.tables],
        "notes": write_notes(section.notes),
        "methods": section.methods,
        "references": section.references,
        "values": plain_value(section.values),
    }


def read_section(record: Record, archive: Reader) -> Section:
    return Section(
        key=text(record["key"]),
        title=text(record["title"]),
        findings=tuple(map(_read_finding, record["findings"])),
        charts=tuple(_read_chart(chart, archive) for chart in record["charts"]),
        tables=tuple(_read_table(table, archive) for table in record["tables"]),
        notes=read_notes(record["notes"]),
        methods=texts(record["methods"]),
        references=texts(record["references"]),
        values=checked(record["values"], dict),
    )


def _write_finding(finding: Finding) -> Record:
    return {
        "headline": finding.headline,
        "detail": finding.detail,
        "question": finding.question and finding.question.value,
        "verdict": finding.verdict,
        "source": finding.source,
    }


def _read_finding(record: Record) -> Finding:
    question = Question(record["question"]) if record["question"] else None
    verdict, source = (text(record.get(name, "")) for name in ("verdict", "source"))
    return Finding(text(record["headline"]), text(record["detail"]), question, verdict, source)


def _write_chart(chart: Chart, archive: Writer) -> Record:
    return {
        "key": chart.key,
        "title": chart.title,
        "x_label": chart.x_label,
        "y_label": chart.y_label,
        "series": [_write_series(series, archive) for series in chart.series],
        "caption": chart.caption,
        "guides": [
            {"label": it.label, "x": plain_value(it.x), "y": plain_value(it.y)} for it in chart.guides
        ],
        "log_x": bool(chart.log_x),
        "log_y": bool(chart.log_y),
        **({"weibull_y": True} if chart.weibull_y else {}),
        "x_is_date": bool(chart.x_is_date),
        "y_categories": chart.y_categories,
        **({"x_categories": chart.x_categories} if chart.x_categories else {}),
    }


def _read_chart(record: Record, archive: Reader) -> Chart:
    return Chart(
        key=text(record["key"]),
        title=text(record["title"]),
        x_label=text(record["x_label"]),
        y_label=text(record["y_label"]),
        series=tuple(_read_series(series, archive) for series in record["series"]),
        caption=text(record["caption"]),
        guides=tuple(
            Guide(text(it["label"]), optional_number(it["x"]), optional_number(it["y"]))
            for it in record["guides"]
        ),
        log_x=checked(record["log_x"], bool),
        log_y=checked(record["log_y"], bool),
        weibull_y=checked(record.get("weibull_y", False), bool),
        x_is_date=checked(record["x_is_date"], bool),
        y_categories=texts(record["y_categories"]),
        x_categories=texts(record.get("x_categories", [])),
    )


def _write_series(series: Series, archive: Writer) -> Record:
    arrays = {"x": series.x, "y": series.y, "lower": series.lower, "upper": series.upper}
    return {
        "mark": series.mark.value,
        "label": series.label,
        **{name: None if values is None else archive.array(values) for name, values in arrays.items()},
        "colour": int(series.colour),
        "dashed": bool(series.dashed),
        **({"texts": series.texts} if series.texts else {}),
        **({} if series.shades is None else {"shades": archive.array(series.shades)}),
    }


def _read_series(record: Record, archive: Reader) -> Series:
    x = archive.array(record["x"])
    y, lower, upper = (archive.array(record[it]) if record[it] else None for it in ("y", "lower", "upper"))
    shades = archive.array(record["shades"]) if "shades" in record else None
    names = texts(record.get("texts", []))
    require_length(x.size, y, lower, upper, shades, names or None)
    return Series(
        mark=Mark(record["mark"]),
        label=text(record["label"]),
        x=x,
        y=y,
        lower=lower,
        upper=upper,
        colour=checked(record["colour"], int),
        dashed=checked(record["dashed"], bool),
        texts=names,
        shades=shades,
    )


def _write_table(table: Table, archive: Writer) -> Record:
    columns = []
    for position, column in enumerate(table.columns):
        checkpoint()
        cells = _write_cells([row[position] for row in table.rows], archive)
        columns.append({"title": column.title, "style": column.style.value, **cells})
    return {
        "key": table.key,
        "title": table.title,
        "columns": columns,
        "caption": table.caption,
        "export_only": bool(table.export_only),
    }


def _read_table(record: Record, archive: Reader) -> Table:
    cells = [_read_cells(column, archive) for column in record["columns"]]
    rows: list[tuple[Cell, ...]] = []
    for start in range(0, max(map(len, cells), default=0), BATCH):
        checkpoint()
        rows += zip(*(column[start : start + BATCH] for column in cells), strict=True)
    return Table(
        key=text(record["key"]),
        title=text(record["title"]),
        columns=tuple(Column(text(it["title"]), Style(it["style"])) for it in record["columns"]),
        rows=tuple(rows),
        caption=text(record["caption"]),
        export_only=checked(record["export_only"], bool),
    )


def _write_cells(cells: list[Cell], archive: Writer) -> Record:
    kinds = set(map(type, cells)) if len(cells) > _LONG_TABLE else set()
    if kinds == {str}:
        return {"texts": write_texts(list(map(str, cells)), archive)}
    if kinds == {int}:
        return {"counts": archive.array(cells, "i64")}
    if kinds and all(issubclass(kind, float) for kind in kinds):
        return {"numbers": archive.array(cells)}
    return {"cells": plain_value(cells)}


def _read_cells(record: Record, archive: Reader) -> Sequence[Cell]:
    if "cells" in record:
        return [
            it if isinstance(it, str | int | None) else number(it) for it in checked(record["cells"], list)
        ]
    if "texts" in record:
        values = read_texts(record["texts"], archive)
    else:
        values = (
            archive.array(record["counts"], "i64") if "counts" in record else archive.array(record["numbers"])
        )
    cells: list[Cell] = values.tolist()
    return cells
