"""The way up from older versions of a project's document."""

from collections.abc import Callable
from typing import Any

from core.project.format.values import Record

_RESERVED_BY_2 = ("description", "part", "order", "downtime", "calendar_date", "failures_counted")
_RESERVED_BY_3 = ("work_kind", "repair_action", "source_record")
_NAMING_COLUMNS = ("covariates", "reference", "strata", "group", "fix", "profiles")


def _from_1(record: Record) -> Record:
    return _without_reserved(record, _RESERVED_BY_2)


def _from_2(record: Record) -> Record:
    record["fleet"]["attributes"] = {}
    chosen = _without_reserved(record, _RESERVED_BY_3)["filter"]
    column, groups = chosen.pop("group_column"), chosen.pop("groups")
    chosen["where"] = [{"column": column, "operator": "=", "values": groups}] if groups else []
    return record


def _without_reserved(record: Record, reserved: tuple[str, ...]) -> Record:
    """A covariate gives up its name if the next version keeps that for a column that describes events."""
    taken = {column["name"] for column in record["fleet"]["columns"]}
    for old in taken.intersection(reserved):
        new = f"{old} (covariate)"
        while new in taken:
            new += "*"
        _rename(record, old, new)
    return record


def _rename(record: Record, old: str, new: str) -> None:
    def renamed(value: Any) -> Any:
        """A coefficient's name may add a level to its column's, and a pair begins with the name."""
        if isinstance(value, list):
            return [
                [renamed(each[0]), *each[1:]] if isinstance(each, list) else renamed(each) for each in value
            ]
        if isinstance(value, dict):
            return {renamed(key): each for key, each in value.items()}
        is_named = isinstance(value, str) and value.partition("=")[0] == old
        return new + value[len(old) :] if is_named else value

    places = [(column, "name") for column in record["fleet"]["columns"]]
    places += [(edit, key) for edit in record["edits"] for key in ("column", "values")]
    places.append((record["filter"], "group_column"))
    for settings in (
        *record["settings"].values(),
        *(each["settings"] for each in record["results"].values()),
    ):
        places += [(settings, key) for key in _NAMING_COLUMNS]
    for holder, key in places:
        if key in holder:
            holder[key] = renamed(holder[key])


MIGRATIONS: dict[int, Callable[[Record], Record]] = {1: _from_1, 2: _from_2}
"""For each version before the present one, the function that turns its document into the next version's."""
