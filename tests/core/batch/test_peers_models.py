"""Other packages' values for the baselines, the effects and the plan by kind of work."""

import json
from functools import reduce

import pytest

from core.batch import dispatch
from tests.samples import shared_path


@pytest.mark.parametrize(
    "name",
    [
        "log-linear virtual age, trucks",
        "log-linear virtual age, one car",
        "Gompertz life",
        "harmful repair",
        "preventive work on recent age",
        "two kinds of preventive work",
        "their overhaul interval",
    ],
)
def test_a_peers_values_hold(name, capsys):
    cases = json.loads(shared_path("peers/expected.json").read_text(encoding="utf-8"))
    [case] = [case for case in cases if case["name"] == name]
    file = str(shared_path(f"peers/{case['file']}"))
    assert dispatch.run([case["command"], file, *case["arguments"], "--json"]) == 0
    found = json.loads(capsys.readouterr().out)
    for path, (value, tolerance) in case["values"].items():
        assert reduce(dict.get, path.split("."), found) == pytest.approx(value, abs=tolerance), path
