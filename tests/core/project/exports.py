"""An invented plant's work orders, and the exports that are taken from them month by month."""

from dataclasses import replace

import numpy as np
import pandas as pd

from core.project.dataset import Dataset
from core.project.edits import Exclude
from core.project.opening import open_project

TEXTS = ("seal leaking", "bearing noisy", "motor tripped", "=1+1", "hose burst")


def orders(seed=0, count=600):
    """Four years. Many share a day, and some an asset and a text too."""
    dice = np.random.default_rng(seed)
    days = np.sort(dice.integers(0, 1461, count) // 3 * 3)
    frame = pd.DataFrame(
        {
            "Order": 5000 + np.arange(count),
            "Asset": [f"P-{it}" for it in dice.integers(1, 7, count)],
            "Date": (np.datetime64("2020-01-01") + days).astype(str),
            "Type": dice.choice(["Breakdown", "Preventive", "Project"], count, p=[0.8, 0.1, 0.1]),
            "Status": "Closed",
            "Description": dice.choice(TEXTS, count),
            "Cost": 100 + np.arange(count) * 389 % 997,
            "Crew": dice.choice(["Day", "Night"], count),
        }
    )
    return frame.sample(frac=1, random_state=seed)


def export(frame, path, since="2020", before="2030"):
    frame[(frame.Date >= since) & (frame.Date < before)].to_csv(path, index=False)
    return path


def project_of(path):
    return open_project(path, failure="Breakdown", pm="Preventive", roles={"Crew": "attribute"})


def edited(project, *edits):
    revision = project.data.revision
    return project.with_data(Dataset(replace(revision, edits=(*revision.edits, *edits))))


def without(project, rows):
    return edited(project, Exclude(tuple(map(int, rows))))


def listing(fleet, rows=slice(None), columns=("cost", "description")):
    """Rows by system, date and kind, in an order that does not depend on the file's."""
    dates = fleet.started[fleet.system] + np.rint(fleet.time * 86_400).astype("timedelta64[s]")
    cells = [np.array(fleet.names)[fleet.system], dates.astype(str), fleet.event]
    return sorted(zip(*(it[rows].tolist() for it in (*cells, *map(fleet.labels, columns))), strict=True))


def excluded(project):
    return listing(project.data.revision.imported, project.data.sheet.excluded)
