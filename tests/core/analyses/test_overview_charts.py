import numpy as np
import pytest

from core.analyses.observed import mcf_series
from core.analyses.overview import charts
from core.estimation.nonparametric.mcf import mcf
from core.sections.thinning import MOST_POINTS
from tests.fleets import poisson_fleet
from tests.samples import fleet_of, fleet_of_rows

PAIR = fleet_of({"a": ([2, 6], 8), "b": ([3], 4)}, entry={"b": 1})


def test_the_event_plot_has_a_window_for_each_system_and_a_tick_for_each_event():
    rows = [("b", 3, "pm"), ("b", 4, "end"), ("a", 2, "failure"), ("a", 8, "end")]
    chart = charts.event_chart(fleet_of_rows(rows, entry={"b": 1}))
    windows, failures, preventive = chart.series
    assert chart.y_categories == ("a", "b")
    assert (windows.lower.tolist(), windows.upper.tolist()) == ([0, 1], [8, 4])
    assert (*failures.x, *failures.y, *preventive.x, *preventive.y) == (2, 0, 3, 1)


def test_a_large_fleet_shows_the_systems_that_failed_most_and_says_so():
    chart = charts.event_chart(fleet_of({f"s{index}": ([1] * (index >= 290), 2) for index in range(300)}))
    assert len(chart.y_categories) == charts.MOST_SYSTEMS
    assert chart.series[1].x.size == 10
    assert "Of 300 assets" in chart.caption


def test_the_mcf_runs_from_the_first_entry_to_the_last_end():
    band, line = mcf_series(mcf(PAIR))
    assert (line.x.tolist(), line.y.tolist()) == ([0, 2, 3, 6, 8], [0, 0.5, 1, 2, 2])
    assert band.label == "95% limits"


def test_duane_and_time_on_test_by_hand():
    assert charts.duane_chart(PAIR).series[0].y.tolist() == [2 / 0.5, 3 / 1, 6 / 2]
    # Of 11 units observed in all, 2 + 1 lie below age 2, 3 + 2 below age 3, and 6 + 3 below age 6.
    assert charts.ttt_chart(PAIR).series[1].y == pytest.approx(np.array([0, 3, 5, 9]) / 11)


def test_long_histories_are_thinned_and_keep_their_ends():
    fleet = poisson_fleet(np.random.default_rng(1), [40_000, 40_000])
    _, line = mcf_series(mcf(fleet))
    assert line.x.size <= MOST_POINTS + 2
    assert line.y[-1] == fleet.failure_count / 2
    assert 30_000 < charts.event_chart(fleet).series[1].x.size <= 50_002
