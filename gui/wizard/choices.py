"""How one choice bears on those made before it."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from core.importing.card.reading import has_period
from core.importing.recipe import COUNT_LAYOUTS, Recipe, is_dated, roles_for


def with_changes(given: Recipe, changes: Mapping[str, Any]) -> Recipe:
    """Apply `changes`, and forget the earlier choices that they make meaningless."""
    another_sheet = "sheet" in changes and "more_sheets" not in changes
    if another_sheet:
        given = replace(given, header_row=None, more_sheets=())
    if another_sheet or changes.keys() & {"header_row", "separator"}:
        given = replace(given, layout=None, roles={})
    if changes.keys() & {"assets", "asset_sheet"}:
        given = replace(given, asset_roles={})
    if changes.keys() & {"clock", "hours_per_day"}:
        given = replace(given, unit=None)
    if "meters" in changes:
        given = replace(given, clock=None, unit=None)
    if "event" in changes.get("roles", {}).values():
        given = replace(given, codes={}, only_named_codes=False)
    if "status" in changes.get("roles", {}).values():
        given = replace(given, statuses=None)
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
