"""Page one says only what the records can bear, and does not keep silent about what they can."""

import re
from dataclasses import replace

import numpy as np
import pytest

import core
from core.analyses.overview.rivals import why_overruled
from core.estimation.assessment.choice import ModelChoice
from core.estimation.assessment.diagnosis import battery_of, diagnosis_of
from core.estimation.calendar.periods import by_period
from core.estimation.calendar.timeline import DAY, ages_are_known, by_date
from core.estimation.investigation import Investigation
from core.estimation.nonparametric.battery import Rival
from core.history.provenance import Provenance, RecordingDoubt
from core.runtime.notes import Note
from core.sections.digest import Digest
from tests import kept_logs
from tests.dated_fleets import Site, dated_fleet
from tests.fleets import poisson_fleet
from tests.samples import fleet_of, public_fleet, shared_path


def tried(fleet):
    return battery_of(Investigation(fleet), 0.95, "spread", 0)


def page(fleet, **choices):
    digest = Digest(core.analyse(fleet, "summary", **choices))
    said = [digest.lead, *digest.actions, *(it for _, it in digest.lines)]
    return digest, " ".join(f"{it.headline} {it.detail}" for it in said)


@pytest.mark.parametrize(
    ("draw", "rival"),
    [
        (kept_logs.joining_late, Rival.PRESENCE),
        (kept_logs.leaving_early, Rival.PRESENCE),
        (kept_logs.thin_start, Rival.EDGE),
        (kept_logs.thin_end, Rival.EDGE),
        (kept_logs.split_orders, Rival.REPEATS),
    ],
)
def test_a_change_in_the_records_is_named_and_not_claimed(draw, rival):
    battery = tried(draw(np.random.default_rng(1)))
    assert battery.direction and (battery.trend, battery.trial.overruled_by) == ("unknown", rival)


def test_busy_spells_are_no_trend():
    rivals = [tried(kept_logs.busy_months(np.random.default_rng(seed))) for seed in range(8)]
    assert sum(it.trial.overruled_by is Rival.SLOW_SCATTER for it in rivals) >= 3


@pytest.mark.parametrize(
    ("draw", "trend"),
    [(kept_logs.rising, "worse"), (kept_logs.stepping_up, "worse"), (kept_logs.falling, "better")],
)
def test_a_real_change_survives(draw, trend):
    assert [tried(draw(np.random.default_rng(seed))).trend for seed in range(3)] == [trend] * 3


def test_doubted_months_are_left_out_of_the_trial():
    fleet = kept_logs.drawn(np.random.default_rng(0), lambda _, share: np.where(share < 0.4, 0.3, 1))
    assert tried(fleet).trend == "worse"
    doubts = (RecordingDoubt("thin-start", "2018-01-01", "2019-08-07", "it is thin"),)
    fleet = replace(fleet, provenance=Provenance(doubts=doubts))
    assert "does not hold without 2018-01-01 to 2019-08-07" in why_overruled(fleet, tried(fleet))


def test_open_orders_show_no_trend_of_the_fleet_or_of_a_part():
    fleet = kept_logs.rising(np.random.default_rng(0), times=8, systems=10)
    parts = np.where(fleet.failed, np.array(["hose", "belt"], object)[np.arange(fleet.time.size) % 2], "")
    fleet = replace(fleet, columns={"part": parts})
    assert "failures are becoming more frequent" in page(fleet)[0].actions[0].headline
    doubts = (RecordingDoubt("open-orders", "2018-01-01", "2021-12-31", "no order is closed"),)
    digest, text = page(replace(fleet, provenance=Provenance(doubts=doubts)))
    assert "open orders only" in text
    assert not [it for it in digest.actions if re.search("more (frequent|often)", it.headline)]


@pytest.mark.parametrize("times", [1, 8])
def test_a_few_weeks_show_neither_a_trend_nor_its_absence(times):
    digest, text = page(kept_logs.rising(np.random.default_rng(0), times, systems=10, length=50))
    verdicts = {topic: it.verdict for topic, it in digest.answers}
    assert (verdicts["Trend"], verdicts["Overhauls"]) == ("unknown", "unknown")
    assert "less than three months" in text


def test_wear_is_spoken_of_only_where_ages_are_known():
    fleet = kept_logs.wearing(np.random.default_rng(1))
    text = page(fleet)[1].replace("cannot be put down to age", "")
    assert "More failures are being recorded" in text and not re.search(r"wear|\bages?\b|worse", text)
    assert "If the assets were new when" in page(fleet, pm_cost=3, failure_cost=1)[1]
    assert "Find out what is wearing" in page(replace(fleet, notes=()))[1]


