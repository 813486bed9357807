"""What the hover read-out says at a place on a chart."""

from dataclasses import dataclass

import numpy as np

from core.runtime.arrays import Floats
from core.sections.blocks import Chart, Mark
from core.sections.geometry import BANDS, LINES, STEPS, Scale, Trace, Viewport, y_scale
from core.sections.ticks import value_text

_REACH = 9
"""Pixels from the pointer within which a point is picked."""
_MOST_CURVES = 8


@dataclass(frozen=True)
class Readout:
    text: str
    x: float
    y: float
    """The pixel that the text is about."""
    name: str = ""
    """The text of the point that is there."""


def read_out(chart: Chart, traces: list[Trace], view: Viewport, x: float, y: float) -> Readout | None:
    """The labelled point under the pixel (x, y), or else the value of each labelled curve at that x."""
    labelled = [trace for trace in traces if trace.series.label and trace.x.size]
    curves = [trace for trace in labelled if trace.series.mark in LINES + BANDS and trace.runs_forwards]
    picks = [pick for trace in labelled if trace not in curves and (pick := _nearest(trace, view, x, y))]
    if picks:
        _, trace, position = min(picks, key=lambda pick: pick[0])
        return _about_point(chart, trace, position, view, x)
    return _about_curves(chart, curves, view, x, y)


def _nearest(trace: Trace, view: Viewport, x: float, y: float) -> tuple[float, Trace, int] | None:
    at, reach = view.x_at(x), _REACH / view.x_scale
    if trace.series.mark is Mark.SPANS:
        near = np.flatnonzero(
            (np.fmin(trace.lower, trace.x) <= at + reach) & (np.fmax(trace.upper, trace.x) >= at - reach)
        )
        # A span gives way to the ticks and points that lie on it.
        distance = _REACH - 1 + np.abs(view.down(trace.y[near]) - y) / _REACH
    elif trace.series.mark is Mark.BARS:
        near = np.flatnonzero((trace.x > at - trace.bar_pitch / 2) & (trace.x <= at + trace.bar_pitch / 2))
        distance = _REACH - 1 / (1 + np.abs(view.down(trace.y[near]) - y))
    elif trace.series.mark in (Mark.ROW_BARS, Mark.CELLS, Mark.STRIPS):
        pitch = {Mark.ROW_BARS: np.inf, Mark.CELLS: 1.0}.get(trace.series.mark) or trace.bar_pitch
        in_column = np.abs(trace.x - at) <= pitch / 2
        near = np.flatnonzero(in_column & (np.abs(view.down(trace.y) - y) <= view.y_scale / 2))
        distance = np.full(near.size, _REACH - 1.0)
    else:
        near = np.flatnonzero((trace.x >= at - reach) & (trace.x <= at + reach))
        distance = np.hypot(view.across(trace.x[near]) - x, view.down(trace.y[near]) - y)
    if not np.any(distance <= _REACH):
        return None
    best = np.nanargmin(distance)
    return float(distance[best]), trace, int(near[best])


def _about_point(chart: Chart, trace: Trace, position: int, view: Viewport, pointer: float) -> Readout:
    x, y, lower, upper = (float(values[position]) for values in (trace.x, trace.y, trace.lower, trace.upper))
    if trace.series.mark is Mark.SPANS:
        across = _interval(x, lower, upper, log=chart.log_x, date=chart.x_is_date)
        up = value_text(y, log=y_scale(chart))
    else:
        across = value_text(x, log=chart.log_x, date=chart.x_is_date)
        up = _interval(y, lower, upper, log=y_scale(chart))
    if 0 <= round(y) < len(chart.y_categories):
        up = chart.y_categories[round(y)]
    if chart.x_categories and 0 <= round(x) < len(chart.x_categories):
        across = chart.x_categories[round(x)]
    lines = [trace.series.label, _named(chart.y_label, up), _named(chart.x_label, across)]
    text = trace.series.texts[position] if trace.series.texts else ""
    name = text if trace.series.mark is Mark.POINTS else ""
    if text:
        lines.insert(0 if name else len(lines), text)
    pixel = pointer if np.isnan(x) else float(view.across(np.array(x)))
    return Readout("\n".join(lines), pixel, float(view.down(np.array(y))), name)


def _about_curves(chart: Chart, curves: list[Trace], view: Viewport, x: float, y: float) -> Readout | None:
    at = view.x_at(x)
    found = []
    for trace in curves:
        value, lower, upper = (_value_at(trace, values, at) for values in (trace.y, trace.lower, trace.upper))
        if text := _interval(value, lower, upper, log=y_scale(chart)):
            pixel = float(view.down(np.array(value if np.isfinite(value) else upper)))
            distance = abs(pixel - y) + (np.inf if trace.series.mark in BANDS else 0)
            found.append((distance, pixel, f"{trace.series.label}: {text}"))
    if not found:
        return None
    nearest = sorted(found)[:_MOST_CURVES]
    heading = _named(chart.x_label, value_text(at, log=chart.log_x, date=chart.x_is_date))
    return Readout("\n".join([heading, *(item[2] for item in found if item in nearest)]), x, nearest[0][1])


def _value_at(trace: Trace, values: Floats, at: float) -> float:
    after = int(np.searchsorted(trace.x, at, side="right"))
    if not 0 < after < trace.x.size:
        return np.nan
    before, following = float(values[after - 1]), float(values[after])
    if trace.series.mark in STEPS or before == following:
        return before
    return before + (following - before) * float(
        (at - trace.x[after - 1]) / (trace.x[after] - trace.x[after - 1])
    )


def _interval(value: float, lower: float, upper: float, *, log: Scale, date: bool = False) -> str:
    middle, low, high = (value_text(each, log=log, date=date) for each in (value, lower, upper))
    if np.isnan(lower) or np.isnan(upper):
        return "" if np.isnan(value) else middle
    return f"{low} to {high}" if np.isnan(value) else f"{middle} ({low} to {high})"


def _named(name: str, value: str) -> str:
    return f"{name}: {value}" if name else value
