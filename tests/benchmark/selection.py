"""How long a change of filter takes on a large plant, before any page redraws."""

import time
from dataclasses import replace

import numpy as np

from core.history.attributes import Attribute, Attributes
from core.history.building import build_fleet
from core.history.fleet import COST, DESCRIPTION, MODE, RECORD, Event
from core.project.dataset import Dataset, Revision
from tests.benchmark.measuring import seconds

HEADINGS = ("A change of filter, on 20,000 assets and 500,000 orders", "First by that column", "Then")
ASSETS, ORDERS, DAYS = 20_000, 500_000, 1_800.0


def plant():
    """No two descriptions are alike, which is the worst case for a search."""
    random, names = np.random.default_rng(0), [f"A-{number}" for number in range(ASSETS)]

    def attribute(word, levels, size):
        return Attribute(
            np.array([f"{word}{n}" for n in range(levels)], object), random.integers(levels, size=size)
        )

    def of_orders(cells, missing):
        return np.append(cells, np.full(ASSETS, missing, cells.dtype))

    words = random.choice(["Seal leak", "Bearing noise", "Belt torn", "Motor trips"], ORDERS).tolist()
    columns = {
        COST: of_orders(random.lognormal(6, 1, ORDERS).round(2), np.nan),
        MODE: of_orders(attribute("M", 20, ORDERS).cells(np.arange(ORDERS)), ""),
        DESCRIPTION: of_orders(
            np.array([f"{word} at stand {n}" for n, word in enumerate(words)], object), ""
        ),
        RECORD: of_orders(np.arange(ORDERS, dtype=float), np.nan),
    }
    return build_fleet(
        names,
        np.append(random.integers(ASSETS, size=ORDERS), np.arange(ASSETS)),
        np.append(random.uniform(0, DAYS, ORDERS), np.full(ASSETS, DAYS)),
        np.repeat([Event.FAILURE, Event.END], [ORDERS, ASSETS]),
        started=np.full(ASSETS, np.datetime64("2020-01-01", "s")),
        columns=columns,
        time_unit="days",
        days_per_unit=1.0,
        attributes=Attributes(
            tuple(names), {"Kind": attribute("K", 30, ASSETS)}, {"Crew": attribute("C", 8, ORDERS)}
        ),
    )


def changing(*filters):
    """The second filter is another one, so that it is not simply remembered."""
    data, times = Dataset(Revision(plant())), []
    for conditions in filters:
        began = time.process_time()
        Dataset(replace(data.revision, filter=data.whole.selection_of(conditions)))
        times.append(seconds(time.process_time() - began))
    return times


def by_asset():
    return changing("Kind!=K1", "Kind!=K2")


def by_order():
    return changing("Crew!=C1", "Crew!=C2")


def by_word():
    return changing("description~leak", "description~noise")


def by_amount():
    return changing("cost>300", "cost>200")


def by_period():
    return changing("last 36 months", "last 48 months")


def by_all():
    return changing(*([f"Kind!=K{n}", f"Crew!=C{n}", "cost>100", "last 48 months"] for n in (1, 2)))


CASES = {
    "Filter by a fact about assets": by_asset,
    "Filter by a fact about orders": by_order,
    "Filter by a word": by_word,
    "Filter by an amount": by_amount,
    "Filter by the last months": by_period,
    "Filter by four at once": by_all,
}
