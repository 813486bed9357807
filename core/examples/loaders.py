"""A simulated work-order export of six loaders, as untidy as a real one.

Planted in it: final drives wear out and cost the most; LD-04 has bad electrics; hose guards, fitted on
1 September 2022, cut hose failures to a quarter; air conditioners fail in summer.
"""

import csv
import io
import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from random import Random

FILE_NAME = "Loader work orders (simulated).csv"

_SEED = 1
_OPENING, _DAYS = datetime(2020, 1, 1), 1827
_GUARDS_FITTED = (datetime(2022, 9, 1) - _OPENING).days
_LOADERS = {"LD-01": 1.0, "LD-02": 0.95, "LD-03": 1.05, "LD-04": 1.0, "LD-05": 0.97, "LD-06": 1.03}
"""With the factor on each one's rates."""
_BAD_LOADER, _BAD_FACTOR = "LD-04", 5.0
_SERVICE_DAYS = 45
_HEADERS = (
    "Work Order",
    "Task",
    "Equipment",
    "Work Type",
    "Status",
    "Reported",
    "Description",
    "Downtime (h)",
    "Cost",
)


@dataclass(frozen=True)
class _Part:
    names: str
    faults: str
    """Both are choices between bars, the commonest first."""
    yearly: float
    """Failures of one loader at a `course` of 1, which is the most that it gives."""
    cost: float
    hours: float
    """The medians of a repair."""
    course: Callable[[float], float] = lambda day: 1.0
    sided: bool = False
    electrical: bool = False


_PARTS = (
    _Part(
        "FINAL DRIVE|FINAL DRIVE|FINAL DRV|FINALDRIVE|FINAL DIRVE",
        "{} NOISY|REPLACE {}|{} LEAKING OIL|C/O {}|{} RUNNING HOT",
        5.5, 26_000, 52, lambda day: (day / _DAYS) ** 2, sided=True,
    ),
    _Part(
        "HYD HOSE|HOSE|HYDRAULIC HOSE|HYD HOSES|HYDRAULC HOSE",
        "{} BLOWN|REPLACE {}|{} LEAKING|RPL BURST {}|{} CHAFED",
        20, 620, 4, lambda day: 1.0 if day < _GUARDS_FITTED else 0.25, sided=True,
    ),
    _Part(
        "AIR CON|A/C|AIRCON|AIR CONDITIONER|AIRCOND",
        "{} NOT WORKING|REPAIR {}|{} U/S|{} FAULT",
        8, 780, 4, lambda day: math.exp(1.2 * (math.cos(2 * math.pi * (day - 200) / 365.25) - 1)),
    ),
    _Part("TYRE|TYRES|TIRE", "FLAT {}|REPLACE {}|{} DAMAGED|C/O {}", 3, 4_800, 6, sided=True),
    _Part("BUCKET TEETH|BUCKET TOOTH|BKT TEETH", "REPLACE {}|{} MISSING|{} BROKEN|FIT {}", 4, 950, 3),
    _Part("BRAKES|BRAKE|BRKS", "{} DRAGGING|REPAIR {}|{} FAULT|ADJUST {}", 2.2, 2_300, 10),
    _Part("LIFT CYLINDER|LIFT CYL|LIFT CYLNDER", "{} LEAKING|RESEAL {}|C/O {}", 1.4, 5_200, 18, sided=True),
    _Part("TRANSMISSION|TRANSMISION|TRANSMISSION", "{} SLIPPING|{} OVERHEATING|{} FAULT", 0.8, 9_500, 36),
    _Part("RADIATOR|RADIATOR|RADIATER", "{} BLOCKED|{} LEAKING|REPAIR {}", 1.3, 1_900, 9),
    _Part("GREASE PUMP|GREASE PMP", "{} NOT WORKING|REPLACE {}|{} U/S", 1.8, 700, 3),
    _Part("ALTERNATOR|ALTERNATER|ALTERNATOR", "{} FAULT|REPLACE {}|{} U/S", 1.2, 1_300, 6, electrical=True),
    _Part("BATTERY|BATTERIES|BATT", "{} FLAT|REPLACE {}|{} U/S", 1.5, 480, 3, electrical=True),
    _Part("LIGHTS|LIGHT|LIGTHS", "{} NOT WORKING|REPAIR {}|{} U/S", 2.6, 210, 1.5, electrical=True),
)  # fmt: skip
_SIDES = "LH|RH|L/H|R/H|LEFT|RIGHT|FRONT|REAR"
_VAGUE = "BREAKDOWN|SEE OPERATOR|REPAIR AS REQUIRED|CHECK AND REPAIR"


