"""The pages after the first: each section, then the methods, then what reproduces the report."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from core.runtime import wording
from core.runtime.notes import Note
from core.sections import equations
from core.sections.blocks import Chart, Finding, Section, Table
from gui.pdf.figures import Figures
from gui.pdf.marks import Box, Drawing, Formula, Line
from gui.pdf.paper import BODY, HEADING, HEADLINE, LABEL, QUIET, SMALL, SUBHEADING, TEXT_WIDTH
from gui.pdf.strips import Strip, leading, merged, paragraph, rule, together
from gui.pdf.tables import shown_rows, table_strips
from gui.plots.typesetting import typeset
from gui.theme import LIGHT

_METHODS = "methods"
_CAUTION_INDENT, _EQUATION_INDENT = 62, 16
_CAUTION_LABEL = replace(SMALL, bold=True, colour=LIGHT.warning)
_MOST_CAUTION_LINES = 40


class Body:
    """Numbers the sections, figures and tables as it sets them."""

    def __init__(self, sections: Sequence[Section], figures: Figures):
        """The last section is the one on the data."""
        (*self._sections, self._data), self._figures = sections, figures
        self._counts: Counter[str] = Counter()
        titles = {section.key: section.title for section in self._sections}
        if any(section.methods or section.references for section in self._sections):
            titles[_METHODS] = "Methods"
        titles[self._data.key] = self._data.title
        self.contents = {key: (number, title) for number, (key, title) in enumerate(titles.items(), start=1)}
        """The number and title of each part, by its anchor."""

    def strips(self) -> Iterator[Strip]:
        for section in self._sections:
            yield from self._section(section)
        if _METHODS in self.contents:
            yield from self._methods()
        yield from self._section(self._data, note_label="Note")

    def _section(self, section: Section, note_label: str = "Caution") -> Iterator[Strip]:
        tables = [table for table in section.tables if not table.export_only and table.rows]
        unplaced = list(section.notes)

        def take_notes(about: Iterable[str]) -> list[Strip]:
            taken = [note for note in unplaced if note.about in about]
            unplaced[:] = [note for note in unplaced if note not in taken]
            return _cautions(taken, note_label)

        shown = {chart.key for chart in section.charts} | {table.key for table in tables}
        yield from self._heading(section.key)
        for finding in section.findings:
            yield from _finding(finding)
        yield from take_notes({note.about for note in section.notes} - shown)
        yield from _equation(section.equation)
        for chart in section.charts:
            yield from together(self._figure(chart) + take_notes({chart.key}))
        for table in tables:
            *grid, last_row = self._table(table)
            yield from grid
            yield from together([last_row, *_remarks_on(table), *take_notes({table.key})])

    def _heading(self, key: str) -> list[Strip]:
        number, title = self.contents[key]
        first, *rest = paragraph(f"{number}  {title}", HEADING, TEXT_WIDTH, gap=34)
        return leading([replace(first, anchor=key), *rest, rule(TEXT_WIDTH, LIGHT.outline, gap=3)])

    def _figure(self, chart: Chart) -> list[Strip]:
        figure = self._figures[chart]
        return [
            *paragraph(f"{self._next('Figure')}. {chart.title}", LABEL, TEXT_WIDTH, gap=20),
            Strip(figure.height, (Drawing(0, 0, figure.recording),), gap=4),
            *paragraph(chart.caption, QUIET, TEXT_WIDTH, gap=2),
        ]

    def _table(self, table: Table) -> list[Strip]:
        name = self._next("Table")
        title = leading(paragraph(f"{name}. {table.title}", LABEL, TEXT_WIDTH, gap=20))
        return title + table_strips(table, name, TEXT_WIDTH)

    def _methods(self) -> Iterator[Strip]:
        yield from self._heading(_METHODS)
        sections = self._sections
        for section in sections:
            if section.methods:
                yield from _subheading(section.title)
            for text in section.methods:
                yield from paragraph(text, SMALL, TEXT_WIDTH, gap=5)
        if references := sorted({text for section in sections for text in section.references}):
            yield from _subheading("References")
            for text in references:
                yield from paragraph(text, SMALL, TEXT_WIDTH, gap=5)

    def _next(self, kind: str) -> str:
        self._counts[kind] += 1
        return f"{kind} {self._counts[kind]}"


def _subheading(text: str) -> list[Strip]:
    return leading(paragraph(text, SUBHEADING, TEXT_WIDTH, gap=14))


def _finding(finding: Finding) -> list[Strip]:
    headline = paragraph(finding.headline, HEADLINE, TEXT_WIDTH, gap=11)
    return together(headline + paragraph(wording.without_options(finding.detail), BODY, TEXT_WIDTH, gap=1))


def _equation(lines: Sequence[str]) -> list[Strip]:
    sized = (typeset([line]).sized(BODY.size + 1, TEXT_WIDTH - _EQUATION_INDENT) for line in lines)
    strips = [Strip(line.height, (Formula(_EQUATION_INDENT, 0, line),), gap=5) for line in sized]
    return strips and together(paragraph(equations.TITLE, LABEL, TEXT_WIDTH, gap=20) + strips)


def _remarks_on(table: Table) -> list[Strip]:
    text = table.caption
    if (shown := shown_rows(table)) < len(table.rows):
        text = f"The first {shown} of {len(table.rows):,} rows; the spreadsheet export holds them all. {text}"
    return paragraph(text, QUIET, TEXT_WIDTH, gap=5)


def _cautions(notes: Iterable[Note], label: str) -> list[Strip]:
    strips: list[Strip] = []
    for text in dict.fromkeys(wording.without_options(note.text) for note in notes):
        lines = paragraph(text, SMALL, TEXT_WIDTH - 8, left=_CAUTION_INDENT, most_lines=_MOST_CAUTION_LINES)
        inner = merged(lines, top=5)
        height = inner.height + 5
        frame = (
            Box(0, 0, TEXT_WIDTH, height, LIGHT.warning_soft),
            Box(0, 0, 2.5, height, LIGHT.warning),
            Line(9, 5, label, _CAUTION_LABEL),
        )
        strips.append(Strip(height, frame + inner.marks, gap=4 if strips else 10))
    return strips
