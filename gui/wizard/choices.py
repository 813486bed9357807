"""How one choice bears on those made before it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from core.importing.card.reading import has_period
from core.importing.recipe import COUNT_LAYOUTS, Recipe, Role, is_dated, roles_for


def with_changes(given: Recipe, changes: Mapping[str, Any], now: Mapping[str, Role]) -> Recipe:
    """Apply `changes`, and forget the choices that they make meaningless. `now` are the present roles."""
    another_sheet = "sheet" in changes and "more_sheets" not in changes
    if another_sheet:
        given = replace(given, header_row=None, more_sheets=())
    if another_sheet or changes.keys() & {"header_row", "separator"}:
        given = replace(given, layout=None, roles={}, without=())
    if changes.keys() & {"assets", "asset_sheet"}:
        given = replace(given, asset_roles={})
    if changes.keys() & {"clock", "hours_per_day"}:
        given = replace(given, unit=None)
    if "meters" in changes:
        given = replace(given, clock=None, unit=None)
    roles = changes.get("roles", {})
    moved = {role for header, role in roles.items() if now.get(header) != role} | {
        *changes.get("without", ())
    }
    if "event" in moved:
        given = replace(given, codes={}, only_named_codes=False, rest=None)
    if "status" in moved:
        given = replace(given, statuses=None)
    if "downtime" in moved:
        given = replace(given, downtime_unit=None)
    if "cost" in moved:
        given = replace(given, cost_kind=None)
    if "time" in changes.get("without", ()):
        given = replace(given, end_age=None, unit=None)
    if "date" in changes.get("without", ()):
        given = replace(given, since=None, until=None, clock=None, hours_per_day=None, unit=None)
    if "without" in changes:
        changes = {**changes, "without": list(dict.fromkeys((*given.without, *changes["without"])))}
    if layout := changes.get("layout"):
        given = replace(
            given, roles={name: role for name, role in given.roles.items() if role in roles_for(layout)}
        )
        # The wizard offers these only where they apply, so they could not be taken back.
        given = replace(given, end_age=None) if has_period(layout) or layout in COUNT_LAYOUTS else given
        given = given if has_period(layout) else replace(given, since=None, until=None)
        given = given if is_dated(layout) else replace(given, clock=None, hours_per_day=None)
        given = replace(given, downtime=None)
    return given.changed(**changes)