def test_seven_shrinking_gaps_stand_out():
    digest, text = page(fleet_of({"A": (np.cumsum([100, 80, 65, 50, 35, 20, 10]), 360)}, time_unit="days"))
    assert digest.actions[0].headline == "The gaps between failures keep shrinking."
    assert "100, 80, 65, 50, 35, 20 and 10 days" in text
    assert dict(digest.answers)["Trend"].verdict == "worse"


def test_a_climb_after_a_change_does_not_hide_it(rocof):
    period = "--since", "2020-01-01", "--until", "2023-12-31"
    out = rocof("calendar", shared_path("cases/step_then_climb.csv"), *period, "--change", "2021-12-31").out
    assert re.match(r"The failure rate is \d+ times as high after 31 December 2021, but a gradual", out)


def test_the_only_system_with_a_part_has_no_more_than_its_share():
    def actions(others):
        ages = np.arange(5.0, 400, 10) + np.random.default_rng(0).uniform(-5, 5, 40)
        parts = [*["spindle"] * 40, "", *[*["spindle"] * others, *["belt"] * (40 - others), ""] * 5]
        fleet = fleet_of(dict.fromkeys("ABCDEF", (ages, 400)), columns={"part": parts})
        return " ".join(it.headline for it in page(fleet)[0].actions)

    assert "more than its share of spindle" in actions(1)
    assert "more than its share of spindle" not in actions(0)


def test_what_is_not_known_takes_one_line():
    digest, _ = page(fleet_of({"A": ([3, 9, 14], 20)}))
    assert [topic for topic, _ in digest.lines] == ["Ahead", "Trend", "Not known"]
    assert digest.lines[-1][1].headline.startswith("What breaks; whether repairs help; what drives failures")
    assert len(digest.answers) == 6


@pytest.mark.parametrize("seed", [1, 2, 3])
def test_twenty_level_failures_do_not_rule_out_overhauls(seed):
    """They would have missed a trebling of the rate."""
    answers = dict(page(poisson_fleet(np.random.default_rng(seed), [10.0] * 2))[0].answers)
    assert (answers["Trend"].verdict, answers["Overhauls"].verdict) == ("steady", "unknown")


@pytest.mark.parametrize("seed", [12, 24, 25, 30, 56])
def test_repairs_that_do_nothing_get_no_credit_under_wear(seed):
    """Of the first 60 such fleets, chi-square alone credits the repairs in 8. The margin spares these 5."""
    fleet = poisson_fleet(np.random.default_rng(seed), [4.0] * 5, shape=2.0)
    diagnosis = diagnosis_of(Investigation(fleet), ModelChoice())
    assert diagnosis.wears and not diagnosis.repairs_help


@pytest.mark.parametrize(("end", "verdict"), [(12.0, "unknown"), (40.0, "no-help")])
def test_it_takes_a_hundred_gaps_to_say_that_repairs_do_nothing(end, verdict):
    fleet = poisson_fleet(np.random.default_rng(1), [end] * 4)
    assert diagnosis_of(Investigation(fleet), ModelChoice()).repairs == verdict


def test_the_calendars_limits_hold_under_bursts():
    """Bursts of 5 give nine times the Poisson variance, whose limits would hold about half of the time."""
    held = []
    for seed in range(10):
        fleet, rates = Site(burst=5).draw(np.random.default_rng(seed))
        periods = by_period(by_date(fleet), "quarter", 0.95)
        expected = rates.sum() * np.diff(periods.edges) / DAY
        held += [*((periods.failures.lower <= expected) & (expected <= periods.failures.upper))]
    assert np.mean(held) > 0.9


def test_each_beta_of_unlike_systems_has_its_own_limits():
    """Crow's limits were once set beside the beta of one common line, which they exclude."""
    values = core.analyse(public_fleet("wu_table5.csv"), "growth").values
    for beta in (values["beta"], values["own_beta"]):
        assert beta["lower"] < beta["estimate"] < beta["upper"]
    assert values["beta"]["upper"] < 1 < values["own_beta"]["lower"]


def test_months_that_hold_several_failures_say_nothing_of_repairs():
    fleet = poisson_fleet(np.random.default_rng(0), [360.0] * 5, 0.1, step=30.0)
    said = dict(page(replace(fleet, step=30.0))[0].answers)["Repairs"]
    assert (said.verdict, said.detail) == ("unknown", "That takes finer dates or times.")


@pytest.mark.parametrize(
    ("born", "known"), [([0] * 6 + [90, 200], False), ([-900, -500, -40, 0, 0, 5, 9], True)]
)
def test_a_few_missing_in_service_dates_leave_the_ages_known(born, known):
    fleet = dated_fleet([0], [1000], 1000 - np.array(born), np.array(born))
    assert ages_are_known(replace(fleet, notes=(Note("assumed-start", ""),))) == known
