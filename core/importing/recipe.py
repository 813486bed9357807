"""The choices that turn a table into a fleet, as plain data that can be saved and used again."""

import json
import math
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

import cattrs

from core.parts.rules import PartRule
from core.runtime.errors import InputError
from core.runtime.places import why_unread

VERSION = 3
_MOST_BYTES = 16 * 2**20

Layout = Literal[
    "ages",
    "gaps",
    "stretches",
    "dates",
    "age-columns",
    "gap-columns",
    "age-rows",
    "gap-rows",
    "date-columns",
    "date-rows",
    "spells",
    "counts",
    "period-counts",
    "count-rows",
    "count-columns",
]
LAYOUTS: Mapping[Layout, str] = {
    "ages": "A row per event, with its age",
    "gaps": "A row per event, with the time since the one before",
    "stretches": "A row per stretch, with its start and stop",
    "dates": "Dated work orders",
    "age-columns": "A column per asset, of ages",
    "gap-columns": "A column per asset, of times between failures",
    "age-rows": "A row per asset, of ages",
    "gap-rows": "A row per asset, of times between failures",
    "date-columns": "A column per asset, of dates",
    "date-rows": "A row per asset, of dates",
    "spells": "A row per spell in service, with its two dates",
    "counts": "Counts: a row per interval of age",
    "period-counts": "Counts: a row per asset and month, or other period",
    "count-rows": "Counts: a row per asset, and a column per period",
    "count-columns": "Counts: a column per asset, and a row per period",
}
PERIOD_LAYOUTS: tuple[Layout, ...] = ("period-counts", "count-rows", "count-columns")
COUNT_LAYOUTS: tuple[Layout, ...] = ("counts", *PERIOD_LAYOUTS)

Role = Literal[
    "system", "time", "start", "date", "time-of-day", "event", "event-cost", "status", "meter",
    "restored", "restored-time-of-day", "downtime", "entry", "end", "started", "retired", "count",
    "cost", "mode", "severity", "covariate", "time-unit", "time-step", "days-per-unit", "ignore",
    "description", "part", "order", "calendar-date", "parent", "task", "cancelled", "site",
    "parent-system", "location", "pm-date", "second-date", "added-cost", "class", "label", "attribute",
    "action", "work-kind", "completed", "downtime-unit",
]  # fmt: skip
ROLES: Mapping[Role, str] = {
    "system": "Asset",
    "time": "Age or time",
    "start": "Start of the stretch",
    "date": "Date",
    "time-of-day": "Time of day",
    "event": "Event code",
    "event-cost": "Cost, where 0 or less is the end",
    "status": "Work order status",
    "meter": "Meter reading",
    "restored": "Date back in service",
    "restored-time-of-day": "Time of day back in service",
    "completed": "Date the order was completed",
    "downtime": "Downtime",
    "downtime-unit": "Unit of the downtime",
    "entry": "Age when records began",
    "end": "Age or date when records end",
    "started": "In-service date",
    "retired": "Retired",
    "count": "Number of events",
    "cost": "Cost",
    "added-cost": "A further cost, which is added",
    "mode": "Failure mode",
    "severity": "Severity",
    "description": "Description",
    "part": "Part",
    "action": "What was done",
    "work-kind": "Kind of preventive work",
    "order": "Order number",
    "parent": "Parent order",
    "task": "Marks a task of an order",
    "cancelled": "Marks cancelled work",
    "site": "Site, as part of the name",
    "parent-system": "Parent asset, which its rows count for",
    "location": "Location, where the asset is unknown",
    "pm-date": "Date of preventive work",
    "second-date": "Date, where the first is empty",
    "class": "Kind of asset",
    "label": "Name of the asset, for people",
    "covariate": "Group or covariate",
    "attribute": "Any other fact",
    "time-unit": "Time unit",
    "time-step": "Recording step",
    "days-per-unit": "Calendar days per time unit",
    "calendar-date": "Date beside the age",
    "ignore": "Not used",
}
SPARE_ROLES: tuple[Role, ...] = ("covariate", "attribute", "ignore")
"""Those that any number of columns can have, and that have no say in the history."""
_OF_ASSETS: tuple[Role, ...] = ("class", "label", *SPARE_ROLES)
ASSET_ROLES: tuple[Role, ...] = ("system", "site", "started", "retired", "meter", *_OF_ASSETS)

Meaning = Literal[
    "failure", "pm", "end", "retired", "entry", "change", "pause", "resume", "count", "up", "ignore"
]
MEANINGS: Mapping[Meaning, str] = {
    "failure": "Failure",
    "pm": "Preventive work",
    "end": "End of the records",
    "retired": "Taken out of service",
    "entry": "Start of the records",
    "change": "No event; covariates change",
    "pause": "The records pause",
    "resume": "The records resume",
    "count": "End of an interval with a count",
    "up": "Back in service",
    "ignore": "Leave out",
}

DateOrder = Literal["dmy", "mdy", "ymd"]
DowntimeUnit = Literal["seconds", "minutes", "hours", "days"]
CostKind = Literal["repairs", "lost-output"]
DecimalMark = Literal["point", "comma"]


