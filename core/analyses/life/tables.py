"""A Weibull life's figures."""

import math

from core.estimation.growth.life import Replacement, WeibullLife
from core.estimation.inference.result import Estimate
from core.history.fleet import Fleet
from core.runtime import wording
from core.sections.blocks import Cell, Column, Style, Table
from core.sections.storing import stored

_SHARES = (0.01, 0.05, 0.1, 0.2, 0.3, 0.5, 0.7, 0.9)


def life_values(life: WeibullLife) -> dict[str, object]:
    """Without a failure, a life has a lower limit and no estimate."""
    figures = {key: estimate for key, (_, estimate) in _figures(life).items()}
    if life.limits == "bound":
        figures |= {
            key: Estimate(math.nan, None, it.estimate) for key, it in figures.items() if key != "shape"
        }
    return {key: stored(estimate) for key, estimate in figures.items()}


def life_table(fleet: Fleet, life: WeibullLife, plan: Replacement | None = None) -> Table:
    figures = {
        name if key == "shape" else fleet.axis_label(name): it for key, (name, it) in _figures(life).items()
    }
    if plan:
        figures[fleet.axis_label("Replacement age")] = plan.age
    return Table(
        "life",
        "Weibull life",
        (Column("Figure", Style.TEXT), *_columns(life, "Estimate")),
        tuple((name, *_cells(life, it)) for name, it in figures.items()),
        f"{_basis(life)}. B10 is the age by which one part in ten has failed.",
    )


def survival_table(fleet: Fleet, life: WeibullLife) -> Table:
    ages = {share: life.age_by_which(share) for share in _SHARES}
    return Table(
        "shares",
        "Share failed, by age",
        (Column("Failed", Style.PERCENT), *_columns(life, fleet.axis_label("By age"))),
        tuple((share, *_cells(life, age)) for share, age in ages.items()),
    )


def _basis(life: WeibullLife) -> str:
    if life.limits == "typed":
        return "From the shape and scale that were given"
    failures, lives, level = life.law.record.count, life.lives.stop.size, wording.level(life.law.level)
    counts = f"{wording.counted(failures, 'failure')} and {wording.counted(lives - failures, 'suspension')}"
    limits = f"so each age is a {level} lower limit" if life.limits == "bound" else f"with {level} limits"
    return f"From {'the given shape, ' * life.shape_is_known}{counts}, {limits}"


def _columns(life: WeibullLife, title: str) -> tuple[Column, ...]:
    if life.limits == "bound":
        return (Column("At least" if title == "Estimate" else f"{title}, at least"),)
    return (Column(title),) if life.limits == "typed" else tuple(map(Column, (title, "Lower", "Upper")))


def _cells(life: WeibullLife, figure: Estimate) -> tuple[Cell, ...]:
    return (figure.estimate, figure.lower, figure.upper)[: len(_columns(life, ""))]


def _figures(life: WeibullLife) -> dict[str, tuple[str, Estimate]]:
    return {
        "b10": ("B10 life", life.age_by_which(0.1)),
        "median": ("Median life", life.age_by_which(0.5)),
        "mean": ("Mean life", life.mean),
        "shape": ("Shape", life.shape),
        "scale": ("Scale", life.scale),
    }
