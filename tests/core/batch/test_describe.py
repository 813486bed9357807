import pytest

from tests.samples import reference, shared_path

HISTORY = """system,time,event,site,mode,cost
a,2,failure,north,leak,10
a,5,failure,north,wear,20
a,8,end,north,,
b,8,end,north,,
c,3,failure,south,leak,40
c,8,end,south,,
d,8,end,south,,
"""


@pytest.fixture
def history(tmp_path):
    path = tmp_path / "history.csv"
    path.write_text(HISTORY, encoding="utf-8")
    return path


def test_the_trucks_as_json(rocof):
    document = rocof("describe", shared_path("data/dump_trucks.csv"), "--json").json
    assert (document["systems"], document["failures"]) == (5, 129)
    assert document["tests"]["minimal_repair_binomial"] == {
        "statistic": 19,
        "p_value": pytest.approx(0.08544, abs=5e-6),
    }
    last, expected = document["mcf"][-1], reference()["mcf"]["dump_trucks.csv"][-1]
    assert {name: last[name] for name in expected} == pytest.approx(expected)
    assert last["lower"] < last["mcf"] < last["upper"]


def test_a_test_that_the_data_cannot_give_is_null_with_its_reason(rocof, history):
    mann = rocof("describe", history, "--json").json["tests"]["mann"]
    assert (mann["statistic"], mann["p_value"]) == (None, None)
    assert "gaps" in mann["reason"]


def test_mode_cost_and_groups(rocof, history):
    options = ("--mode", "leak", "--cost", "--group", "site", "--compare", "south,north")
    document = rocof("describe", history, "--json", *options).json
    assert [(point["time"], point["mcf"]) for point in document["mcf"]] == [(2, 2.5), (3, 12.5)]
    assert {name: curve[-1]["mcf"] for name, curve in document["groups"].items()} == {"north": 5, "south": 20}
    assert document["comparison"]["groups"] == ["south", "north"]
    assert document["comparison"]["statistic"] > 0


def test_text_leads_with_the_finding_and_keeps_notes_apart(rocof, history):
    outcome = rocof("describe", history)
    assert outcome.out.startswith("There are too few failures")
    assert "Assets by excess failures" in outcome.out
    assert "Note:" in outcome.err
    assert "Note:" not in outcome.out


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        (("--compare", "north,south"), "--group"),
        (("--group", "site", "--compare", "north"), "two groups"),
        (("--group", "make"), "no column “make”"),
        (("--mode", "rust"), "leak and wear"),
    ],
)
def test_bad_options_exit_2(rocof, history, options, cause):
    outcome = rocof("describe", history, *options)
    assert (outcome.code, outcome.out) == (2, "")
    assert cause in outcome.err
