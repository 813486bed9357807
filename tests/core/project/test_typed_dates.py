"""Ages are counted by hand from the calendar of 2024, a leap year."""

import pytest

from core.project.typed import has_typed_dates, typed_fleet
from core.runtime.errors import InputError


def test_dates_costs_and_descriptions():
    rows = [
        ("Fan", "2024-01-01", "s", "", ""),
        ("", "2024-03-01", "", "120,5", "Belt torn"),
        ("", "2024-03-31", "e", "", ""),
        ("Pump", "2024-02-01 12:00", "p", "", "Service"),
        ("", "2024-03-31", "e", "", ""),
    ]
    fleet = typed_fleet(rows, "hours")
    assert (fleet.time.tolist(), fleet.time_unit) == ([60, 90, 0.5, 59], "days")
    assert fleet.started.astype("datetime64[D]").astype(str).tolist() == ["2024-01-01", "2024-02-01"]
    assert (fleet.columns["cost"][0], fleet.columns["description"][2]) == (120.5, "Service")
    assert "1 asset, so age counts from 2024-02-01" in fleet.notes[0].text


def test_a_start_among_ages_is_a_late_entry():
    assert typed_fleet([("A", "5", "s"), ("", "8", ""), ("", "9", "e")]).exposure == 4


@pytest.mark.parametrize("age", ["1.250.000", "1250.5", "1e-3", "12"])
def test_a_number_is_not_taken_for_a_date(age):
    assert not has_typed_dates([("A", age, "")])


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([("A", "03/04/2024", "")], "Row 1: “03/04/2024” is not a date like 2024-12-31"),
        ([("A", "2024-02-30", "")], "is not a date"),
        ([("A", "2024-02-01", ""), ("", "40", "")], "Row 2: .* every row a date"),
        ([("A", "2024-02-01", ""), ("", "2024-03-01", "s")], "Row 1 is before the start of A"),
        ([("A", "2024-02-01", "s"), ("B", "2024-03-01", "")], "A has only a start"),
        ([("A", "5", "", "dear", "")], "Row 1: “dear” is not a number"),
    ],
)
def test_a_slip_names_its_row(rows, words):
    with pytest.raises(InputError, match=words):
        typed_fleet(rows)
