"""Redraw the manual's pictures by following its guide: `python -m tests.gui.screenshots [FOLDER]`."""

import sys
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter

from core.examples import loaders
from core.project.project import Project
from gui import theme
from gui.wizard import ImportWizard
from tests.benchmark.window import main_window, pauses


def settle(window, begin):
    """Some work starts on a timer, after the last job has ended."""
    pauses(window, begin)
    for _ in range(3):
        pauses(window, lambda: None)


def follow_the_guide(window, export):
    """Yields each picture's name, and the picture."""

    def visit(key, **settings):
        settle(window, partial(window.show_page, key))
        if settings:
            page = window.page(key)
            settle(window, partial(getattr(page, key, page).change, **settings))
        return window.grab()

    def narrow(*parts):
        visit("parts")
        settle(window, partial(window.page("parts").by_part.choose, parts=parts))
        return window.grab()

    def report():
        visit("report")
        while window.page("report").builder.busy:
            visit("report")
        return window.page("report").document

    wizard = ImportWizard(window, path=export)
    settle(window, wizard.show)
    yield "import", wizard.grab()
    wizard.accept()
    window.workspace.open_project(Project.of(wizard.fleet, wizard.recipe, str(export)))
    yield "summary", visit("summary")
    yield "page-one", first_page(report())
    yield "parts", visit("parts")
    yield "final-drives", narrow("final drive")
    yield "forecast", visit("forecast")
    yield "overhaul", visit("overhaul", pm_cost=60_000)
    narrow("hose")
    yield "change", visit("calendar", change="2022-09-01")
    narrow()
    yield "overview", visit("overview")
    report()
    yield "report", window.grab()


def first_page(document, width=900):
    """Without the empty foot of the page."""
    paper = document.sheet
    scale = width / paper.width
    picture = QImage(width, round(0.81 * paper.height * scale), QImage.Format.Format_RGB32)
    picture.fill(Qt.GlobalColor.white)
    with QPainter(picture) as painter:
        painter.scale(scale, scale)
        document.paint_page(painter, 0)
    return picture


if __name__ == "__main__":
    target = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "docs" / "images"
    target.mkdir(exist_ok=True)
    with main_window() as (window, folder):
        theme.set_mode("light")
        (export := folder / loaders.FILE_NAME).write_bytes(loaders.export())
        for name, picture in follow_the_guide(window, export):
            picture.save(str(target / f"{name}.png"))
        window.hide()
