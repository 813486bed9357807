"""The plan of renewals, against invented assets whose rates are known and the water mains' own past."""

import json
from dataclasses import replace
from functools import cache

import numpy as np
import pytest

import core
from core.analyses.renewals import ANALYSIS
from core.analyses.renewals.settings import RenewalSettings
from core.batch.dispatch import run
from core.estimation.investigation import Investigation
from core.runtime.errors import InputError
from tests.logs import frame_of, steady_log
from tests.networks import Network
from tests.samples import fleet_of, fleet_of_counts, public_fleet, shared_path
from tests.validation.renewals import cut_mains

PIPES = Network(600, 900, variance=1, power=0.5, old_material=5)


@cache
def pipes():
    fleet, truth = PIPES.draw()
    return Investigation(fleet), truth


def plan(subject=None, **settings):
    if subject is None:
        subject, settings = pipes()[0], {"horizon": 5, "size": "length", **settings}
    return ANALYSIS.run(subject, RenewalSettings(**settings))


def column(section, title):
    table = section.table("renewals")
    place = [it.title for it in table.columns].index(title)
    return [row[place] for row in table.rows]


def said(section):
    return " ".join(f"{it.headline} {it.detail}" for it in section.findings)


@pytest.mark.parametrize("years", [5, 10])
def test_the_mains_chosen_in_the_past_held_the_breaks_that_followed(years):
    mains = core.read(shared_path("data/kitchener_water_mains.csv"))
    (share, oldest, most, _), foretold, happened = cut_mains(mains, years)
    assert share >= 0.27 and share > most
    assert oldest == pytest.approx(0.11, abs=0.01)
    assert foretold == pytest.approx(happened, rel=0.35)


def test_what_is_avoided_is_what_the_true_rates_give():
    section, truth = plan(share=0.1), pipes()[1]
    kept, new = np.sum([truth[row["system"]] for row in section.values["renewals"]], axis=0)
    assert section.values["total"]["expected"] == pytest.approx(kept, rel=0.25)
    assert section.values["total"]["avoided"] == pytest.approx(kept - new, rel=0.25)
    assert "“material”" in section.findings[1].detail


def test_the_list_is_best_first_within_the_limit_and_its_totals_run():
    section = plan(budget=50_000, unit_cost=20)
    rows = section.values["renewals"]
    merits = [row["avoided"] / row["size"] for row in rows]
    assert merits == sorted(merits, reverse=True)
    assert 0.99 * 50_000 < 20 * sum(row["size"] for row in rows) <= 50_000
    assert column(section, "Renew").count("Yes") == len(rows)
    assert column(section, "Total price") == pytest.approx(np.cumsum(column(section, "Price")))
    curve = section.chart("spending").series[0]
    assert curve.y[-1] == pytest.approx(sum(column(section, "Avoided")))
    assert len(plan(count=7).values["renewals"]) == 7


def test_a_typed_price_moves_an_asset_and_a_budget_spends_only_on_those_with_one():
    first, second = column(plan(), "Asset")[:2]
    assert column(plan(unit_cost=1, edits=((first, "price", 1e9),)), "Asset")[0] == second
    section = plan(budget=10, edits=((second, "price", 5.0),))
    assert [row["system"] for row in section.values["renewals"]] == [second]
    assert "unranked" in [note.code for note in section.notes]


def test_a_dear_failure_comes_first_when_cost_is_avoided():
    tenth = column(plan(), "Asset")[9]
    section = plan(by="cost", failure_cost=1, edits=((tenth, "failure_cost", 1e4),))
    top = section.values["renewals"][0]
    assert (top["system"], top["avoided_cost"]) == (tenth, pytest.approx(1e4 * top["avoided"]))


def test_the_test_on_the_past_counts_what_followed_the_cut():
    fleet, [latest, _] = pipes()[0].fleet, plan(share=1).values["backtest"]
    end = fleet.end[fleet.system]
    assert latest["happened"] == np.count_nonzero(fleet.failed & (fleet.time > end - 5) & (end > 5))


def test_the_test_on_the_past_knows_nothing_of_what_followed():
    late = [15.1 + at / 10 for at in range(45)]
    histories = {f"{at}": ([1 + at / 10, 5 + at / 10, 11 + at / 10], 20) for at in range(19)}
    section = plan(fleet_of({**histories, "late": (late, 20)}), horizon=5, count=1)
    assert section.values["renewals"][0]["system"] == "late"
    assert section.values["backtest"][0]["happened"] == 0


@pytest.mark.parametrize("seed", range(3))
def test_nothing_is_promised_where_assets_are_alike_and_do_not_wear(seed):
    section = plan(Network(100, 300, sized=False).draw(seed)[0], count=10)
    assert section.findings[0].headline.startswith("The records do not show")
    assert "no lasting wear" in section.findings[1].detail


def test_without_ages_only_an_assets_excess_is_avoided_though_failures_rise():
    log = steady_log(12, per_day=0.4, shape=2) + [
        ("A0", at) for _, at in steady_log(per_day=0.15, seed=1, shape=2)
    ]
    section = plan(core.read(frame_of(log)), count=12)
    first, *others = section.values["renewals"]
    assert first["system"] == "A0" and 0.5 < first["avoided"] / first["expected"] < 0.85
    assert sum(row["avoided"] for row in others) < 0.1 * first["avoided"]
    assert "may avoid" in said(section) and "give no ages" in said(section)


