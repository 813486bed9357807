"""How long does a part last, and at what age should it be replaced?"""

from collections.abc import Iterator

from core.analyses.analysis import Analysis
from core.analyses.life import charts, findings, tables
from core.analyses.life.settings import LifeSettings
from core.estimation.growth.life import LifeLimits
from core.estimation.growth.renewal import PartLife, part_life
from core.estimation.inference.options import FitOptions
from core.estimation.investigation import Investigation, once
from core.sections.blocks import Section
from core.sections.storing import finite_or_none

KEY, TITLE = "life", "Weibull life"


@once
def life_of(
    investigation: Investigation, mode: str | None, options: FitOptions, limits: LifeLimits
) -> PartLife:
    fleet = investigation.fleet
    return part_life(fleet if mode is None else fleet.for_mode(mode), options, limits)


def _stages(investigation: Investigation, settings: LifeSettings) -> Iterator[Section]:
    options = FitOptions(
        pm_effect=settings.pm_effect, level=settings.level, seed=settings.seed, same_time=settings.same_time
    )
    life = life_of(investigation, settings.mode, options, settings.intervals)
    fleet, weibull, plan = life.fit.problem.sample.fleet, life.weibull, None
    drawn = [charts.probability_chart(fleet, weibull)]
    if settings.pm_cost is not None and settings.failure_cost is not None:
        plan = weibull.replacement(settings.pm_cost, settings.failure_cost)
        drawn.append(charts.cost_chart(fleet, weibull, plan, settings.pm_cost, settings.failure_cost))
    replacement = plan and {
        "age": plan.age.estimate,
        "lower": plan.age.lower,
        "upper": plan.age.upper,
        "cost_rate": plan.cost_rate,
        "cost_rate_to_failure": plan.cost_rate_to_failure,
        "saving": plan.saving,
    }
    yield Section(
        KEY,
        TITLE,
        findings=tuple(findings.life_findings(fleet, life, plan, settings)),
        charts=tuple(drawn),
        tables=(tables.life_table(fleet, weibull, plan), tables.survival_table(fleet, weibull)),
        notes=tuple(findings.life_notes(fleet, life, settings)),
        methods=findings.methods(weibull, plan),
        values={
            **tables.life_values(weibull),
            "log_likelihood": weibull.log_likelihood,
            "tests": {"chi_square": weibull.fit_test.to_json()},
            "pm_effect": life.fit.pm_effect,
            "replacement": replacement and {name: finite_or_none(it) for name, it in replacement.items()},
        },
    )


ANALYSIS = Analysis(KEY, TITLE, LifeSettings, _stages, suits=findings.is_one_part)
