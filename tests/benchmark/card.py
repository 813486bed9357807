"""How soon the reading card is on screen, and how soon it answers a changed line."""

import time

import numpy as np

from core.examples import loaders
from tests.benchmark.measuring import seconds
from tests.benchmark.window import main_window

HEADINGS = ("The reading card, on 5,000 work orders", "Elapsed", "Processor time")
ROWS = 5_000


def write_orders(path):
    """The loaders' export, and as much of it again for other loaders and orders."""
    _title, _gap, header, *rows = loaders.export().decode("utf-8-sig").splitlines()
    copies = [f"{copy}{row}".replace("LD-0", f"LD-{copy}") for copy in range(1, 4) for row in rows]
    path.write_text("\n".join([header, *copies[:ROWS]]), encoding="utf-8")
    return path


def until_drawn(begin):
    """`begin` starts a reading, and gives its wizard."""
    from PySide6.QtCore import QEventLoop
    from PySide6.QtWidgets import QApplication

    began, loop = np.array([time.perf_counter(), time.process_time()]), QEventLoop()
    wizard = begin()
    wizard.runner.finished.connect(loop.quit)
    loop.exec()
    QApplication.processEvents()
    wizard.repaint()
    assert wizard.card.isVisible()
    assert wizard.draft.imported
    return wizard, np.array([time.perf_counter(), time.process_time()]) - began


def opened(window, folder):
    from gui.wizard import ImportWizard

    path = write_orders(folder / "orders.csv")

    def begin():
        wizard = ImportWizard(window, path=path)
        wizard.show()
        return wizard

    return until_drawn(begin)


def opening():
    with main_window() as (window, folder):
        return tuple(map(seconds, opened(window, folder)[1]))


def changing():
    with main_window() as (window, folder):
        wizard, _ = opened(window, folder)
        table, parts = wizard.card.codes.table, wizard.card.rows["parts"].controls["description"]

        def tick():
            table.clicked.emit(table.model().index(1, 0))
            return wizard

        def choose():
            parts.activated.emit(parts.currentIndex() + 1)
            return wizard

        return tuple(map(seconds, np.median([until_drawn(change)[1] for change in (tick, choose) * 4], 0)))


CASES = {
    "The card is on screen": opening,
    "A changed line of the card answers (median of 8)": changing,
}
