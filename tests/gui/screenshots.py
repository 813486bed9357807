"""Redraw the manual's pictures by following its guide: `python -m tests.gui.screenshots [FOLDER]`."""

import sys
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage, QPainter

from core.examples import loaders, plant
from core.project.project import Project
from gui import theme
from gui.wizard import ImportWizard
from tests.benchmark.window import main_window, pauses


def settle(window, begin):
    """Some work starts on a timer, after the last job has ended."""
    pauses(window, begin)
    for _ in range(3):
        pauses(window, lambda: None)


def follow_the_guide(window, folder):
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

    def read(example):
        (export := folder / example.FILE_NAME).write_bytes(example.export())
        wizard = ImportWizard(window, path=export)
        settle(window, wizard.show)
        card = wizard.grab()
        wizard.accept()
        window.workspace.open_project(Project.of(wizard.fleet, wizard.recipe, str(export)))
        return card

    yield "import", read(plant)
    yield "summary", visit("summary")
    yield "page-one", first_page(report())
    visit("assets")
    settle(window, partial(window.page("assets").show_asset, "M-322"))
    yield "assets", window.grab()
    yield "review", visit("review")
    read(loaders)
    yield "parts", visit("parts")
    yield "spares", visit("spares", lead_time=60)
    narrow("final drive")
    yield "forecast", visit("forecast")
    yield "overhaul", visit("overhaul", pm_cost=60_000)
    narrow("hose")
    yield "change", visit("calendar", change="2022-09-01")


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
        for name, picture in follow_the_guide(window, folder):
            picture.save(str(target / f"{name}.png"))
        window.hide()
