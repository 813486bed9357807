"""The largest exports: processor time beside pandas.read_csv, and memory."""

import multiprocessing
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

import core
from tests.benchmark.measuring import peak_memory, seconds

HEADINGS = ("Import", "Rocof", "pandas.read_csv", "Ratio", "Rocof's peak memory")
_BLOCK = 250_000
_PARTS = ("pump", "seal", "bearing", "hose", "motor", "valve", "gearbox", "belt", "sensor", "coupling")
_FAULTS = ("leaking", "noisy", "tripped", "worn", "cracked", "blocked", "loose", "hot")


def work_orders(first, random):
    """Ten years of orders on 10,000 assets. One in 20 is cancelled, and one in 5 preventive."""

    def pick(*words, p=None):
        return pd.Series(random.choice(words, _BLOCK, p=p))

    def numbered(prefix, numbers):
        return prefix + pd.Series(numbers).astype(str)

    def dates(minutes):
        return pd.Series(np.datetime64("2015-01-01T00:00") + minutes).dt.strftime("%Y-%m-%d %H:%M")

    asset, part = random.integers(10_000, size=_BLOCK), pick(*_PARTS)
    reported = random.integers(10 * 365 * 1440, size=_BLOCK)
    return {
        "WONUM": 1_000_000 + first + np.arange(_BLOCK),
        "DESCRIPTION": part
        + " "
        + pick(*_FAULTS)
        + numbered(" at position ", random.integers(500, size=_BLOCK)),
        "ASSETNUM": numbered("A-", asset),
        "LOCATION": numbered("Line ", asset // 50),
        "SITEID": numbered("Site ", asset // 2500),
        "WORKTYPE": pick("CM", "PM", p=(0.8, 0.2)),
        "STATUS": pick("COMP", "CLOSE", "CAN", p=(0.3, 0.65, 0.05)),
        "REPORTDATE": dates(reported),
        "ACTSTART": dates(reported + 60),
        "ACTFINISH": dates(reported + 60 + random.integers(600, size=_BLOCK)),
        "FAILURECODE": part.str.upper(),
        "PROBLEMCODE": pick(*_FAULTS),
        "WOPRIORITY": pick(1, 2, 3, 4),
        "REPORTEDBY": numbered("U", random.integers(300, size=_BLOCK)),
        "SUPERVISOR": numbered("S", random.integers(30, size=_BLOCK)),
        "CREWID": numbered("C", random.integers(12, size=_BLOCK)),
        "ACTLABHRS": random.exponential(4, _BLOCK).round(1),
        "ACTMATCOST": random.exponential(300, _BLOCK).round(2),
        "ACTTOTALCOST": random.exponential(900, _BLOCK).round(2),
        "GLACCOUNT": numbered("6100-", asset // 500),
    }


def events(first, random):
    """Systems of 99 failures and an end."""
    row = first + np.arange(_BLOCK)
    return {
        "Unit": "P-" + pd.Series(row // 100).astype(str),
        "Hours": random.exponential(100, (_BLOCK // 100, 100)).cumsum(axis=1).ravel().round(3),
        "Event": np.where(row % 100 == 99, "end", "failure"),
    }


def write(path, columns, rows):
    random = np.random.default_rng(1)
    for first in range(0, rows, _BLOCK):
        pd.DataFrame(columns(first, random)).to_csv(path, mode="a", header=not first, index=False)


def measured(read, path):
    began = time.process_time()
    read(path)
    return time.process_time() - began, peak_memory()


def alone(work, *arguments):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(work, *arguments).result()


def importing(columns, rows):
    with tempfile.TemporaryDirectory() as folder:
        alone(write, path := Path(folder, "export.csv"), columns, rows)
        ours, memory = alone(measured, core.read, path)
        theirs, _ = alone(measured, pd.read_csv, path)
    return seconds(ours), seconds(theirs), f"{ours / theirs:.1f}", memory


CASES = {
    "A million work orders with 20 columns": partial(importing, work_orders, 1_000_000),
    "5 million events": partial(importing, events, 5_000_000),
}
