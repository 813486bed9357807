"""Seeded damage to the sample exports, and to the choices that they are read with."""

import random
import re

from core.importing.recipe import LAYOUTS, ROLES, Recipe
from tests.core.importing.test_exports import AGED, DATED
from tests.core.importing.test_samples import EVENT_LOG, SAMPLES
from tests.core.importing.test_work_orders import ORDERS

SEEDS = [text.encode() for text in (*AGED.values(), *DATED.values(), EVENT_LOG, *[ORDERS] * 8)]
SEEDS += [path.read_bytes() for path in sorted(SAMPLES.glob("*.*")) if path.suffix != ".json"]
_CELLS = """|0|-1|1e400|1e-320|1e99|99999999999999999999|NaN|²|٣|1,2,3|1.2.3|"|""|<td>|</table>
    |Total|end|entry|failure|0000-00-00|9999-12-31|1801-01-01|2199-12-31 24:00|31/02/24|25:61|12:30
    |5+|*|'|=|sep=|time|date|é|\t|;"""
CELLS = [cell.strip(" \n").encode() for cell in _CELLS.split("|")]
CHOICES = {
    "layout": list(LAYOUTS),
    "header_row": [0, 1, 2, 5],
    "separator": [",", ";", " ", "|", "§"],
    "decimal": ["point", "comma"],
    "date_order": ["dmy", "mdy", "ymd"],
    "blank_system": ["above", "skip"],
    "skip_unreadable": [True],
    "since": ["2021-06-01", "2030-01-01"],
    "until": ["2021-06-01", "2024-12-31"],
    "windows": ["own", "common"],
    "clock": ["meter"],
    "downtime": ["remove", "keep"],
    "end_age": [500],
    "unlisted": ["keep"],
    "assets": [str(SAMPLES / "assets.csv")],
}


def damaged(seed):
    """The bytes of a file, and a recipe."""
    draw = random.Random(seed)
    data = draw.choice(SEEDS)
    for _ in range(draw.randint(0, 3)):
        data = _hurt(data, draw)
    choices = {
        name: draw.choice(CHOICES[name]) for name in draw.sample(list(CHOICES), draw.choice([0, 0, 1, 2, 3]))
    }
    if draw.random() < 0.3:
        headers = re.split(r"[,;\t]", data.decode(errors="replace").partition("\n")[0])
        choices["roles"] = {draw.choice(headers): draw.choice(list(ROLES)) for _ in range(draw.randint(1, 2))}
    return data, Recipe().changed(**choices)


def _hurt(data, draw):
    pieces = (
        re.split(rb"([,;\t|\n])", data) if draw.random() < 0.7 else data.splitlines(keepends=True) or [b""]
    )
    at, other = draw.randrange(len(pieces)), draw.randrange(len(pieces))
    match draw.randrange(7):
        case 0:
            del pieces[at]
        case 1:
            pieces.insert(at, pieces[other])
        case 2:
            pieces[at], pieces[other] = pieces[other], pieces[at]
        case 3:
            del pieces[at:]
        case 4:
            pieces[at] += draw.randbytes(draw.randint(1, 3))
        case _:
            pieces[at - at % 2] = draw.choice(CELLS)
    return b"".join(pieces)
