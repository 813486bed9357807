"""Expected values are worked by hand, or by brute force over every point."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.sections import ticks
from core.sections.blocks import Chart, Guide, Mark, Series
from core.sections.geometry import Trace, Viewport, whole_view
from gui.plots import thinning
from gui.plots.readout import read_out
from tests.gui.gallery import floats

VIEW = Viewport((0, 10), (0, 10), 100, 100)


def traced(*series, **options):
    chart = Chart("key", "Title", "Age", "Count", series, **options)
    return chart, [Trace.of(each, chart) for each in series]


def test_the_whole_view_holds_limits_and_guides_but_not_infinities():
    band = Series(Mark.BAND, "", floats(10, 100), lower=floats(0, 1), upper=floats(100, np.inf))
    x, y = whole_view(*traced(band, log_x=True, log_y=True, guides=(Guide(x=1000),)))
    assert x == pytest.approx((0.95, 3.05))
    assert y == pytest.approx((-0.1, 2.1))


def test_a_step_holds_until_the_next_x():
    _, (trace,) = traced(Series(Mark.STEP, "", floats(1, 4), floats(2, 3)))
    assert np.column_stack(thinning.line_pixels(trace, VIEW)).tolist() == [[10, 80], [40, 80], [40, 70]]


def test_a_band_breaks_at_a_missing_value():
    lower = floats(1, 1, np.nan, 2, 2)
    _, (trace,) = traced(Series(Mark.BAND, "", floats(0, 1, 2, 3, 4), lower=lower, upper=lower + 1))
    outlines = [(x.tolist(), y.tolist()) for x, y in thinning.band_pixels(trace, VIEW)]
    assert outlines == [([0, 10, 10, 0], [80, 80, 90, 90]), ([30, 40, 40, 30], [70, 70, 80, 80])]


@given(st.integers(0, 999))
def test_thinning_keeps_the_extremes_of_every_pixel_column(seed):
    rng = np.random.default_rng(seed)
    x, y = np.sort(rng.uniform(-2, 12, 5000)), rng.uniform(0, 10, 5000)
    _, (trace,) = traced(Series(Mark.LINE, "", x, y))
    across, down = thinning.line_pixels(trace, VIEW)
    assert across.size <= 4 * 102
    for column in range(0, 100, 9):
        kept, every = down[np.floor(across) == column], 100 - 10 * y[np.floor(10 * x) == column]
        assert (kept.min(), kept.max()) == pytest.approx((every.min(), every.max()))


def test_pixel_counts_account_for_every_point_in_view():
    x, y = np.random.default_rng(1).uniform(-1, 11, (2, 70_000))
    _, (trace,) = traced(Series(Mark.POINTS, "", x, y))
    expected = np.histogram2d(10 - y, x, bins=100, range=[(0, 10), (0, 10)])[0]
    assert np.array_equal(thinning.pixel_counts(trace, VIEW)[:100, :100], expected)


def test_crowded_bars_keep_the_tallest():
    heights = np.ones(1000)
    heights[567] = 9
    kept = thinning.one_per_pixel(np.linspace(0, 9.99, 1000), heights, 10)
    assert kept.size == 10
    assert 567 in kept


@pytest.mark.parametrize(
    ("found", "expected"),
    [
        (ticks.number_ticks((-1200, 2100), 4), "−1,000|0|1,000|2,000"),
        (ticks.number_ticks((0.09, 0.31), 3), "0.1|0.2|0.3"),
        (ticks.number_ticks((0.5, 3.5), 12, whole=True), "1|2|3"),
        (ticks.log_ticks((-0.4, 0.8), 8), "0.5|1|2|5"),
        (ticks.log_ticks((-7, 9), 4), "0.0001|1|10,000|1e8"),
        (ticks.date_ticks((946_684_000, 1_270_000_000), 3), "2000|2005|2010"),
        (ticks.date_ticks((-1, 86400 * 200), 3), "Jan 1970|Apr 1970|Jul 1970"),
        (ticks.category_ticks((-0.6, 4.6), 3, "abcde"), "a|c|e"),
    ],
)
def test_ticks_are_round(found, expected):
    assert "|".join(text for _, text in found) == expected


def test_the_read_out_gives_each_curve_at_the_pointer():
    chart, traces = traced(
        Series(Mark.LINE, "Fitted", floats(0, 10), floats(0, 5)),
        Series(Mark.STEP, "Observed", floats(0, 4, 10), floats(1, 2, 3)),
        Series(Mark.BAND, "Limits", floats(0, 10), lower=floats(1, 1), upper=floats(4, 4)),
        Series(Mark.LINE, "", floats(0, 10), floats(7, 7)),
    )
    assert read_out(chart, traces, VIEW, 60, 10).text == "Age: 6\nFitted: 3\nObserved: 2\nLimits: 1 to 4"


def test_the_read_out_prefers_an_event_to_its_span_and_undoes_the_logarithm():
    chart, traces = traced(
        Series(Mark.SPANS, "Observed", floats(np.nan), floats(1), floats(10), floats(1e6)),
        Series(Mark.TICKS, "Failure", floats(1000), floats(1)),
        log_x=True,
        y_categories=("A", "B"),
    )
    assert read_out(chart, traces, VIEW, 32, 91).text == "Failure\nCount: B\nAge: 1,000"
    assert read_out(chart, traces, VIEW, 50, 91).text == "Observed\nCount: B\nAge: 10 to 1,000,000"
    assert read_out(chart, traces, VIEW, 50, 20) is None


def test_weibull_paper_straightens_a_weibull_and_reads_in_percent():
    ages = floats(0.1, 1, 2)
    line = Series(Mark.LINE, "Fit", ages, -100 * np.expm1(-(ages**3)))
    _, (trace,) = traced(line, log_x=True, weibull_y=True)
    assert trace.y == pytest.approx(3 * trace.x)
    assert ticks.value_text(0, log="weibull") == "63.21"
    assert [text for _, text in ticks.weibull_ticks((-2.1, 0.7), 4)] == ["1", "10", "50", "99"]
