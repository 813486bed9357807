import numpy as np
import pytest
from hypothesis import given

import core
from core.analyses.overview import ANALYSIS, OverviewSettings
from core.estimation.nonparametric.groups import groups_by_column
from core.report.text import section_text
from core.runtime.errors import InputError
from core.runtime.plain import from_plain
from core.sections.blocks import Question
from tests.fleets import poisson_fleet, small_fleets
from tests.samples import fleet_of, fleet_of_rows, public_fleet


def overview(fleet, **settings):
    return ANALYSIS.run(fleet, from_plain(OverviewSettings, settings))


def headlines(fleet, **settings):
    return [finding.headline for finding in overview(fleet, **settings).findings]


def sites():
    """North and south fail alike, west three times as often, and one system has no site."""
    site = ["north"] * 20 + ["south"] * 15 + ["<b>west</b>"] * 10 + [""]
    rates = np.where(np.array(site) == "<b>west</b>", 3, 1)
    return poisson_fleet(np.random.default_rng(0), [5] * 46, rates, columns={"site": site})


def test_the_trucks_show_no_trend_and_none_stands_out():
    trend, systems = core.analyse(public_fleet("dump_trucks.csv"), "overview").findings
    assert trend.headline.startswith("No sign")
    assert "p = 0.89" in trend.detail
    assert systems.headline == "No asset stands out."
    assert trend.question is systems.question is Question.TREND


def test_halfbeak_is_getting_worse():
    assert headlines(public_fleet("halfbeak.csv")) == [
        "The asset is getting worse: failures come faster with age."
    ]


def test_an_improving_fleet():
    assert "is improving" in headlines(poisson_fleet(np.random.default_rng(0), [1] * 5, 20, shape=0.5))[0]


def test_old_systems_of_another_kind_are_not_taken_for_wear():
    entry = np.repeat([0.0, 10.0], 20)
    trend = overview(poisson_fleet(np.random.default_rng(1), entry + 5, 1 + entry / 3, entry=entry)).findings[
        0
    ]
    assert trend.headline.startswith("No sign that an asset's own rate changes")
    assert "may differ from the rest" in trend.detail


def test_a_bathtub_is_not_called_steady():
    early = (np.arange(1, 41) / 41) ** 2.5 * 500
    trend = overview(fleet_of({"a": ([*early, *(1000 - early)], 1000)})).findings[0]
    assert "bathtub" in trend.detail


def test_a_bad_system_is_named_and_ranked_first():
    section = overview(poisson_fleet(np.random.default_rng(0), [10] * 8, np.array([1, 1, 1, 4, 1, 1, 1, 1])))
    assert section.findings[1].headline == "Asset 3 fails more than chance explains."
    assert [(row[0], row[-1]) for row in section.table("systems").rows if row[-1] != "No"] == [("3", "Yes")]
    assert section.table("systems").rows[0][0] == "3"
    assert section.values["standing_out"] == ["3"]


@pytest.mark.parametrize("history", [([3], 3), ([3], 10), ([0], 0), ([1, 2, 4, 7, 9], 10)])
def test_thin_data_says_that_it_cannot_tell(history):
    assert headlines(fleet_of({"a": history})) == [
        "There are too few failures to tell whether the failure rate is changing."
    ]


@given(small_fleets(at_entry=True))
def test_any_small_fleet_gives_a_whole_section(fleet):
    section = overview(fleet)
    assert "nan" not in section_text(section).split()
    assert all(len(row) == len(table.columns) for table in section.tables for row in table.rows)
    keys = {block.key for block in (*section.charts, *section.tables)}
    assert {note.about for note in section.notes} <= keys | {""}
    assert all(np.isfinite(series.x).all() for series in section.chart("duane").series)


def test_groups_default_to_the_two_most_observed():
    section = overview(sites(), group="site")
    assert section.findings[-1].headline == "No clear difference between assets with site north and south."
    assert [row[:2] for row in section.table("groups").rows] == [
        ("north", 20),
        ("south", 15),
        ("<b>west</b>", 10),
        ("(blank)", 1),
    ]
    assert [series.label for series in section.chart("difference").series][1] == "north minus south"


def test_a_chosen_group_is_compared():
    found = headlines(sites(), group="site", second_group="<b>west</b>")
    assert found[-1] == "Assets with site <b>west</b> fail more than those with north."


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        ({"group": "make"}, "no column “make”"),
        ({"group": "site", "first_group": "east"}, "No asset has “east”"),
        ({"group": "site", "first_group": "north", "second_group": "north"}, "with itself"),
        ({"cost": True}, "No failure has a cost"),
        ({"mode": "leak"}, "no column “mode”"),
    ],
)
def test_bad_settings_are_refused_by_name(settings, cause):
    with pytest.raises(InputError, match=cause):
        overview(sites(), **settings)


def test_only_columns_that_divide_the_systems_are_offered():
    rows = [("a", 1, "failure"), ("a", 2, "end"), ("b", 2, "end")]
    columns = {"size": [2, 2, np.nan], "load": [1, 2, 2], "site": ["x", "x", "x"], "cost": [1, 1, 2]}
    assert groups_by_column(fleet_of_rows(rows, columns=columns)) == {"size": ["(blank)", "2"]}


def test_modes_and_costs():
    rows = [
        ("a", 1, "failure"),
        ("a", 2, "failure"),
        ("a", 3, "failure"),
        ("a", 4, "failure"),
        ("a", 8, "end"),
    ]
    fleet = fleet_of_rows(rows, columns={"mode": ["leak", "", "wear", "leak", ""], "cost": [1, 2, 4, 8, 0]})
    section = overview(fleet)
    assert section.table("modes").rows == (
        ("leak", 2, 0.5, 4, 9),
        ("wear", 1, 0.25, 8, 4),
        ("(blank)", 1, 0.25, 8, 2),
    )
    assert [row[1] for row in section.table("cost-mcf").rows] == [1, 3, 7, 15]
    assert [series.y[-1] for series in section.chart("mcf-by-mode").series if series.label] == [2, 1, 1]
    leaks = overview(fleet, mode="leak", cost=True)
    assert leaks.findings[0].headline.startswith("Mode leak: ")
    assert leaks.charts[0].series[1].y[-1] == 9
    assert leaks.values["failures"] == 2
