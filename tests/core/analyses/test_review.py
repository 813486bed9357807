"""The review of a month or a quarter."""

import json
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import core
from core.analyses.review import orders_of
from core.analyses.review.settings import ReviewSettings
from core.batch.dispatch import run
from core.estimation.investigation import Investigation
from core.history.provenance import Provenance, RecordingDoubt
from core.runtime.errors import InputError
from core.sections.agenda import Agenda, Topic
from tests.reviewed_plants import Plant
from tests.samples import fleet_of, shared_path
from tests.validation.review import rates

PARTS = ("seal", "valve", "motor", "belt", "fan")


def orders(months=14, more=()):
    """From January 2023, ten orders a month at 100 each: one for each asset, and two for each part."""
    rows = [
        (
            f"P-{asset}",
            str((np.datetime64("2023-01") + month).astype("M8[D]") + 3 * asset),
            PARTS[asset % 5],
            100,
        )
        for month in range(months)
        for asset in range(10)
    ]
    return pd.DataFrame([*rows, *more], columns=["Asset", "Date", "Part", "Cost"])


def read(frame, until):
    return core.read(frame, until=until)


def flare(month, asset="P-3", part="pump"):
    return [(asset, f"{month}-{day:02}", part, 50) for day in range(2, 29, 3)]


def texts(section, topic):
    return [line["text"] for line in section.values["lines"] if line["topic"] == topic]


def test_the_totals_and_the_usual_range_of_a_steady_log():
    found = core.analyse(read(orders(), "2024-02-29"), "review").values
    period = found["period"]
    assert (period["start"], period["end"], period["failures"]) == ("2024-02-01", "2024-02-29", 10)
    assert (period["cost"], period["downtime"], found["previous"]["name"]) == (1000, None, "January 2024")
    # 120 failures in the 365 days before, and no more scatter than Poisson's.
    assert period["usual"] == pytest.approx(120 * 29 / 365)
    limits = stats.nbinom.ppf([0.025, 0.975], 120, 365 / (365 + 29))
    assert [period["lower"], period["upper"]] == limits.tolist()
    assert {alert["kind"] for alert in found["alerts"]} == {"cost"}
    assert found["forecast"] is None


@pytest.mark.parametrize(
    ("until", "settings", "days"),
    [
        ("2024-02-28", {}, ("2024-01-01", "2024-01-31")),
        ("2024-02-29", {"period": "quarter"}, ("2023-10-01", "2023-12-31")),
        ("2024-02-29", {"ending": "2023-06-15"}, ("2023-06-01", "2023-06-30")),
        ("2024-02-29", {"period": "quarter", "ending": "2023 Q2"}, ("2023-04-01", "2023-06-30")),
    ],
)
def test_which_period_is_reviewed(until, settings, days):
    period = core.analyse(read(orders().iloc[:-1], until), "review", **settings).values["period"]
    assert (period["start"], period["end"]) == days


@pytest.mark.parametrize(
    ("ending", "said"), [("2025-01-31", "no month that holds"), ("2023-02-30", "not a date")]
)
def test_an_ending_that_cannot_be_used(ending, said):
    with pytest.raises(InputError, match=said):
        core.analyse(read(orders(), "2024-02-29"), "review", ending=ending)


def test_ages_alone_cannot_be_reviewed():
    with pytest.raises(InputError, match="needs the date"):
        core.analyse(fleet_of({"a": ([1, 2], 3)}), "review")


def test_an_alert_is_new_once_then_open_then_cleared():
    fleet = read(orders(16, flare("2024-01") + flare("2024-02")), "2024-04-30")
    months = [core.analyse(fleet, "review", ending=f"2024-0{month}").values for month in (1, 2, 3, 4)]

    def named(month, key):
        return {(it["system"], it["part"]) for it in month[key] if it["kind"] in ("system", "part")}

    both = {("P-3", None), (None, "pump")}
    assert [named(it, "alerts") for it in months] == [both, set(), set(), set()]
    assert [named(it, "continuing") for it in months] == [set(), both, set(), set()]
    assert [named(it, "cleared") for it in months] == [set(), set(), both, set()]


def test_the_dearest_job_and_a_comeback_open_their_orders():
    more = [("P-1", "2024-02-10", "gearbox", 21_897.5), ("P-1", "2024-02-14", "gearbox", 300)]
    fleet = read(orders(more=more), "2024-02-29")
    section = core.analyse(fleet, "review")
    assert texts(section, Topic.DEAREST)[0] == "21,898: gearbox on P-1, 10 February. The dearest on record."
    (back,) = [line for line in section.values["lines"] if line["topic"] == Topic.REPEATS]
    assert back["text"] == "Gearbox on P-1 failed again on 14 February, 4 days after the last time."
    table = orders_of(Investigation(fleet), ReviewSettings(), back["key"])
    assert [row[0] for row in table.rows] == ["2024-02-14", "2024-02-10"]


