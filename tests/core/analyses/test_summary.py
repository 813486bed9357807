"""Page one tells one story, in plain words."""

import re
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import Phase, given, settings

import core
from core.analyses.registry import analysis
from core.analyses.summary.charts import history
from core.estimation.calendar.record import CalendarRecord
from core.estimation.investigation import Investigation
from core.estimation.models.registry import FAMILIES
from core.examples import simulated_pumps
from core.sections.digest import Digest
from tests.clustered_fleets import clustered, repaired
from tests.fleets import poisson_fleet, small_fleets
from tests.samples import fleet_of, fleet_of_counts, fleet_of_rows, public_fleet, shared_path

VERDICTS = {
    "trend": {"worse", "better", "steady", "unknown"},
    "parts": {"found", "unknown"},
    "repairs": {"help", "no-help", "unknown"},
    "drivers": {"found", "none", "unknown"},
    "forecast": {"given", "unknown"},
    "overhaul": {"pays", "does-not-pay", "unknown"},
}
JARGON = re.compile(
    r"\bp [=<]|kijima|frailty|weibull|poisson|power law|theta|shape|likelihood|"
    r"\bnan\b|(?-i:\bNone\b)|\binf\b|" + "|".join(rf"\b{name}\b" for name in FAMILIES),
    re.IGNORECASE,
)
# What the papers that published each data set conclude, where they conclude anything.
PUBLISHED = {
    "bladder": {},
    "braking_grids": {"trend": "steady"},
    "cgd": {"drivers": "found"},
    "dump_trucks": {"trend": "steady", "repairs": "help"},
    "excavator_work_orders": {"parts": "found"},
    "halfbeak": {"trend": "worse"},
    "kitchener_water_mains": {"drivers": "found"},
    "lhd_machine_kvaloy": {"trend": "steady"},
    "machine_h": {},
    "offroad_engines": {"trend": "worse", "repairs": "help"},
    "offshore_compressor": {"drivers": "unknown"},
    "plane_7914": {"trend": "steady"},
    "proschan_aircon": {"trend": "steady"},
    "transformers_split": {"trend": "worse", "overhaul": "pays"},
    "valve_seats": {},
    "wu_table5": {},
}


def told(investigation, **choices):
    """The verdicts, once the page has been held against itself and against the evidence that it cites."""
    chosen = analysis("summary")
    section = chosen.run(investigation, chosen.settings(**choices))
    said = {item.question.value: item for item in section.findings if item.question}
    verdict = {question: item.verdict for question, item in said.items()}
    assert verdict.keys() == VERDICTS.keys() and all(verdict[key] in VERDICTS[key] for key in verdict)
    assert not JARGON.search(" ".join(f"{item.headline} {item.detail}" for item in section.findings))
    assert all(item.source or item.verdict == "unknown" for item in section.findings[1:])

    wears = verdict["trend"] == "worse" or verdict["repairs"] == "help"
    assert wears or verdict["overhaul"] != "pays"
    assert wears or verdict["trend"] != "unknown" or verdict["overhaul"] == "unknown"
    assert (
        wears == ("wear to take back" in said["overhaul"].detail)
        or verdict["overhaul"] != "unknown"
        or (investigation.fleet.is_counted)
    )
    assert not wears or "no rise with age" not in said["overhaul"].detail
    actions = " ".join(item.headline for item in Digest(section).actions)
    assert verdict["trend"] == "worse" or "coming faster" not in actions
    assert "bursts" not in actions
    assert [topic for topic, it in Digest(section).lines if it.verdict == "unknown"] in (
        [],
        ["Trend"],
        ["Not known"],
        ["Trend", "Not known"],
    )
    for question in ("trend", "repairs", "drivers"):
        if key := said[question].source:
            cited = analysis(key)
            page = (cited.evidence or cited.run)(investigation, cited.settings())
            evidence = page.findings[0]
            if (question, key) == ("repairs", "overview"):
                assert said[question].headline in [it.headline for it in page.findings]
                assert f"{len(page.table('repeats').rows):,}" == said[question].headline.split()[0]
                continue
            assert (evidence.question, evidence.verdict) == (question, verdict[question])
            assert wears or not re.match("The systems? wears?", evidence.headline)
    return verdict, section


@pytest.mark.parametrize("name", PUBLISHED)
def test_no_two_verdicts_contradict_each_other_on_the_public_data(name):
    if name.startswith("excavator"):
        fleet = core.read(shared_path(f"data/{name}.csv"), failure="PM01", pm="PM02")
    else:
        fleet = public_fleet(f"{name}.csv")
    costs = {"pm_cost": 1.0, "failure_cost": 15.0} if name == "transformers_split" else {}
    verdict, section = told(Investigation(fleet), **costs)
    assert PUBLISHED[name].items() <= verdict.items()
    assert verdict["forecast"] == "given"
    if name.startswith(("excavator", "kitchener")):
        assert verdict["repairs"] == "no-help" and Digest(section).actions and len(section.charts) == 2
    if name.startswith("excavator"):
        # Counted from the file's Cost column: the dearest 52 of its 5,213 PM01 orders.
        assert "Just 52 large jobs, 1% of the failures, are 45% of the cost." in str(
            section.values["actions"]
        )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("draw", "expected"),
    [
        (clustered, {"repairs": "no-help"}),
        (lambda random: clustered(random, size=1.0, shape=2.5), {"trend": "worse"}),
        (repaired, {"repairs": "help"}),
    ],
)
def test_simulated_truths_are_told(draw, expected, seed):
    verdict, _ = told(Investigation(draw(np.random.default_rng(seed))))
    assert expected.items() <= verdict.items()


