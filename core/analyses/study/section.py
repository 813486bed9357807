"""A study as findings, charts and tables."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.analyses.observed import TEST_WORDS
from core.estimation import references
from core.estimation.models import registry
from core.estimation.models.process import Process
from core.estimation.studies import summary
from core.estimation.studies.runs import Run
from core.estimation.studies.scenario import Scenario
from core.estimation.studies.settings import StudySettings
from core.estimation.studies.summary import Accuracy, Coverage, Rejection, Standing, chance_margin
from core.runtime import wording
from core.runtime.arrays import Floats
from core.runtime.notes import Note
from core.sections.blocks import Chart, Column, Finding, Guide, Mark, Section, Series, Style, Table
from core.sections.storing import stored

KEY, TITLE = "study", "Study"
KINDS = {"wald": "Wald", "profile": "Profile", "bootstrap": "Bootstrap"}
_BINS = 25
_TELLING_RUNS = 50
_MOST_HISTOGRAMS = 6
_LEAD_TESTS = {"laplace_robust": "a trend", "minimal_repair": "that repairs help"}


@dataclass(frozen=True, eq=False)
class Study:
    scenario: Scenario
    settings: StudySettings
    runs: Sequence[Run]

    @property
    def truth(self) -> Mapping[str, float]:
        return self.scenario.truth.values if isinstance(self.scenario.truth, Process) else {}

    @cached_property
    def failures(self) -> list[int]:
        return [run.failures for run in self.runs if run.failures is not None]

    @cached_property
    def accuracies(self) -> dict[str, Accuracy]:
        return summary.accuracies(self.runs, self.truth)

    @cached_property
    def coverages(self) -> dict[str, dict[str, Coverage]]:
        found = {
            str(kind): summary.coverages(self.runs, self.truth, kind, self.settings.level)
            for kind in self.settings.intervals
        }
        return {kind: by_name for kind, by_name in found.items() if by_name}

    @cached_property
    def rejections(self) -> dict[str, Rejection]:
        return summary.rejections(self.runs, self.settings.level)

    @cached_property
    def standings(self) -> dict[str, Standing]:
        return summary.standings(self.runs)


def study_section(study: Study) -> Section:
    return Section(
        KEY,
        TITLE,
        findings=tuple(_findings(study)),
        charts=tuple(_charts(study)),
        tables=tuple(table for table in _tables(study) if table.rows),
        notes=tuple(_notes(study)),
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


def _findings(study: Study) -> Iterator[Finding]:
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


def _notes(study: Study) -> Iterator[Note]:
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


def _charts(study: Study) -> Iterator[Chart]:
    if study.coverages:
        yield _coverage_chart(study)
    for index, (name, accuracy) in enumerate(list(study.accuracies.items())[:_MOST_HISTOGRAMS]):
        yield _histogram(
            f"estimates-{index + 1}", name, summary.estimates_of(study.runs, name), accuracy.truth
        )
    if study.rejections:
        rates = {TEST_WORDS[name][0]: (item.rate, item.runs) for name, item in study.rejections.items()}
        nominal = Guide("Nominal size", x=100 * (1 - study.settings.level))
        yield _shares_chart("tests", "Tests", "Fleets in which the test rejects (%)", rates, (nominal,))
    if study.standings:
        ranked = sum(bool(run.log_likelihoods) for run in study.runs)
        wins = {registry.family(name).title: (item.wins, ranked) for name, item in study.standings.items()}
        yield _shares_chart("wins", "Winning models", "Fleets in which the model ranks first (%)", wins)


def _coverage_chart(study: Study) -> Chart:
    shares = {
        f"{name}, {KINDS[kind]}": (by_name[name].covered, by_name[name].runs)
        for name in study.truth
        for kind, by_name in study.coverages.items()
        if name in by_name
    }
    nominal = Guide("Nominal", x=100 * study.settings.level)
    return _shares_chart(
        "coverage", "Coverage of the limits", "Limits that hold the true value (%)", shares, (nominal,)
    )


def _shares_chart(
    key: str, title: str, label: str, shares: Mapping[str, tuple[float, int]], guides: tuple[Guide, ...] = ()
) -> Chart:
    share, runs = np.array(list(shares.values()), dtype=float).T
    # Wilson's limits, which stay sensible at 0 and 100%.
    centre = (share * runs + 2) / (runs + 4)
    margin = 2 * np.sqrt(runs * share * (1 - share) + 1) / (runs + 4)
    rows = np.arange(share.size, dtype=float)
    series = Series(Mark.SPANS, "", 100 * share, rows, 100 * (centre - margin), 100 * (centre + margin))
    caption = "Each line shows how far its share is uncertain with this many runs."
    return Chart(key, title, label, "", (series,), caption, guides, y_categories=tuple(shares))


def _histogram(key: str, name: str, estimates: Floats, truth: float) -> Chart:
    low, high = np.quantile(estimates, (0.01, 0.99))
    room = 1e-6 * max(abs(low), abs(high)) or 0.5
    counts, edges = np.histogram(np.clip(estimates, low, high), _BINS, (low - room, high + room))
    return Chart(
        key,
        f"Estimates of {name}",
        name,
        "Fleets",
        (Series(Mark.BARS, "", (edges[1:] + edges[:-1]) / 2, counts.astype(float)),),
        "One estimate from each fleet. The outermost 1% on each side are counted in the end bars.",
        (Guide("True value", x=truth),),
    )


def _tables(study: Study) -> Iterator[Table]:
    parameter, runs = Column("Parameter", Style.TEXT), Column("Runs", Style.COUNT)
    yield Table(
        "estimates",
        "Accuracy of the estimates",
        (parameter, *map(Column, ("True value", "Bias", "Standard error", "RMSE")), runs),
        tuple((name, it.truth, it.bias, it.se, it.rmse, it.runs) for name, it in study.accuracies.items()),
        "Bias is the mean error. The standard error is the scatter of the estimates. RMSE combines the two.",
    )
    shares = (Column(title, Style.PERCENT) for title in ("Covered", "Left error", "Right error"))
    yield Table(
        "coverage",
        f"Errors of the {wording.level(study.settings.level)} limits",
        (parameter, Column("Limits", Style.TEXT), *shares, runs, Column("Verdict", Style.TEXT)),
        tuple(
            (name, KINDS[kind], it.covered, it.left, it.right, it.runs, ", ".join(it.verdicts))
            for kind, by_name in study.coverages.items()
            for name, it in by_name.items()
        ),
        "Left errors lie wholly above the true value, and right errors wholly below. With few runs, limits "
        "often look asymmetrical by chance.",
    )
    yield Table(
        "tests",
        "Size and power of the tests",
        (
            Column("Test", Style.TEXT),
            Column("Hypothesis", Style.TEXT),
            Column("Rejected", Style.PERCENT),
            runs,
        ),
        tuple((*TEST_WORDS[name], it.rate, it.runs) for name, it in study.rejections.items()),
        "Where the hypothesis is true of the simulated fleets, this is the test's size; otherwise its power.",
    )
    heights = Column("Mean −log-likelihood", Style.FIXED), Column("Its deviation", Style.FIXED)
    yield Table(
        "wins",
        "How often each model ranks first",
        (Column("Model", Style.TEXT), Column("Ranks first", Style.PERCENT), *heights, runs),
        tuple(
            (registry.family(name).title, it.wins, it.mean, it.deviation, it.runs)
            for name, it in study.standings.items()
        ),
    )
