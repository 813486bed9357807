"""What describes an event stays with it, apart from the covariates."""

import io

import numpy as np
import pytest

from core.importing.writing import write_events

ORDERS = """Order,Equipment,Description,Date,Back in service,Component,Description
71,P-1,Feed pump,2024-01-01 06:00,2024-01-01 18:00,Seal,Seal leak
72,P-1,Feed pump,2024-02-01 06:00,2024-02-03 06:00,Motor,=tripped
73,P-2,Drain pump,2024-03-01 06:00,,Seal,Drips
"""


def test_details_are_kept_and_are_no_covariates(read):
    fleet = read(ORDERS)
    kept = {name: values[fleet.failed].tolist() for name, values in fleet.columns.items()}
    assert kept["description"] == ["Seal leak", "=tripped", "Drips"]
    assert (kept["part"], kept["order"]) == (["Seal", "Motor", "Seal"], ["71", "72", "73"])
    np.testing.assert_array_equal(kept["downtime"], [0.5, 2, np.nan])
    assert fleet.covariate_names == ()


@pytest.mark.parametrize("options", [{}, {"downtime": "remove"}])
def test_details_read_back(read, options):
    fleet, stream = read(ORDERS, **options), io.StringIO()
    write_events(fleet, stream)
    again = read(stream.getvalue())
    assert set(again.columns) == set(fleet.shown_columns)
    assert ("calendar_date" in fleet.columns) == bool(options)
    for name, values in fleet.shown_columns.items():
        np.testing.assert_array_equal(again.columns[name], values)


@pytest.mark.parametrize(
    ("age", "stop", "expected"),
    [("Age (days)", "Downtime (h)", 0.5), ("Age (h)", "Downtime (min)", 0.2), ("time", "downtime", 12)],
)
def test_downtime_is_in_the_unit_of_age(read, age, stop, expected):
    fleet = read(f"system,{age},event,{stop}\nA,100,failure,12\nA,300,end,\n")
    assert fleet.columns["downtime"][0] == pytest.approx(expected)


def test_hours_of_downtime_cannot_be_kilometres(read):
    fleet = read("Truck,Age (km),Event,Downtime (h)\nA,100,failure,12\nA,300,end,\n")
    assert (list(fleet.shown_columns), [note.code for note in fleet.notes]) == ([], ["downtime-unit"])


def test_a_single_part_is_still_the_part(read):
    fleet = read("asset,hours,event,part\nA,10,failure,belt\nA,30,failure,belt\nA,50,end,")
    assert (fleet.covariate_names, fleet.columns["part"].tolist()) == ((), ["belt", "belt", ""])
