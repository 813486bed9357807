"""Any column of the file, found by its header, as a fact about assets or about orders."""

import difflib
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Protocol, cast
from weakref import WeakKeyDictionary

import numpy as np

from core.history.asset_kinds import kinds_of
from core.history.attributes import Attributes
from core.history.fleet import COUNT, DATE, DESCRIPTION, MODE, OUTCOMES, PART, RECORD, Event, Fleet, as_label
from core.runtime import wording
from core.runtime.arrays import AnyArray, Flags, Floats, Integers, Texts
from core.runtime.errors import InputError
from core.runtime.texts import coded
from core.selection.selection import Condition, shown

SYSTEM, EVENT, AGE, DAY, KIND = "system", "event", "time", "date", "kind"
"""What a header may be held as, besides a column of the fleet."""
FAILURE_MODE = "failure mode"
"""Unlike "mode", it cannot be taken for a column of operating modes."""
_OTHER_NAMES = {"asset": SYSTEM, "age": AGE, FAILURE_MODE: MODE}
_MOST_COMPARED, _TRIED = 5_000, 50
_TELLING_AGREEMENTS = 10


class Rows(Protocol):
    """A fleet, or the sheet in which it is edited. Nothing here relies on the order of the rows."""

    @property
    def names(self) -> tuple[str, ...]: ...
    @property
    def entry(self) -> Floats: ...
    @property
    def started(self) -> AnyArray: ...
    @property
    def system(self) -> Integers: ...
    @property
    def time(self) -> Floats: ...
    @property
    def event(self) -> AnyArray: ...
    @property
    def columns(self) -> Mapping[str, AnyArray]: ...
    @property
    def attributes(self) -> Attributes: ...
    @property
    def days_per_unit(self) -> float | None: ...
    @property
    def is_counted(self) -> bool: ...


@dataclass(frozen=True, eq=False)
class Fact:
    header: str
    levels: AnyArray
    """Each distinct cell once, as texts or as numbers."""
    codes: Integers
    """For each row, its position in `levels`."""
    counts: Integers
    """For each level, the assets or the orders that have it."""
    of_assets: bool
    held_as: str = ""
    has_decimal_comma: bool = False
    met: dict[Condition, Flags] = field(default_factory=dict, repr=False)
    """The levels that met the latest conditions."""

    @property
    def subject(self) -> str:
        return "asset" if self.of_assets else "order"

    @cached_property
    def texts(self) -> Texts:
        if self.levels.dtype == object:
            return self.levels
        return np.array([as_label(level) for level in self.levels.tolist()], dtype=object)

    @cached_property
    def folded(self) -> list[str]:
        return [text.casefold() for text in self.texts.tolist()]

    @cached_property
    def is_blank(self) -> Flags:
        blank: Flags = self.levels == "" if self.levels.dtype == object else np.isnan(self.levels)
        return blank

    @cached_property
    def numbers(self) -> Floats:
        """For each level; NaN where it is none."""
        if self.levels.dtype != object:
            return self.levels
        # Imported late: the readers take a while to load, and most selections compare nothing.
        from core.importing.spelling.numbers import read_numbers
        from core.importing.table import SourceColumn

        column = SourceColumn(self.levels, np.arange(self.levels.size))
        return read_numbers(column, "comma" if self.has_decimal_comma else "point").values

    @cached_property
    def holds_numbers(self) -> bool:
        from core.importing.spelling.numbers import is_number

        return self.levels.dtype != object or self._mostly(is_number)

    @cached_property
    def holds_dates(self) -> bool:
        from core.importing.spelling.dates import is_date

        return not self.holds_numbers and self._mostly(is_date)

    @cached_property
    def days(self) -> AnyArray:
        """For each level; NaT where it is no date."""
        from core.importing.spelling.dates import orders_of, read_dates
        from core.importing.table import SourceColumn

        column = SourceColumn(self.texts, np.arange(self.levels.size))
        orders = orders_of(column)
        if len(orders.fitting) > 1:
            raise InputError(
                f"“{self.header}” has dates such as {orders.example}, whose day and month cannot be told "
                "apart, so they cannot be compared."
            )
        return read_dates(column, next(iter(orders.fitting), "ymd")).moments.astype("datetime64[D]")

    def commonest(self, most: int | None = None) -> list[str]:
        order = np.argsort(-self.counts, kind="stable")[: np.count_nonzero(self.counts)]
        return list(dict.fromkeys(map(as_label, self.levels[order[:most]].tolist())))

    def _mostly(self, test: Callable[[str], bool]) -> bool:
        cells = [cell for cell in self.commonest(_TRIED) if cell]
        return 2 * sum(map(test, cells)) > len(cells)


