"""A study in plain words."""

from collections.abc import Iterator

import numpy as np

from core.analyses.study.settings import KINDS
from core.estimation.models import registry
from core.estimation.models.process import Process
from core.estimation.studies.outcome import Study
from core.estimation.studies.summary import chance_margin
from core.runtime import wording
from core.runtime.notes import Note
from core.sections.blocks import Finding

_TELLING_RUNS = 50
_LEAD_TESTS = {"laplace_robust": "a trend", "minimal_repair": "that repairs help"}


def study_findings(study: Study) -> Iterator[Finding]:
    count, wanted = len(study.runs), study.settings.runs
    done = wording.counted(count, "fleet") if count == wanted else f"{count:,} of {wanted:,} fleets so far"
    size = wording.counted(study.scenario.windows.fleet.system_count, "system")
    failures = wording.number(float(np.mean(study.failures)), 2) if study.failures else "countless"
    drawn = (
        f"From {done}, each of {size} with about {failures} failures, drawn from "
        f"{study.scenario.describe_truth()}."
    )
    if study.accuracies:
        errors = (f"{name} to about ±{wording.number(it.rmse, 2)}" for name, it in study.accuracies.items())
        yield Finding(
            f"This much data gives {wording.listed(errors, most=5)}.",
            f"These are typical errors (RMSE). {drawn}",
        )
    else:
        yield Finding(
            "No fit was sound." if study.truth else "The fleets come from none of the models.", drawn
        )
    if study.coverages:
        yield _coverage_finding(study)
    if led := {name: study.rejections[name] for name in _LEAD_TESTS if name in study.rejections}:
        shares = (f"{_LEAD_TESTS[name]} in {wording.percent(it.rate)}" for name, it in led.items())
        yield Finding(
            f"The model-free tests find {wording.listed(shares)} of the fleets.",
            "Where there is nothing to find, that should be about "
            f"{wording.level(1 - study.settings.level)}: the test's size. Otherwise it is the test's power, "
            "and 80% is a common aim.",
        )
    if study.standings:
        yield _ranking_finding(study)


def _coverage_finding(study: Study) -> Finding:
    level, said, short = study.settings.level, [], []
    for kind, by_name in study.coverages.items():
        shares = sorted(item.covered for item in by_name.values())
        span = " to ".join(dict.fromkeys(map(wording.percent, (shares[0], shares[-1]))))
        said.append(f"{KINDS[kind]} limits held the true value in {span} of the fleets.")
        if names := [name for name, item in by_name.items() if item.anti_conservative]:
            short.append(f"{KINDS[kind]} limits miss too often for {wording.listed(names)}.")
    runs = min(item.runs for by_name in study.coverages.values() for item in by_name.values())
    said.append(
        f"Over {wording.counted(runs, 'fleet')}, chance alone moves such a share by up to "
        f"{wording.percent(chance_margin(level, runs))}."
    )
    if runs < _TELLING_RUNS:
        return Finding("These are too few fleets to judge the limits.", " ".join(said))
    sound = f"No {wording.level(level)} limits were seen to miss too often."
    return Finding(" ".join(short) or sound, " ".join(said))


def _ranking_finding(study: Study) -> Finding:
    truth, (winner, top) = study.scenario.truth, next(iter(study.standings.items()))
    most = (
        f"“{registry.family(winner).title}” ranks first most often, in {wording.percent(top.wins)} of the "
        "fleets."
    )
    among = f"{wording.counted(len(study.standings), 'model')} took part."
    if not isinstance(truth, Process) or truth.name not in study.standings:
        return Finding(most, among)
    own = f"The true model ranks first in {wording.percent(study.standings[truth.name].wins)} of the fleets."
    return Finding(own, among if winner == truth.name else f"{most} {among}")


def study_notes(study: Study) -> Iterator[Note]:
    count = len(study.runs)
    if lost := count - len(study.failures):
        yield Note(
            "explodes",
            f"In {lost:,} of the {count:,} runs the failures exploded, or stopped before the wanted number. "
            "Those runs were cut short and left out.",
        )
    if study.truth and (
        unfitted := sum(run.failures is not None and not run.estimates for run in study.runs)
    ):
        yield Note(
            "no-fit",
            f"{unfitted:,} of the {count:,} fleets gave no sound fit, and are left out of the estimates and "
            "the limits. Those figures are therefore on the kind side.",
        )
    fitted = sum(bool(run.estimates) for run in study.runs)
    if any(item.runs < fitted for by_name in study.coverages.values() for item in by_name.values()):
        text = (
            "A fit at the end of a parameter's range has no Wald limits for it, so some rows rest on fewer "
            "runs."
        )
        yield Note("no-limits", text, "coverage")
