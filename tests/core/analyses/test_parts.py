from dataclasses import replace

import numpy as np
import pytest

import core
from core.analyses.parts import ANALYSIS
from core.analyses.parts.tables import orders_table
from core.estimation.nonparametric.verdict import trend_verdict
from core.parts.narrowing import only_parts
from core.project.dataset import Dataset, Revision
from core.runtime.errors import InputError
from core.selection.selection import Selection
from tests.core.parts.orders import excavators, fleet_of_orders, planted_fleet
from tests.samples import fleet_of, fleet_of_counts, fleet_of_rows


def analysed(fleet, **settings):
    return core.analyse(fleet, "parts", **{"forecast": False, **settings})


def narrowed(fleet, **choice):
    return Dataset(Revision(fleet, filter=Selection(**choice))).fleet


def test_what_to_act_on_comes_first():
    fleet, section = planted_fleet(), analysed(planted_fleet())
    cost, texts = np.nan_to_num(fleet.columns["cost"]), fleet.columns["description"]
    later = np.count_nonzero((texts == "Replace gearbox") & (fleet.time > 1000))
    assert section.findings[0].detail.startswith(
        f"{later} failures in the last 2.7 years, against {60 - later} in the 2.7 before."
    )
    assert [finding.headline for finding in section.findings] == [
        "Gearbox failures are becoming more frequent.",
        f"Gearbox and liner account for {cost[cost >= 3000].sum() / cost.sum():.0%} of all cost.",
        "Liner wears out.",
        "L4 has more than its share of hose failures.",
        "Failing less often: sensor.",
    ]
    assert [chart.key for chart in section.charts] == ["pareto", "jack-knife", "trends", "systems"]
    assert section.table("leading").rows[0][::5] == ("gearbox", "Worse with age")
    assert section.table("examples").rows[0] == ("gearbox", "Replace gearbox")


def test_the_charts_follow_the_measure():
    section = analysed(planted_fleet(), by="downtime")
    assert section.chart("pareto").x_label == "Downtime (days)"
    assert section.chart("jack-knife").y_label == "Mean downtime (days)"
    pareto = analysed(planted_fleet(), by="failures").chart("pareto")
    assert (pareto.y_categories[0], pareto.series[0].x[0]) == ("hose", 170)
    flagged = section.chart("systems").series[1]
    assert (flagged.texts, section.chart("systems").x_categories[int(flagged.x[0])]) == (("90",), "L4")


def test_a_parts_forecast_is_that_of_the_narrowed_data():
    fleet = fleet_of_orders(["hose", "horn", "hose", "hose", "horn", "hose"])
    hose = analysed(fleet, forecast=True).values["parts"][0]
    alone = core.analyse(narrowed(fleet, parts=("hose",)), "forecast", level=0.8, backtest=False).values
    assert hose["forecast"] == {"horizon": alone["horizon"], **alone["fleet"]}


def test_a_retired_fleet_is_forecast_for_one_system_like_them():
    section = analysed(replace(planted_fleet(), retired=np.ones(5, bool)), forecast=True)
    assert len(section.table("leading").rows) == 5
    assert "for one asset like them" in section.table("leading").caption


def test_the_command_lists_the_parts_and_then_the_rest(rocof, tmp_path):
    rows = ["A,1,failure,hose,5", "A,2,failure,Jump start,9", "A,3,failure,hoses,", "A,4,failure,pump,700"]
    (tmp_path / "x.csv").write_text("\n".join(["system,time,event,description,cost", *rows, "A,9,end,,"]))
    parts = rocof("parts", tmp_path / "x.csv", "--no-forecast", "--json").json["parts"]
    assert [[part[key] for key in ("name", "failures", "cost", "downtime", "trend")] for part in parts] == [
        ["hose", 2, 5, None, "unknown"],
        ["pump", 1, 700, None, "unknown"],
        [None, 1, 9, None, "unknown"],
    ]
    assert (
        rocof("parts", tmp_path / "x.csv", "--by", "cost", "--no-forecast", "--json").json["parts"][0]["name"]
        == "pump"
    )


