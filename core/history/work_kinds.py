"""The kinds of preventive work in a fleet that can each have an effect of their own."""

import unicodedata
from collections import Counter
from dataclasses import dataclass, replace
from typing import Self
from weakref import WeakKeyDictionary

import numpy as np

from core.history.fleet import WORK_KIND, Event, Fleet
from core.runtime.arrays import Integers

FEWEST_JOBS = 5
MOST_KINDS = 5
OTHER = "other"
_KNOWN: "WeakKeyDictionary[Fleet, WorkKinds]" = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class WorkKinds:
    """Codes with too few jobs, and the rarest of very many, share one kind, which comes last."""

    names: tuple[str, ...]
    jobs: tuple[int, ...]
    of_row: Integers
    """For each row of the fleet, its kind's place in `names`; 0 where it is no preventive work."""
    pooled: tuple[str, ...] = ()
    """The codes in the last kind, if it is a shared one. Jobs without a code have an empty one."""

    @classmethod
    def of(cls, fleet: Fleet) -> "WorkKinds":
        if (known := _KNOWN.get(fleet)) is None:
            known = _KNOWN[fleet] = cls._sorted_out(fleet)
        return known

    @classmethod
    def _sorted_out(cls, fleet: Fleet) -> Self:
        of_row = np.zeros(fleet.time.size, np.intp)
        if WORK_KIND not in fleet.columns or not fleet.pm_count:
            return cls((), (), of_row)
        codes = fleet.labels(WORK_KIND)[fleet.maintained].tolist()
        spellings = Counter(codes)
        usual = {_bare(code): code for code in sorted(spellings, key=lambda code: (spellings[code], code))}
        counts = Counter[str]()
        for code, count in spellings.items():
            counts[usual[_bare(code)]] += count
        common = sorted(
            (code for code in counts if code not in ("", OTHER)), key=lambda code: (-counts[code], code)
        )
        names = [code for code in common if counts[code] >= FEWEST_JOBS][: MOST_KINDS - 1]
        rest = sorted(counts.keys() - set(names))
        if len(rest) == 1 and rest[0]:
            names, rest = names + rest, []
        names = sorted(names) + [OTHER] * bool(rest)
        places = {name: number for number, name in enumerate(names)}
        numbers = {code: places.get(usual[_bare(code)], len(names) - 1) for code in spellings}
        of_row[fleet.maintained] = np.fromiter(map(numbers.__getitem__, codes), np.intp, len(codes))
        return cls(tuple(names), tuple(np.bincount(of_row[fleet.maintained]).tolist()), of_row, tuple(rest))

    @property
    def are_several(self) -> bool:
        """Whether at least two have enough jobs to be told apart."""
        return sum(count >= FEWEST_JOBS for count in self.jobs) > 1

    def alone(self, fleet: Fleet, name: str) -> Fleet:
        """The fleet that these are of, as if it had had no other preventive work."""
        other = fleet.maintained & (self.of_row != self.names.index(name))
        return replace(fleet, event=np.where(other, np.int8(Event.CHANGE), fleet.event))


def _bare(code: str) -> str:
    """Spellings that differ only in case and accents are one kind, under the commonest."""
    return "".join(
        it for it in unicodedata.normalize("NFKD", code.casefold()) if not "\u0300" <= it <= "\u036f"
    )
