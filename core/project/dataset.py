"""A project's data: the fleet as imported, then the edits, the naming of parts, and the filter."""

from collections.abc import Hashable
from dataclasses import dataclass, field, replace
from functools import partial

from core.estimation.investigation import Investigation
from core.history.fleet import Fleet
from core.parts.naming import Namer
from core.parts.rules import PartRule
from core.project.edits import Edit
from core.project.sheet import EventSheet
from core.selection.selection import Selection


@dataclass(frozen=True)
class Revision:
    """One state of the data. Revisions share the imported fleet, so keeping many costs little."""

    imported: Fleet
    edits: tuple[Edit, ...] = ()
    filter: Selection = field(default_factory=Selection)
    part_rules: tuple[PartRule, ...] = ()
    namer: Namer = field(default=None, compare=False, repr=False)  # type: ignore[assignment]
    """Handed on from revision to revision, so that the descriptions are read once."""
    latest: dict[Hashable, tuple[EventSheet, Investigation]] = field(
        default_factory=dict, compare=False, repr=False
    )
    """The edited data that was last worked out, handed on too, so that a change of filter starts from it."""

    def __post_init__(self) -> None:
        if self.namer is None or self.namer.fleet is not self.imported:
            object.__setattr__(self, "namer", Namer(self.imported))
            object.__setattr__(self, "latest", {})


class Dataset:
    """A revision worked out. Raises `InputError` if it is not a possible history."""

    def __init__(self, revision: Revision):
        self.revision = revision
        namer, rules = revision.namer, revision.part_rules
        rules = (*namer.needed_for(revision.filter.parts, rules), *rules)
        # Edits need not be hashable. The sheet keeps them alive, so their identity is not used again.
        key = id(revision.edits), rules
        if (worked_out := revision.latest.get(key)) is None:
            sheet = EventSheet(revision.imported, revision.edits, partial(namer.parts, rules=rules))
            fleet = sheet.to_fleet()
            # Naming takes time, so it is left to whoever needs it, unless they could not do the same.
            worked_out = sheet, Investigation(namer.named(fleet, rules) if rules else fleet, namer)
        self.sheet, self.whole = worked_out
        self.investigation = self.whole.selected(revision.filter)
        self.fleet = self.investigation.fleet
        revision.latest.clear()
        revision.latest[key] = worked_out

    def named(self) -> Fleet:
        """The fleet with a part for each event."""
        return self.investigation.named_fleet()

    def of_all_parts(self) -> Investigation:
        """As it would be if the filter chose no parts."""
        return self.whole.selected(replace(self.revision.filter, parts=()))

    def with_all_parts(self) -> Fleet:
        return self.of_all_parts().named_fleet()
