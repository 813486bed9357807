"""How good the maintenance is: the crew's alertness and thoroughness for each failure mechanism."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from weakref import WeakKeyDictionary

from core.analyses.maintenance.section import KEY, TITLE, maintenance_section
from core.analyses.registry import Analysis
from core.estimation.maintenance.fitting import fit_in_stages
from core.estimation.maintenance.options import MaintenanceOptions
from core.estimation.maintenance.result import MaintenanceFit
from core.history.fleet import Fleet
from core.history.same_time import SameTime
from core.sections.blocks import Section


@dataclass(frozen=True)
class MaintenanceSettings:
    baseline: str = "power-law"
    shared_q: bool = False
    kappa: bool = False
    one_mechanism: bool = False
    unclassified: str = "external"
    plotted_system: str = ""
    """Empty means the one with the most failures."""
    likelihood: str = "exact"
    intervals: str | None = None
    level: float = 0.95
    seed: int = 0
    same_time: SameTime = "spread"


# A fit takes seconds, and choosing another system to draw should not repeat it.
_latest: WeakKeyDictionary[Fleet, MaintenanceFit] = WeakKeyDictionary()


def stages(fleet: Fleet, settings: MaintenanceSettings) -> Iterator[Section]:
    choices = asdict(settings)
    system = choices.pop("plotted_system")
    options = MaintenanceOptions(**choices)
    if (known := _latest.get(fleet)) and known.options == options:
        yield maintenance_section(known, system)
        return
    for fit in fit_in_stages(fleet, options):
        if fit.intervals:
            _latest[fleet] = fit
        yield maintenance_section(fit, system)


ANALYSIS = Analysis(KEY, TITLE, MaintenanceSettings, stages)