_found: WeakKeyDictionary[Rows, dict[tuple[str, str], Fact]] = WeakKeyDictionary()


def headers(rows: Rows) -> dict[str, str]:
    """Each column that can be chosen by, with what it is held as. Those about assets come first."""
    attributes = rows.attributes
    header_of = {held: header for header, held in attributes.held_as.items()}
    is_dated = bool(rows.days_per_unit) and not np.isnat(rows.started).any()
    own = [name for name in rows.columns if name not in (DATE, RECORD, COUNT)]
    found = {header_of.get(SYSTEM, SYSTEM): SYSTEM, **dict.fromkeys(attributes.of_assets, "")}
    found |= {name: name for name in own if name not in OUTCOMES}
    of_orders = [*[DAY] * is_dated, AGE, *(name for name in own if name in OUTCOMES)]
    found |= {header_of[held]: held for held in of_orders if held in header_of}
    found |= {header: "" for header in attributes.of_orders if header not in found}
    taken = {header.casefold() for header in found}
    for held in (*of_orders, *[PART] * (DESCRIPTION in own)):
        name = "age" if held == AGE else held
        if held not in header_of and name not in taken:
            found[name] = held
    return found


def find_header(rows: Rows, typed: str) -> tuple[str, str] | None:
    """The header that is meant and what it is held as. Case has no say, and Rocof's own names work too."""
    known = headers(rows)
    header_of = {held: header for header, held in known.items() if held}
    header_of |= {name: header_of.get(held, "") for name, held in _OTHER_NAMES.items()}
    header_of |= {"class": rows.attributes.class_header, "label": rows.attributes.label_header}
    header_of[KIND] = header_of["class"]
    loose = _loosely(typed)
    if typed == PART and (PART in header_of or PART not in known):
        return PART, PART
    for header in (typed, f"{typed} (covariate)", *(it for it in known if _loosely(it) == loose)):
        if header in known:
            return header, known[header]
    if header := header_of.get(loose, ""):
        return header, known[header]
    return {EVENT: (EVENT, EVENT), KIND: (KIND, KIND), "class": (KIND, KIND)}.get(loose)


def require_header(rows: Rows, typed: str) -> tuple[str, str]:
    if found := find_header(rows, typed):
        return found
    known, typed = list(headers(rows)), MODE if typed == FAILURE_MODE else typed
    guess = f" Did you mean {_listed(near, 'or')}?" if (near := nearest(typed, known)) else ""
    raise InputError(f"There is no column “{typed}”.{guess} The data has {_listed(known, most=30)}.")


def fact(rows: Rows, typed: str) -> Fact:
    """Worked out once for each fleet. Raises `InputError`, with the nearest names, if there is none."""
    return _kept(rows, *require_header(rows, typed))


def fact_for(rows: Rows, condition: Condition) -> Fact:
    """Descriptions are searched as they stand: telling which are alike would take longer than the search."""
    header, held = require_header(rows, condition.column)
    if held != DESCRIPTION or "~" not in condition.operator:
        return _kept(rows, header, held)
    known = _found.setdefault(rows, {})
    if (header, "~") not in known:
        cells, counts = rows.columns[held], is_order(rows).astype(np.intp)
        known[header, "~"] = Fact(header, cells, np.arange(cells.size), counts, False, held)
    return known[header, "~"]


def held_fact(rows: Rows, held: str) -> Fact:
    """By Rocof's own name, even if the file has another column of that name."""
    if held == MODE and held not in rows.columns:
        raise InputError("There is no column “mode”: the data records no failure modes.")
    return _kept(rows, held, held)


def _kept(rows: Rows, header: str, held: str) -> Fact:
    known = _found.setdefault(rows, {})
    if (header, held) not in known:
        known[header, held] = _fact(rows, header, held)
    return known[header, held]


def is_order(rows: Rows) -> Flags:
    orders: Flags = (rows.event == Event.FAILURE.value) | (rows.event == Event.PM.value)
    return orders


