"""A project's data: the fleet as imported, then the edits, the naming of parts, and the filter."""

from dataclasses import dataclass, field, replace
from functools import partial

from core.history.fleet import Fleet
from core.parts.naming import Namer
from core.parts.rules import PartRule
from core.project.edits import Edit
from core.project.filters import Filter
from core.project.sheet import Sheet


@dataclass(frozen=True)
class Revision:
    """One state of the data. Revisions share the imported fleet, so keeping many costs little."""

    imported: Fleet
    edits: tuple[Edit, ...] = ()
    filter: Filter = field(default_factory=Filter)
    """The filter that narrows the analyses. One that only narrows the table is not kept."""
    part_rules: tuple[PartRule, ...] = ()
    namer: Namer = field(default=None, compare=False, repr=False)  # type: ignore[assignment]
    """Handed on from revision to revision, so that the descriptions are read once."""

    def __post_init__(self) -> None:
        if self.namer is None or self.namer.fleet is not self.imported:
            object.__setattr__(self, "namer", Namer(self.imported))


class Dataset:
    """A revision worked out. Raises `InputError` if it is not a possible history."""

    def __init__(self, revision: Revision):
        self.revision = revision
        namer, rules = revision.namer, revision.part_rules
        rules = (*namer.needed_for(revision.filter.parts, rules), *rules)
        self.sheet = Sheet(revision.imported, revision.edits, partial(namer.parts, rules=rules))
        fleet = self.sheet.to_fleet()
        # Naming takes time, so it is left to whoever needs it, unless they could not do the same.
        if rules or revision.filter.is_active:
            fleet = namer.named(fleet, rules)
        self._unfiltered = fleet
        self.fleet = revision.filter.narrow(fleet)

    def named(self) -> Fleet:
        """The fleet with a part for each event."""
        return self.revision.namer.named(self.fleet)

    def with_all_parts(self) -> Fleet:
        """The named fleet as it would be if the filter chose no parts."""
        chosen = self.revision.filter
        if not chosen.parts:
            return self.named()
        return replace(chosen, parts=()).narrow(self._unfiltered)
