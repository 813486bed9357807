"""A section as HTML for a notebook's cell. It takes the notebook's own colours, light or dark."""

from collections.abc import Iterable
from html import escape

from core.notebook.svg import chart_svg
from core.runtime import wording
from core.sections import equations
from core.sections.blocks import Chart, Section, Style, Table

_MOST_ROWS = 20
_MOST_NOTES = 3
"""The others are a click away, as are all tables but the first."""


def section_html(section: Section) -> str:
    """A section with no title is a wrapper of what was asked for, and hides no table."""
    shown = [table for table in section.tables if not (table.export_only and section.title)]
    apart = {chart.key for chart in section.charts} | {table.key for table in shown[:1]}
    general = [note.text for note in section.notes if note.about not in apart]

    def notes_on(key: str) -> str:
        return _cautions(note.text for note in section.notes if note.about == key)

    parts = [f"<h3>{escape(section.title)}</h3>"] if section.title else []
    parts += [f"<p><b>{escape(it.headline)}</b> {escape(it.detail)}</p>" for it in section.findings]
    parts.append(_cautions(general[:_MOST_NOTES]))
    if rest := general[_MOST_NOTES:]:
        parts.append(_folded(wording.counted(len(rest), "more note"), _cautions(rest)))
    if section.equation:
        parts.append(f"<pre>{escape(equations.as_text(section.equation))}</pre>")
    parts += [_figure(chart) + notes_on(chart.key) for chart in section.charts]
    parts += [_heading(table) + _table(table) + notes_on(table.key) for table in shown[:1]]
    parts += [_folded(f"{table.title} ({table.key})", _table(table)) for table in shown[1:]]
    if texts := (*section.methods, *section.references):
        parts.append(_folded("Methods", "".join(map(_small, texts))))
    # Without these classes, a notebook would typeset whatever stands between two dollar signs.
    return f'<div class="tex2jax_ignore mathjax_ignore" style="max-width:60em">{"".join(parts)}</div>'


def _figure(chart: Chart) -> str:
    return _heading(chart) + chart_svg(chart) + _small(chart.caption)


def _heading(block: Chart | Table) -> str:
    return f'<h4>{escape(block.title)} <small style="opacity:.6">({escape(block.key)})</small></h4>'


def _table(table: Table) -> str:
    sides = ["left" if column.style is Style.TEXT else "right;white-space:nowrap" for column in table.columns]

    def row(tag: str, texts: Iterable[str]) -> str:
        cells = zip(sides, map(escape, texts), strict=True)
        written = "".join(f'<{tag} style="text-align:{side}">{text}</{tag}>' for side, text in cells)
        return f"<tr>{written}</tr>"

    head = row("th", (column.title for column in table.columns))
    body = "".join(
        row("td", (column.show(cell) for column, cell in zip(table.columns, cells, strict=True)))
        for cells in table.rows[:_MOST_ROWS]
    )
    cut = f"The first {_MOST_ROWS} of {len(table.rows):,} rows; to_frame() has them all. "
    return (
        f'<div style="overflow-x:auto"><table><thead>{head}</thead><tbody>{body}</tbody></table></div>'
        + _small(cut * (len(table.rows) > _MOST_ROWS) + table.caption)
    )


def _cautions(texts: Iterable[str]) -> str:
    look = "border-left:3px solid #e69f00;padding-left:.6em"
    return "".join(f'<p style="{look}">{escape(text)}</p>' for text in texts)


def _small(text: str) -> str:
    return f'<p style="font-size:90%;opacity:.75">{escape(text)}</p>' if text else ""


def _folded(title: str, content: str) -> str:
    return f"<details><summary>{escape(title)}</summary>{content}</details>"
