"""A chart as SVG: its axes, guides and legend. Ink is the colour of the text around it."""

from collections.abc import Iterator
from html import escape

from core.notebook.svg_marks import LETTER, colour_of, label, marks, shortened
from core.sections import ticks
from core.sections.blocks import Chart, Mark
from core.sections.geometry import BANDS, LINES, Trace, Viewport, along_axis, whole_view, y_scale

_WIDTH, _HEIGHT, _TALLEST = 720, 250, 520
_LINE, _ROW = 18, 22
"""The heights of a line of text, and of a category's row where there is room."""
_MOST_KEYS = 12


def chart_svg(chart: Chart) -> str:
    traces = [Trace.of(series, chart) for series in chart.series]
    x, y = whole_view(chart, traces)
    rows = len(chart.y_categories)
    height = min(max(_ROW * rows, 3 * _ROW), _TALLEST) if rows else _HEIGHT
    beside = _y_ticks(chart, y, height)
    left = round(LETTER * max((len(text) for _, text in beside), default=0)) + 30
    view = Viewport(x, y, _WIDTH - left - 24, height, top_down=bool(rows))
    legend, lines = _legend(chart, view)
    whole = height + 52 + _LINE * lines
    drawn = "".join((*_axes(chart, view, beside, left), *marks(traces, view), *_guides(chart, view), legend))
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="{-left} -8 {_WIDTH} {whole}" width="{_WIDTH}" '
        f'role="img" aria-label="{escape(chart.title)}" font-family="sans-serif" font-size="12" '
        f'fill="currentColor" style="max-width:100%;height:auto">{drawn}</svg>'
    )


def _y_ticks(chart: Chart, span: tuple[float, float], height: float) -> ticks.Ticks:
    if chart.y_categories:
        named = ticks.category_ticks(span, height / 14, chart.y_categories)
        return [(row, shortened(name, 32)) for row, name in named]
    spaced = (
        ticks.weibull_ticks if chart.weibull_y else ticks.log_ticks if chart.log_y else ticks.number_ticks
    )
    return spaced(span, height / 36)


def _x_ticks(chart: Chart, view: Viewport) -> ticks.Ticks:
    if chart.x_categories:
        named = ticks.category_ticks(view.x, view.width / 36, chart.x_categories)
        room = int(view.width / len(named) / LETTER)
        named = ticks.without_shared_start(named) if any(len(name) > room for _, name in named) else named
        return [(place, shortened(name, room)) for place, name in named]
    spaced = ticks.date_ticks if chart.x_is_date else ticks.log_ticks if chart.log_x else ticks.number_ticks
    return spaced(view.x, view.width / 80)


def _axes(chart: Chart, view: Viewport, beside: ticks.Ticks, left: int) -> Iterator[str]:
    grid = ""
    for place, text in _x_ticks(chart, view):
        x = float(view.across(along_axis(place, False)))
        grid += "" if chart.x_categories else f"M{x:.0f} 0V{view.height}"
        yield label(x, view.height + 12, text, "middle")
    for place, text in beside:
        y = float(view.down(along_axis(place, False)))
        grid += "" if chart.y_categories else f"M0 {y:.0f}H{view.width}"
        yield label(-6, y, text, "end")
    yield f'<path d="{grid}" stroke="currentColor" opacity=".12"/>'
    yield f'<path d="M0 0V{view.height}H{view.width}" fill="none" stroke="currentColor" opacity=".5"/>'
    yield label(view.width / 2, view.height + 31, chart.x_label, "middle")
    upright = label(-view.height / 2, 8 - left, shortened(chart.y_label, int(view.height / 5.5)), "middle")
    yield f'<g transform="rotate(-90)">{upright}</g>'


def _guides(chart: Chart, view: Viewport) -> Iterator[str]:
    named = 0
    for guide in chart.guides:
        if (
            guide.x is not None
            and 0 <= (x := float(view.across(along_axis(guide.x, chart.log_x)))) <= view.width
        ):
            line, is_late = f"M{x:.0f} 0V{view.height}", x > view.width / 2
            text = label(x + (-4 if is_late else 4), 14 * named, guide.label, "end" if is_late else "start")
            named += bool(guide.label)
        elif (
            guide.y is not None
            and 0 <= (y := float(view.down(along_axis(guide.y, y_scale(chart))))) <= view.height
        ):
            line, text = f"M0 {y:.0f}H{view.width}", label(view.width, y - 8, guide.label, "end")
        else:
            continue
        yield f'<g opacity=".7"><path d="{line}" stroke="currentColor" stroke-dasharray="4 3"/>{text}</g>'


def _legend(chart: Chart, view: Viewport) -> tuple[str, int]:
    """With the number of lines that it takes."""
    named = {series.label: series for series in chart.series if series.label}
    if len(named) < 2:
        return "", 0
    keys, x, line = [], 0.0, 0
    for name, series in list(named.items())[:_MOST_KEYS]:
        text = shortened(name, 70)
        width = 36 + LETTER * len(text)
        if x and x + width > view.width:
            x, line = 0.0, line + 1
        y, colour = view.height + 52 + _LINE * line, colour_of(series)
        if series.mark is Mark.POINTS:
            keys.append(f'<circle cx="{x + 9:.0f}" cy="{y}" r="3" fill="{colour}"/>')
        else:
            stroke = f"M{x + 9:.0f} {y - 5}v10" if series.mark is Mark.TICKS else f"M{x:.0f} {y}h18"
            look = (
                'stroke-width="10" opacity=".25"'
                if series.mark in BANDS
                else 'stroke-width="10" opacity=".75"'
            )
            if series.mark in (*LINES, Mark.TICKS, Mark.SPANS):
                look = 'stroke-width="2"' + ' stroke-dasharray="5 3"' * series.dashed
            keys.append(f'<path d="{stroke}" stroke="{colour}" {look}/>')
        keys.append(label(x + 23, y, text))
        x += width
    return "".join(keys), line + 1
