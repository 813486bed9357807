"""A whole plant's invented export: 60 kinds, 25 orders to an asset, and most descriptions distinct."""

import numpy as np
import pandas as pd

from tests.core.parts.plant import PLANT, orders
from tests.plants import Plant

_ORDERS_EACH, _PREVENTIVE, _PHRASINGS = 25, 0.2, 20_000


def write_plant(path, assets):
    """It has no repeat calls, so the repair models are all fitted."""
    random, count = np.random.default_rng(0), assets * _ORDERS_EACH
    plant = Plant(assets, kinds=60, median=18, bad=assets // 200, repeats=0)
    fleet, _ = plant.draw(random)
    rows = random.choice(np.flatnonzero(fleet.failed), round(count * (1 - _PREVENTIVE)), replace=False)
    services = count - rows.size
    asset = np.concatenate((fleet.system[rows], np.arange(services) % fleet.system_count))
    day = np.concatenate((fleet.time[rows], random.integers(plant.days, size=services)))
    reported = np.datetime64("2020-01-01T00:00") + (1440 * (day + random.random(count))).astype(int)
    kind = pd.Series(np.asarray(fleet.asset_attribute("Class"))[asset])
    phrasings = np.array([orders(name, _PHRASINGS)[1] for name in PLANT], object)
    text = phrasings[pd.factorize(kind)[0] % len(PLANT), random.integers(_PHRASINGS, size=count)]
    tags = pd.Series(random.integers(1000, 100_000, count)).map(" (ref {})".format)

    def written(moments):
        return pd.Series(moments).dt.strftime("%Y-%m-%d %H:%M")

    export = {
        "Work order": 1_000_000 + np.arange(count),
        "Asset": pd.Series(asset).map("A-{:05}".format),
        "Asset class": kind,
        "Work type": np.where(np.arange(count) < rows.size, "CM", "PM"),
        "Reported": written(reported),
        "Description": text + tags.where(random.random(count) < 0.707, ""),
        "Downtime hours": random.lognormal(0.5, 1, count).round(1),
        "Total cost": random.lognormal(6, 1, count).round(2),
    }
    pd.DataFrame(export).iloc[np.argsort(reported)].to_csv(path, index=False)
