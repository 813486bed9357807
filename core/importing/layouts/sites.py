"""The groups of assets that may have joined a log together: sites, or whatever else divides the fleet."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.history.lapses import last_signs
from core.importing.layouts.records import Records
from core.importing.spelling.dates import DAY
from core.importing.spelling.vocabulary import header_topics
from core.importing.table import SourceColumn
from core.runtime.arrays import Flags, Floats, Integers

_MOST_SITES = 200
_LOYAL = 0.95
"""The share of an asset's further records that name the same group."""
_FEWEST_REPEATS, _RECORDS_EACH, _COVERED = 20, 3, 0.75
_OF_ORDERS = ("system", "date", "event", "status", "part", "mode", "description")


@dataclass(frozen=True, eq=False)
class Sites:
    header: str
    names: list[str]
    of_system: Integers
    """-1 where it is not known."""
    are_places: bool
    """Whether the header says so."""


def sites_of(records: Records, when: Floats, rows: Flags) -> Sites | None:
    """By the column whose groups are silent for longest at the edges, or else by one that names places."""
    system, at = records.system[rows], when[rows]

    def silent_time(sites: Sites) -> float:
        site, size = sites.of_system[system], len(sites.names)
        assets, known = np.bincount(sites.of_system + 1, minlength=size + 1)[1:], site >= 0
        silences = (
            edge - last_signs(site[known], times[known], np.full(size, edge), DAY, least=7 * DAY)
            for times, edge in ((at, at.max()), (-at, -at.min()))
        )
        return float(sum(np.nansum(each * assets * (assets > 1)) for each in silences))

    # Where assets have a record or two, what is noted of each is mostly about that failure.
    is_busy = system.size >= _RECORDS_EACH * len(records.names)
    scored = [
        (silent_time(sites), sites)
        for sites in _divisions(records, rows)
        if sites.are_places or (is_busy and np.mean(sites.of_system >= 0) >= _COVERED)
    ]
    scored = [(time, sites) for time, sites in scored if time or sites.are_places]
    # A place is the likelier cause, unless another column explains far more.
    return max(scored, key=lambda it: it[0] * (1 + it[1].are_places), default=(0, None))[1]


def _divisions(records: Records, rows: Flags) -> Iterator[Sites]:
    fields, count = records.fields, len(records.names)
    most, system = min(_MOST_SITES, count // 2), records.system[rows]

    def sites(header: str, column: SourceColumn, codes: Integers, role: str | None) -> Sites:
        codes = np.where(column.texts.astype(bool)[codes] & (codes >= 0), codes, -1)
        return Sites(header, column.texts.tolist(), codes, role == "site" or "site" in header_topics(header))

    repeats = system.size - np.count_nonzero(np.bincount(system))
    for header, column in fields.table.columns.items():
        role = fields.roles.get(header)
        if 1 < column.texts.size <= most and role not in _OF_ORDERS and repeats >= _FEWEST_REPEATS:
            codes, of_system = column.codes[rows], np.full(count, -1)
            of_system[system] = codes
            if np.count_nonzero(codes != of_system[system]) <= (1 - _LOYAL) * repeats:
                found = sites(header, column, of_system, role)
                # Its rows may lie at another site.
                found.of_system[system[codes != of_system[system]]] = -1
                yield found
    if assets := records.assets:
        for header, column in assets.table.columns.items():
            if 1 < column.texts.size <= most:
                codes = np.append(column.codes[assets.rows], np.full(count - assets.rows.size, -1))
                yield sites(header, column, codes, assets.roles.get(header))