def test_data_without_parts_gets_one_line():
    fleet = fleet_of({"A": ([1, 2], 3)})
    section = analysed(fleet)
    assert (len(section.findings), section.tables, section.values["parts"]) == (1, (), [])
    assert section.findings[0].detail.startswith("Add a column")
    assert not ANALYSIS.suits(fleet)


def test_another_language_is_warned_of_unless_the_parts_are_codes():
    texts = ["čerpadlo teče znovu"] * 6
    assert [note.code for note in analysed(fleet_of_orders(texts)).notes] == [
        "parts-language",
        "parts-candidates",
    ]
    assert analysed(fleet_of_orders(texts, part=["P7"] * 6)).notes == ()


def test_one_part_is_not_ranked():
    section = analysed(narrowed(planted_fleet(), parts=("hose",)))
    assert section.findings[0].headline == "Every failure here is of one part: hose."


def test_descriptions_that_name_nothing():
    section = analysed(fleet_of_orders(["Jump start", "won't start", ""]))
    assert (section.findings[0].headline, section.charts) == (
        "No part could be named from these records.",
        (),
    )


@pytest.mark.parametrize(
    ("fleet", "settings", "reason"),
    [
        (fleet_of_orders(["hose"] * 2), {"by": "cost"}, "No failure has any cost"),
        (fleet_of({"A": ([], 3)}, columns={"part": [""]}), {}, "no failures"),
        (
            replace(
                fleet_of_counts([("A", 0, 5, 2)]),
                columns={**fleet_of_counts([("A", 0, 5, 2)]).columns, "part": np.array(["a", ""], object)},
            ),
            {},
            "The analysis of parts",
        ),
    ],
)
def test_refusals(fleet, settings, reason):
    with pytest.raises(InputError, match=reason):
        analysed(fleet, **settings)


def test_orders_come_latest_first_with_their_dates():
    fleet = fleet_of_orders(["hose", "horn", "Hose off", "horn"])
    dated = replace(fleet, started=np.array(["2020-02-27"], "M8[s]"), days_per_unit=1.0)
    assert orders_table(narrowed(dated, parts=("hose",))).rows == (
        ("2020-03-01", "A", "hose", "Hose off", "Not told"),
        ("2020-02-28", "A", "hose", "hose", "Not told"),
    )
    assert orders_table(narrowed(fleet, parts=("horn",))).rows[0][0] == 4


def test_named_parts_may_have_cost_nothing():
    rows = [*(("A", age, "failure") for age in (1, 2, 3)), ("A", 9, "end")]
    fleet = fleet_of_rows(rows, columns={"part": ["seal", "seal", "", ""], "cost": [0, 0, 50, np.nan]})
    finding = analysed(fleet, by="cost").findings[0]
    assert finding.headline == "Seal accounts for 67% of all failures."
    assert "One order" not in finding.detail


def test_parts_are_not_ranked_where_hardly_any_order_names_one():
    section = analysed(fleet_of_orders(["hose leak"] * 2 + ["Jump start"] * 18))
    assert section.findings[0].headline == "Only 10% of the failures name a part, too few to say what breaks."


def test_a_trend_that_shows_only_in_a_part_alone_is_marked_and_explained():
    """The excavators' hoses get worse when clicked, which the table must not seem to deny."""
    named = excavators().data.named()
    section = analysed(named)
    table = section.table("leading")
    trends = {row[0]: row[[column.title for column in table.columns].index("Trend")] for row in table.rows}
    for part, trend in trends.items():
        alone = trend_verdict(only_parts(named, (part,))).evidence
        assert trend != "No clear trend" or not alone.rejects(0.95), part
    assert trends["hose"] == "Perhaps rising"
    assert "looked at alone" in table.caption
