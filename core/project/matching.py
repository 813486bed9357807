"""Which of an earlier export's orders is which of a newer one's."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from itertools import accumulate

import numpy as np
import pandas as pd

from core.importing.jobs.repeats import grouped, numbered
from core.importing.table import SourceColumn
from core.runtime.arrays import AnyArray, Flags, Floats, Integers, Texts
from core.runtime.progress import checkpoint

NONE = -1
REUSED = " (until "
"""It follows an order's number once a later export has given that to another."""


@dataclass(frozen=True, eq=False)
class Marks:
    """What each row is known by. A text is empty where there is none."""

    number: Texts
    system: Texts
    when: Floats
    text: Texts
    details: Sequence[AnyArray] = ()
    """These tell apart rows that agree in all else, the steadiest first."""


def order_numbers(cells: SourceColumn) -> Texts:
    """Empty where a cell cannot tell which order it is."""
    return np.where(numbered(cells) & cells.where(lambda text: REUSED not in text), cells.cells, "")


def matches(old: Marks, new: Marks) -> Integers:
    """For each old row, the new one that is the same order, or `NONE`. No new row serves twice.

    An order is known by its number, or else by its asset, date and text.
    """
    size = old.when.size
    numbers = np.append(old.number, new.number)
    number, text = grouped(numbers), grouped(np.append(old.text, new.text))
    system, when = grouped(np.append(old.system, new.system)), grouped(np.append(old.when, new.when))
    details = [grouped(np.append(*pair)) for pair in zip(old.details, new.details, strict=True)]
    has_number = numbers.astype(bool)
    if not numbers_last(old, new):
        number, has_number = np.zeros_like(number), np.zeros_like(has_number)
    found, free = np.full(size, NONE), np.ones(number.size, bool)

    def pair(key: Integers, among: Flags, fits: Callable[[Integers, Integers], Flags] | None = None) -> None:
        checkpoint()
        one, other = _pairs(key, size, among & free)
        if fits:
            fitting = fits(one, other)
            one, other = one[fitting], other[fitting]
        found[one], free[one], free[other] = other - size, False, False

    def pair_alike(key: Integers, fits: Callable[[Integers, Integers], Flags] | None = None) -> None:
        """Also an order whose details have changed, if no other is so like it."""
        keys = list(accumulate(details, grouped, initial=key))
        pair(keys.pop(), free, fits)
        for looser in reversed(keys):
            pair(looser, _alone(looser, size, free), fits)

    content, lone = grouped(system, when, text), _alone(number, size, has_number)
    pair(grouped(number, system, when), lone)
    pair_alike(grouped(number, content))
    pair_alike(content, lambda one, other: has_number[one] != has_number[other])
    pair(number, lone)
    for key in (grouped(number, system, when), grouped(number, system)):
        pair(key, _alone(key, size, free & has_number))
    return found


def numbers_last(old: Marks, new: Marks) -> bool:
    """Whether a number means the same order in both, rather than counting each export's own."""
    size, numbers = old.when.size, np.append(old.number, new.number)
    number = grouped(numbers)
    one, other = _pairs(number, size, _alone(number, size, numbers.astype(bool)))
    other = other - size
    same_text = (old.text[one] == new.text[other]) & old.text[one].astype(bool)
    agree = (old.system[one] == new.system[other]) & ((old.when[one] == new.when[other]) | same_text)
    return bool(2 * agree.sum() >= agree.size)


def _alone(key: Integers, size: int, among: Flags) -> Flags:
    """Those of these rows whose key is on one old row and one new one. The first `size` rows are old."""
    old, new = (np.bincount(key[side], among[side], key.size) for side in (slice(size), slice(size, None)))
    alone: Flags = among & (old[key] == 1) & (new[key] == 1)
    return alone


def _pairs(key: Integers, size: int, among: Flags) -> tuple[Integers, Integers]:
    """The first old row of each key with the first new one, the second with the second, and so on."""
    rows = np.flatnonzero(among)
    is_old = rows < size
    turn = pd.Series(rows).groupby(2 * key[rows] + is_old).cumcount().to_numpy()
    both = key[rows] * key.size + turn
    _, one, other = np.intersect1d(both[is_old], both[~is_old], assume_unique=True, return_indices=True)
    return rows[is_old][one], rows[~is_old][other]
