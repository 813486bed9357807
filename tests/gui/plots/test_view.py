from dataclasses import replace
from xml.etree import ElementTree

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QPointF, QSize, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QWheelEvent
from PySide6.QtWidgets import QApplication

from core.runtime.errors import InputError
from core.sections.blocks import Chart, Guide, Mark, Series
from gui import theme
from gui.plots import ChartView, record_chart
from tests.gui.gallery import AWKWARD, CHARTS, floats

CURVES = CHARTS[0]


@pytest.fixture
def view(show):
    view = show(ChartView(), (640, 360))
    view.show_chart(CURVES)
    return view


def share_of(image, colour):
    image = image.convertToFormat(QImage.Format.Format_RGB32)
    return np.mean(np.frombuffer(image.constBits(), np.uint32) == QColor(colour).rgb())


def data_area(view):
    QApplication.processEvents()
    return view.canvas.grab(view.canvas.box.sceneBoundingRect().toRect()).toImage()


@pytest.mark.parametrize("count", [12, 20_000])
@pytest.mark.parametrize("mark", Mark)
def test_every_mark_draws_and_can_be_hidden(view, mark, count):
    x = np.linspace(1, 9, count)
    view.show_chart(Chart("one", "", "", "", (Series(mark, "Data", x, x, x - 1, x + 1),)))
    drawn = share_of(data_area(view), theme.LIGHT.surface)
    view.toggle_series("Data")
    assert drawn < share_of(data_area(view), theme.LIGHT.surface)


@pytest.mark.parametrize("log", [False, True])
@pytest.mark.parametrize(
    "values", [(), (np.nan, np.nan), (0, 0), (5,), (-np.inf, 1, np.inf), (1e-300, 1e300), (3, np.nan, 1)]
)
def test_awkward_numbers_still_give_axes(view, values, log):
    numbers = floats(*values)
    series = tuple(Series(mark, mark, numbers, numbers, numbers, numbers) for mark in Mark)
    guides = (Guide("At", x=0), Guide("Nowhere", y=np.nan))
    view.show_chart(Chart("odd", "", "x", "y", series, guides=guides, log_x=log, log_y=log))
    data_area(view)
    view.point_at(QPointF(320, 150))
    assert view.canvas.x_ticks
    assert view.canvas.y_ticks


def test_a_redraw_keeps_the_zoom_and_another_chart_drops_it(view, qtbot):
    whole = view.canvas.shown.x
    view.zoom(2)
    qtbot.keyClick(view, Qt.Key.Key_Right)
    zoomed = view.canvas.shown.x
    assert zoomed == pytest.approx((237.5 + 52.5, 762.5 + 52.5))
    view.show_chart(replace(CURVES, series=CURVES.series[:2]))
    assert view.canvas.shown.x == zoomed
    view.show_chart(replace(CURVES, key="other"))
    assert view.canvas.shown.x == whole


def test_the_wheel_is_left_to_the_page_unless_ctrl_is_held(view):
    def turn(modifier):
        place, buttons = QPointF(300, 150), Qt.MouseButton.NoButton
        on_screen = view.canvas.viewport().mapToGlobal(place)
        event = QWheelEvent(
            place, on_screen, QPoint(), QPoint(0, 120), buttons, modifier, Qt.ScrollPhase(0), False
        )
        QApplication.sendEvent(view.canvas.viewport(), event)
        return np.ptp(view.canvas.shown.x)

    assert turn(Qt.KeyboardModifier.NoModifier) == pytest.approx(1050)
    assert turn(Qt.KeyboardModifier.ControlModifier) < 1000


def test_the_screen_follows_the_theme_and_a_recording_stays_light(view):
    theme.set_mode("dark")
    assert share_of(data_area(view), theme.DARK.surface) > 0.5
    image = QImage(600, 300, QImage.Format.Format_RGB32)
    with QPainter(image) as painter:
        painter.drawPicture(0, 0, record_chart(CURVES, QSize(600, 300)))
    assert share_of(image, "white") > 0.5
    assert share_of(image, theme.LIGHT.series[0]) > 0


def test_a_chart_copies_and_saves_with_its_text_as_typed(view, tmp_path):
    view.copy()
    view.save(tmp_path / "chart.png")
    view.save(tmp_path / "chart.svg")
    assert (
        QImage(str(tmp_path / "chart.png")).size()
        == QApplication.clipboard().image().size()
        == QSize(1440, 840)
    )
    texts = {
        node.text.strip()
        for node in ElementTree.parse(tmp_path / "chart.svg").iter()
        if node.tag.endswith("text")
    }
    assert {AWKWARD[0], CURVES.title, CURVES.x_label, "1,000", "Today"} <= texts
    with pytest.raises(InputError, match="folder does not exist"):
        view.save(tmp_path / "absent" / "chart.png")
