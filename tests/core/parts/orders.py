"""Small fleets of described orders, and the excavators' export."""

from functools import cache

import numpy as np

from core.parts.naming import Namer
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


def parts_of(descriptions, *rules, **keywords):
    fleet = fleet_of_orders(descriptions, **keywords)
    return parts_in_order(Namer(fleet).named(fleet, rules))


@cache
def excavators():
    return open_project(shared_path("data/excavator_work_orders.csv"), failure="PM01", pm="PM02")


@cache
def planted_fleet():
    """Five loaders over 2,000 days. Gearboxes worsen, sensors improve, liners wear, and L4 bursts hoses."""
    random, rows = np.random.default_rng(0), []
    for system in ("L1", "L2", "L3", "L4", "L5"):
        ages = {
            ("Replace gearbox", 9000): 2000 * random.random(12) ** 0.3,
            ("sensor u/s", 200): 2000 * random.random(14) ** 3,
            ("Liners worn", 3000): np.cumsum(200 * random.weibull(5, 14)),
            ("Blown hose", 300): 2000 * random.random(90 if system == "L4" else 20),
            ("=lamp() <b>out", 20): 2000 * random.random(15),
            ("Jump start", 50): 2000 * random.random(3),
        }
        for (text, cost), days in ages.items():
            rows += [(system, np.ceil(day), "failure", text, cost) for day in days if day < 1999]
        rows.append((system, 2000, "end", "", np.nan))
    cost = np.array([row[4] for row in rows])
    return fleet_of_rows(
        rows,
        columns={"description": [row[3] for row in rows], "cost": cost, "downtime": np.sqrt(cost) / 50},
        started=np.full(5, np.datetime64("2019-01-01", "s")),
        time_unit="days",
        days_per_unit=1.0,
    )
