"""A study's tables."""

from collections.abc import Iterator

from core.analyses.observed import TEST_WORDS
from core.analyses.study.settings import KINDS
from core.estimation.models import registry
from core.estimation.studies.outcome import Study
from core.runtime import wording
from core.sections.blocks import Column, Style, Table


def study_tables(study: Study) -> Iterator[Table]:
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
