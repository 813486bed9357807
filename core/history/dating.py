"""From ages to dates and back, where the two do not keep pace and only the records join them."""

from typing import NamedTuple

import numpy as np

from core.runtime.arrays import AnyArray, Flags, Floats, Integers


class Dating(NamedTuple):
    """Between a system's records, age passes evenly. Beyond them, the nearest one answers."""

    system: Integers
    age: Floats
    date: Floats
    """In seconds since 1970."""

    @classmethod
    def of(cls, system: Integers, age: Floats, date: Floats, started: AnyArray) -> "Dating":
        """From the rows that have a date, and each system's moment of age 0 if that is known."""
        dated, born = ~np.isnan(date), np.flatnonzero(~np.isnat(started))
        return cls(
            np.append(system[dated], born),
            np.append(age[dated], np.zeros(born.size)),
            np.append(date[dated], started[born].astype(float)),
        )

    def dates_at(self, ages: Floats) -> Floats:
        """From an age for each system."""
        return self._in_proportion(self.age, self.date, ages)

    def ages_on(self, dates: Floats) -> Floats:
        return self._in_proportion(self.date, self.age, dates)

    def _in_proportion(self, given: Floats, wanted: Floats, at: Floats) -> Floats:
        def nearest(values: Floats, rows: Flags, choose: np.ufunc) -> Floats:
            chosen = np.full(at.size, np.nan)
            choose.at(chosen, self.system[rows], values[rows])
            return chosen

        before = given <= at[self.system]
        start, low = (nearest(values, before, np.fmax) for values in (given, wanted))
        stop, high = (nearest(values, ~before, np.fmin) for values in (given, wanted))
        between = low + (at - start) / (stop - start) * (high - low)
        return np.where(np.isnan(between), np.fmin(low, high), between)
