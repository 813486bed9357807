"""A simulated work-order export of a quarry's processing plant: 330 assets of twelve kinds.

Planted in it: P-114, CV-208 and M-322 fail eight times as often as their kinds; the crushers fail most,
as crushers do, and cost the most; the screens are wearing out. One failure in eight brings a repeat call.
"""

import csv
import io
from collections.abc import Iterator
from datetime import datetime, timedelta
from random import Random
from typing import NamedTuple

FILE_NAME = "Plant work orders (simulated).csv"

_SEED = 1
_OPENING, _DAYS = datetime(2021, 1, 1), 1461
_BAD, _BAD_FACTOR = ("P-114", "CV-208", "M-322"), 8.0
_WEARING, _SPREAD, _REPEATS = "Screen", 0.25, 0.125
_AREAS = ("CRUSH", "WASH", "LOAD")
_CREWS = ("Days", "Days", "Nights", "Contractor")
_HEADERS = (
    *("Work Order", "Equipment", "Equipment Description", "Asset Class", "Functional Location", "Work Type"),
    *("Reported", "Description", "Cause", "Crew", "Downtime (h)", "Cost (EUR)"),
)


class _AssetKind(NamedTuple):
    name: str
    tag: str
    assets: int
    yearly: float
    cost: float
    hours: float
    """The medians of a repair."""
    duties: str
    parts: str
    """Both are choices between bars."""


_KINDS = (
    _AssetKind("Crusher", "CR", 3, 18, 5_200, 9, "Cone|Jaw|Impact", "liner|bearing|belt|hydraulic hose"),
    _AssetKind("Screen", "SC", 9, 9, 1_500, 5, "Sizing|Scalping|Dewatering", "panel|spring|bearing"),
    _AssetKind("Conveyor", "CV", 36, 1.8, 900, 3, "Transfer|Stockpile|Return", "idler|belt|scraper|pulley"),
    _AssetKind("Feeder", "FD", 9, 3, 1_100, 4, "Apron|Vibrating|Belt", "chain|spring|liner"),
    _AssetKind("Pump", "P", 54, 1.2, 1_300, 4, "Slurry|Sump|Wash water", "seal|impeller|bearing|coupling"),
    _AssetKind("Motor", "M", 72, 0.6, 1_700, 5, "Drive|Hoist|Agitator", "bearing|cable|contactor"),
    _AssetKind("Gearbox", "GB", 27, 0.4, 4_000, 10, "Drive|Take-up", "seal|bearing|coupling"),
    _AssetKind("Fan", "FN", 18, 0.8, 700, 3, "Dust|Cooling", "belt|bearing|impeller"),
    _AssetKind("Compressor", "K", 6, 2.5, 1_400, 5, "Plant air|Instrument air", "valve|filter|hose"),
    _AssetKind("Valve", "V", 54, 0.5, 350, 1.5, "Pinch|Knife gate|Control", "actuator|seal|solenoid"),
    _AssetKind("Transmitter", "LT", 36, 0.5, 250, 1, "Level|Flow|Weight", "sensor|cable"),
    _AssetKind("Hoist", "H", 6, 0.7, 800, 3, "Service|Workshop", "brake|rope|switch"),
)
_FAULTS = ("Replace {}", "{} failed", "{} damaged", "Repair {}")
_CAUSES = {"Wear": 8, "Blockage": 4, "Lubrication": 3, "Electrical": 2, "Operator error": 1.5, "Unknown": 1.5}


def export() -> bytes:
    """The same bytes every time."""
    random = Random(_SEED)
    jobs = sorted(
        job for kind in _KINDS for place in range(kind.assets) for job in _jobs(random, kind, place)
    )
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerows([["Work order history: simulated by Rocof. This plant does not exist."], [], _HEADERS])
    writer.writerows((f"WO{700_000 + 3 * number}", *cells) for number, (_, cells) in enumerate(jobs))
    return text.getvalue().encode()


def _jobs(random: Random, kind: _AssetKind, place: int) -> Iterator[tuple[float, tuple[str, ...]]]:
    number, area = divmod(place, len(_AREAS))
    tag, duties = f"{kind.tag}-{area + 1}{number + 1:02}", kind.duties.split("|")
    label = f"{duties[place % len(duties)]} {kind.name.lower()} {place // len(duties) + 1}"
    asset = tag, label, kind.name, f"QRY-{_AREAS[area]}-L{number % 2 + 1}"
    daily = kind.yearly / 365.25 * (_BAD_FACTOR if tag in _BAD else random.lognormvariate(0, _SPREAD))

    def job(day: float, work: str, text: str, cause: str, size: float) -> tuple[float, tuple[str, ...]]:
        when = (_OPENING + timedelta(days=day)).isoformat(" ", "minutes")
        hours, cost = (median * size * random.lognormvariate(0, 0.3) for median in (kind.hours, kind.cost))
        return day, (*asset, work, when, text, cause, random.choice(_CREWS), f"{hours:.1f}", f"{cost:.2f}")

    for day in range(random.randrange(365), _DAYS, 365):
        yield job(day + 0.3, "PM", "Annual service", "", 0.25)
    at = 0.0
    while (at := at + random.expovariate(daily)) < _DAYS:
        if kind.name == _WEARING and random.random() > 0.2 + 0.8 * at / _DAYS:
            continue
        part, (cause,) = random.choice(kind.parts.split("|")), random.choices([*_CAUSES], [*_CAUSES.values()])
        again = [at + 1 + random.expovariate(1 / 3)] * (random.random() < _REPEATS)
        for moment in (it for it in (at, *again) if it < _DAYS):
            text = random.choice(_FAULTS).format(part).capitalize()
            yield job(moment, "CM", text, cause, random.lognormvariate(0, 0.4))
