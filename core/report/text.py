"""Results for a terminal."""

import textwrap

from core.sections import equations
from core.sections.blocks import Section, Style, Table

_WIDTH = 100
_MOST_ROWS = 40


def section_text(section: Section) -> str:
    """Findings and tables. Notes are left to the caller, which sends them to standard error."""
    parts = [textwrap.fill(f"{item.headline} {item.detail}".strip(), _WIDTH) for item in section.findings]
    if section.equation:
        parts.append(f"{equations.TITLE}\n{equations.as_text(section.equation)}")
    parts += [table_text(table) for table in section.tables if not table.export_only]
    return "\n\n".join(parts)


def table_text(table: Table) -> str:
    grid = [[column.title for column in table.columns]]
    grid += [
        [column.show(cell) for column, cell in zip(table.columns, row, strict=True)]
        for row in table.rows[:_MOST_ROWS]
    ]
    widths = [max(map(len, cells)) for cells in zip(*grid, strict=True)]
    grid.insert(1, ["-" * width for width in widths])
    lines = [table.title]
    for row in grid:
        cells = (
            cell.ljust(width) if column.style is Style.TEXT else cell.rjust(width)
            for cell, width, column in zip(row, widths, table.columns, strict=True)
        )
        lines.append("  ".join(cells).rstrip())
    if len(table.rows) > _MOST_ROWS:
        lines.append(f"... and {len(table.rows) - _MOST_ROWS:,} more rows")
    if table.caption:
        lines.append(textwrap.fill(table.caption, _WIDTH))
    return "\n".join(lines)
