"""A Weibull life's figures."""

from core.estimation.growth.life import Replacement, WeibullLife
from core.estimation.inference.result import Estimate
from core.history.fleet import Fleet
from core.runtime import wording
from core.sections.blocks import Column, Style, Table
from core.sections.storing import stored

_LIMITS = (Column("Lower"), Column("Upper"))
_SHARES = (0.01, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9)


def life_values(life: WeibullLife) -> dict[str, object]:
    return {key: stored(estimate) for key, (_, estimate) in _figures(life).items()}


def life_table(fleet: Fleet, life: WeibullLife, plan: Replacement | None = None) -> Table:
    figures = {
        name if key == "shape" else fleet.axis_label(name): it for key, (name, it) in _figures(life).items()
    }
    if plan:
        figures[fleet.axis_label("Replacement age")] = plan.age
    failures, lives = life.law.record.count, life.lives.stop.size
    return Table(
        "life",
        "Weibull life",
        (Column("Figure", Style.TEXT), Column("Estimate"), *_LIMITS),
        tuple((name, it.estimate, it.lower, it.upper) for name, it in figures.items()),
        f"From {wording.counted(failures, 'failure')} and {wording.counted(lives - failures, 'suspension')}, "
        f"with {wording.level(life.law.level)} limits. B10 is the age by which one part in ten has failed.",
    )


def survival_table(fleet: Fleet, life: WeibullLife) -> Table:
    ages = {share: life.age_by_which(share) for share in _SHARES}
    return Table(
        "shares",
        "Share failed, by age",
        (Column("Failed", Style.PERCENT), Column(fleet.axis_label("By age")), *_LIMITS),
        tuple((share, age.estimate, age.lower, age.upper) for share, age in ages.items()),
    )


def _figures(life: WeibullLife) -> dict[str, tuple[str, Estimate]]:
    return {
        "b10": ("B10 life", life.age_by_which(0.1)),
        "median": ("Median life", life.age_by_which(0.5)),
        "mean": ("Mean life", life.mean),
        "shape": ("Shape", life.shape),
        "scale": ("Scale", life.scale),
    }
