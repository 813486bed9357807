import pytest

import core
from tests.samples import shared_path

TYPED = ("--model", "nhpp", "--value", "shape=2", "--value", "scale=3", "--systems", 4, "--length", 10)


@pytest.fixture
def simulated(rocof, tmp_path):
    path = tmp_path / "fleet.csv"
    assert rocof("simulate", *TYPED, "--to", path).code == 0
    return path


def test_a_simulated_fleet_is_seeded_and_reads_back(rocof, simulated):
    assert rocof("simulate", *TYPED).out == simulated.read_text(encoding="utf-8")
    assert rocof("simulate", *TYPED, "--seed", 1).out != simulated.read_text(encoding="utf-8")
    fleet = core.read(simulated)
    assert fleet.end.tolist() == [10] * 4
    assert fleet.failure_count == rocof("simulate", *TYPED, "--json").json["failures"]
    assert rocof("simulate", simulated, "--model", "hpp", "--systems", 9, "--json").json["systems"] == 9


def test_forecast_keeps_its_contract(rocof, simulated):
    words = ("forecast", simulated, "--model", "hpp", "--fix", "scale=2", "--horizon", 5)
    found = rocof(*words, "--json").json
    # The 2.5% and 97.5% points of a Poisson count with mean 10.
    assert found["fleet"] == {"expected": pytest.approx(10), "median": 10, "lower": 4, "upper": 17}
    assert [row["expected"] for row in found["systems"]] == pytest.approx([2.5] * 4)
    assert "backtest" in found
    assert "backtest" not in rocof(*words, "--no-backtest", "--json").json
    text = rocof(*words, "--backtest").out
    assert text.startswith("Expect about 10 failures")
    assert "past periods" in text


def test_plan_keeps_its_contract(rocof):
    words = (
        "plan",
        shared_path("data/transformers_split.csv"),
        "--pm-cost",
        1,
        "--failure-cost",
        15,
        "--json",
    )
    found = rocof(*words, "--model", "nhpp").json
    assert found["lower"] < found["interval"] == pytest.approx(6286, abs=0.5)
    assert found["cost_rate"] == pytest.approx(1.99508 / 0.99508 / 6286, rel=1e-4)
    assert rocof(*words, "--model", "hpp").json["interval"] is None


def test_a_study_gives_each_kind_of_result(rocof):
    words = (
        "study",
        *TYPED,
        "--runs",
        2,
        "--intervals",
        "profile,bootstrap",
        "--replicates",
        39,
        "--rivals",
        "hpp",
    )
    found = rocof(*words, "--json").json
    assert found["estimates"]["shape"]["truth"] == 2
    assert {kind: rows["shape"]["runs"] for kind, rows in found["intervals"].items()} == {
        "profile": 2,
        "bootstrap": 2,
    }
    assert set(found["models"]) == {"hpp", "nhpp"}
    assert found["tests"]["laplace"]["runs"] == 2


def test_a_papers_tables_stand_beside_ours(rocof):
    text = rocof("study", "--paper", "ehsani", "--runs", 3).out
    assert all(part in text for part in ("Tables 1 to 3", "Table 4", "Table 5", "−0.7816"))


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("simulate",), "Say what to simulate"),
        (("simulate", "--components", 3, "--model", "nhpp"), "leave out"),
        (("simulate", "--model", "nhpp", "--fix", "shape=2"), "--fix applies only with a FILE"),
        (("simulate", "FILE", "--to", "FILE"), "would overwrite"),
        (("study", "--paper", "wu", "--systems", 3), "give only --runs"),
        (("study", "--model", "nhpp", "--intervals", "exact"), "intervals"),
        (("plan", "FILE", "--pm-cost", 1), "cost of a failure"),
        (("forecast", "FILE", "--horizon", 0), "not above 0"),
        (("forecast", "FILE", "--model", "cox-ag"), "choose the failure num"),
    ],
)
def test_bad_input_exits_with_a_message(rocof, simulated, words, message):
    outcome = rocof(*(simulated if word == "FILE" else word for word in words))
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err
