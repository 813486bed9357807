"""An export of only the orders that are still open has lost its past. SAP's lists are so by default."""

import re
import tomllib
from functools import cache
from importlib.resources import files

import numpy as np

from core.importing.layouts.records import Records
from core.runtime.arrays import Flags, Floats

_NEARLY_ALL = 0.95
_MOST_STATES, _FEWEST_ROWS = 1000, 20
_RISE = 2
"""By how many times the later half of such a log holds more orders than the earlier."""


def open_orders_column(records: Records, when: Floats, rows: Flags) -> str:
    """The header of a column by which hardly any order is closed, if the older orders are also far fewer."""
    dates = when[rows]
    later = np.count_nonzero(dates > (dates.min() + dates.max()) / 2)
    if dates.size < _FEWEST_ROWS or later < _RISE * (dates.size - later):
        return ""
    for header, column in records.fields.table.columns.items():
        is_state = any(word in header.casefold() for word in _words("headers"))
        if is_state and column.texts.size <= _MOST_STATES and column.where(_is_open).mean() >= _NEARLY_ALL:
            return header
    return ""


def _is_open(state: str) -> bool:
    """SAP lists several states in one cell, the main one first."""
    words = " ".join(re.findall(r"\w+", state.casefold()[:80]))
    return bool(_states("open").match(words)) and not _states("closed").search(words)


@cache
def _words(kind: str) -> list[str]:
    lists = (language / "order_states.toml" for language in (files("resources") / "words").iterdir())
    return [word for it in lists if it.is_file() for word in tomllib.loads(it.read_text("utf-8"))[kind]]


@cache
def _states(kind: str) -> re.Pattern[str]:
    return re.compile(rf"\b(?:{'|'.join(map(re.escape, _words(kind)))})\b")
