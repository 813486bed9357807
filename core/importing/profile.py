"""What a column's cells seem to be, whatever its header says."""

import re
from collections.abc import Callable
from functools import cached_property

import numpy as np

from core.importing.spelling import vocabulary
from core.importing.spelling.dates import is_date, is_time_of_day, read_dates
from core.importing.spelling.durations import is_duration
from core.importing.spelling.numbers import is_number
from core.importing.spelling.texts import code_key
from core.importing.table import SourceColumn, once_per_column
from core.runtime.arrays import Flags

MOST_CODES, MOST_NAMED_CODES = 200, 5_000
"""In a column that is guessed to hold codes, and in one that the user points to."""
_DIGIT = re.compile(r"\d")
_TAG = re.compile(r"(?=.*\d)(?=.*[^\W\d])\S{2,24}(?: \d+\w?)?|[^\W\d]{2,12} \d+\w?")
_GUID = re.compile(r"\{?[0-9a-f]{8}(?:-?[0-9a-f]{4}){3}-?[0-9a-f]{12}\}?", re.IGNORECASE)


class Profile:
    """What a column seems to hold, judged on a sample."""

    def __init__(self, column: SourceColumn):
        self.column = column
        sample = column.sample()
        self._sample = sample.take(~sample.where(vocabulary.is_missing))
        self.distinct = column.texts.size - int(column.blank.any())
        self.filled = int(np.count_nonzero(~column.blank))
        self.unique = self.distinct == self.filled
        self.blanks = 1 - self.filled / max(column.codes.size, 1) * self._sample.codes.size / max(
            sample.codes.size, 1
        )
        """The share of cells that are empty, or say so as N/A does."""
        self._shares: dict[object, float] = {}

    def share(self, test: Callable[[str], object]) -> float:
        """Of the cells that hold something."""
        if test not in self._shares:
            self._shares[test] = float(self._sample.where(test).mean()) if self._sample.codes.size else 0.0
        return self._shares[test]

    def _mostly(self, test: Callable[[str], object], share: float = 0.5) -> bool:
        return self.share(test) >= share

    @cached_property
    def digits(self) -> bool:
        return self._mostly(_DIGIT.search, 0.8)

    @cached_property
    def tags(self) -> bool:
        """Short names with letters and digits, such as P-101 and Press 2."""
        return self._mostly(_TAG.fullmatch, 0.8)

    @cached_property
    def keys(self) -> bool:
        return self._mostly(_GUID.fullmatch)

    @cached_property
    def words(self) -> float:
        """How many a cell has, on average."""
        counts = np.array([text.count(" ") + 1 for text in self._sample.texts.tolist()])
        return float(counts[self._sample.codes].mean()) if counts.size else 0.0

    @cached_property
    def texts(self) -> bool:
        return bool(self.distinct) and not (self.numbers or self.dates or self.flags or self.times_of_day)

    @cached_property
    def routine(self) -> float:
        """The share of rows that name routine work or a state."""
        few = self.distinct <= MOST_CODES and self.texts
        return float(self.column.counts @ self._each(_is_routine) / self.column.codes.size) if few else 0

    @cached_property
    def hints(self) -> frozenset[str]:
        """What the codes are known to mean, or to speak of."""
        codes = (
            [text for text in self.column.texts.tolist() if len(text) > 1]
            if self.distinct <= MOST_CODES
            else []
        )
        found = {vocabulary.code_meaning(code) or vocabulary.hints_at_kind(code) for code in codes}
        return frozenset(found | {"state" for code in codes if vocabulary.names_state(code)}) - {""}

    def _each(self, test: Callable[[str], bool]) -> Flags:
        return np.fromiter(self.column.each(test), bool)

    @cached_property
    def numbers(self) -> bool:
        return self._mostly(lambda text: is_number(text.rstrip("+*")))

    @cached_property
    def lengths(self) -> bool:
        return self.numbers or self._mostly(lambda text: is_number(text) or is_duration(text))

    @cached_property
    def fractions(self) -> bool:
        return self.numbers and self._mostly(lambda text: re.search(r"[.,]\d*[1-9]", text), 0.3)

    @cached_property
    def dates(self) -> bool:
        return self._mostly(is_date)

    @cached_property
    def date_numbers(self) -> bool:
        """Such as 45292 or 20240101, which are dates only under a header that says so."""
        return self._sample.codes.size > 0 and read_dates(self._sample, "ymd").unreadable.mean() < 0.2

    @cached_property
    def times_of_day(self) -> bool:
        return self._mostly(is_time_of_day, 0.85)

    @cached_property
    def flags(self) -> bool:
        def is_flag(text: str) -> bool:
            return vocabulary.truth(code_key(text)) is not None or code_key(text) in ("-1", "f")

        return self.distinct <= 6 and self._mostly(is_flag, 1)

    @cached_property
    def event_words(self) -> bool:
        """Words for events, among them one for a failure or for preventive work."""
        if self.distinct > MOST_CODES or not self._mostly(vocabulary.code_meaning):
            return False
        codes = {code_key(text) for text in self.column.texts}
        if "am" in codes and codes <= {"am", "pm", "night", ""}:
            return False
        if all(len(code) < 2 for code in codes):
            return "f" in codes and codes <= {"f", "e", "s", "c", "p", ""}
        return any(
            vocabulary.code_meaning(code) in ("failure", "pm", "end") for code in codes if len(code) > 1
        )

    @cached_property
    def order_types(self) -> bool:
        return self.distinct <= 30 and self._mostly(
            lambda text: re.fullmatch(r"[A-Z]?PM\d\d|[YZ]M\d\d", text)
        )

    @cached_property
    def statuses(self) -> bool:
        """Planned and Scheduled alone are more likely kinds of work."""
        only_statuses = (text for text in self._sample.texts if not vocabulary.code_meaning(text))
        return self._mostly(vocabulary.status_kind) and any(map(vocabulary.status_kind, only_statuses))

    @property
    def named_once(self) -> bool:
        """Whether each name is only on its first row, as under merged cells."""
        return bool(self.unique and self.column.blank.any() and not self.column.blank[0])

    @cached_property
    def unit(self) -> bool:
        return 0 < self.distinct <= 8 and self._mostly(
            lambda text: len(text) > 1 and vocabulary.time_unit(text), 1
        )

    @cached_property
    def counts_rows(self) -> bool:
        """1, 2, 3 and so on, down the column."""
        size = min(self.column.codes.size, 50)
        return size > 1 and any(
            all(self.column[row].rstrip(".") == str(row + first) for row in range(size)) for first in (0, 1)
        )


@once_per_column
def profile_of(column: SourceColumn) -> Profile:
    # A twin, since a column that held itself would outlive its table, until the next collection.
    twin = SourceColumn(column.texts, column.codes, column.typed)
    vars(twin)["blank"] = column.blank
    return Profile(twin)


def _is_routine(text: str) -> bool:
    is_short = len(text) < 40 and text.count(" ") < 4
    return vocabulary.names_routine(text) or (is_short and vocabulary.code_meaning(text) == "pm")
