"""Running an analysis by name, for scripts."""

from core.analyses.registry import analysis
from core.history.fleet import Fleet
from core.runtime.plain import from_plain
from core.sections.blocks import Section


def analyse(fleet: Fleet, key: str, /, **settings: object) -> Section:
    """What the page `key` of the window shows: findings, charts and tables.

    Settings that are left out take their defaults; an unknown or ill-typed one raises `InputError`.
    """
    chosen = analysis(key)
    return chosen.run(fleet, from_plain(chosen.settings, settings))
