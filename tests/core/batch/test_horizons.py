"""A horizon out of all proportion to the records is refused, wherever it is given."""

import pytest

import core
from tests.reports import PUMPS
from tests.samples import fleet_of

REFUSAL = "The horizon is too far: 1.00e+12 days is over 1,000 times the 400 days that the records reach."


@pytest.fixture
def history(tmp_path):
    rows = [f"{name},{age},failure,{name < 'C':d}" for name, (ages, _) in PUMPS.items() for age in ages]
    rows += [f"{name},{end},end,{name < 'C':d}" for name, (_, end) in PUMPS.items()]
    (path := tmp_path / "pumps.csv").write_text("\n".join(["system,time,event,load", *rows]))
    return path


@pytest.mark.parametrize(
    "command", ["forecast", "forecast --model hpp", "summary", "forecast --model cox-ag", "report --csv {}"]
)
def test_a_command_refuses(rocof, history, tmp_path, command):
    name, *options = (word.format(tmp_path / "tables") for word in command.split())
    outcome = rocof(name, history, "--unit", "days", "--horizon", "1e12", *options)
    assert (outcome.code, outcome.out) == (2, "")
    assert REFUSAL in outcome.err


def test_a_script_is_refused():
    with pytest.raises(core.InputError, match="too far"):
        core.analyse(fleet_of(PUMPS), "forecast", horizon=1e12)
