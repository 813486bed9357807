"""A plant of 20,000 assets and 500,000 orders: the register after a change of filter."""

import time
from dataclasses import replace
from functools import partial

import numpy as np

from core.history.attributes import Attribute
from core.history.fleet import COST, DOWNTIME, RECORD
from core.selection.selection import Condition, Selection
from tests.benchmark.measuring import seconds
from tests.benchmark.window import main_window, pauses
from tests.plants import Plant

HEADINGS = ("The register of 20,000 assets and 500,000 orders", "Assets left", "Orders left", "Redrawn after")

_ASSETS, _ORDERS = 20_000, 500_000


def large_plant():
    random = np.random.default_rng(0)
    fleet, _ = Plant(_ASSETS, kinds=60, median=18, bad=100).draw(random)
    surplus = random.choice(np.flatnonzero(fleet.failed), fleet.failure_count - _ORDERS, replace=False)
    fleet = fleet.with_rows(~np.isin(np.arange(fleet.time.size), surplus))
    size, kept = fleet.time.size, fleet.attributes

    def column(texts, count):
        return Attribute(np.array(texts, dtype=object), random.integers(len(texts), size=count))

    figures = {
        COST: random.lognormal(7, 1, size),
        DOWNTIME: random.lognormal(-2, 1, size),
        RECORD: np.arange(size),
    }
    places = [f"PL-A{area}-L{line}-U{unit}" for area in range(8) for line in range(10) for unit in range(20)]
    labels = Attribute(
        np.array([f"Machine {name}" for name in kept.assets], dtype=object), np.arange(_ASSETS)
    )
    attributes = replace(
        kept,
        of_assets={**kept.of_assets, "Name": labels, "Functional location": column(places, _ASSETS)},
        of_orders={"Crew": column(["Days", "Nights", "Weekend", "Contractor"], size)},
        label_header="Name",
    )
    columns = {name: np.where(fleet.failed, values, np.nan) for name, values in figures.items()}
    return replace(fleet, columns=columns, attributes=attributes)


def redrawing(selection):
    """Processor time, from the change of filter until the new table has been painted."""
    with main_window(large_plant().with_names(["0", "1"])) as (window, _):
        pauses(window, lambda: window.show_page("assets"))
        workspace, table, painted = window.workspace, window.page("assets").register.view, []
        workspace.open_fleet(large_plant())
        pauses(window, lambda: window.show_page("assets"))
        show = table.show_table

        def showing(shown):
            show(shown)
            table.viewport().repaint()
            painted.append(time.process_time())

        table.show_table = showing
        revision, began = replace(workspace.project.data.revision, filter=selection), time.process_time()
        pauses(window, lambda: workspace.revise("change of filter", revision, page="assets"))
        return f"{len(table.table.rows):,}", f"{workspace.fleet.failure_count:,}", seconds(painted[0] - began)


CASES = {
    f"Register: {selection.describe('days')}": partial(redrawing, selection)
    for selection in (
        Selection(where=(Condition("Crew", "!=", ("Contractor",)),)),
        Selection(where=(Condition("Class", "!=", ("K0",)),)),
        Selection(where=(Condition("Class", "=", ("K1", "K2", "K3")), Condition(COST, ">", ("1000",)))),
        Selection(last_months=24),
    )
}
