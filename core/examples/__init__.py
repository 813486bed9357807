"""Built-in data, so that a first run needs no file. Loading is deferred: the Start page imports this."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate
from pathlib import Path

import numpy as np

from core.examples import loaders, plant
from core.history.building import build_fleet
from core.history.fleet import COST, Event, Fleet
from core.history.provenance import Provenance
from core.runtime.files import atomic_writes

_PLANE_GAPS = (
    50, 44, 102, 72, 22, 39, 3, 15, 197, 188, 79, 88, 46, 5, 5, 36, 22, 139, 210, 97, 30, 23, 13, 14
)  # fmt: skip


@dataclass(frozen=True)
class Example:
    key: str
    title: str
    summary: str
    load: Callable[[], Fleet]
    file_in: Callable[[Path], Path] | None = None
    """For an export, which opens through the wizard: puts it in a folder, and gives its path."""


def plane_7914() -> Fleet:
    times = [*accumulate(_PLANE_GAPS), sum(_PLANE_GAPS)]
    events = [Event.FAILURE] * len(_PLANE_GAPS) + [Event.END]
    credit = "Proschan (1963), as given in table 2 of Langseth and Lindqvist (2002)."
    provenance = Provenance("Air conditioning of plane 7914", credit=credit)
    return build_fleet(["7914"], [0] * len(times), times, events, time_unit="hours", provenance=provenance)


def simulated_trucks() -> Fleet:
    from core.estimation.models.process import Process, empty_windows

    random = np.random.default_rng(11)
    process = Process("kijima2", {"shape": 2.2, "scale": 95.0, "theta": 0.65})
    fleet = process.draw(empty_windows(random.integers(900, 1300, 8), prefix="Truck "), random)
    cost = np.where(fleet.failed, np.round(random.lognormal(8.0, 0.5, fleet.time.size), -1), np.nan)
    return _labelled(
        replace(fleet, columns={COST: cost}),
        "Haul trucks",
        "Kijima II with shape 2.2, scale 95 and theta 0.65",
        "days",
    )


def simulated_pumps() -> Fleet:
    from core.estimation.models.process import Process, empty_windows

    random = np.random.default_rng(5)
    windows = empty_windows(100 * random.integers(180, 400, 30), pm_interval=12_000, prefix="Pump ")
    slurry = (np.arange(windows.system_count) % 3 == 0)[windows.system]
    windows = replace(windows, columns={"duty": np.where(slurry, "slurry", "clean water").astype(object)})
    values = {"shape": 2.4, "scale": 8_000.0, "theta": 0.9, "theta_pm": 0.1}
    fleet = Process("kijima1", values, pm_effect="estimated").draw(windows, random, np.log(2) * slurry)
    truth = "Kijima I with shape 2.4, scale 8,000, theta 0.9 and theta_pm 0.1, at twice the rate on slurry"
    return _labelled(fleet, "Pumps with overhauls", truth, "hours")


def _read(name: str, export: Callable[[], bytes]) -> Fleet:
    from core.importing.applying import apply
    from core.importing.proposal import propose
    from core.importing.source import source_from_bytes

    return apply(propose(source_from_bytes(export(), name))).fleet


def _written(name: str, export: Callable[[], bytes], folder: Path) -> Path:
    with atomic_writes(folder, [name]) as (draft,):
        draft.write_bytes(export())
    return folder / name


def _cables() -> Fleet:
    from core.examples.cables import simulated_cables

    return simulated_cables()


def _turbines() -> Fleet:
    from core.examples.turbines import simulated_turbines

    return simulated_turbines()


def _labelled(fleet: Fleet, name: str, truth: str, unit: str) -> Fleet:
    provenance = Provenance(f"{name} (simulated)", credit=f"Simulated by Rocof from {truth}.")
    return replace(fleet, time=fleet.time.round(1), time_unit=unit, provenance=provenance)


EXAMPLES = (
    Example(
        "loaders",
        "Loader work orders (simulated)",
        "An untidy export with costs and downtime. What needs action?",
        partial(_read, loaders.FILE_NAME, loaders.export),
        partial(_written, loaders.FILE_NAME, loaders.export),
    ),
    Example(
        "plant",
        "Plant work orders (simulated)",
        "330 assets of twelve kinds. Which are bad for their kind?",
        partial(_read, plant.FILE_NAME, plant.export),
        partial(_written, plant.FILE_NAME, plant.export),
    ),
    Example(
        "trucks",
        "Haul trucks (simulated)",
        "Eight trucks that wear, and repairs that undo part of it.",
        simulated_trucks,
    ),
    Example(
        "pumps",
        "Pumps with overhauls (simulated)",
        "Thirty pumps on two duties. Do the overhauls pay, and how often?",
        simulated_pumps,
    ),
    Example(
        "plane",
        "Air conditioning of plane 7914",
        "24 real failures from Proschan (1963). Is a constant rate enough?",
        plane_7914,
    ),
    Example("cables", "Mine cables (simulated)", "Which conditions drive the failures?", _cables),
    Example(
        "turbines",
        "Gas turbines (simulated)",
        "Several failure mechanisms: how good is the maintenance?",
        _turbines,
    ),
)
