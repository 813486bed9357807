from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtWidgets import QApplication

from core.project.file import load, save
from core.project.project import Project
from core.report.sheets import plot_table
from core.sections.blocks import Chart, Mark, Section, Series
from core.selection.selection import Selection
from gui.plots import ChartView
from tests.core.project.samples import contents
from tests.gui.gallery import floats
from tests.samples import fleet_of

ROWS = ("hose", "<b>pump")
CELLS = Series(Mark.CELLS, "Failures", floats(0, 1), floats(0, 1), texts=("17", "48"), shades=floats(0.2, 1))
HEAT = Chart("heat", "", "System", "", (CELLS,), y_categories=ROWS, x_categories=("North", "South"))
BARS = Chart(
    "bars",
    "",
    "Cost",
    "",
    (Series(Mark.ROW_BARS, "Cost", floats(9, 3), floats(0, 1), texts=("75%", "25%")),),
    y_categories=ROWS,
)
POINTS = Chart("points", "", "", "", (Series(Mark.POINTS, "Parts", floats(1, 9), floats(9, 1), texts=ROWS),))


def shown(show, chart):
    view = show(ChartView(), (640, 360))
    view.show_chart(chart)
    QApplication.processEvents()
    return view


def place(view, x, y):
    area = view.canvas.shown
    return (view.canvas.box.scenePos() + QPointF(area.across(np.array(x)), area.down(np.array(y)))).toPoint()


@pytest.mark.parametrize(
    ("chart", "at", "names", "told"),
    [
        (HEAT, (1.2, 0.8), ("<b>pump", "South"), "Failures\n<b>pump\nSystem: South\n48"),
        (HEAT, (-0.55, 0), ("hose", ""), None),
        (HEAT, (0, 1.7), ("", "North"), None),
        (BARS, (8, 1), ("<b>pump", ""), "Cost\n<b>pump\nCost: 3\n25%"),
        (POINTS, (1, 9), ("hose", ""), "hose\nParts\n9\n1"),
    ],
)
def test_a_click_names_what_is_under_it(show, qtbot, chart, at, names, told):
    view, picks = shown(show, chart), []
    view.picked.connect(lambda *picked: picks.append(picked))
    qtbot.mouseClick(view.canvas.viewport(), Qt.MouseButton.LeftButton, pos=place(view, *at))
    assert picks == [names]
    view.point_at(QPointF(place(view, *at)))
    assert (view.readout and view.readout.text) == told


def test_long_column_names_lose_what_they_share(show):
    names = tuple(f"Northern depot bus {4100 + number}" for number in range(12))
    ticks = shown(show, replace(HEAT, x_categories=names)).canvas.x_ticks
    assert [text for _, text in ticks] == [name[-4:] for name in names]


def test_a_drag_picks_nothing(show, qtbot):
    view = shown(show, BARS)
    with qtbot.assertNotEmitted(view.picked):
        qtbot.mousePress(view.canvas.viewport(), Qt.MouseButton.LeftButton, pos=place(view, 2, 0))
        qtbot.mouseRelease(
            view.canvas.viewport(), Qt.MouseButton.LeftButton, pos=place(view, 2, 0) + QPoint(60, 0)
        )


@pytest.mark.parametrize("chart", [HEAT, BARS, POINTS])
def test_texts_are_in_a_saved_drawing(show, tmp_path, chart):
    shown(show, chart).save(tmp_path / "chart.svg")
    drawing = (tmp_path / "chart.svg").read_text(encoding="utf-8")
    for text in (*chart.series[0].texts, *chart.x_categories):
        assert f">{text.replace('<', '&lt;').replace('>', '&gt;')}</text>" in drawing


def test_a_heat_map_is_exported_and_kept(tmp_path):
    assert plot_table(HEAT).rows[1] == ("Failures", "cells", "South", "<b>pump", None, None, "48")
    project = Project.of(fleet_of({"A": ([1], 2)})).with_result(
        "x", Section("x", "", charts=(HEAT,)), Selection()
    )
    save(project, tmp_path / "heat.rocof")
    assert contents(load(tmp_path / "heat.rocof").results["x"].section.charts) == contents((HEAT,))
