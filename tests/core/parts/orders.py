"""Small fleets of described orders, and the excavators' export."""

from functools import cache

from core.project.opening import open_project
from tests.samples import fleet_of_rows, shared_path


def fleet_of_orders(descriptions, systems=("A",), **columns):
    """One failure a day, taking turns among the systems."""
    count = len(descriptions)
    rows = [(systems[day % len(systems)], day + 1, "failure") for day in range(count)]
    rows += [(name, count + 1, "end") for name in systems]
    columns = {"description": descriptions, **columns}
    ends = {
        name: ["" if isinstance(values[0], str) else float("nan")] * len(systems)
        for name, values in columns.items()
    }
    return fleet_of_rows(rows, columns={name: [*values, *ends[name]] for name, values in columns.items()})


def parts_in_order(named):
    """The parts of such a fleet's failures, in the order of their descriptions."""
    return named.columns["part"][named.failed][named.time[named.failed].argsort()].tolist()


@cache
def excavators():
    return open_project(shared_path("data/excavator_work_orders.csv"), failure="PM01", pm="PM02")
