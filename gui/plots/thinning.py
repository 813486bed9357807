"""Cut a trace down to what its pixels can show, so that drawing costs the same for any amount of data."""

import numpy as np

from core.runtime.arrays import Flags, Floats, Integers, finite_or_nan
from core.sections.geometry import STEPS, Trace, Viewport

_CHUNK = 1 << 15
"""Points handled at a time: few enough for the working arrays to stay in the processor's cache."""


def line_pixels(trace: Trace, view: Viewport) -> tuple[Floats, Floats]:
    """The line's corners, with NaN at its breaks. A crowded pixel column keeps its ends and its extremes."""
    shown = _in_view(trace, view)
    x, y = trace.x[shown], trace.y[shown]
    if trace.runs_forwards and (first := _column_starts(x, view)) is not None:
        last = np.append(first[1:], x.size) - 1
        x = np.column_stack((x[first], x[first], x[last], x[last])).ravel()
        y = np.column_stack((y[first], *_extremes(y, y, first), y[last])).ravel()
    if trace.series.mark in STEPS:
        x, y = _stairs(x, y)
    across, down = view.across(x), view.down(finite_or_nan(y))
    if trace.runs_forwards:
        return across, down
    moved = np.ones(x.size, bool)
    moved[1:] = (np.diff(np.rint(2 * across)) != 0) | (np.diff(np.rint(2 * down)) != 0)
    return across[moved], down[moved]


def band_pixels(trace: Trace, view: Viewport) -> list[tuple[Floats, Floats]]:
    """The outline of each unbroken stretch of a band. An infinite limit runs off the chart."""
    shown = _in_view(trace, view)
    x, lower, upper = trace.x[shown], trace.lower[shown], trace.upper[shown]
    if trace.runs_forwards and (first := _column_starts(x, view)) is not None:
        last = np.append(first[1:], x.size) - 1
        lowest, highest = _extremes(lower, upper, first)
        x = np.column_stack((x[first], x[last])).ravel()
        lower, upper = (
            np.column_stack(pair).ravel() for pair in ((lowest, lower[last]), (highest, upper[last]))
        )
    if trace.series.mark in STEPS:
        (_, lower), (x, upper) = _stairs(x, lower), _stairs(x, upper)
    across, bottom, top = view.across(x), view.down(lower), view.down(upper)
    edges = np.flatnonzero(np.diff(~np.isnan(across + bottom + top), prepend=False, append=False))
    return [
        (
            np.r_[across[start:stop], across[start:stop][::-1]],
            np.r_[top[start:stop], bottom[start:stop][::-1]],
        )
        for start, stop in edges.reshape(-1, 2)
    ]


def pixel_counts(trace: Trace, view: Viewport) -> Integers:
    """How many of the trace's points fall on each pixel, by row and column."""
    rows, columns = int(view.height) + 1, int(view.width) + 1
    cells = [np.zeros(0, np.intp)]
    for start in range(0, trace.x.size, _CHUNK):
        x, y = trace.x[start : start + _CHUNK], trace.y[start : start + _CHUNK]
        seen = inside(x, y, view)
        cells.append(view.down(y[seen]).astype(np.intp) * columns + view.across(x[seen]).astype(np.intp))
    return np.bincount(np.concatenate(cells), minlength=rows * columns).reshape(rows, columns)


def inside(x: Floats, y: Floats, view: Viewport) -> Flags:
    return (x >= view.x[0]) & (x <= view.x[1]) & (y >= view.y[0]) & (y <= view.y[1])


def one_per_pixel(position: Floats, size: Floats, length: float) -> Integers:
    """Of the bars or spans along `length` pixels, all that are few enough, or the largest at each pixel."""
    seen = np.flatnonzero((position > -length) & (position < 2 * length))
    if seen.size <= 3 * length:
        return seen
    pixel = (position[seen] + length).astype(np.intp)
    sizes = np.nan_to_num(np.abs(size[seen]))
    largest = np.zeros(pixel.max() + 1)
    np.maximum.at(largest, pixel, sizes)
    winners = np.flatnonzero(sizes == largest[pixel])
    return seen[winners[np.unique(pixel[winners], return_index=True)[1]]]


def _in_view(trace: Trace, view: Viewport) -> slice:
    if not trace.runs_forwards:
        return slice(None)
    start, stop = np.searchsorted(trace.x, view.x)
    return slice(max(start - 1, 0), stop + 1)


def _column_starts(x: Floats, view: Viewport) -> Integers | None:
    """The first point in each pixel column, or None where there are too few points to be worth thinning."""
    if x.size <= 4 * view.width:
        return None
    starts = np.unique(np.append(0, np.searchsorted(x, np.linspace(*view.x, int(view.width) + 1))))
    return starts[starts < x.size]


def _extremes(lower: Floats, upper: Floats, first: Integers) -> tuple[Floats, Floats]:
    return np.fmin.reduceat(lower, first), np.fmax.reduceat(upper, first)


def _stairs(x: Floats, y: Floats) -> tuple[Floats, Floats]:
    return np.repeat(x, 2)[1:], np.repeat(y, 2)[:-1]
