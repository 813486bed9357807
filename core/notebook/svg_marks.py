"""A chart's series as SVG. Marks that fall on the same pixels are written once, to keep it small."""

from collections.abc import Iterator
from html import escape

import numpy as np

from core.runtime.arrays import Floats
from core.sections.blocks import NEUTRAL, PALETTE, Mark, Series
from core.sections.geometry import BANDS, LINES, STEPS, Trace, Viewport

LETTER = 6.8
"""About how many pixels a letter takes."""

_TEXT_HEIGHT = 12
_MOST_SYMBOLS = 3000
_IN_FRONT = (*LINES, Mark.POINTS, Mark.TICKS)
_PLACES = {"start": (6, 0), "middle": (0, 0.5), "end": (-6, 1)}
"""By a text's anchor: its distance from the point, and the share of it that lies to the left."""


def colour_of(series: Series) -> str:
    return "currentColor" if series.colour == NEUTRAL else PALETTE[series.colour % len(PALETTE)]


def shortened(text: str, most: int) -> str:
    text = " ".join(text.split())
    return text if len(text) <= most else f"{text[: max(most - 1, 1)]}…"


def label(x: float, y: float, text: str, anchor: str = "start") -> str:
    """Centred on the height `y`."""
    printable = escape("".join(letter if letter >= " " else " " for letter in text))
    return f'<text x="{x:.0f}" y="{y + 4:.0f}" text-anchor="{anchor}">{printable}</text>' if text else ""


def marks(traces: list[Trace], view: Viewport) -> Iterator[str]:
    """Areas go first, so that they never hide a line or a point."""
    for trace in sorted(traces, key=lambda trace: trace.series.mark in _IN_FRONT):
        series, x, y = trace.series, _across(view, trace.x), _down(view, trace.y)
        colour = colour_of(series)
        if series.mark in LINES:
            path = "".join(_through(*run) for run in _runs(series, x, y))
            yield _stroked(path, series, 2 if series.label else 1.2)
        elif series.mark in BANDS:
            runs = _runs(series, x, _down(view, trace.lower), _down(view, trace.upper))
            path = "".join(
                _through(np.append(at, at[::-1]), np.append(low, up[::-1])) for at, low, up in runs
            )
            yield f'<path d="{path}" fill="{colour}" opacity="{0.12 if series.colour == NEUTRAL else 0.2}"/>'
        elif series.mark is Mark.POINTS:
            yield _points(x, y, series)
        elif series.mark is Mark.TICKS:
            reach = float(np.clip(0.35 * view.y_scale, 0.5, 7)) if view.top_down else 6.0
            yield _stroked(_each(f"M{{}} {{}}v{2 * reach:.0f}", x, y - reach), series, 1.2)
        elif series.mark is Mark.SPANS:
            path = _each("M{} {}H{}", _across(view, trace.lower), y, _across(view, trace.upper))
            if not np.isnan(x).all():
                yield _stroked(path, series, 2) + _points(x, y, series)
            elif series.colour == NEUTRAL:
                yield _stroked(path, series, 1, 0.4)
            else:
                yield _stroked(path, series, float(np.clip(view.y_scale / 2, 1, 9)), 0.7)
        elif series.mark is Mark.BARS:
            yield from _bars(trace, [other for other in traces if other.series.mark is Mark.BARS], view)
        elif series.mark is Mark.ROW_BARS:
            base = _across(view, np.zeros_like(x))
            yield _stroked(_each("M{} {}H{}", base, y, x), series, 0.72 * view.y_scale, 0.75)
        elif series.mark is Mark.STRIPS:
            foot, rise = y + 0.42 * view.y_scale, np.maximum(0.85 * view.y_scale * _shades(series), 1)
            width = max(0.9 * trace.bar_pitch * view.x_scale, 1)
            yield _stroked(_each("M{} {}V{}", x, foot, foot - rise), series, width, 0.75)
        else:
            yield from _cells(series, x, y, view)
    yield from _texts(traces, view)


def _across(view: Viewport, x: Floats) -> Floats:
    return np.clip(view.across(x), 0, view.width)


def _down(view: Viewport, y: Floats) -> Floats:
    return np.clip(view.down(y), 0, view.height)


def _runs(series: Series, x: Floats, *heights: Floats) -> Iterator[Floats]:
    """The unbroken parts of a curve, with the corners of its steps."""
    points = np.array([x, *heights])
    if series.mark in STEPS:
        points = np.array([x.repeat(2)[1:], *(height.repeat(2)[:-1] for height in heights)])
    known = np.concatenate(([False], ~np.isnan(points).any(axis=0), [False]))
    for first, stop in np.flatnonzero(np.diff(known)).reshape(-1, 2).tolist():
        yield points[:, first:stop]


