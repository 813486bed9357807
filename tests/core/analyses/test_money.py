"""The trend of cost, planned beside breakdown spending, and the budget."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import core
from core.analyses.calendar.money import money_actions
from core.analyses.registry import analysis
from core.analyses.summary.settings import SummarySettings
from core.estimation.forecasting.costs import prices_of
from core.estimation.forecasting.service import service_of
from core.estimation.investigation import Investigation
from core.estimation.money.trend import amount_trends
from core.history.attributes import Attributes
from core.history.fleet import COST
from core.history.provenance import Provenance, RecordingDoubt
from core.sections.digest import Digest
from tests.priced_fleets import priced
from tests.samples import shared_path


def drawn(seed=0, **design):
    return priced(np.random.default_rng(seed), **design)


def with_costs(fleet, change):
    return replace(fleet, columns={COST: change(fleet.columns[COST], fleet.time / fleet.time.max())})


def trend(fleet):
    return amount_trends(Investigation(fleet), 0.95)[0]


def said(fleet):
    return [finding.headline for finding in money_actions(Investigation(fleet), 0.95)]


def test_dearer_jobs_are_told_from_more_jobs():
    assert said(drawn(rise=0.35))[0].endswith("mostly through dearer jobs.")
    assert said(drawn(growth=8, spread=1.0))[0].endswith("mostly through more failures.")


def test_steady_costs_and_one_huge_late_job_are_no_trend():
    assert sum(trend(drawn(seed)).verdict != "steady" for seed in range(30)) <= 4
    fleet = drawn()
    last = np.argmax(fleet.time * fleet.failed)
    fleet.columns[COST][last] = 1e9
    assert trend(fleet).verdict == "steady"


def test_costs_that_were_not_entered_at_first_are_no_rise():
    fleet = with_costs(drawn(), lambda cost, share: np.where(share < 0.5, np.nan, cost))
    assert (trend(fleet).verdict, said(fleet)) == ("unknown", [])


def test_a_rise_within_doubted_months_is_no_finding():
    fleet = with_costs(drawn(spread=0.8), lambda cost, share: np.where(share < 0.4, cost / 10, cost))
    doubt = RecordingDoubt("thin-start", "2018-01-01", "2020-06-30", "")
    assert trend(fleet).verdict == "worse"
    assert trend(replace(fleet, provenance=Provenance(doubts=(doubt,)))).verdict == "unknown"


def test_lost_output_is_not_called_a_repair_bill():
    fleet = replace(drawn(rise=0.35), attributes=Attributes(currency="€", cost_is_lost_output=True))
    assert said(fleet)[0].startswith("Lost output rose from €")


def test_the_unit_of_money_does_not_matter():
    fleet = drawn(rise=0.1)
    assert trend(with_costs(fleet, lambda cost, _: cost * 1e4)).evidence.p_value == pytest.approx(
        trend(fleet).evidence.p_value
    )


def test_prices_that_have_drifted_are_expected_to_drift_on():
    def yearly(fleet):
        drift = prices_of(service_of(fleet)).drift
        return (drift.chances @ drift.variances * 365) ** 0.5

    assert yearly(drawn(spread=0.8)) < 0.15 < 0.3 < yearly(drawn(spread=0.8, drift=0.6))


@pytest.fixture(scope="module")
def works():
    """Each month a pump's seal fails at 100, and a fan's belt at 10. Planned motors cost 500."""
    jobs = [("Pump", "failure", "seal", 100), ("Fan", "failure", "belt", 10), ("Fan", "pm", "motor", 500)]
    rows = [
        (f"{kind}-{number}", kind, f"{np.datetime64('2021-01') + month}-{5 + 4 * number + place:02}", *job)
        for month in range(36)
        for number in range(3)
        for place, (kind, *job) in enumerate(jobs)
    ]
    frame = pd.DataFrame(rows, columns=["Asset", "Asset class", "Date", "Event", "Part", "Cost"])
    return core.read(frame, since="2021-01-01", until="2023-12-31")


def test_planned_work_counts_towards_a_part_s_share(works):
    section = core.analyse(works, "parts", forecast=False)
    costs = {part["name"]: (part["cost"], part["planned_cost"]) for part in section.values["parts"]}
    assert costs == {"seal": (10_800, 0), "belt": (1_080, 0), "motor": (None, 54_000)}
    assert section.findings[0].headline == "Motor accounts for 82% of all cost."
    assert sum(row[2] for row in core.analyse(works, "calendar").table("spending").rows) == 54_000


def test_the_budget_adds_up_and_follows_each_line_s_own_prices(works):
    found = core.analyse(works, "forecast", horizon=365, backtest=False).values
    budget = found["budget"]
    for lines in (budget["kinds"], budget["assets"], budget["parts"]):
        assert sum(it["expected"] for it in lines) == pytest.approx(found["cost"]["expected"])
        assert sum(it["planned"] for it in lines) == pytest.approx(36 * 500, rel=0.03)
        assert all(it["lower"] <= it["expected"] <= it["upper"] for it in lines)
    kinds, parts = ({it[by]: it["expected"] for it in budget[f"{by}s"]} for by in ("kind", "part"))
    assert [kinds["Pump"], parts["seal"]] == pytest.approx([3600, 3600], rel=0.15)


def test_the_excavators_money():
    fleet = core.read(shared_path("data/excavator_work_orders.csv"), failure="PM01", pm="PM02")
    assert said(fleet) == [
        "Breakdown cost rose from 390,000 in 2002 to 3.8 million in 2010, mostly through dearer jobs."
    ]
    assert "final drive" in core.analyse(fleet, "parts", forecast=False).chart("pareto").y_categories


def test_a_rise_of_cost_leads_page_one():
    fleet = drawn(rise=0.35)
    first, *_ = Digest(next(analysis("summary").stages(Investigation(fleet), SummarySettings()))).actions
    assert (first.headline[:19], first.source) == ("Breakdown cost rose", "calendar")
