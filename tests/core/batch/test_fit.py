import math

import pytest

from tests.samples import shared_path

CONTRACT = {"model", "memory", "log_likelihood", "aic", "aicc", "bic", "parameters", "notes"}


@pytest.fixture
def pumps(tmp_path):
    """Site A has 2 leaks and a jam in 20 units of time, and site B 6 jams in 10."""
    rows = [("1", 2.31, "leak", "A"), ("1", 7.77, "jam", "A"), ("2", 4.13, "leak", "A")]
    rows += [("3", time, "jam", "B") for time in (1.01, 2.53, 4.17, 6.61, 8.09, 9.23)]
    lines = [f"{name},{time},failure,{mode},{site}" for name, time, mode, site in rows]
    lines += ["1,10,end,,A", "2,10,end,,A", "3,10,end,,B"]
    (path := tmp_path / "pumps.csv").write_text("\n".join(["system,time,event,mode,site", *lines]))
    return path


def test_fit_keeps_the_contract(rocof):
    trucks = shared_path("data/dump_trucks.csv")
    found = rocof("fit", trucks, "--model", "ari", "--memory", "inf", "--intervals", "wald", "--json").json
    assert set(found) >= CONTRACT
    assert found["memory"] == "inf"
    assert found["log_likelihood"] == pytest.approx(-300.1155, abs=1e-3)  # Colosimo et al.
    assert set(found["parameters"]["theta"]) == {"estimate", "se", "lower", "upper"}


def test_covariates_modes_and_groups_by_hand(rocof, pumps):
    def estimate(name, *words):
        return rocof("fit", pumps, "--model", "hpp", "--json", *words).json["parameters"][name]["estimate"]

    assert estimate("site=B", "--covariates", "site") == pytest.approx(math.log(4), abs=1e-5)
    assert estimate("site=A", "--covariates", "site", "--reference", "site=B") == pytest.approx(-math.log(4))
    assert estimate("scale", "--mode", "leak") == pytest.approx(15)
    assert estimate("scale", "--group", "site=B") == pytest.approx(10 / 6)


def test_fixing_everything_evaluates(rocof, pumps):
    found = rocof("fit", pumps, "--model", "hpp", "--fix", "scale=2", "--json").json
    assert found["log_likelihood"] == pytest.approx(-9 * math.log(2) - 15)
    assert found["parameters"]["scale"] == {"estimate": 2, "se": None, "lower": None, "upper": None}


def test_the_checks_are_printed_and_in_the_json(rocof, pumps):
    words = "fit", pumps, "--model", "hpp", "--tests", "--mtbf", "--goodness-of-fit", "--replicates", 39
    found = rocof(*words, "--json").json
    assert set(found["tests"]) == {"trend", "frailty", "fit_gaps", "fit_ages"}
    assert found["mtbf"][0]["instantaneous"]["estimate"] == pytest.approx(30 / 9)
    assert all(title in rocof(*words).out for title in ("Parameters", "Tests", "MTBF by age"))


@pytest.mark.parametrize(
    "words", [("--model", "cox-ag", "--covariates", "site"), ("--model", "maintenance-quality")]
)
def test_other_families_keep_the_contract(rocof, words, pumps):
    data = pumps if "cox-ag" in words else shared_path("data/offshore_compressor.csv")
    economies = () if "cox-ag" in words else ("--baseline", "constant", "--one-mechanism")
    assert set(rocof("fit", data, *words, *economies, "--json").json) >= CONTRACT
    assert rocof("fit", data, *words, *economies).out


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (("--model", "wiebull"), "no model “wiebull”"),
        (("--model", "nhpp", "--cox-ties", "breslow"), "does not apply"),
        (("--model", "cox-ag", "--covariates", "site", "--tests"), "--tests applies to intensity"),
        (("--model", "ara", "--memory", "many"), "“many”"),
        (("--model", "nhpp", "--covariates", "colour"), "no column “colour”"),
    ],
)
def test_bad_options_exit_2(rocof, pumps, words, message):
    outcome = rocof("fit", pumps, *words)
    assert (outcome.code, outcome.out) == (2, "")
    assert message in outcome.err


def test_compare_ranks_by_aicc_with_weights(rocof, pumps):
    found = rocof("compare", pumps, "--json").json
    ranked = [model for model in found["models"] if model["weight"]]
    assert all(set(model) >= CONTRACT for model in found["models"])
    assert [round(model["aicc"], 6) for model in ranked] == sorted(
        round(model["aicc"], 6) for model in ranked
    )
    odds = [math.exp(-model["aicc"] / 2) for model in ranked]
    assert [model["weight"] for model in ranked] == pytest.approx([share / sum(odds) for share in odds])
    assert found["findings"][0]["headline"].startswith("A constant rate is enough")


def test_with_preventive_work_the_power_law_enters_three_times(rocof):
    found = rocof("compare", shared_path("data/offroad_engines.csv"), "--models", "nhpp", "--json").json
    assert sorted(model["pm_effect"] for model in found["models"]) == ["estimated", "none", "renewal"]
