"""What each real analysis finds comes back from the project file exactly."""

from dataclasses import replace

import pytest

from core.analyses.registry import analysis, keys
from core.examples import EXAMPLES
from core.project.file import load, save
from core.project.project import Project
from core.runtime.plain import from_plain, plain_value, to_plain
from tests.core.project.samples import contents

ARA = {"model": "ara", "memory": "inf"}
CASES = {
    "summary": ("plane", {"horizon": 100.0}),
    "overview": ("pumps", {}),
    "parts": ("loaders", {"forecast": False}),
    "calendar": ("loaders", {"change": "2022-09-01"}),
    "growth": ("plane", {}),
    "life": ("plane", {}),
    "models": ("trucks", {**ARA, "compare": False, "fix": (("theta", 0.5),), "intervals": "wald"}),
    "covariates": ("cables", {}),
    "maintenance": ("turbines", {"one_mechanism": True, "intervals": "wald"}),
    "forecast": ("trucks", {**ARA, "backtest": False}),
    "overhaul": ("trucks", {"model": "nhpp", "pm_cost": 1.0, "failure_cost": 3.0}),
    "review": ("loaders", {}),
    "assets": ("loaders", {}),
    "pareto": ("loaders", {}),
    "service": ("loaders", {"edits": (("final drive", "planned_cost", 9000.0),)}),
    "spares": ("loaders", {"edits": (("hose", "lead_time", 7.0),)}),
    "renewals": ("loaders", {}),
    "study": ("plane", {"model": "nhpp", "runs": 10, "intervals": ("wald",), "rivals": ()}),
}


def with_floats(guide):
    return guide.label, *(None if place is None else float(place) for place in (guide.x, guide.y))


def as_stored(section):
    """The file has Python's numbers and lists where the analysis may have used numpy's and tuples."""
    tables = [replace(table, rows=plain_value(table.rows)) for table in section.tables]
    charts = [replace(chart, guides=[*map(with_floats, chart.guides)]) for chart in section.charts]
    return contents(replace(section, tables=tables, charts=charts, values=plain_value(section.values)))


@pytest.mark.parametrize("key", keys())
def test_a_result_and_its_settings_survive_the_file(key, tmp_path):
    name, choices = CASES[key]
    (example,) = [it for it in EXAMPLES if it.key == name]
    fleet, settings = example.load(), analysis(key).settings(**choices)
    section = analysis(key).run(fleet, settings)
    save(
        Project.of(fleet).with_settings(key, to_plain(settings)).with_result(key, section, settings),
        tmp_path / "a.rocof",
    )
    reopened = load(tmp_path / "a.rocof")
    assert reopened.is_current(key)
    assert from_plain(type(settings), reopened.settings[key]) == settings
    assert as_stored(reopened.results[key].section) == as_stored(section)
