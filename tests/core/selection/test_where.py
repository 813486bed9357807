"""Counted by hand in `orders.EXPORT`: four assets, watched from 1 January to 31 December."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import core
from core.estimation.investigation import Investigation
from core.project.dataset import Dataset, Revision
from core.project.file import load, save
from core.project.filters import matching
from core.project.project import Project
from core.project.views import VIEWS, Views
from core.runtime.plain import from_plain, to_plain
from core.selection.parsing import with_written
from core.selection.selection import Condition, Selection
from tests.core.selection.orders import orders
from tests.samples import fleet_of

FLEET = orders()


def kept(*conditions):
    return Investigation(FLEET).where(conditions).fleet


@pytest.mark.parametrize(
    ("conditions", "systems", "failures", "pms", "days"),
    [
        (["Make=Bolt"], 2, 3, 0, 364),
        (["make = bolt"], 2, 3, 0, 364),
        (["Make=Acme, Inc"], 2, 3, 2, 364),
        (['Make="Acme, Inc",Bolt'], 4, 6, 2, 364),
        (["Make!=Bolt"], 2, 3, 2, 364),
        (["Tag~cv"], 2, 3, 0, 364),
        (["Tag=P-1,CV-2"], 2, 3, 1, 364),
        (["kind=P"], 2, 3, 2, 364),
        (["Crew=A"], 4, 2, 1, 364),
        (["Crew!=A"], 4, 4, 1, 364),
        (["Crew="], 4, 1, 0, 364),
        (["Cause=Dirt"], 4, 2, 2, 364),
        (["Text~leak"], 4, 3, 0, 364),
        (["Text~belt,noise"], 4, 3, 0, 364),
        (["Text!~leak"], 4, 3, 2, 364),
        (["Price>500"], 4, 2, 0, 364),
        (["cost>=500"], 4, 3, 0, 364),
        (["Price<250"], 4, 1, 2, 364),
        (["Hours lost>2.5"], 4, 4, 0, 364),
        (["Type=PM"], 4, 0, 2, 364),
        (["Closed>2023-06"], 4, 4, 1, 364),
        (["part=belt"], 4, 2, 2, 364),
        (["Raised>2023-06-30"], 4, 3, 1, 183),
        (["Raised<2023-07-01"], 4, 3, 1, 181),
        (["Raised=2023-02"], 4, 1, 0, 28),
        (["last 6 months"], 4, 3, 1, 183),
        (["age<9"], 4, 0, 0, 9),
        (["Make=Bolt", "Text~belt", "Price>300", "last 6 months"], 2, 1, 0, 183),
    ],
)
def test_a_fact_about_assets_drops_assets_and_one_about_orders_keeps_the_time(
    conditions, systems, failures, pms, days
):
    fleet = kept(*conditions)
    assert (fleet.system_count, fleet.failure_count, fleet.pm_count) == (systems, failures, pms)
    assert fleet.exposure == pytest.approx(systems * days, abs=1e-3)
    sheet = Dataset(Revision(FLEET)).sheet
    rows = matching(sheet, Investigation(FLEET).selection_of(conditions))[1]
    assert (rows & FLEET.failed).sum() == failures


@pytest.mark.parametrize(
    ("conditions", "words"),
    [
        (["Crow=A"], "no column “Crow”. Did you mean “Crew”"),
        (["Make=Bold"], "No asset has “Bold” in “Make”.*Did you mean “Bolt”"),
        (["Cause=wera"], "No failure has the mode “wera”. Did you mean “Wear”"),
        (["Text~baering"], "Did you mean “bearing”"),
        (["Price>5000"], "runs from 20 to 900"),
        (["Price>lots"], "“lots” is not a number"),
        (["Crew>3"], "holds no numbers or dates"),
        (["Raised>31/12/2023"], "is not a date"),
        (["Crew"], "is not a condition"),
        (["Text~"], "Give a value"),
        (["Make=Bolt", "Tag=P-1"], "No asset is left"),
        (["Make=Bolt", "Text~seal"], "No order is left"),
    ],
)
def test_a_slip_is_refused_with_the_nearest_names(conditions, words):
    with pytest.raises(core.InputError, match=words):
        kept(*conditions)


def test_a_value_that_is_not_there_beside_one_that_is_gets_a_note():
    notes = {note.code: note.text for note in kept("Make=Bolt,Acme").notes}
    assert "Did you mean “Acme, Inc”?" in notes["no-such-value"]


@given(
    st.lists(
        st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=5), min_size=1, max_size=3
    )
)
def test_a_condition_reads_back_as_it_was_written(cells):
    condition = Condition("Crew", "!=", tuple(cells))
    assert with_written(Selection(), FLEET, condition.written()).where == (condition,)


def test_a_header_may_hold_an_operator():
    fleet = fleet_of({"A": ([1], 5), "B": ([2], 5)})
    fleet = replace(fleet, columns={"load>50": np.array([1.0, 1, 0, 0])})
    assert Investigation(fleet).where("load>50=0").fleet.names == ("B",)


def test_a_selection_is_worked_out_once_and_a_change_of_filter_starts_from_the_edited_data():
    whole = Dataset(Revision(FLEET))
    first, again = (Dataset(replace(whole.revision, filter=Selection(modes=("Wear",)))) for _ in range(2))
    assert first.investigation is again.investigation is whole.investigation.where("Cause=Wear")
    assert first.sheet is whole.sheet and not first.fleet.parts_are_named


def test_a_project_keeps_its_conditions_and_its_views(tmp_path):
    chosen = Investigation(FLEET).selection_of(["Crew!=A", "last 6 months"])
    project = Project(Dataset(Revision(FLEET, filter=chosen)))
    save(project.with_settings(VIEWS, to_plain(Views().with_view("Lately", chosen))), tmp_path / "p.rocof")
    opened = load(tmp_path / "p.rocof")
    assert opened.data.revision.filter == from_plain(Views, opened.settings[VIEWS]).named("lately") == chosen
    assert opened.fleet.failure_count == 3


def test_a_column_on_which_an_assets_orders_always_agree_is_a_fact_about_assets():
    rows = [(f"A{asset}", f"2023-{month:02}-10") for asset in range(6) for month in range(1, 13)]
    frame = pd.DataFrame(rows, columns=["Tag", "Raised"])
    # Half of the cells are empty, so the import does not take it for one.
    frame["Hall"] = [("East", "West")[row // 36] * (row % 2) for row in range(72)]
    fleet = core.read(
        frame, roles={"Tag": "system", "Raised": "date", "Hall": "attribute"}, where="Hall=East"
    )
    assert (fleet.system_count, fleet.failure_count) == (3, 36)
