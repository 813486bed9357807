"""An update must give what one long export gives, which is read separately."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.history.fleet import Event
from core.project import editing
from core.project.file import load, save
from core.project.matching import NONE, Marks, matches
from core.project.opening import open_project
from core.project.updating import UnlikeExport, update
from core.runtime.errors import InputError
from tests.core.project.exports import edited, excluded, export, listing, orders, project_of, without

ORDERS = orders()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "orders.csv"


def same_history(one, other, columns=("cost", "description", "Crew")):
    assert listing(one, columns=columns) == listing(other, columns=columns)
    assert (one.time.tolist(), one.entry.tolist()) == (other.time.tolist(), other.entry.tolist())


@pytest.mark.parametrize("numbers", ["kept", "none", "restarted"])
def test_rolling_exports_make_one_long_one_and_keep_every_exclusion(path, tmp_path, numbers):
    def taken(since, before):
        frame = ORDERS[(ORDERS.Date >= since) & (ORDERS.Date < before)]
        frame = frame.assign(Order=1000 + np.arange(len(frame))) if numbers == "restarted" else frame
        return export(frame.drop(columns="Order") if numbers == "none" else frame, path)

    project = project_of(taken("2020-01", "2023-01"))
    project = without(project, np.flatnonzero(project.fleet.failed)[::12][:30])
    project = replace(project.with_settings("overview", {"level": 0.9}), remarks="For May")
    before = excluded(project)
    for since, until in (("2020-02", "2023-02"), ("2020-05", "2023-05"), ("2023-05", "2023-08")):
        save(project, tmp_path / "plant.rocof")
        found = update(load(tmp_path / "plant.rocof"), taken(since, until))
        assert (found.losses, found.doubts, found.changes.gone.size) == ((), (), 0)
        project = found.project
    assert (excluded(project), len(before)) == (before, 30)
    assert (project.settings, project.remarks) == ({"overview": {"level": 0.9}}, "For May")
    same_history(project.data.revision.imported, project_of(taken("2020-01", "2023-08")).fleet)


def test_what_is_new_changed_and_gone(path):
    project = project_of(export(ORDERS, path, before="2023"))
    failures = ORDERS[(ORDERS.Type == "Breakdown") & ORDERS.Date.between("2022", "2023")]
    cancelled, deleted, dearer, moved = failures.index[:4]
    numbers = project.fleet.columns["order"]
    project = without(project, np.flatnonzero(np.isin(numbers, ORDERS.Order[[deleted, moved]].astype(str))))
    later = ORDERS.drop(deleted)
    later.loc[cancelled, "Status"], later.loc[dearer, "Cost"] = "Cancelled", 218_970
    later.loc[moved, ["Date", "Description"]] = "2023-03-03", "rewritten"

    found = update(project, export(later, path, since="2021"))
    assert set(numbers[found.changes.gone]) == set(ORDERS.Order[[cancelled, deleted]].astype(str))
    assert set(numbers[found.changes.changed]) == set(ORDERS.Order[[dearer, moved]].astype(str))
    assert found.changes.new.size == ((ORDERS.Date >= "2023") & (ORDERS.Type != "Project")).sum()
    assert [row[-1] for row in excluded(found.project)] == ["rewritten"]
    [loss] = found.losses
    assert loss.startswith("Your exclusion found no order") and str(ORDERS.Order[deleted]) in loss
    same_history(found.project.data.revision.imported, project_of(export(later, path)).fleet)


def test_an_old_order_that_is_still_listed_does_not_move_the_exports_period(path):
    project = project_of(export(ORDERS, path, before="2023"))
    newer = pd.concat([ORDERS[ORDERS.Date >= "2022"], ORDERS.sort_values("Date").iloc[[5, 90]]])
    same_history(update(project, export(newer, path)).project.fleet, project_of(export(ORDERS, path)).fleet)


def test_an_export_that_begins_within_the_last_day_loses_nothing(path):
    rows = ORDERS.drop(columns="Order").sort_values("Date")
    cut = 400 + int(np.argmax(rows.Date.to_numpy()[400:] == rows.Date.to_numpy()[399:-1]))
    found = update(project_of(export(rows[:cut], path)), export(rows[cut:], path))
    same_history(found.project.fleet, project_of(export(rows, path)).fleet)


def test_edited_ages_stay_on_their_dates_when_the_history_reaches_further_back(path):
    project = project_of(export(ORDERS, path, "2021", "2023"))
    project = edited(project, *editing.add_event(project.data.sheet, "P-1", 100.5, Event.FAILURE))
    project = edited(project, *editing.change_event(project.data.sheet, 3, "P-1", 200.5, Event.PM))
    fleet = update(project, export(ORDERS, path)).project.fleet
    assert listing(fleet, fleet.time % 1 > 0) == listing(project.fleet, project.fleet.time % 1 > 0) != []


@pytest.mark.parametrize("source_is_there", [True, False])
def test_a_project_that_kept_no_rows_is_extended_too(path, tmp_path, source_is_there):
    project = replace(project_of(export(ORDERS, path, before="2023")), export=None)
    project = without(project, np.flatnonzero(project.fleet.failed)[::12])
    found = update(project, export(ORDERS, tmp_path / "next.csv" if source_is_there else path, since="2021"))
    assert (excluded(found.project), bool(found.cautions)) == (excluded(project), not source_is_there)
    columns = ("cost", "description", "order", *["Crew"] * source_is_there)
    same_history(found.project.data.revision.imported, project_of(export(ORDERS, path)).fleet, columns)


def test_monthly_counts_roll_too(path):
    months = np.arange("2022-01", "2024-01", dtype="datetime64[M]").astype(str)
    counts = pd.DataFrame(
        [(a, it, at % 5) for a in "AB" for at, it in enumerate(months)],
        columns=["Asset", "Month", "Failures"],
    )
    counts[counts.Month < "2023-07"].to_csv(path, index=False)
    project = open_project(path)
    counts[counts.Month >= "2022-07"].to_csv(path, index=False)
    for earlier in (project, replace(project, export=None)):
        fleet = update(earlier, path).project.fleet
        assert (fleet.failure_count, fleet.exposure) == (
            counts.Failures.sum(),
            pytest.approx(2 * 730 / fleet.days_per_unit),
        )


def test_a_wrong_export_is_refused_or_doubted(path):
    project = project_of(export(ORDERS, path, before="2023"))
    with pytest.raises(InputError, match=r"is of other assets: it has Fan .* the project has P-1"):
        update(project, export(ORDERS.assign(Asset="Fan " + ORDERS.Asset), path))
    with pytest.raises(UnlikeExport, match="no column “Cost”"):
        update(project, export(ORDERS.drop(columns="Cost"), path))
    assert "an older export" in update(project, export(ORDERS, path, before="2022")).doubts[0]
    for assets in (["P-1"], ["P-1", "P-2", "P-3", "P-4"]):
        some = export(ORDERS[ORDERS.Asset.isin(assets)], path, since="2021")
        assert "only some assets" in update(project, some).doubts[0]
    assert "If an export was missed" in update(project, export(ORDERS, path, since="2023-04")).cautions[0]


def marks(rows):
    number, system, when, text = zip(*rows, strict=True)
    return Marks(
        np.array(number, object), np.array(system, object), np.array(when, float), np.array(text, object)
    )


ROWS = st.lists(
    st.tuples(st.just(""), st.sampled_from("AB"), st.integers(0, 2), st.sampled_from("xy")),
    min_size=1,
    max_size=12,
)


@given(ROWS, ROWS)
def test_without_numbers_only_equal_orders_match_and_as_many_as_can(old, new):
    pairs = [(at, int(row)) for at, row in enumerate(matches(marks(old), marks(new))) if row != NONE]
    assert all(old[one] == new[other] for one, other in pairs)
    most = sum(min(old.count(row), new.count(row)) for row in set(old))
    assert len(pairs) == len({other for _, other in pairs}) == most


def test_stops_of_different_nodes_stay_apart_when_the_rows_were_not_kept(path):
    start = np.datetime64("2020-01-01T08:07") + (np.arange(80) // 2 * 10).astype("timedelta64[D]")
    stops = pd.DataFrame(
        {"System": "A", "Node": ["n1", "n2"] * 40, "Date": start + np.arange(80) % 2 * 9, "Downtime (h)": 2}
    )
    stops[:60].to_csv(path, index=False)
    project = replace(open_project(path, roles={"System": "system", "Node": "attribute"}), export=None)
    stops[40:].to_csv(path, index=False)
    assert (project.fleet.failure_count, update(project, path).project.fleet.failure_count) == (60, 80)
