"""The service plan and the spares of 60 parts, and an edit of one cell, up to the redrawn page."""

import time
from functools import partial

import numpy as np
from PySide6.QtWidgets import QApplication

from gui import theme
from gui.jobs import JobRunner
from gui.pages.plan import PlanPage
from gui.workspace import Workspace
from tests.benchmark.measuring import seconds
from tests.worn_parts import Worn, log_of_parts

HEADINGS = ("60 parts on 50 assets", "The whole plan", "An edit", "The slowest edit")


def row(key, column, value):
    application = QApplication.instance() or QApplication([])
    theme.apply(application)
    parts = [Worn(f"part {it}", 1 + it % 3, 300.0 + 10 * it, 400.0 + 10 * it) for it in range(60)]
    page = PlanPage(workspace := Workspace())
    page.resize(1180, 700)
    page.show()
    tab = getattr(page, key)

    def until_drawn(act):
        """The simulated trial of a newly leading part follows the table, and is not waited for."""
        began, before = time.process_time(), tab.section
        act()
        while tab.section is before:
            time.sleep(0.01)
            application.processEvents()
        application.processEvents()
        taken = time.process_time() - began
        while any(runner.busy for runner in page.findChildren(JobRunner)):
            time.sleep(0.01)
            application.processEvents()
        application.processEvents()
        return taken

    def begin(fleet):
        workspace.open_fleet(fleet)
        page.bring_forward(key)

    whole = until_drawn(partial(begin, log_of_parts(parts, np.random.default_rng(0), 50, whole_days=True)))
    edits = [
        until_drawn(partial(tab.sheet.enter, [(tab.sheet.index_of(part.name, column), value)]))
        for part in parts[:12]
    ]
    return seconds(whole), seconds(np.median(edits)), seconds(max(edits))


CASES = {
    "Service plan; a failure's cost": partial(row, "service", 2, "5000"),
    "Spares plan; a lead time": partial(row, "spares", 4, "45"),
}
