from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.estimation.investigation import Investigation
from core.estimation.nonparametric.scatter import Scatter
from core.estimation.parts.outlook import course_of
from core.estimation.parts.patterns import Halves, evenness, halves, holm, shares_of_systems
from core.estimation.parts.survey import Trend, Wear, survey_parts
from core.estimation.parts.totals import dearest_jobs, totals_by_part
from tests.core.parts.orders import planted_fleet
from tests.fleets import paused_fleets, small_fleets
from tests.samples import fleet_of, fleet_of_rows

NAN = float("nan")
ROWS = [
    ("A", 2, "failure", "seal", 10),
    ("A", 2, "failure", "motor", 500),
    ("A", 2, "failure", "seal", 20),
    ("A", 3, "pm", "seal", 99),
    ("B", 2, "failure", "seal", NAN),
    ("B", 4, "failure", "", 1000),
    ("B", 5, "failure", "belt", NAN),
    *((name, 9, "end", "", NAN) for name in "ABC"),
]
FLEET = fleet_of_rows(ROWS, columns={"part": [row[3] for row in ROWS], "cost": [row[4] for row in ROWS]})


def test_totals_by_hand():
    totals = totals_by_part(FLEET)
    assert (totals.names, totals.failures.tolist()) == (("seal", "belt", "motor", ""), [3, 1, 1, 1])
    assert [totals.total("cost", part) for part in range(4)] == [30, None, 500, 1000]
    assert totals.amounts["cost"].mean[0] == 15
    assert totals.listing("cost") == [2, 0, 1, 3]


def test_only_failures_of_one_part_merge():
    totals = totals_by_part(FLEET, "merge")
    assert (totals.failures.tolist(), totals.amounts["cost"].mean[0]) == ([2, 1, 1, 1], 30)


def test_a_merged_job_costs_as_much_as_all_its_rows():
    rows = [*(("A", age, "failure") for age in (1, 1, 2, 3)), ("A", 9, "end")]
    columns = {"part": ["seal", "seal", "belt", "belt", ""], "cost": [10, 900, 60, 30, NAN]}
    totals = totals_by_part(fleet_of_rows(rows, columns=columns), "merge")
    assert dearest_jobs(totals, 1 / 3) == (1, 0.91, ["seal"])


def test_holm_by_hand():
    np.testing.assert_allclose(holm(np.array([0.04, NAN, 0.01, 0.03, 0.6])), [0.09, NAN, 0.04, 0.09, 0.6])


def test_halves_are_of_observed_time():
    rows = [("A", 1, "failure"), ("A", 2, "pause"), ("A", 50, "resume"), ("A", 51, "failure")]
    assert halves(fleet_of_rows([*rows, ("A", 57, "failure"), ("A", 58, "end")])) == Halves(2, 1)


def test_a_system_is_compared_with_those_of_its_age():
    fleet = fleet_of({"A": ([1, 2, 3, 8], 10), "B": ([], 5)})
    shares = shares_of_systems(fleet, Scatter(1, 10**9))
    assert shares.expected.tolist() == [2.5, 1.5]
    # The deviance is 8 ln(4/2.5) = 3.760, whose two-sided tail is 0.05249; and there are two systems.
    assert shares.p_value == pytest.approx([0.10498, 1], abs=1e-4)


def test_a_course_takes_each_system_at_its_own_rate():
    course = course_of(fleet_of({"busy": (np.arange(0.5, 7), 7), "calm": ([3, 10], 14)}))
    np.testing.assert_allclose(course.steady, [1 + 1 / 7] * 7 + [1 / 7] * 7)
    assert course.failures.tolist() == [1, 1, 2, 1, 1, 1, 1, 0, 0, 1, 0, 0, 0, 0]


@pytest.mark.parametrize("counts", [(40,), (4,) * 10, (1500,)])
def test_evenness_is_standard_normal_at_any_constant_rates(counts):
    random = np.random.default_rng(0)
    scores = [
        evenness(
            fleet_of({str(n): (random.uniform(0, n + 1, size), n + 1) for n, size in enumerate(counts)})
        ).statistic
        for _ in range(200)
    ]
    assert abs(np.mean(scores)) < 0.25
    assert 0.85 < np.std(scores) < 1.15


def test_wear_shows_through_repeat_orders():
    lives = np.cumsum([80, 100, 120] * 5)
    assert evenness(fleet_of({"A": ([*lives, *lives + 1, *lives + 2], lives[-1] + 50)})).p_value < 0.001


def test_planted_faults_are_flagged_and_nothing_else():
    survey = survey_parts(Investigation(planted_fleet()))
    trends = {part.name: part.trend(0.95) for part in survey.examined if part.trend(0.95) is not Trend.STEADY}
    wears = {part.name: part.wear(0.95) for part in survey.examined if part.wear(0.95) is not Wear.NONE}
    assert trends == {"gearbox": Trend.WORSE, "sensor": Trend.BETTER}
    assert wears == {"gearbox": Wear.AGES, "liner": Wear.WEARS}
    assert [(each.system, each.part) for each in survey.surpluses(0.95)] == [(3, "hose")]


def test_a_flag_must_survive_the_number_of_parts():
    def trend(others):
        ages = [*(1000 * np.linspace(0.02, 0.98, 30) ** 0.55), *np.tile(np.linspace(50, 950, 10), others)]
        parts = ["drive"] * 30 + [f"other {n}" for n in range(others) for _ in range(10)]
        fleet = fleet_of({"A": (ages, 1000)}, columns={"part": [*parts, ""]})
        return survey_parts(Investigation(fleet)).examined[0].trend(0.95)

    assert (trend(0), trend(40)) == (Trend.WORSE, Trend.STEADY)


@given(
    small_fleets() | paused_fleets().map(lambda drawn: drawn[0]),
    st.integers(1, 3),
    st.sampled_from(["spread", "merge"]),
)
def test_any_fleet_is_shared_out_whole(fleet, kinds, same_time):
    if not fleet.failure_count:
        return
    parts = np.array(["a", "", "b"], object)[np.arange(fleet.time.size) % kinds]
    survey = survey_parts(Investigation(replace(fleet, columns={"part": parts})), same_time)
    assert same_time == "merge" or survey.totals.failures.sum() == fleet.failure_count
    for part in survey.examined:
        assert part.excess.expected.sum() == pytest.approx(survey.totals.failures[part.position])
        assert part.fleet.exposure == fleet.exposure
