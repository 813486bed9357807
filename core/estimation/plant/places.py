"""Where each asset stands: from a column, or from names that are functional locations themselves."""

import re
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.history.fleet import Fleet
from core.importing.spelling.vocabulary import header_topics
from core.runtime.arrays import Integers, Texts
from core.runtime.texts import coded
from core.selection.facts import fact, headers

_TOPICS = ("place", "production-line", "site")
"""Of headers, the finest first."""
_STEP = re.compile(r"\s*[-./>\\|]\s*")
_KNOWN_HEADER = 2
_MOST_GROUPS, _MOST_LEVELS = 30, 9


@dataclass(frozen=True, eq=False)
class Places:
    header: str
    """Empty if they are the assets' own names."""
    names: tuple[str, ...]
    codes: Integers
    """For each system, its position in `names`."""

    @cached_property
    def _ends(self) -> list[list[int]]:
        return [[step.start() for step in _STEP.finditer(name) if step.start()] for name in self.names]

    @cached_property
    def depth(self) -> int:
        return min(max(map(len, self._ends)) + 1, _MOST_LEVELS)

    @cached_property
    def usual_level(self) -> int:
        """The deepest that can be taken in at a glance, and at least the first that divides the plant."""
        level = 1
        while level < self.depth and (
            len(set(self._cut(level))) < 2 or len(set(self._cut(level + 1))) <= _MOST_GROUPS
        ):
            level += 1
        return level

    def at(self, level: int) -> Texts:
        """For each system, its place down to a level, of which the first is 1."""
        return np.array(self._cut(level), dtype=object)[self.codes]

    def _cut(self, level: int) -> list[str]:
        return [
            name[: ends[level - 1]] if level <= len(ends) else name
            for name, ends in zip(self.names, self._ends, strict=True)
        ]


def places_of(fleet: Fleet, column: str = "") -> Places | None:
    """Without a `column`, the one whose header names a place, if any does."""
    if column:
        return _in_column(fleet, column)
    own = fleet.attributes.class_header, fleet.attributes.label_header
    free = [header for header, held in headers(fleet).items() if held in ("", header) and header not in own]
    for topic in _TOPICS:
        for header in (header for header in free if header_topics(header).get(topic, 0) > _KNOWN_HEADER):
            if len((places := _in_column(fleet, header)).names) > 1:
                return places
    sample = fleet.names[:: max(fleet.system_count // 200, 1)]
    if np.median([len(_STEP.findall(name)) for name in sample]) >= 2:
        places = Places("", fleet.names, np.arange(fleet.system_count))
        if len(set(places.at(places.usual_level).tolist())) <= fleet.system_count / 2:
            return places
    return None


def _in_column(fleet: Fleet, header: str) -> Places:
    """An asset that was moved is where its latest order has it."""
    found = fact(fleet, header)
    latest = np.full(fleet.system_count, -1)
    filled = ~found.is_blank[found.codes]
    latest[fleet.system[filled]] = found.codes[filled]
    names, codes = coded(np.append(found.texts, "")[latest])
    return Places(found.header, tuple(names), codes)