@settings(phases=[Phase.generate])
@given(small_fleets(at_entry=True))
def test_any_small_fleet_gives_a_whole_page(fleet):
    told(Investigation(fleet))


def test_a_condition_is_allowed_for_and_preventive_work_is_credited():
    """The example's truth: twice the rate on slurry, and overhauls that leave a tenth of the age."""
    verdict, section = told(Investigation(simulated_pumps()))
    assert (verdict["repairs"], verdict["drivers"]) == ("help", "found")
    assert "preventive work helps" in str(section.findings).lower()
    assert any(item.headline.startswith("Where duty is “slurry”") for item in section.findings)


def test_nothing_stands_out_on_a_large_steady_fleet():
    verdict, section = told(Investigation(poisson_fleet(np.random.default_rng(1), [60.0] * 8)))
    assert (verdict["trend"], verdict["overhaul"], Digest(section).actions) == ("steady", "does-not-pay", [])


def test_counts_get_a_trend_and_no_claim_that_needs_times():
    fleet = fleet_of_counts([(name, at, at + 1, at + 1) for name in "AB" for at in range(12)])
    verdict, _ = told(Investigation(fleet))
    assert [verdict[key] for key in ("trend", "repairs", "overhaul")] == ["worse", "unknown", "unknown"]


def test_it_fills_in_as_the_work_proceeds():
    chosen = analysis("summary")
    stages = list(chosen.stages(Investigation(replace(simulated_pumps(), columns={})), chosen.settings()))
    counts = [sum(item.question is not None for item in section.findings) for section in stages]
    assert counts == sorted(counts) and (counts[0], counts[-1]) == (1, 6) and stages[0].charts


def test_services_that_do_nothing_are_not_costed_as_overhauls():
    worn = poisson_fleet(np.random.default_rng(0), [3.0] * 8, shape=2.5)
    rows = [
        (worn.names[at], age, "failure" if failed else "end")
        for at, age, failed in zip(worn.system, worn.time, worn.failed, strict=True)
    ]
    rows += [(name, age, "pm") for name in worn.names for age in (0.7, 1.4, 2.1, 2.8)]
    fleet = fleet_of_rows(rows, columns={"cost": [1.0 if kind == "pm" else 50.0 for *_, kind in rows]})
    assert told(Investigation(fleet))[0]["overhaul"] == "unknown"
    with pytest.raises(core.InputError, match="shows no effect"):
        core.analyse(fleet, "overhaul")
    plan = core.analyse(fleet, "overhaul", pm_cost=100).values
    # Scale (100/(1.5 x 50))^(1/2.5), at the true scale of 1.
    assert (plan["today"], plan["interval"]) == (None, pytest.approx(1.12, rel=0.15))


@pytest.mark.parametrize("change", ["last spring", "1e9"])
def test_a_change_that_cannot_be_placed_costs_no_other_answer(change):
    fleet = poisson_fleet(np.random.default_rng(0), [3.0] * 4, shape=2.5)
    digest = Digest(core.analyse(fleet, "summary", change=change))
    told = digest.actions[0]
    assert (told.headline, told.source) == ("The marked change could not be judged.", "calendar")
    assert (change in told.detail, len(digest.answers)) == (True, len(VERDICTS))


def test_the_curve_is_the_overviews_despite_a_failure_at_age_0_and_unwatched_ages():
    fleet = fleet_of({"A": ([0, 2, 5, 9], 10), "B": ([21, 24, 28], 30)}, entry={"B": 20})
    shown = history(fleet, CalendarRecord(fleet), 0.95)
    [own] = (chart for chart in core.analyse(fleet, "overview").charts if chart.key == "mcf")
    assert [series.label for series in shown.series] == [series.label for series in own.series]
    np.testing.assert_array_equal(shown.series[-1].y, own.series[-1].y)


def answer_to(question, fleet):
    return next(it for it in core.analyse(fleet, "summary").findings if it.question == question)


def test_a_fall_that_only_a_silence_makes_is_not_left_standing():
    """Each system fails every 30 days, until work stops half way through the records."""
    fleet = fleet_of({f"P{index}": (np.arange(11.0 + index, 1500, 30), 3000) for index in range(8)})
    trend = answer_to("trend", fleet)
    assert (trend.verdict, trend.detail) == (
        "unknown",
        "Fewer are recorded later on, but that does not hold once each asset counts only up to its last "
        "record: some may have left service. No asset stands out.",
    )


def test_a_rise_that_a_silence_hides_does_not_rule_out_overhauls():
    """The count grows as the square of age until work stops."""
    fleet = fleet_of({"A": ([*100 * np.sqrt(np.arange(0.5, 100)), 9990], 10_000)})
    assert answer_to("overhaul", fleet).verdict == "unknown"


def test_one_parts_failures_give_no_verdict_on_the_whole_system():
    """The ages mirror each other about the middle, so there is no trend."""
    half = np.random.default_rng(1).uniform(0, 500, 150)
    fleet = fleet_of({"A": (np.sort([*half, *1000 - half]), 1000)}, columns={"part": ["hose"] * 300 + [""]})
    assert answer_to("overhaul", fleet).headline == "Scheduled overhauls would not pay for this part alone."