def nearest(typed: str, names: Sequence[str]) -> list[str]:
    loose = _loosely(typed)
    by_spelling = {_loosely(name): name for name in reversed(names[:_MOST_COMPARED]) if name}
    alike = [by_spelling[it] for it in difflib.get_close_matches(loose, by_spelling)]
    holding = [name for spelling, name in reversed(by_spelling.items()) if loose and loose in spelling]
    return list(dict.fromkeys((*alike, *holding)))[:3]


def _fact(rows: Rows, header: str, held: str) -> Fact:
    attributes, has_comma = rows.attributes, False
    if held == SYSTEM:
        levels, codes, of_assets = np.array(rows.names, dtype=object), rows.system, True
    elif held == KIND and held not in rows.columns:
        fleet = rows if isinstance(rows, Fleet) else cast(Any, rows).imported
        kinds = kinds_of(fleet)
        # Systems that were added in Rocof come last, and have no kind.
        added = [""] * (len(rows.names) - fleet.system_count)
        levels, codes = _levels(np.append(kinds.of_system, np.array(added, dtype=object)))
        codes, of_assets = codes[rows.system], True
    elif held:
        levels, codes = _levels(_cells(rows, header, held))
        of_assets = held in rows.columns and held not in OUTCOMES
        of_assets = of_assets and np.array_equal(_by_system(rows, codes)[rows.system], codes)
    else:
        of_assets = header in attributes.of_assets
        attribute = (attributes.of_assets if of_assets else attributes.of_orders)[header]
        levels, has_comma = attribute.texts, attribute.has_decimal_comma
        if not (blanks := np.flatnonzero(levels == "")).size:
            levels, blanks = np.append(levels, ""), np.array([levels.size])
        # Place -1 is of an asset or an event that was added in Rocof.
        codes = np.append(attribute.codes.astype(np.intp), blanks[0])[_places(rows, of_assets)]
        if not of_assets and (usual := _fixed_by_asset(rows, codes, int(blanks[0]))) is not None:
            codes, of_assets = usual[rows.system], True
    counts = np.bincount(_by_system(rows, codes) if of_assets else codes[is_order(rows)], None, levels.size)
    return Fact(header, levels, codes, counts, of_assets, held, has_comma)


def _fixed_by_asset(rows: Rows, codes: Integers, blank: int) -> Integers | None:
    """Each system's cell, if its orders never disagree although by chance many would: a place, or a make."""
    filled = is_order(rows) & (codes != blank)
    system, cells, usual = rows.system[filled], codes[filled], np.full(len(rows.names), blank)
    usual[system] = cells
    if not cells.size or np.any(usual[system] != cells):
        return None
    repeats, shares = cells.size - np.count_nonzero(usual != blank), np.bincount(cells) / cells.size
    return usual if repeats * (1 - shares @ shares) >= _TELLING_AGREEMENTS else None


def _cells(rows: Rows, header: str, held: str) -> AnyArray:
    if header == PART and not isinstance(rows, Fleet):
        parts: Texts = cast(Any, rows).parts
        return parts
    if held in rows.columns:
        return rows.columns[held]
    if held == EVENT:
        return np.where(rows.event == Event.PM.value, "pm", "failure").astype(object)
    if held == PART:
        raise InputError("This data has no parts to choose from: it has no descriptions and no part codes.")
    if held == AGE:
        return rows.time
    raise InputError(f"“{header}” holds the dates. Choose a period, as in {header}>=2024-01-01.")


def _levels(cells: AnyArray) -> tuple[AnyArray, Integers]:
    if cells.dtype != object:
        return np.unique(cells, return_inverse=True)
    levels, codes = coded(cells)
    return np.array(levels, dtype=object), codes


def _places(rows: Rows, of_assets: bool) -> Integers:
    if not of_assets:
        return np.nan_to_num(rows.columns[RECORD], nan=-1).astype(np.intp)
    places = {name: place for place, name in enumerate(rows.attributes.assets)}
    of_rows: Integers = np.array([places.get(name, -1) for name in rows.names])[rows.system]
    return of_rows


def _by_system(rows: Rows, codes: Integers) -> Integers:
    of_system = np.zeros(len(rows.names), np.intp)
    of_system[rows.system] = codes
    return of_system


def _loosely(name: str) -> str:
    return " ".join(name.casefold().split())


def _listed(names: Iterable[str], last: str = "and", most: int = 6) -> str:
    return wording.listed(map(shown, names), most=most, last=last)
