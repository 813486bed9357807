"""Page one: what to look at first, and a short answer to each question, all from one investigation."""

from collections.abc import Iterator
from contextlib import suppress

from core.analyses.analysis import Analysis, always
from core.analyses.calendar.money import money_actions
from core.analyses.forecast.findings import plain_finding
from core.analyses.service import page_one_saving
from core.analyses.summary import actions, charts, findings, tables
from core.analyses.summary.settings import SummarySettings
from core.estimation.assessment.choice import ModelChoice
from core.estimation.assessment.diagnosis import battery_of, diagnosis_of
from core.estimation.assessment.drivers import drivers_of
from core.estimation.calendar.change import compare_sides
from core.estimation.calendar.marks import read_mark
from core.estimation.calendar.record import record_of
from core.estimation.forecasting.forecast import make_forecast
from core.estimation.forecasting.settings import ForecastSettings
from core.estimation.investigation import Investigation
from core.estimation.kind_trends import trends_of_kinds
from core.estimation.overhaul.plan import OverhaulSettings, make_plan
from core.estimation.parts.survey import has_parts, survey_parts
from core.estimation.plant.register import tally_of
from core.estimation.prediction.practice import usual_cost
from core.history.building import require_failures
from core.history.same_time import merged
from core.runtime.errors import InputError
from core.sections.blocks import UNKNOWN, Chart, Finding, Question, Section
from core.sections.digest import SUMMARY, Digest


def _stages(investigation: Investigation, settings: SummarySettings) -> Iterator[Section]:
    require_failures(investigation.fleet)
    level, same_time, seed = settings.level, settings.same_time, settings.seed
    fleet, record = merged(investigation.fleet, same_time), record_of(investigation, level=level)
    battery = battery_of(investigation, level, same_time, seed)
    tally = tally_of(investigation, same_time) if battery.excess.kinds else None
    lead, answers = findings.lead(fleet, record, tally), [findings.trend(fleet, battery, record)]
    drawn: dict[str, Chart] = {"history": charts.history(fleet, record, level)}
    dearer = list(money_actions(investigation, level))
    doubts = findings.doubts_about_the_data(fleet)
    urgent = [
        *dearer,
        *actions.of_the_assets(fleet, battery, tally, None),
        *actions.of_the_fleet(fleet, battery, None),
    ]

    def so_far(*, complete: bool = False) -> Section:
        said = (lead, *urgent[: actions.MOST], *answers)
        values = {
            "headline": lead.headline,
            "actions": [tables.action_json(it) for it in urgent[: actions.MOST]],
        }
        listed = (tables.verdicts(Digest(Section(SUMMARY, "", said))),) if complete else ()
        return Section(SUMMARY, "Summary", said, tuple(drawn.values()), listed, doubts, values=values)

    yield so_far()
    survey = survey_parts(investigation, same_time, seed) if has_parts(investigation.fleet) else None
    answers.append(findings.parts(fleet, survey))
    if survey and len(survey.totals.names) < 2:
        survey = None  # One part is the whole, of which all has been said.
    trends = trends_of_kinds(investigation, level, same_time, seed)
    urgent = [
        *dearer,
        *actions.of_the_assets(fleet, battery, tally, survey),
        *actions.of_the_kinds(fleet, trends),
        *actions.of_the_parts(survey, level),
        *actions.of_the_fleet(fleet, battery, survey),
    ]
    # A cost that cannot be used is refused on the page where it was typed.
    with suppress(InputError):
        if saving := page_one_saving(investigation, settings.of_the_service_plan):
            urgent.insert(0, saving)
    if second := charts.beside_the_history(fleet, battery, survey, tally):
        drawn["second"] = second
    if settings.change.strip():
        try:
            timeline, mark = read_mark(fleet, settings.change)
            change = actions.of_a_change(record, timeline, compare_sides(timeline, mark, level))
        except InputError as refusal:
            # It was typed on another page, perhaps before the data was narrowed.
            change = Finding("The marked change could not be judged.", str(refusal), source="calendar")
        urgent.insert(0, change)
    yield so_far()

    diagnosis = diagnosis_of(investigation, ModelChoice(level=level, seed=seed, same_time=same_time))
    answers += [findings.repairs(fleet, diagnosis), findings.conditions(fleet, drivers_of(investigation))]
    yield so_far()

    ahead = ForecastSettings(
        horizon=settings.horizon,
        failure_cost=settings.forecast_cost,
        level=level,
        seed=seed,
        same_time=same_time,
    )
    try:
        forecast = make_forecast(investigation, ahead)
    except InputError as refusal:
        answers.append(Finding("Not known: what lies ahead.", str(refusal), Question.FORECAST, UNKNOWN))
    else:
        answers.append(plain_finding(forecast))
        drawn["history"] = charts.with_the_fan(forecast)
    yield so_far()

    plan = None
    pm_cost = settings.pm_cost or (diagnosis.work_helps and usual_cost(fleet, fleet.maintained))
    has_costs = bool(pm_cost and (settings.failure_cost or usual_cost(fleet, fleet.failed)))
    if diagnosis.wears and has_costs:
        costs = OverhaulSettings(
            pm_cost=settings.pm_cost,
            failure_cost=settings.failure_cost,
            kind=settings.kind,
            discount=settings.discount,
            level=level,
            seed=seed,
            same_time=same_time,
        )
        # The answer then says that the data cannot tell.
        with suppress(InputError):
            plan = make_plan(investigation, costs)
    a_kind_rises = any(it.direction > 0 for it in trends)
    answers.append(findings.overhaul(diagnosis, plan, survey, has_costs=has_costs, a_kind_rises=a_kind_rises))
    yield so_far(complete=True)


ANALYSIS = Analysis(SUMMARY, "Summary", SummarySettings, _stages, suits=always)
