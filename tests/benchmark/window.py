"""How long the window stands still during work, and how long a frame takes."""

import tempfile
import time
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from unittest import mock

import numpy as np

import core
from tests.benchmark.measuring import seconds, steady
from tests.benchmark.scaling import write_csv
from tests.samples import SHARED, public_fleet

HEADINGS = (
    "The window, at 1366×768",
    "Opening",
    "Longest pause or frame",
    "Median frame",
    "Duration",
    "First findings",
)


@contextmanager
def main_window(fleet=None):
    from PySide6.QtCore import QSettings, QStandardPaths

    from core.runtime import parallel
    from gui import jobs
    from gui.application import start_application
    from gui.window import loading
    from gui.window.main_window import MainWindow

    with tempfile.TemporaryDirectory() as folder:
        QSettings.setDefaultFormat(QSettings.Format.IniFormat)
        QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, folder)
        QStandardPaths.setTestModeEnabled(True)
        start_application()
        parallel.allow_processes()
        window = MainWindow()
        window.resize(1366, 768)
        window.show()
        loading.warm_up()
        if fleet:
            window.workspace.open_fleet(fleet)
            pauses(window, lambda: None)
        yield window, Path(folder)
        window.autosave.discard()
        jobs.shut_down()
        parallel.shut_down()


def pauses(window, begin):
    """How long `begin` takes, then the longest gap between a timer's ticks until all jobs have ended."""
    from PySide6.QtCore import QEventLoop, Qt, QTimer

    from gui.jobs import JobRunner

    ticks, loop, runners = [time.perf_counter()], QEventLoop(), []

    def tick():
        ticks.append(time.perf_counter())
        if ticks[-1] - ticks[0] > 0.3 and not any(runner.busy for runner in runners):
            runners[:] = window.findChildren(JobRunner)
            if not any(runner.busy for runner in runners):
                loop.quit()

    timer = QTimer(interval=2, timerType=Qt.TimerType.PreciseTimer, timeout=tick)
    begin()
    ticks.append(time.perf_counter())
    timer.start()
    loop.exec()
    timer.stop()
    opening, *gaps = np.diff(ticks)
    return seconds(opening), seconds(max(gaps)), "", seconds(ticks[-1] - ticks[0])


def frames(draw):
    times = []
    for frame in range(40):
        began = time.perf_counter()
        draw(frame)
        times.append(time.perf_counter() - began)
    return "", seconds(max(times[1:])), seconds(np.median(times)), ""


def trucks():
    return public_fleet("dump_trucks.csv") if (SHARED / "data").exists() else steady(5, 26).fleet()


def importing():
    from gui.wizard import ImportWizard

    with main_window() as (window, folder):
        path = write_csv(folder / "events.csv", 10_000)
        return pauses(window, lambda: ImportWizard(window, path=path).show())


def summarising(name, **codes):
    """From the end of the import."""
    if not SHARED.exists():
        return "needs ../shared/data", "", "", "", ""
    fleet = core.read(SHARED / "data" / name, **codes)
    with main_window() as (window, _):
        from PySide6.QtCore import QTimer

        from gui.pages.summary import DigestView

        painted, paint = [], DigestView.draw

        def draw(view, section):
            paint(view, section)
            QTimer.singleShot(0, lambda: painted.append(time.perf_counter()))

        with mock.patch.object(DigestView, "draw", draw):
            began = time.perf_counter()
            opening, pause, _, duration = pauses(window, lambda: window.workspace.open_fleet(fleet))
        return opening, pause, "", duration, seconds(painted[0] - began)


def comparing():
    with main_window(trucks()) as (window, _):
        return pauses(window, lambda: window.show_page("models"))


def bootstrapping():
    with main_window(trucks()) as (window, _):
        pauses(window, lambda: window.show_page("models"))
        return pauses(window, lambda: window.page("models").change(model="kijima2", intervals="bootstrap"))


def reporting():
    with main_window(trucks()) as (window, _):
        return pauses(window, lambda: window.show_page("report"))


def panning(key):
    from PySide6.QtWidgets import QApplication

    with main_window(steady(200, 5000).fleet()) as (window, _):
        pauses(window, lambda: window.show_page("overview"))
        results = window.page("overview").results
        results.choose_chart(key)
        QApplication.processEvents()
        canvas = results.charts.view.canvas
        (left, right), heights = canvas.shown.x, canvas.shown.y

        def pan(frame):
            shift = (right - left) * frame / 200
            canvas.look_at((left + shift, right + shift), heights)
            canvas.viewport().repaint()

        return frames(pan)


def sliding():
    from PySide6.QtCore import QEventLoop

    with main_window(trucks()) as (window, _):
        pauses(window, lambda: window.show_page("models"))
        page = window.page("models")
        pauses(window, lambda: page.change(model="kijima2"))
        page.results.choose_chart("intensity")
        loop = QEventLoop()
        page.sliders.redrawn.connect(loop.quit)

        def slide(frame):
            page.sliders.sliders["theta"].setValue(20 * frame + 1)
            loop.exec()
            page.results.charts.view.canvas.viewport().repaint()

        return frames(slide)


def panning_events():
    return panning("events")


def panning_mcf():
    return panning("mcf")


CASES = {
    "Pause while importing a million rows": importing,
    "Pause during the Summary of the excavators": partial(
        summarising, "excavator_work_orders.csv", failure="PM01", pm="PM02"
    ),
    "Pause during the Summary of the mains": partial(summarising, "kitchener_water_mains.csv"),
    "Pause during Compare all, on the trucks": comparing,
    "Pause during a bootstrap, on the trucks": bootstrapping,
    "Pause during a report, on the trucks": reporting,
    "Panning the event plot of a million events": panning_events,
    "Panning their MCF": panning_mcf,
    "Moving a slider on the trucks, until the curve is drawn": sliding,
}
