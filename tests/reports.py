"""Reports made from typed sections, so that their tests need no analysis."""

from dataclasses import dataclass, replace

from core.history.provenance import LeftOut, Provenance
from core.project.project import Project
from core.report.composing import Chapter, assemble
from core.report.settings import ReportSettings
from tests.samples import fleet_of

PUMPS = {
    "A": ([90, 170, 260, 300, 350, 380], 400),
    "B": ([120, 230, 310, 340], 360),
    "C": ([], 150),
    "D": ([60, 200, 280, 330, 370], 390),
}


@dataclass(frozen=True)
class Seeded:
    seed: int = 42


def pumps(**changes):
    source = Provenance("pumps.csv", "ab12" * 16, 24, (LeftOut("Cancelled order", (3, 4, 5, 9)),))
    return replace(Project.of(fleet_of(PUMPS, time_unit="days", provenance=source)), **changes)


def report_of(*sections, project=None, **settings):
    chapters = [Chapter(section, Seeded()) for section in sections]
    return assemble(project or pumps(), ReportSettings(full=True, **settings), chapters)
