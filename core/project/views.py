"""Selections that a project keeps under a name."""

from dataclasses import dataclass

from core.runtime import wording
from core.runtime.errors import InputError
from core.selection.selection import Selection, shown

VIEWS = "views"
"""Their key among a project's settings."""


@dataclass(frozen=True)
class Views:
    views: tuple[tuple[str, Selection], ...] = ()

    def named(self, name: str) -> Selection:
        for known, selection in self.views:
            if known.casefold() == name.strip().casefold():
                return selection
        names = wording.listed((shown(known) for known, _ in self.views), most=12)
        hint = f"The project has {names}." if names else "Views are saved in a project, from the filter bar."
        raise InputError(f"There is no view “{name}”. {hint}")

    def name_of(self, selection: Selection) -> str:
        return next((name for name, known in self.views if known == selection), "")

    def with_view(self, name: str, selection: Selection) -> "Views":
        views = (*self.without(name).views, (name, selection))
        return Views(tuple(sorted(views, key=lambda view: view[0].casefold())))

    def without(self, name: str) -> "Views":
        return Views(tuple(view for view in self.views if view[0].casefold() != name.casefold()))
