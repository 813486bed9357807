"""How far can estimates from such data be trusted?"""

import time
from collections.abc import Iterator

from core.analyses.registry import Analysis
from core.analyses.study.section import KEY, TITLE, Study, study_section
from core.estimation.inference.options import FitOptions
from core.estimation.models import registry
from core.estimation.models.process import Process
from core.estimation.studies.runs import Measures, Run, run_study
from core.estimation.studies.scenario import EXPLODES, scenario_of
from core.estimation.studies.settings import StudySettings
from core.history.fleet import Fleet
from core.runtime.errors import InputError
from core.runtime.requirements import require_count
from core.sections.blocks import Section

_SECONDS_BETWEEN_STAGES = 1.0
_FUTILE_RUNS = 10


def stages(fleet: Fleet | None, settings: StudySettings) -> Iterator[Section]:
    """Only a study of the fitted model needs a fleet."""
    require_count("The number of runs", settings.runs, 2, 100_000)
    FitOptions(replicates=settings.replicates)
    rivals = [registry.family(name).name for name in settings.rivals]
    scenario = scenario_of(fleet, settings)
    if rivals and isinstance(scenario.truth, Process):
        rivals.append(scenario.truth.name)
    # In the registry's order, so that a tie goes to the simpler model as it does on real data.
    ordered = tuple(name for name in registry.FAMILIES if name in rivals)
    measures = Measures(
        tuple(dict.fromkeys(settings.intervals)), settings.replicates, settings.tests, ordered
    )
    runs: list[Run] = []
    shown = time.monotonic()
    for run in run_study(scenario, measures, settings.runs):
        runs.append(run)
        if len(runs) == min(_FUTILE_RUNS, settings.runs) and all(item.failures is None for item in runs):
            raise InputError(EXPLODES)
        if len(runs) < settings.runs and time.monotonic() - shown > _SECONDS_BETWEEN_STAGES:
            yield study_section(Study(scenario, settings, tuple(runs)))
            shown = time.monotonic()
    yield study_section(Study(scenario, settings, runs))


ANALYSIS = Analysis(KEY, TITLE, StudySettings, stages)
