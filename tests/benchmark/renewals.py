"""The plan of renewals for 16,000 pipes, and an edit of one cell, up to the redrawn tab."""

import time
from functools import partial

import numpy as np
from PySide6.QtWidgets import QApplication

import core
from gui import theme
from gui.jobs import JobRunner
from gui.pages.plan.renewals import renewals_tab
from gui.workspace import Workspace
from tests.benchmark.measuring import seconds
from tests.networks import Network
from tests.samples import SHARED

HEADINGS = ("Renewals", "The plan, with its test on the past", "An edit", "The slowest edit")
_PRICE = 3


def row(read, size, horizon):
    if (fleet := read()) is None:
        return "", "", ""
    theme.apply(application := QApplication.instance() or QApplication([]))
    tab = renewals_tab(workspace := Workspace())
    tab.resize(1180, 700)
    workspace.open_fleet(fleet)
    tab.change(size=size, horizon=horizon, share=0.05, unit_cost=900.0)

    def until_drawn(act):
        began, before = time.process_time(), tab.section
        act()
        while tab.section is before or any(runner.busy for runner in tab.findChildren(JobRunner)):
            application.processEvents()
            time.sleep(0.005)
        application.processEvents()
        return time.process_time() - began

    whole = until_drawn(tab.show)
    edits = [
        until_drawn(partial(tab.sheet.enter, [(tab.sheet.model().index(place, _PRICE), "50000")]))
        for place in range(8)
    ]
    return seconds(whole), seconds(np.median(edits)), seconds(max(edits))


def mains():
    path = SHARED / "data" / "kitchener_water_mains.csv"
    return core.read(path) if path.exists() else None


def invented():
    return Network(16_000, 2_000, variance=1, power=0.5, old_material=5).draw()[0]


CASES = {
    "Renewals of 15,761 water mains": partial(row, mains, "length_m", 1826.0),
    "Renewals of 16,000 invented pipes": partial(row, invented, "length", 5.0),
}
