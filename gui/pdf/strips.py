"""Text and tables are cut into strips, and the strips are dealt onto pages."""

import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field, replace

from PySide6.QtGui import QFontMetricsF, QTextLayout, QTextOption

from core.runtime.progress import checkpoint
from gui.pdf.marks import Box, Face, Line, Mark

_CONTROL_CHARACTERS = re.compile(r"[\x00-\x1f\x7f]")
_RELATION = re.compile(r" ([=<>]) ")
"""A line is not broken inside “p = 0.03”."""


@dataclass(frozen=True)
class Strip:
    """A slice across the page that is never divided."""

    height: float
    marks: tuple[Mark, ...] = ()
    gap: float = 0.0
    """The space above it, unless it begins a page."""
    keep_with_next: bool = False
    header: tuple["Strip", ...] = ()
    """What goes above it if it begins a page: a table's header."""
    anchor: str = ""
    """A name by which to ask for its page."""


@dataclass
class Flow:
    """Strips dealt onto pages of a given height."""

    height: float
    pages: list[list[Mark]] = field(default_factory=lambda: [[]])
    anchors: dict[str, int] = field(default_factory=dict)
    """Pages count from 0."""
    used: float = 0.0

    def add(self, strips: Iterable[Strip]) -> "Flow":
        for chain in _chains(strips):
            checkpoint()
            if not self.has_room(chain) and extent(chain) - chain[0].gap <= self.height:
                self._turn(chain[0])
            for strip in chain:
                if not self.has_room([strip]):
                    self._turn(strip)
                self._place(strip)
        return self

    def has_room(self, strips: Sequence[Strip]) -> bool:
        return self.used + extent(strips) <= self.height

    def _turn(self, first: Strip) -> None:
        if self.used:
            self.pages.append([])
            self.used = 0.0
            for strip in first.header:
                self._place(strip)

    def _place(self, strip: Strip) -> None:
        top = self.used + strip.gap if self.used else 0.0
        self.pages[-1] += [replace(mark, y=mark.y + top) for mark in strip.marks]
        self.used = top + strip.height
        if strip.anchor:
            self.anchors[strip.anchor] = len(self.pages) - 1


def _chains(strips: Iterable[Strip]) -> Iterator[list[Strip]]:
    chain = []
    for strip in strips:
        chain.append(strip)
        if not strip.keep_with_next:
            yield chain
            chain = []
    if chain:
        yield chain


def extent(strips: Iterable[Strip]) -> float:
    return sum(strip.gap + strip.height for strip in strips)


def text_width(text: str, face: Face) -> float:
    return QFontMetricsF(face.font()).horizontalAdvance(text)


def wrapped(text: str, face: Face, width: float, most_lines: int | None = None) -> list[str]:
    """The lines of `text`. If there are more than `most_lines`, the last ends in an ellipsis."""
    option = QTextOption()
    option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
    option.setUseDesignMetrics(True)
    lines = []
    for typed in text.splitlines():
        plain = _CONTROL_CHARACTERS.sub(" ", typed)
        units = plain.encode("utf-16-le", "replace")  # Qt counts positions in these.
        layout = QTextLayout(_RELATION.sub("\u00a0\\1\u00a0", units.decode("utf-16-le")), face.font())
        layout.setTextOption(option)
        layout.beginLayout()
        while (line := layout.createLine()).isValid():
            checkpoint()
            line.setLineWidth(width)
            first = 2 * line.textStart()
            lines.append(units[first : first + 2 * line.textLength()].decode("utf-16-le").rstrip())
        layout.endLayout()
    if most_lines is not None and len(lines) > most_lines:
        lines[most_lines - 1 :] = [f"{lines[most_lines - 1][:-2]}…"]
    return lines


def paragraph(
    text: str, face: Face, width: float, *, left: float = 0.0, gap: float = 0.0, most_lines: int | None = None
) -> list[Strip]:
    """A strip for each line, joined so that no line is left alone at the top or foot of a page."""
    lines = wrapped(text, face, width - left, most_lines)
    return [
        Strip(
            face.line_height,
            (Line(left, 0, line, face),),
            gap=0 if position else gap,
            keep_with_next=position in (0, len(lines) - 2) and len(lines) > 1,
        )
        for position, line in enumerate(lines)
    ]


def leading(strips: Iterable[Strip]) -> list[Strip]:
    """Kept on one page with what follows: a heading, say."""
    return [replace(strip, keep_with_next=True) for strip in strips]


def together(strips: Sequence[Strip]) -> list[Strip]:
    """Kept on one page, if they fit on one."""
    return leading(strips[:-1]) + [replace(strip, keep_with_next=False) for strip in strips[-1:]]


def merged(strips: Iterable[Strip], *, top: float = 0.0) -> Strip:
    """One strip with the others in it, from `top` down."""
    flow = Flow(float("inf"), used=top).add(strips)
    return Strip(flow.used, tuple(flow.pages[0]))


def rule(width: float, colour: str, *, thickness: float = 0.75, gap: float = 0.0) -> Strip:
    return Strip(thickness, (Box(0, 0, width, thickness, colour),), gap)
