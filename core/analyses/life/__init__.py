"""How long does a part last, and at what age should it be replaced?"""

from collections.abc import Iterator
from dataclasses import replace

from core.analyses.analysis import Analysis
from core.analyses.life import charts, findings, tables
from core.analyses.life.settings import LifeSettings
from core.estimation.growth.life import LifeLimits
from core.estimation.growth.renewal import PartLife, known_part_life, part_life
from core.estimation.inference.options import FitOptions
from core.estimation.investigation import Investigation, once
from core.estimation.overhaul.discounting import rate_per_age
from core.history.building import build_fleet
from core.history.fleet import Event
from core.parts.replacements import only_replacements, replacements
from core.runtime import wording
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.runtime.requirements import require_positive
from core.sections.blocks import Section
from core.sections.storing import finite_or_none

KEY, TITLE = "life", "Weibull life"


@once
def life_of(
    investigation: Investigation,
    options: FitOptions,
    limits: LifeLimits,
    all_replaced: bool,
) -> PartLife:
    """Where the orders say what was done, only replacements end a life."""
    fleet = investigation.fleet
    work = None if all_replaced or fleet.is_counted else replacements(investigation.named_fleet())
    sifting = ""
    if work and work.can_be_told:
        options = replace(options, pm_effect=options.pm_effect or "renewal")
        if others := fleet.failure_count + fleet.pm_count - work.count:
            fleet = only_replacements(investigation.named_fleet())
            sifting = f"Only replacements end a life, which leaves out {wording.counted(others, 'order')}."
    try:
        life = known_part_life(fleet, options) if options.fix else part_life(fleet, options, limits)
    except InputError as refusal:
        raise InputError(f"{refusal} {sifting}".strip()) from None
    notes = (*[Note("replacements", sifting)] * bool(sifting), *life.notes)
    if work is None or not work.is_recorded or life.weibull.limits == "typed":
        return replace(life, notes=notes)
    return replace(life, notes=notes, is_told=work.can_be_told, doubt=work.doubt)


def _stages(investigation: Investigation, settings: LifeSettings) -> Iterator[Section]:
    yield _section(
        life_of(investigation, _options(settings), settings.intervals, settings.all_replaced),
        settings,
    )


def typed_section(settings: LifeSettings, unit: str = "", hours_per_day: float | None = None) -> Section:
    """From a known shape and scale alone."""
    if (scale := dict(settings.fix).get("scale")) is None:
        raise InputError("Give a FILE of lives, or else both values: --fix shape=B --fix scale=A.")
    require_positive("The scale", scale)
    days = 1 / hours_per_day if hours_per_day and unit == "hours" else None
    new_part = build_fleet(["part"], [0], [scale], [Event.END], time_unit=unit, days_per_unit=days)
    return _section(known_part_life(new_part, _options(settings)), settings)


def _options(settings: LifeSettings) -> FitOptions:
    return FitOptions(
        pm_effect=settings.pm_effect,
        fix=settings.fix,
        level=settings.level,
        seed=settings.seed,
        same_time=settings.same_time,
    )


def _section(life: PartLife, settings: LifeSettings) -> Section:
    fleet, weibull, plan = life.fleet, life.weibull, None
    rate = rate_per_age(settings.discount, fleet)
    drawn = [charts.probability_chart(fleet, weibull)]
    if (
        settings.pm_cost is not None
        and settings.failure_cost is not None
        and not (life.doubt or findings.is_too_thin(weibull))
    ):
        plan = weibull.replacement(settings.pm_cost, settings.failure_cost, rate)
        drawn.append(charts.cost_chart(fleet, weibull, plan, settings.pm_cost, settings.failure_cost))
    replacement = plan and {
        "age": plan.age.estimate,
        "lower": plan.age.lower,
        "upper": plan.age.upper,
        "cost_rate": plan.cost_rate,
        "cost_rate_to_failure": plan.cost_rate_to_failure,
        "saving": plan.saving,
    }
    return Section(
        KEY,
        TITLE,
        findings=tuple(findings.life_findings(fleet, life, plan, settings)),
        charts=tuple(drawn),
        tables=(tables.life_table(fleet, weibull, plan), tables.survival_table(fleet, weibull)),
        notes=tuple(findings.life_notes(fleet, life, settings)),
        methods=findings.methods(weibull, plan),
        values={
            **tables.life_values(weibull),
            "log_likelihood": weibull.log_likelihood if weibull.law.record.count else None,
            "tests": {"chi_square": weibull.fit_test.to_json()},
            "pm_effect": life.pm_effect,
            "limits": weibull.limits,
            "replacement": replacement and {name: finite_or_none(it) for name, it in replacement.items()},
        },
    )


ANALYSIS = Analysis(KEY, TITLE, LifeSettings, _stages, suits=findings.is_one_part)
