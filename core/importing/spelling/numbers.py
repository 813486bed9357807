"""Numbers with a decimal point or comma, grouped thousands, a currency, a unit or minutes."""

import math
import re
import unicodedata
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from core.importing.recipe import DecimalMark
from core.importing.spelling.vocabulary import is_missing, time_unit
from core.importing.table import SourceColumn, once_per_column
from core.runtime.arrays import Flags, Floats
from core.runtime.progress import checkpoint

_BLOCK = 10_000
_MARKS: dict[DecimalMark, tuple[str, str]] = {"point": (r"\.", ","), "comma": (",", r"\.")}
_CURRENCY = r"(?:[A-Z]{0,2}[$€£¥₹₩₽]|USD|EUR|GBP|CHF|AUD|CAD|NOK|SEK|DKK|PLN|BRL|CNY|JPY|INR|ZAR|kr\.?|zł)"
_NUMBER = {
    name: re.compile(
        rf"(?P<open>\()?(?P<sign>[-+])? ?{_CURRENCY}? ?(?P<inner>-)?"
        rf"(?P<whole>[1-9]\d{{0,2}}(?:{group}\d\d)*(?:(?:{group}|[ '’])\d{{3}})+|\d*)"
        rf"(?:{mark}(?P<part>\d*))?(?P<power>[eE][-+]?\d+)?(?P<after>-)?"
        rf" ?(?:{_CURRENCY}|(?P<unit>[^\W\d_]+)\.?)?(?(open)\))"
    )
    for name, (mark, group) in _MARKS.items()
}
# What can be read only one way: 1.5, 0.125, 1234.567, 1.234e5, 1,234.567 and 1,234,567 all need a point.
_PROOF = {
    name: re.compile(
        rf"{mark}(?:\d\d?|\d{{4,}})(?![\d.,])"
        rf"|(?:\d{{4}}|(?<![\d.,])0|(?<!\d)|\d[ '’\xa0\u202f]\d{{3}}){mark}\d"
        rf"|{mark}\d{{3}}[eE]|{group}\d{{2,3}}[.,]\d{{3}}(?<!{mark}\d{{3}})|{group}\d{{3}}{mark}"
    )
    for name, (mark, group) in _MARKS.items()
}
_HOURS = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?")


@dataclass(frozen=True)
class Spelling:
    proven: DecimalMark | None = None
    doubtful: DecimalMark | None = None
    """A mark that always has three digits after it, and so may group thousands."""
    example: str = ""


@dataclass(frozen=True, eq=False)
class Numbers:
    values: Floats
    """For each row; NaN where the cell is missing or unreadable."""
    unreadable: Flags
    unit: str = ""
    """The time unit written after the numbers."""


def other_mark(mark: DecimalMark) -> DecimalMark:
    return "comma" if mark == "point" else "point"


def is_currency(text: str) -> bool:
    return re.fullmatch(_CURRENCY, text) is not None


def currency_in(text: str) -> str:
    """The sign or code of a currency that stands alone or beside a number."""
    found = re.fullmatch(rf"[-+(\d.,' ]*({_CURRENCY})[-\d.,' )]*", text)
    return found[1] if found else ""


def is_number(text: str) -> bool:
    return any(not math.isnan(_parse(text, mark)[0]) for mark in _MARKS)


@once_per_column
def spelling_of(column: SourceColumn) -> Spelling:
    texts = column.texts if column.typed is None else column.texts[np.isnan(column.typed)]
    doubt = Spelling()
    for _, block in _blocks(texts.tolist(), 1_000):
        joined = "\n".join(block)
        if "." not in joined and "," not in joined:
            continue
        marked = [text for text in block if ("." in text or "," in text) and is_number(text)]
        proofs = {mark: [text for text in marked if proof.search(text)] for mark, proof in _PROOF.items()}
        best = max(proofs, key=lambda mark: len(proofs[mark]))
        if proofs[best]:
            return Spelling(proven=best, example=proofs[best][0])
        if not doubt.doubtful and (example := next((t for t in marked if re.search(r"[.,]\d", t)), "")):
            doubt = Spelling(doubtful="comma" if "," in example else "point", example=example)
    return doubt


@once_per_column
def read_numbers(column: SourceColumn, mark: DecimalMark) -> Numbers:
    values, unreadable = np.empty(column.texts.size), np.zeros(column.texts.size, bool)
    units: dict[int, str] = {}
    for start, block in _blocks(column.texts.tolist(), _BLOCK):
        plain = _plain(block, mark)
        if plain is not None:
            values[start : start + len(block)] = plain
            continue
        for index, text in enumerate(block, start):
            values[index], unit = _parse(text, mark)
            unreadable[index] = math.isnan(values[index]) and not is_missing(text)
            if unit:
                units[index] = unit
    usual = Counter(units.values()).most_common(1)[0][0] if units else ""
    unreadable[[index for index, unit in units.items() if unit != usual]] = True
    if column.typed is not None:
        stored = ~np.isnan(column.typed)
        values[stored], unreadable[stored] = column.typed[stored], False
    values[unreadable] = np.nan
    return Numbers(values[column.codes], unreadable[column.codes], usual)


def _blocks(texts: Sequence[str], size: int) -> Iterator[tuple[int, Sequence[str]]]:
    for start in range(0, len(texts), size):
        checkpoint()
        yield start, texts[start : start + size]


def _plain(texts: Sequence[str], mark: DecimalMark) -> Floats | None:
    """The fast way, where Python reads every text as it stands."""
    joined = "".join(texts)
    if "_" in joined or (mark == "comma" and "." in joined):
        return None
    with suppress(ValueError):
        pointed = [text.replace(",", ".") for text in texts] if mark == "comma" else texts
        values = np.fromiter(map(float, pointed), float, len(texts))
        if np.isfinite(values).all():
            return values
    return None


def _parse(text: str, mark: DecimalMark) -> tuple[float, str]:
    if len(text) > 60:
        return math.nan, ""
    if not text.isascii():
        text = unicodedata.normalize("NFKC", text).replace("−", "-").replace("–", "-")
    text = text.removeprefix("'")
    if hours := _HOURS.fullmatch(text):
        return int(hours[1]) + int(hours[2]) / 60 + float(hours[3] or 0) / 3600, "hours"
    found = _NUMBER[mark].fullmatch(text)
    if not found or not (found["whole"] or found["part"]):
        return math.nan, ""
    unit = time_unit(found["unit"]) if found["unit"] else ""
    value = float(f"{re.sub(r'[^0-9]', '', found['whole']) or 0}.{found['part'] or 0}{found['power'] or ''}")
    if (found["unit"] and not unit) or math.isinf(value):
        return math.nan, ""
    negative = found["sign"] == "-" or found["inner"] or found["after"] or found["open"]
    return -value if negative else value, unit