@dataclass(frozen=True)
class Unobserved:
    """A time in which nothing was recorded: between two ages, or from one date to another inclusive."""

    start: str
    stop: str
    system: str = ""
    """Empty for the whole fleet."""

    def __str__(self) -> str:
        return f"{self.system}{'=' * bool(self.system)}{self.start}..{self.stop}"

    @classmethod
    def parse(cls, text: str) -> "Unobserved":
        system, _, span = text.rpartition("=")
        start, _, stop = (part.strip() for part in span.partition(".."))
        if not start or not stop:
            raise InputError(
                f"“{text}” is not an unobserved time. Write FROM..TO, or SYSTEM=FROM..TO for one asset, "
                "as in 2019-01-01..2020-12-31 or P-101=500..625."
            )
        return cls(start, stop, system.strip())


@dataclass(frozen=True)
class Recipe:
    """How to read a file. Whatever is None, or missing from a mapping, is worked out from the file."""

    sheet: str | None = None
    more_sheets: tuple[str, ...] = ()
    """Joined to `sheet`. With neither, the sheets that plainly continue each other are joined."""
    also: tuple[str, ...] = ()
    """The paths of files with more rows of the same history."""
    pm_files: tuple[str, ...] = ()
    """The paths of files whose every row is preventive work."""
    meters: str | None = None
    """The path of a file of dated meter readings."""
    encoding: str | None = None
    separator: str | None = None
    """One character; a space stands for any run of spaces."""
    header_row: int | None = None
    """As a spreadsheet counts; 0 if there is no header."""
    layout: Layout | None = None
    roles: Mapping[str, Role] = field(default_factory=dict)
    """By header."""
    without: tuple[Role, ...] = ()
    """The roles that no column has. Without "event", every row is a failure."""
    old_roles: tuple[str, ...] = ()
    """The headers whose roles version 1 gave. If it had no use for one, that may take a role added since."""
    codes: Mapping[str, Meaning] = field(default_factory=dict)
    only_named_codes: bool = False
    """Leave out work whose code is not in `codes`, rather than guess or ask."""
    rest: Literal["failure", "pm", "ignore"] | None = None
    """What all the codes that are not in `codes` mean, unless they close a history or a stop."""
    stops: Literal["join", "apart"] | None = None
    """Whether rows that overlap or continue one another are one stop. Orders always stay apart."""
    downtime_unit: DowntimeUnit | None = None
    cost_kind: CostKind | None = None
    statuses: tuple[str, ...] | None = None
    """The statuses that count; by default, those of work that was done."""
    decimal: DecimalMark | None = None
    date_order: DateOrder | None = None
    swapped_dates: Literal["mend", "keep"] | None = None
    """Where a spreadsheet seems to have swapped day and month in some cells."""
    unit: str | None = None
    """What ages are in; for dates, what to express them in."""
    step: float | None = None
    """0 if times are exact."""
    end_age: float | None = None
    """The end of each system that has none of its own."""
    blank_system: Literal["above", "skip"] | None = None
    skip_unreadable: bool = False

    assets: str | None = None
    """The path of the asset list."""
    asset_sheet: str | None = None
    """Its sheet. Without `assets`, a sheet of the same workbook; empty for none."""
    asset_roles: Mapping[str, Role] = field(default_factory=dict)
    unlisted: Literal["skip", "keep"] = "skip"
    """What to do with the work orders of assets that are not in the list."""
    since: str | None = None
    until: str | None = None
    windows: Literal["auto", "common", "own"] = "auto"
    """Where no date is known: the file's period, each asset's own records, or whichever is plausible."""
    clock: Literal["calendar", "meter"] | None = None
    hours_per_day: float | None = None
    part_rules: tuple[PartRule, ...] = ()
    downtime: Literal["keep", "remove", "unobserved"] | None = None
    unobserved: tuple[Unobserved, ...] = ()

    def __post_init__(self) -> None:
        if self.step is not None and not 0 <= self.step < math.inf:
            raise InputError(f"The step must be 0 or more, not {self.step:g}.")
        for name, most in (("end_age", math.inf), ("hours_per_day", 24)):
            value = getattr(self, name)
            if value is not None and not (0 < value <= most and math.isfinite(value)):
                limit = "" if math.isinf(most) else f" and at most {most}"
                raise InputError(f"The {name.replace('_', ' ')} must be above 0{limit}, not {value:g}.")
        if self.header_row is not None and self.header_row < 0:
            raise InputError("The header row must be 1 or more, or 0 if there is no header.")
        if self.separator is not None and (len(self.separator) != 1 or self.separator in '"\r\n\0'):
            raise InputError(f"The separator must be one character, such as ; and not “{self.separator}”.")

    def changed(self, **changes: Any) -> "Recipe":
        """With some choices replaced, and checked. Mappings are added to; a role moves to its new column."""
        merged = {**_CONVERTER.unstructure(self), **changes}
        for name in changes.keys() & {"roles", "asset_roles", "codes"}:
            shared = (*SPARE_ROLES, *(("time", "date", "count") if is_wide(merged["layout"]) else ()))
            moved = set() if name == "codes" else set(changes[name].values()).difference(shared)
            kept = {key: value for key, value in getattr(self, name).items() if value not in moved}
            merged[name] = {**kept, **changes[name]}
        given = changes.get("roles", {}).values()
        merged["without"] = [role for role in merged["without"] if role not in given]
        merged["roles"] = {
            key: role for key, role in merged["roles"].items() if role not in merged["without"]
        }
        merged["old_roles"] = [name for name in merged["old_roles"] if name not in changes.get("roles", ())]
        return _checked(merged)

    @property
    def other_files(self) -> tuple[str, ...]:
        return tuple(filter(None, (self.assets, *self.also, *self.pm_files, self.meters)))

    def for_newer_export(self) -> "Recipe":
        """Without the choices that described only the file at hand."""
        return replace(self, until=None, end_age=None, also=(), swapped_dates=None)

    def to_json(self) -> dict[str, Any]:
        return {"version": VERSION, **json.loads(json.dumps(_CONVERTER.unstructure(self)))}

    @classmethod
    def from_json(cls, document: object) -> "Recipe":
        if not isinstance(document, Mapping) or not isinstance(document.get("version"), int):
            raise InputError("This is not a recipe: it has no version.")
        if document["version"] > VERSION:
            raise InputError("This recipe was saved by a newer Rocof. Update Rocof to use it.")
        choices = {key: value for key, value in document.items() if key != "version"}
        if document["version"] < 2 and isinstance(choices.get("roles"), Mapping):
            choices["old_roles"] = list(choices["roles"])
        recipe = _checked(choices)
        if document["version"] < 3 and not (recipe.layout or "").endswith("-columns"):
            # Until then, a column that had no use was not kept.
            recipe = replace(recipe, roles=_kept(recipe.roles), asset_roles=_kept(recipe.asset_roles))
        return recipe


