"""Where a chart's data lies: first along its axes, which may be logarithmic, then in pixels."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np

from core.runtime.arrays import Floats
from core.sections.blocks import Chart, Mark, Series

Range = tuple[float, float]
Scale = bool | Literal["weibull"]
"""Whether an axis is logarithmic; on Weibull paper it is so in the cumulative hazard."""

LINES = (Mark.LINE, Mark.STEP)
BANDS = (Mark.BAND, Mark.STEP_BAND)
STEPS = (Mark.STEP, Mark.STEP_BAND)

_ROOM_FOR_TEXTS = 0.12
_FAR = 1e6
"""Pixels. Qt draws wrongly or slowly far beyond this."""


def y_scale(chart: Chart) -> Scale:
    return "weibull" if chart.weibull_y else chart.log_y


def along_axis(values: Floats | float, log: Scale) -> Floats:
    """On a logarithmic axis, zero and below lie infinitely far down."""
    numbers = np.asarray(values, dtype=float)
    if not log:
        return numbers
    with np.errstate(divide="ignore"):
        if log == "weibull":
            numbers = -np.log1p(-np.minimum(numbers, 100) / 100)
        return np.asarray(np.log10(np.maximum(numbers, 0)))


@dataclass(frozen=True, eq=False)
class Trace:
    """A series along its chart's axes. What the series leaves out is NaN."""

    series: Series
    x: Floats
    y: Floats
    lower: Floats
    upper: Floats
    zero: Floats
    """Where y = 0 lies."""

    @classmethod
    def of(cls, series: Series, chart: Chart) -> "Trace":
        x = along_axis(series.x, chart.log_x)
        log_limits = chart.log_x if series.mark is Mark.SPANS else y_scale(chart)
        y, lower, upper = (
            np.broadcast_to(np.nan, x.shape) if values is None else along_axis(values, log)
            for values, log in (
                (series.y, y_scale(chart)),
                (series.lower, log_limits),
                (series.upper, log_limits),
            )
        )
        if series.mark in LINES + BANDS and not (placed := np.isfinite(x)).all():
            # A break takes the x before it, so that a line which runs forwards can still be searched.
            y, lower, upper = (np.where(placed, values, np.nan) for values in (y, lower, upper))
            x = x[np.maximum.accumulate(np.where(placed, np.arange(x.size), placed.argmax()))]
        return cls(series, x, y, lower, upper, along_axis(0.0, y_scale(chart)))

    @cached_property
    def runs_forwards(self) -> bool:
        return bool(np.all(self.x[1:] >= self.x[:-1]))

    @cached_property
    def bar_pitch(self) -> float:
        """The distance between the closest two bars."""
        gaps = np.diff(np.unique(self.x[np.isfinite(self.x)]))
        return float(gaps.min()) if gaps.size else 1.0


def whole_view(chart: Chart, traces: list[Trace]) -> tuple[Range, Range]:
    """The ranges of x and y that show all the data and every guide."""
    xs = [along_axis(np.array([each.x for each in chart.guides], dtype=float), chart.log_x)]
    ys = [along_axis(np.array([each.y for each in chart.guides], dtype=float), y_scale(chart))]
    for trace in traces:
        xs.append(trace.x)
        ys.append(trace.y)
        if trace.series.lower is not None:
            (xs if trace.series.mark is Mark.SPANS else ys).extend((trace.lower, trace.upper))
        if trace.series.mark is Mark.BARS:
            xs += [trace.x - trace.bar_pitch / 2, trace.x + trace.bar_pitch / 2]
            ys.append(trace.zero.reshape(1))
        if trace.series.mark is Mark.ROW_BARS:
            xs.append(np.zeros(1))
        if trace.series.mark is Mark.STRIPS:
            xs += [trace.x - trace.bar_pitch / 2, trace.x + trace.bar_pitch / 2]
    x = _padded(_extent(xs), 0.025, from_zero=not (chart.log_x or chart.x_is_date))
    if chart.x_categories:
        x = (-0.5, len(chart.x_categories) - 0.5)
    elif any(series.texts and series.mark is not Mark.STRIPS for series in chart.series):
        x = (x[0], x[1] + _ROOM_FOR_TEXTS * (x[1] - x[0]))
    if chart.y_categories:
        return x, (-0.6, len(chart.y_categories) - 0.4)
    return x, _padded(_extent(ys), 0.05, from_zero=not y_scale(chart))


def _extent(arrays: list[Floats]) -> Range:
    finite = [values if (known := np.isfinite(values)).all() else values[known] for values in arrays]
    ends = [float(end) for values in finite if values.size for end in (values.min(), values.max())]
    low, high = np.clip([min(ends, default=0.0), max(ends, default=1.0)], -1e150, 1e150)
    return float(low), float(high)


def _padded(extent: Range, share: float, *, from_zero: bool) -> Range:
    low, high = extent
    if from_zero and 0 < low < 0.1 * high:
        low = 0.0
    is_flat = high - low <= 1e-12 * max(abs(low), abs(high))
    margin = (abs(high) / 10 or 1.0) if is_flat else share * (high - low)
    return low - margin, high + margin


@dataclass(frozen=True)
class Viewport:
    """The part of the axes that is on show, and the pixels that it fills."""

    x: Range
    y: Range
    width: float
    height: float
    top_down: bool = False

    @property
    def x_scale(self) -> float:
        return self.width / (self.x[1] - self.x[0])

    @property
    def y_scale(self) -> float:
        return self.height / (self.y[1] - self.y[0])

    def across(self, x: Floats) -> Floats:
        return _pixels(x - self.x[0], self.x_scale)

    def down(self, y: Floats) -> Floats:
        return _pixels(y - self.y[0] if self.top_down else self.y[1] - y, self.y_scale)

    def x_at(self, pixel: float) -> float:
        return self.x[0] + pixel / self.x_scale

    def y_at(self, pixel: float) -> float:
        return self.y[0] + pixel / self.y_scale if self.top_down else self.y[1] - pixel / self.y_scale


def _pixels(distance: Floats, scale: float) -> Floats:
    return np.clip(distance, -_FAR / scale, _FAR / scale) * scale
