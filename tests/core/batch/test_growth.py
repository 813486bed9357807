import json
import math
from functools import reduce

import numpy as np
import pytest
from hypothesis import given

import core
from tests.fleets import paused_fleets, poisson_fleet, small_fleets
from tests.samples import SHARED, fleet_of, fleet_of_counts, public_fleet, shared_path

EXPECTED = SHARED / "growth" / "expected.json"
CASES = json.loads(EXPECTED.read_text(encoding="utf-8")) if EXPECTED.exists() else [{"file": "expected.json"}]


def headlines(fleet, key="growth", **settings):
    return " ".join(finding.headline for finding in core.analyse(fleet, key, **settings).findings)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_the_worked_examples_hold_to_four_digits(rocof, case):
    found = rocof(
        case.get("command"), shared_path(f"growth/{case['file']}"), *case["arguments"], "--json"
    ).json
    assert case.get("values") or case["mcf"]
    for path, value in case.get("values", {}).items():
        assert reduce(dict.get, path.split("."), found) == pytest.approx(value, rel=5e-5), path
    for point in case.get("mcf", ()):
        row = [row for row in found["mcf"] if row["time"] <= point["time"]][-1]
        assert (row["mcf"], row["se"]) == pytest.approx((point["mcf"], point["se"]), rel=5e-5)


def test_a_clear_break_leads_and_carries_the_target(rocof):
    found = rocof(
        "growth", shared_path("growth/halfbeak.csv"), "--break", "best", "--target-mtbf", "0.05", "--json"
    ).json
    assert found["findings"][0]["headline"].startswith("The slope breaks at age 19.1")
    # The second line's MTBF is T/(71 beta) at the end, and falls as age^(1 - beta).
    now = 25.5181 / (71 * 4.271341)
    assert found["change"]["mtbf"] == pytest.approx(now)
    assert found["target"]["age"] == pytest.approx(25.5181 * (now / 0.05) ** (1 / 3.271341))
    assert found["change"]["p_value"] < 0.01


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--break", "soon"], "neither an age"),
        (["--break", "99"], "within the ages"),
        (["--target-mtbf", "0"], "above 0"),
    ],
)
def test_a_bad_option_is_named(rocof, words, message):
    outcome = rocof("growth", shared_path("growth/halfbeak.csv"), *words)
    assert (outcome.code, message in outcome.err) == (2, True)


@pytest.mark.parametrize(
    ("shape", "words"), [(0.5, "is growing"), (1.0, "No clear growth"), (2.0, "is falling")]
)
def test_the_headline_follows_beta(shape, words):
    assert words in headlines(poisson_fleet(np.random.default_rng(1), [1.0], 80, shape=shape))


def test_no_trend_is_claimed_from_a_line_that_does_not_fit():
    told = headlines(public_fleet("kitchener_water_mains.csv"))
    assert "only a rough guide" in told
    assert "falling" not in told


@pytest.mark.parametrize(
    ("shape", "target", "words"),
    [
        (0.5, 1, "would be reached at"),
        (0.5, 1e-3, "is met, and"),
        (2, 1e-3, "holds until"),
        (2, 1, "is not met, and"),
    ],
)
def test_a_target_is_told_from_the_side_that_it_lies_on(shape, target, words):
    fleet = poisson_fleet(np.random.default_rng(1), [1.0], 80, shape=shape)
    assert words in headlines(fleet, target_mtbf=float(target))


def test_the_renewal_fit_and_the_life_agree(rocof):
    path = shared_path("data/offroad_engines.csv")
    life = rocof("life", path, "--pm-cost", "1", "--failure-cost", "5", "--json").json
    fit = rocof("fit", path, "--model", "renewal", "--pm-effect", "renewal", "--json").json
    assert life["pm_effect"] == "renewal"
    assert life["b10"]["estimate"] == pytest.approx(4478.386)  # surpyval's
    assert fit["life"]["b10"] == life["b10"]
    for figure in ("estimate", "lower", "upper"):
        assert life["shape"][figure] == pytest.approx(fit["parameters"]["shape"][figure], rel=1e-3)
    assert life["replacement"]["lower"] < life["replacement"]["age"] < life["median"]["estimate"]
    assert "not alike" in life["findings"][0]["headline"]


@pytest.mark.parametrize(
    ("shape", "words"), [(0.6, "come early"), (1.0, "No clear wear"), (3.0, "Replace the part at")]
)
def test_replacement_is_advised_only_for_clear_wear(shape, words):
    ages = np.cumsum(np.random.default_rng(2).weibull(shape, 80))
    told = headlines(fleet_of({"a": (ages, ages[-1])}), "life", pm_cost=1.0, failure_cost=10.0)
    assert words in told
    assert "not alike" not in told


def test_mixed_ways_of_failing_are_noticed():
    random = np.random.default_rng(0)
    ages = np.cumsum(random.weibull(3, 200) * random.choice([1, 20], 200))
    assert "stray from a Weibull" in headlines(fleet_of({"a": (ages, ages[-1])}), "life")


def test_counts_have_no_life():
    with pytest.raises(core.InputError, match="A Weibull life needs the time of each failure"):
        core.analyse(fleet_of_counts([("a", 0, 1, 3), ("a", 1, 2, 4)]), "life")


@given(small_fleets(at_entry=True) | paused_fleets().map(lambda drawn: drawn[0]))
def test_any_history_gets_strict_figures_or_a_reason(fleet):
    for key, settings in (
        ("growth", {"target_mtbf": 5.0}),
        ("growth", {"target_mtbf": 5.0, "search_break": True}),
        ("growth", {"break_at": 6.0}),
        ("life", {"pm_cost": 1.0, "failure_cost": 9.0}),
    ):
        try:
            section = core.analyse(fleet, key, **settings)
        except core.InputError:
            continue
        json.dumps(section.values, allow_nan=False)
        assert all(math.isfinite(series.x[0]) for chart in section.charts for series in chart.series[:1])


def test_the_second_line_gives_no_age_before_its_break():
    """The count is age/10 up to 100, then 10 (age/100)^3: the MTBF falls from 10/3, and was never 5 there."""
    ages = [*np.arange(5.0, 100, 10), *(100 * (np.arange(10.5, 80) / 10) ** (1 / 3))]
    section = core.analyse(fleet_of({"A": (ages, 200)}), "growth", break_at=100, target_mtbf=5)
    assert section.values["target"]["age"] is None
    assert "is not met, and the MTBF is falling" in section.findings[1].headline
