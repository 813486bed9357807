"""How far can estimates from such data be trusted?"""

import time
from collections.abc import Iterator

import numpy as np

from core.analyses.analysis import Analysis
from core.analyses.study.charts import study_charts
from core.analyses.study.findings import study_findings, study_notes
from core.analyses.study.papers import PAPERS
from core.analyses.study.tables import study_tables
from core.estimation import references
from core.estimation.inference.options import FitOptions
from core.estimation.investigation import Investigation
from core.estimation.models import registry
from core.estimation.models.process import Process
from core.estimation.studies.outcome import Study
from core.estimation.studies.runs import Measures, StudyRun, run_study
from core.estimation.studies.scenario import EXPLODES, scenario_of
from core.estimation.studies.settings import StudySettings
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.requirements import require_count
from core.sections.blocks import Section
from core.sections.storing import stored

_SECONDS_BETWEEN_STAGES = 1.0
_FUTILE_RUNS = 10
KEY, TITLE = "study", "Study"


def stages(investigation: Investigation | None, settings: StudySettings) -> Iterator[Section]:
    """Only a study of the fitted model needs a fleet."""
    require_count("The number of runs", settings.runs, 2, 100_000)
    if settings.source == "paper":
        if settings.paper not in PAPERS:
            raise InputError(
                f"There is no study “{settings.paper}”. Choose {wording.listed(PAPERS, last='or')}."
            )
        yield PAPERS[settings.paper](settings.runs, settings.seed)
        return
    FitOptions(replicates=settings.replicates)
    rivals = [registry.family(name).name for name in settings.rivals]
    scenario = scenario_of(investigation, settings)
    if rivals and isinstance(scenario.truth, Process):
        rivals.append(scenario.truth.name)
    # In the registry's order, so that a tie goes to the simpler model as it does on real data.
    ordered = tuple(name for name in registry.FAMILIES if name in rivals)
    measures = Measures(
        tuple(dict.fromkeys(settings.intervals)), settings.replicates, settings.tests, ordered
    )
    runs: list[StudyRun] = []
    shown = time.monotonic()
    for run in run_study(scenario, measures, settings.runs):
        runs.append(run)
        if len(runs) == min(_FUTILE_RUNS, settings.runs) and all(item.failures is None for item in runs):
            raise InputError(EXPLODES)
        if len(runs) < settings.runs and time.monotonic() - shown > _SECONDS_BETWEEN_STAGES:
            yield study_section(Study(scenario, settings, tuple(runs)))
            shown = time.monotonic()
    yield study_section(Study(scenario, settings, runs))


def study_section(study: Study) -> Section:
    return Section(
        KEY,
        TITLE,
        findings=tuple(study_findings(study)),
        charts=tuple(study_charts(study)),
        tables=tuple(table for table in study_tables(study) if table.rows),
        notes=tuple(study_notes(study)),
        methods=(
            f"Each run draws a fleet from {study.scenario.describe_truth()}, and analyses it as real data "
            "would be. The true model is refitted with its memory known. The ranking is by AICc, with "
            "memories searched.",
            "A left error is an interval wholly above the true value, and a right error one wholly below. An "
            "interval is conservative or anti-conservative if its error rate is over 2.58 standard errors "
            "below or above the nominal one, and asymmetrical if one side errs over 1.5 times as often as "
            "the other.",
        ),
        references=(references.EHSANI, references.WU),
        values={
            "runs": len(study.runs),
            "mean_failures": float(np.mean(study.failures)) if study.failures else None,
            "estimates": {name: stored(item) for name, item in study.accuracies.items()},
            "intervals": {
                kind: {name: {"covered": it.covered, **stored(it)} for name, it in by_name.items()}
                for kind, by_name in study.coverages.items()
            },
            "tests": {name: stored(item) for name, item in study.rejections.items()},
            "models": {name: stored(item) for name, item in study.standings.items()},
        },
    )


ANALYSIS = Analysis(KEY, TITLE, StudySettings, stages, about_the_fleet=False)
