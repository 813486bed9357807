"""Invented dated logs, as (asset, day) pairs from which stretches can be taken out."""

import numpy as np
import pandas as pd

FIRST = np.datetime64("2020-01-01")


def day(number):
    return str(FIRST + int(number))


def steady_log(assets=10, days=1000, per_day=1.0, seed=0, name="A", shape=1.0):
    dice = np.random.default_rng(seed)
    count = dice.poisson(per_day * days)
    when = (days * dice.random(count) ** (1 / shape)).astype(int)
    return [(f"{name}{asset}", at) for asset, at in zip(dice.integers(assets, size=count), when, strict=True)]


def frame_of(log, **columns):
    """A further column is one value for all rows, or a function of the asset and the day."""
    further = {
        header: [value(*row) if callable(value) else value for row in log]
        for header, value in columns.items()
    }
    return pd.DataFrame({"Asset": [row[0] for row in log], "Date": [day(row[1]) for row in log], **further})