@dataclass(frozen=True)
class _WorkOrder:
    day: float
    loader: str
    kind: str
    description: str
    hours: float
    cost: float
    status: str = "CLOSED"


def export() -> bytes:
    """The same bytes every time."""
    random = Random(_SEED)
    jobs = [job for loader in _LOADERS for job in (*_repairs(random, loader), *_services(random, loader))]
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerows([["Work order history: simulated by Rocof. These machines do not exist."], [], _HEADERS])
    number = 410_000
    for job in sorted((job for job in jobs if job.day < _DAYS), key=lambda job: job.day):
        number += random.randint(1, 9)
        writer.writerows(_rows(random, number, job))
    return text.getvalue().encode()


def _repairs(random: Random, loader: str) -> Iterator[_WorkOrder]:
    for part in _PARTS:
        bad = part.electrical and loader == _BAD_LOADER
        daily, day = part.yearly / 365.25 * _LOADERS[loader] * (_BAD_FACTOR if bad else 1), 0.0
        while (day := day + random.expovariate(daily)) < _DAYS:
            if random.random() >= part.course(day):
                continue
            yield (job := _repair(random, loader, part, day))
            if random.random() < 0.1:  # The repair did not hold.
                yield _repair(random, loader, part, day + job.hours / 24 + random.expovariate(1 / 3))
            if random.random() < 0.025:  # The next shift reported it again.
                yield replace(job, day=day + 0.4, hours=0, cost=0, status="CANCELLED")


def _repair(random: Random, loader: str, part: _Part, day: float) -> _WorkOrder:
    name = _pick(random, part.names)
    if part.sided and random.random() < 0.6:
        name = f"{_pick(random, _SIDES)} {name}"
    text = _pick(random, part.faults).format(name) if random.random() < 0.97 else _pick(random, _VAGUE)
    text = random.choices((text, text.lower(), text.capitalize(), f"{text}."), (12, 2, 3, 2))[0]
    size = random.lognormvariate(0, 0.4)
    hours, cost = (median * size * random.lognormvariate(0, 0.3) for median in (part.hours, part.cost))
    return _WorkOrder(day, loader, "CM", text, hours, cost)


def _services(random: Random, loader: str) -> Iterator[_WorkOrder]:
    yield _WorkOrder(_GUARDS_FITTED + 0.3, loader, "PM", "MODIFICATION - FIT HOSE GUARDS", 10, 2_400)
    for count, due in enumerate(range(random.randrange(1, _SERVICE_DAYS), _DAYS, _SERVICE_DAYS), 1):
        size = 4 if count % 4 == 0 else 2 if count % 2 == 0 else 1
        text = _pick(random, "{} HR SERVICE|{}HR SVC|SERVICE {} HRS").format(500 * size)
        day, cost = due + random.randrange(5) + 0.25, 900 * size * random.lognormvariate(0, 0.15)
        job = _WorkOrder(day, loader, "PM", text, 4 + 3 * size, cost)
        yield job if random.random() < 0.97 else replace(job, hours=0, cost=0, status="CANCELLED")


def _rows(random: Random, number: int, job: _WorkOrder) -> Iterator[tuple[str, ...]]:
    """The dearer jobs have further tasks, each with its share of the cost."""
    tasks = [(job.description, 1.0)]
    if job.kind == "CM" and job.cost > 2_000 and random.random() < 0.7:
        further = ["PARTS ISSUED", _pick(random, "LABOUR|CONTRACTOR LABOUR")][: random.randint(1, 2)]
        tasks += [(text, random.uniform(0.5, 3)) for text in further]
    when = (_OPENING + timedelta(days=job.day)).isoformat(" ", "minutes")
    for position, (text, share) in enumerate(tasks):
        hours = f"{max(round(job.hours * 2) / 2, 0.5):g}" if job.hours and not position else ""
        cost = f"{job.cost * share / sum(share for _, share in tasks):,.2f}"
        yield (
            f"WO{number}",
            str(10 * position + 10),
            job.loader,
            job.kind,
            job.status,
            when,
            text,
            hours,
            cost,
        )


def _pick(random: Random, choices: str) -> str:
    options = choices.split("|")
    return random.choices(options, [1 / rank for rank in range(1, len(options) + 1)])[0]
