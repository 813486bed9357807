"""A study's charts."""

from collections.abc import Iterator, Mapping

import numpy as np

from core.analyses.observed import TEST_WORDS
from core.analyses.study.settings import KINDS
from core.estimation.models import registry
from core.estimation.studies import summary
from core.estimation.studies.outcome import Study
from core.runtime.arrays import Floats
from core.sections.blocks import Chart, Guide, Mark, Series

_BINS = 25
_MOST_HISTOGRAMS = 6


def study_charts(study: Study) -> Iterator[Chart]:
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
