"""A typed cost belongs to what it was typed for: the overhaul of a machine is not the price of a hose."""

from collections.abc import Mapping
from typing import Any

from core.runtime.plain import Plain
from core.selection.selection import Selection

SET_ASIDE = "costs_set_aside"
"""Among a project's settings: by parts and modes, and then by analysis, the costs that are not in use."""
_COSTS = ("pm_cost", "failure_cost")


def with_costs_for(settings: Mapping[str, Plain], old: Selection, new: Selection) -> Mapping[str, Plain]:
    """With the costs of the old choice of parts and modes set aside, and those of the new one in use."""
    if _subject(old) == _subject(new):
        return settings
    aside: dict[str, Any] = dict(settings.get(SET_ASIDE, {}))
    changed = {key: dict(chosen) for key, chosen in settings.items() if key != SET_ASIDE}
    for key, chosen in changed.items():
        if typed := {name: chosen[name] for name in _COSTS if chosen.get(name) is not None}:
            aside[_subject(old)] = {**aside.get(_subject(old), {}), key: typed}
            chosen.update(dict.fromkeys(typed))
    for key, typed in aside.pop(_subject(new), {}).items():
        changed.setdefault(key, {}).update(typed)
    return {**changed, SET_ASIDE: aside} if aside else changed


def _subject(chosen: Selection) -> str:
    return repr((sorted(chosen.parts), sorted(chosen.modes)))
