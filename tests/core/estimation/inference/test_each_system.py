import json

import pytest

from core import InputError
from core.batch.dispatch import run
from core.estimation.inference.each_system import rank_each_system
from core.estimation.inference.options import FitOptions
from core.estimation.inference.problem import Sample
from tests.samples import fleet_of, reference, shared_path


def test_wus_tables_5_and_6(capsys):
    models = ("renewal", "nhpp", "kijima1")
    file = shared_path("data/wu_table5.csv")
    assert (
        run(["compare", str(file), "--each-system", "--models", ",".join(models), "--step", "0", "--json"])
        == 0
    )
    found, sets = json.loads(capsys.readouterr().out), reference()["wu_table5"]["sets"]
    assert [each["system"] for each in found["systems"]] == list(sets)
    winners = []
    for each in found["systems"]:
        depths = {name: sets[each["system"]][name]["recomputed"] for name in models}
        assert {it["model"]: -it["log_likelihood"] for it in each["models"]} == pytest.approx(
            depths, abs=0.02
        )
        winners.append(min(models, key=lambda name: depths[name] + 2 + (name == "kijima1")))
    assert found["tally"]["aic"] == {name: winners.count(name) for name in winners}


def test_systems_with_few_failures_are_counted_and_left_out():
    def ranked(histories):
        return rank_each_system(
            Sample.prepare(fleet_of(histories), FitOptions()), FitOptions(), ["hpp", "nhpp"]
        )

    found = ranked({"a": ([70.1, 85.3, 91.7, 96.2, 98.4, 99.6], 100), "b": ([3.3], 100)})
    assert ([each.system for each in found.systems], found.too_few) == (["a"], 1)
    assert found.tally("aicc") == {"nhpp": 1}
    with pytest.raises(InputError, match="needs 5 failures"):
        ranked({"b": ([3.3], 100)})
