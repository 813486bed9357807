"""How good the maintenance is: the crew's alertness and thoroughness for each failure mechanism."""

from collections.abc import Iterator
from dataclasses import asdict, replace

from core.analyses.analysis import Analysis
from core.analyses.maintenance.charts import all_charts
from core.analyses.maintenance.findings import all_findings, methods
from core.analyses.maintenance.settings import MaintenanceSettings
from core.analyses.maintenance.tables import (
    effects_tables,
    lives_table,
    parameters_table,
    quality_table,
    test_tables,
)
from core.analyses.models.pair_profile import with_pair_profile
from core.estimation import references
from core.estimation.investigation import Investigation
from core.estimation.maintenance.fitting import fit_in_stages
from core.estimation.maintenance.options import MaintenanceOptions
from core.estimation.maintenance.result import MaintenanceFit
from core.sections.blocks import Section

KEY, TITLE = "maintenance", "Quality of maintenance"
# Other notes are doubts about the whole answer, and stay under the findings.
_BESIDE = dict.fromkeys(
    ("same-time", "coarse-times", "late-entry", "wald-limits"), "quality"
) | dict.fromkeys(("at-bound", "not-identified"), "parameters")


def _stages(investigation: Investigation, settings: MaintenanceSettings) -> Iterator[Section]:
    # A fit takes seconds, and choosing what to draw should not repeat it.
    key, system = replace(settings, plotted_system="", profiles=()), settings.plotted_system
    if not (fit := investigation.known(key)):
        choices = {
            name: value for name, value in asdict(key).items() if name not in ("plotted_system", "profiles")
        }
        for fit in fit_in_stages(investigation.fleet, MaintenanceOptions(**choices)):
            if not fit.intervals:
                yield maintenance_section(fit, system)
        investigation.keep(key, fit)
    yield (section := maintenance_section(fit, system))
    if settings.profiles:
        yield with_pair_profile(section, fit, settings.profiles)


def maintenance_section(fit: MaintenanceFit, system: str = "") -> Section:
    """`system` is the one whose history is drawn."""
    # Only the first is shown unasked, and time that nobody watched distorts every figure.
    notes = sorted(fit.notes, key=lambda note: note.code not in ("not-converged", "unobserved-time"))
    return Section(
        KEY,
        TITLE,
        all_findings(fit),
        all_charts(fit, system),
        (
            quality_table(fit),
            lives_table(fit),
            *effects_tables(fit),
            *test_tables(fit),
            parameters_table(fit),
        ),
        tuple(replace(note, about=_BESIDE.get(note.code, "")) for note in notes),
        tuple(methods(fit)),
        (references.LANGSETH,),
        fit.to_json(),
    )


ANALYSIS = Analysis(KEY, TITLE, MaintenanceSettings, _stages)
