"""A project's data: the fleet as imported, then the edits, then the filter."""

from dataclasses import dataclass, field

from core.history.fleet import Fleet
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


class Dataset:
    """A revision worked out. Raises `InputError` if it is not a possible history."""

    def __init__(self, revision: Revision):
        self.revision = revision
        self.sheet = Sheet(revision.imported, revision.edits)
        self.fleet = revision.filter.narrow(self.sheet.to_fleet())
