"""The service plan's rows for kinds of preventive work, from the overhaul analysis."""

from contextlib import suppress
from dataclasses import replace

import numpy as np

from core.estimation.assessment.choice import ModelChoice
from core.estimation.assessment.diagnosis import diagnosis_of
from core.estimation.investigation import Investigation, once
from core.estimation.overhaul.interval import Prices
from core.estimation.overhaul.kinds import KindOfWork, kinds_of_work
from core.estimation.overhaul.plan import OverhaulSettings, Plan, make_plan
from core.estimation.plan.advice import Advice, Ground, ServiceVerdict, Stakes, overdue, verdict_on
from core.estimation.plan.changes import part_changes, site_of
from core.estimation.prediction.practice import last_pm_ages, usual_cost, usual_pm_interval
from core.history.fleet import Fleet, numbers_of
from core.history.work_kinds import FEWEST_JOBS, WorkKinds
from core.runtime.errors import InputError


def row_name(kind: KindOfWork) -> str:
    return f"{kind.name} work" if kind.name else "preventive work"


@once
def usual_for_work(
    investigation: Investigation, kind: KindOfWork, measure: str, failed: bool
) -> float | None:
    """The mean cost or downtime of a failure, or of a job of this kind."""
    own = only_of_kind(investigation.fleet, kind)
    amounts = numbers_of(own, measure)[own.failed if failed else own.maintained]
    return float(np.nanmean(amounts)) if np.nansum(amounts) > 0 else None


def only_of_kind(fleet: Fleet, kind: KindOfWork) -> Fleet:
    return WorkKinds.of(fleet).alone(fleet, kind.name) if kind.name else fleet


@once
def kinds_to_plan(investigation: Investigation, all_replaced: bool, level: float) -> tuple[KindOfWork, ...]:
    """Work that is mostly the changing of parts is planned in their rows."""
    fleet, is_a_change = investigation.fleet, np.zeros(investigation.fleet.time.size, bool)
    for changes in part_changes(investigation, all_replaced):
        is_a_change[changes.replaced] = changes.is_told

    def is_its_own(own: Fleet) -> bool:
        return own.pm_count >= FEWEST_JOBS and bool(is_a_change[own.maintained].mean() < 0.5)

    if fleet.is_counted or not fleet.failure_count or np.sum(fleet.maintained & ~is_a_change) < FEWEST_JOBS:
        return ()
    diagnosis = diagnosis_of(investigation, ModelChoice(level=level))
    kinds = kinds_of_work(fleet, diagnosis.battery, diagnosis.verdict) or (
        KindOfWork(
            "",
            fleet.pm_count,
            usual_pm_interval(fleet),
            usual_cost(fleet, fleet.maintained),
            diagnosis.work_helps,
        ),
    )
    return tuple(kind for kind in kinds if is_its_own(only_of_kind(fleet, kind)))


def advise_on_work(
    investigation: Investigation, kind: KindOfWork, terms: Stakes, level: float, discount: float | None
) -> Advice:
    """Work that shows no effect is never said to be needless: it may be what keeps the failures down."""
    advice = Advice(row_name(kind), terms, ServiceVerdict.CANNOT_TELL, Ground.NO_EFFECT_SHOWN)
    if not kind.helps:
        return advice
    if not (terms.planned and terms.failed):
        return replace(advice, ground=Ground.NEEDS_COSTS)
    advice, plan = replace(advice, ground=Ground.OPEN), None
    with suppress(InputError):
        asked = OverhaulSettings(kind=kind.name or None, level=level, discount=discount)
        plan = _priced_plan(
            investigation, asked, kind, Prices(terms.planned, terms.failed, terms.discount), terms.today
        )
    if plan is None or plan.verdict != "pays" or plan.curve is None or terms.target:
        return advice
    own = only_of_kind(investigation.fleet, kind)
    gets_it = np.bincount(own.system[own.maintained], minlength=own.system_count) > 0
    systems = np.flatnonzero(site_of(investigation).in_service & (gets_it | (kind.interval is not None)))
    flat, before = plan.curve.near_least(), plan.rate_at(terms.today) if terms.today else plan.without
    verdict, saving = verdict_on(terms.today, flat), None
    is_right = verdict is ServiceVerdict.ABOUT_RIGHT
    if before and plan.cost_rate:
        saving = 0.0 if is_right else systems.size * (before - plan.cost_rate)
    due_at = max(plan.interval, (terms.today or 0) * is_right)
    return replace(
        advice,
        verdict=verdict,
        ground=Ground.WORK_HELPS,
        interval=plan.interval,
        flat=flat,
        cost_today=before and systems.size * before,
        saving=saving,
        curve=(plan.curve.intervals, plan.curve.rates),
        due=overdue(systems, (own.end - last_pm_ages(own))[systems], due_at),
    )


def _priced_plan(
    investigation: Investigation,
    asked: OverhaulSettings,
    kind: KindOfWork,
    prices: Prices,
    today: float | None,
) -> Plan:
    """The failures at each interval do not depend on the prices, so one simulation serves most edits."""
    fleet = investigation.fleet
    planned, failed = kind.cost, usual_cost(fleet, fleet.failed)
    if not (planned and failed):
        planned = failed = 1.0
    plan = make_plan(investigation, replace(asked, pm_cost=planned, failure_cost=failed))
    if plan.curve and plan.verdict == "pays":
        curve = replace(plan.curve, pm_cost=prices.pm_cost, failure_cost=prices.failure_cost)
        without = plan.without and plan.without * prices.failure_cost / failed
        (shortest, longest), ends = curve.near_least(), curve.intervals[[0, -1]]
        if ends[0] < shortest and longest < ends[1] and (today is None or curve.rate_at(today)):
            return replace(plan, curve=curve, prices=prices, without=without)
    return make_plan(
        investigation,
        replace(asked, pm_cost=prices.pm_cost, failure_cost=prices.failure_cost, pm_interval=today),
    )