def _through(x: Floats, y: Floats) -> str:
    """Of the points in one column of pixels, the first, the last and the extremes are enough."""
    x = x.round()
    starts = np.flatnonzero(np.diff(x, prepend=np.nan) != 0)
    stops = np.append(starts[1:], x.size) - 1
    first, last = y[starts], y[stops]
    low, high = np.minimum.reduceat(y, starts), np.maximum.reduceat(y, starts)
    rises = last >= first
    heights = np.column_stack((first, np.where(rises, low, high), np.where(rises, high, low), last))
    points = np.column_stack((x[starts].repeat(4), (2 * heights.ravel()).round() / 2))
    moved = np.diff(points, axis=0, prepend=np.nan).any(axis=1)
    return "M" + " ".join(f"{across:g} {down:g}" for across, down in points[moved].tolist())


def _each(pattern: str, *pixels: Floats) -> str:
    """A stroke for each row of `pixels`. A crowd goes on a coarser grid."""
    rows = np.column_stack(pixels)
    rows, grid = rows[~np.isnan(rows).any(axis=1)], 1
    while len(distinct := np.unique((rows / grid).round().astype(int) * grid, axis=0)) > _MOST_SYMBOLS:
        grid += 1
    return "".join(pattern.format(*row) for row in distinct.tolist())


def _stroked(path: str, series: Series, width: float, opacity: float = 1.0) -> str:
    look = f'stroke="{colour_of(series)}" stroke-width="{width:.1f}" opacity="{opacity}"'
    return f'<path d="{path}" fill="none" {look}' + ' stroke-dasharray="7 5"' * series.dashed + "/>"


def _points(x: Floats, y: Floats, series: Series) -> str:
    look = f'stroke="{colour_of(series)}" stroke-width="{7 if x.size < 40 else 5 if x.size < 600 else 3}"'
    return f'<path d="{_each("M{} {}h0", x, y)}" {look} stroke-linecap="round" opacity=".85"/>'


def _bars(trace: Trace, bars: list[Trace], view: Viewport) -> Iterator[str]:
    """Series that have bars at the same x stand side by side."""
    sharing = [other for other in bars if other is trace or np.isin(other.x, trace.x).any()]
    pitch = min(other.bar_pitch for other in (sharing if trace.x.size > 1 else bars))
    width = max(0.8 * pitch * view.x_scale / len(sharing), 1.0)
    x = _across(view, trace.x) + (sharing.index(trace) - (len(sharing) - 1) / 2) * width
    base = _down(view, np.full(x.size, trace.zero))
    yield _stroked(_each("M{} {}V{}", x, base, _down(view, trace.y)), trace.series, width, 0.75)
    if whiskers := _each("M{} {}V{}", x, _down(view, trace.lower), _down(view, trace.upper)):
        yield f'<path d="{whiskers}" stroke="currentColor"/>'


def _cells(series: Series, x: Floats, y: Floats, view: Viewport) -> Iterator[str]:
    width, shades = max(view.x_scale - 2, 1), (0.08 + 0.62 * _shades(series)).round(2)
    for shade in np.unique(shades).tolist():
        path = _each(f"M{{}} {{}}h{width:.0f}", x[shades == shade] - width / 2, y[shades == shade])
        yield _stroked(path, series, max(view.y_scale - 2, 0.9 * view.y_scale), shade)


def _shades(series: Series) -> Floats:
    return np.ones(series.x.size) if series.shades is None else np.clip(np.nan_to_num(series.shades), 0, 1)


def _texts(traces: list[Trace], view: Viewport) -> Iterator[str]:
    """Those that have room. Earlier series and points have first choice."""
    taken: list[tuple[float, float, float]] = []
    for trace in traces:
        mark, texts = trace.series.mark, trace.series.texts
        # In rows thinner than a line, a figure would seem to belong to several.
        in_rows = mark in (Mark.ROW_BARS, Mark.CELLS) and view.y_scale >= _TEXT_HEIGHT
        if not texts or not (in_rows or mark is Mark.POINTS):
            continue
        for x, y, whole in zip(
            _across(view, trace.x).tolist(), _down(view, trace.y).tolist(), texts, strict=True
        ):
            text = shortened(whole, 24)
            width = LETTER * len(text)
            if not text or np.isnan(x + y) or (mark is Mark.CELLS and width > view.x_scale):
                continue
            for anchor in ("middle",) if mark is Mark.CELLS else ("start", "end"):
                gap, share = _PLACES[anchor]
                left = x + gap - share * width
                right = left + width
                crowded = any(
                    abs(y - at) < _TEXT_HEIGHT and left < end and start < right for start, end, at in taken
                )
                if not crowded and left >= 0 and right <= view.width + 24:
                    taken.append((left, right, y))
                    yield label(x + gap, y, text, anchor)
                    break