def test_the_users_own_figure_for_a_new_asset_is_used():
    section = plan(count=3, new_rate=0)
    assert all(row["avoided"] == row["expected"] for row in section.values["renewals"])
    assert "your figure" in said(section)


def test_a_score_derived_from_the_failures_is_not_used():
    fleet, _ = Network(1500, 600, variance=1).draw(more=lambda counts: {"score": 9.0 - np.minimum(counts, 3)})
    section = plan(fleet, size="length")
    assert "“score”" in next(note.text for note in section.notes if note.code == "hindsight")
    assert "score" not in [it.title for it in section.table("renewals").columns]


def test_retired_assets_are_not_renewed():
    fleet, first = pipes()[0].fleet, column(plan(), "Asset")[0]
    section = plan(replace(fleet, retired=np.array(fleet.names) == first), size="length")
    assert first not in column(section, "Asset")


def test_counts_by_interval_are_enough():
    rows = [(f"M{at}", month, month + 1, 6 if at == 3 else 1) for at in range(8) for month in range(24)]
    [top] = plan(fleet_of_counts(rows), horizon=6, count=1).values["renewals"]
    assert (top["system"], top["expected"]) == ("M3", pytest.approx(36, rel=0.2))


@pytest.mark.parametrize(("price", "verdict"), [(10, "replace"), (1e5, "keep")])
def test_a_worn_machine_is_replaced_only_if_a_new_one_is_cheap_enough(price, verdict):
    fleet, _ = Network(20, 400, power=1, oldest=20, sized=False).draw()
    section = plan(fleet, machine="00003", price=price, failure_cost=1, discount=0.05)
    assert section.values["machine"]["verdict"] == verdict


def test_the_year_of_replacement_is_the_economic_life():
    # With t²/10 failures by age t and a price of 90 of them, the best life is √900 years. It is 20 now.
    fleet, _ = Network(60, 2400, power=1, oldest=20, sized=False).draw()
    machine = plan(fleet, machine="00003", price=90, failure_cost=1, life=60).values["machine"]
    assert machine["verdict"] == "later"
    assert machine["replace_after"] == pytest.approx(10, abs=3)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"edits": (("00007", "price", -3.0),)}, "“Price” of “00007” must be above 0"),
        ({"edits": (("00007", "failure_cost", -3.0),)}, "“Cost of a failure” of “00007” must be 0 or more"),
        ({"unit_cost": -1}, "price for each unit must be above 0"),
        ({"share": 5}, "Write 95% as 0.95"),
        ({"share": 0.1, "count": 2}, "leave the other two out"),
        ({"budget": 100}, "A budget needs prices"),
        ({"by": "cost"}, "No failure has a cost"),
        ({"size": "material"}, "holds no numbers"),
        ({"size": "lenght"}, "Did you mean “length”"),
        ({"machine": "nobody"}, "no asset “nobody”"),
        ({"machine": "00007"}, "give its price"),
    ],
)
def test_bad_input_is_named(settings, message):
    with pytest.raises(InputError, match=message):
        plan(**settings)


@pytest.mark.parametrize(("size", "shown"), [(np.nan, "missing"), (-2.0, "“-2”"), (0.0, "“0”")])
def test_a_missing_size_is_named_and_can_be_typed_or_left_out(size, shown):
    fleet, _ = Network(40, 100).draw()
    lengths = np.where(fleet.system == 7, size, fleet.columns["length"])
    holed = Investigation(replace(fleet, columns={"length": lengths}))
    with pytest.raises(InputError, match=f"“length” of “00007” is {shown}"):
        plan(holed, size="length")
    assert column(plan(holed, size="length", skip_unsized=True), "Asset")[-1] == "00007"
    assert 4 in column(plan(holed, size="length", edits=(("00007", "size", 4.0),)), "Size")


def test_a_typed_size_gives_what_the_same_size_in_the_file_would():
    fleet, names = pipes()[0].fleet, column(plan(), "Asset")
    for name in (names[0], names[200]):
        own = fleet.system == fleet.names.index(name)
        lengths = fleet.columns["length"] * np.where(own, 3, 1)
        refitted = plan(
            replace(fleet, columns={**fleet.columns, "length": lengths}), horizon=5, size="length"
        )
        typed = plan(edits=((name, "size", float(lengths[own][0])),))
        found, expected = (column(it, "If kept")[column(it, "Asset").index(name)] for it in (typed, refitted))
        assert found == pytest.approx(expected, rel=0.1)


@pytest.mark.parametrize("name", ["halfbeak.csv", "offroad_engines.csv"])
def test_wear_that_the_overview_finds_is_not_denied(name):
    assert "At twice the age" in said(plan(public_fleet(name), count=1))


def test_the_command_lists_the_chosen(tmp_path, capsys):
    log = steady_log(per_day=0.2) + [("A4", at) for at in range(5, 1000, 11)]
    frame_of(log).to_csv(path := tmp_path / "log.csv", index=False)
    assert (
        run(["renewals", str(path), "--horizon", "365", "--budget", "25", "--unit-cost", "20", "--json"]) == 0
    )
    [row] = json.loads(capsys.readouterr().out)["renewals"]
    assert (row["system"], row["size"]) == ("A4", 1)
    assert 0 < row["avoided"] < row["expected"] == pytest.approx(40, rel=0.3)