def test_a_very_dear_job_does_not_wait_for_its_month_to_end():
    section = core.analyse(read(orders(more=[("P-1", "2024-03-05", "boom", 9000)]), "2024-03-10"), "review")
    assert texts(section, Topic.SINCE) == ["9,000: boom on P-1, 5 March. The dearest on record."]


def test_a_remark_follows_its_job_and_outlives_it():
    job = ("P-1", "2024-02-10", "gearbox", 9000)
    first = core.analyse(read(orders(more=[job]), "2024-02-29"), "review")
    key = next(line["key"] for line in first.values["lines"] if line["topic"] == Topic.DEAREST)

    def remarked(more):
        section = core.analyse(
            read(orders(15, more), "2024-03-31"), "review", ending="2024-02", remarks={key: "Ours"}
        )
        return [
            (topic, it.text[:5]) for topic, lines, _ in Agenda(section).topics(1) for it in lines if it.remark
        ]

    assert remarked([(*job[:3], 9500), ("P-2", "2024-02-11", "boom", 20_000)]) == [(Topic.DEAREST, "9,500")]
    assert [topic for topic, _ in remarked([])] == [Topic.REMARKS]


def test_each_month_is_scored_by_the_last_forecast_before_it():
    def stored(made, upper):
        days = [("2024-01-01", "2024-01-31"), ("2024-02-01", "2024-02-29"), ("2024-03-01", "2024-03-31")]
        count = {"expected": 8, "lower": 5, "upper": upper}
        periods = [{"start": start, "end": end, "failures": count} for start, end in days]
        return {"data_end": made, "failures_known": 1, "selection": "", "periods": periods}

    fleet, forecasts = read(orders(), "2024-03-12"), [stored("2023-12-31", 12), stored("2024-01-31", 9)]
    found = core.analyse(fleet, "review", forecasts=forecasts).values
    assert [found["forecast"][it] for it in ("lower", "upper", "happened", "held")] == [5, 9, 10, False]
    assert (found["score"]["periods"], found["score"]["held"]) == (2, 1)
    in_part = core.analyse(fleet, "review", forecasts=forecasts, ending="2024-03").values
    assert (in_part["forecast"]["held"], in_part["score"]) == (None, found["score"])


def test_open_orders_have_no_usual_range_and_no_alerts():
    doubt = RecordingDoubt("open-orders", "2023-01-01", "2023-06-30", "")
    fleet = replace(read(orders(more=flare("2024-02")), "2024-02-29"), provenance=Provenance(doubts=(doubt,)))
    section = core.analyse(fleet, "review")
    assert (section.values["period"]["usual"], texts(section, Topic.NEW)) == (None, [])


def test_false_alarms_are_few_and_a_pump_that_flares_is_found():
    false_alarms, found, *_ = rates(Plant(), range(20))
    assert false_alarms <= 0.3
    assert found >= 0.8


def test_later_records_change_no_review():
    fleet = Plant(assets=60, yearly=4).draw(np.random.default_rng(0))
    whole, cut = (
        core.analyse(it, "review", ending="2021-06").values
        for it in (fleet, fleet.until(np.full(60, 1276.5)))
    )
    assert whole["alerts"] == cut["alerts"]
    assert whole["period"]["usual"] == pytest.approx(cut["period"]["usual"])


def test_the_excavators_updated_through_september(tmp_path, capsys):
    header, *lines = shared_path("data/excavator_work_orders.csv").read_bytes().splitlines()
    for name, end in (("june", b"2011-07"), ("september", b"2011-10")):
        (tmp_path / f"{name}.csv").write_bytes(b"\n".join([header, *(it for it in lines if it < end)]))
    project = str(tmp_path / "fleet.rocof")
    assert (
        run(["save", str(tmp_path / "june.csv"), "--failure", "PM01", "--pm", "PM02", "--to", project]) == 0
    )
    assert run(["update", project, str(tmp_path / "september.csv")]) == 0
    capsys.readouterr()
    assert run(["review", project, "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    failures = sum(it.startswith(b"2011-09") and b",PM01," in it for it in lines)
    assert (found["period"]["end"], found["forecast"]["happened"]) == ("2011-09-30", failures)
    assert [it["part"] for it in found["alerts"] if "218,970" in it["text"]] == ["final drive"]
    assert found["score"]["periods"] == 3