def _kept(roles: Mapping[str, Role]) -> dict[str, Role]:
    return {header: "attribute" if role == "ignore" else role for header, role in roles.items()}


_COUNT_ROLES: Mapping[Layout, tuple[Role, ...]] = {
    "counts": ("system", "start", "time", "count", "started", *_OF_ASSETS),
    "period-counts": ("system", "date", "end", "count", "event", "started", *_OF_ASSETS),
    "count-rows": ("system", "count", "started", *_OF_ASSETS),
    "count-columns": ("date", "count", "ignore"),
}


_WIDE_ROLES: Mapping[Layout, tuple[Role, ...]] = {
    "age-columns": ("time", "event", "ignore"),
    "gap-columns": ("time", "event", "ignore"),
    "date-columns": ("date", "ignore"),
    "age-rows": ("system", "time", "end", *_OF_ASSETS),
    "gap-rows": ("system", "time", "end", *_OF_ASSETS),
    "date-rows": ("system", "date", "started", "retired", *_OF_ASSETS),
}


def is_wide(layout: Layout | None) -> bool:
    """Whether several columns hold times."""
    return layout is not None and layout.endswith(("-columns", "-rows"))


def is_dated(layout: Layout | None) -> bool:
    """Whether each event has a date, from which its age is worked out."""
    return layout in ("dates", "date-columns", "date-rows")


def roles_for(layout: Layout) -> tuple[Role, ...]:
    """The roles that a column can have in a layout."""
    if layout in COUNT_LAYOUTS:
        return _COUNT_ROLES[layout]
    if layout in _WIDE_ROLES:
        return _WIDE_ROLES[layout]
    orders = {
        "time-of-day",
        "meter",
        "restored",
        "restored-time-of-day",
        "pm-date",
        "second-date",
        "completed",
    }
    aged = {"time", "entry", "time-unit", "time-step", "days-per-unit", "calendar-date"}
    unused = {"dates": aged | {"start"}, "spells": aged | orders | {"end"}, "stretches": orders | {"date"}}
    return tuple(role for role in ROLES if role not in unused.get(layout, orders | {"date", "start"}))


def load_recipe(path: str | Path) -> Recipe:
    try:
        with Path(path).open("rb") as file:
            document = json.loads(file.read(_MOST_BYTES))
    except OSError as error:
        raise InputError(f"The recipe {path} cannot be opened: {why_unread(path, error)}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path} is not a recipe: it does not hold JSON.") from error
    return Recipe.from_json(document)


def _checked(choices: Mapping[str, Any]) -> Recipe:
    try:
        return _CONVERTER.structure(choices, Recipe)
    except cattrs.BaseValidationError as error:
        if isinstance(error.exceptions[0], InputError):
            raise error.exceptions[0] from None
        faults = "; ".join(cattrs.transform_error(error, path="recipe"))
        raise InputError(f"These reading choices cannot be used: {faults}.") from error


_CONVERTER = cattrs.Converter(forbid_extra_keys=True)
