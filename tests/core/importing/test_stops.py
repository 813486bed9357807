"""Logs of stops and states give one failure for each stop, with its true length."""

from datetime import datetime, timedelta

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.importing.applying import apply
from core.importing.proposal import propose
from core.importing.source import source_from_text

START = datetime(2024, 3, 1, 7, 10)


def at(minutes):
    return f"{START + timedelta(minutes=minutes):%Y-%m-%d %H:%M}"


def minutes_down(fleet):
    return (fleet.columns["downtime"][fleet.failed] * 1440).round(6).tolist()


@given(
    st.lists(
        st.tuples(st.sampled_from("AB"), st.integers(0, 300), st.integers(1, 40)), min_size=3, max_size=25
    )
)
def test_stops_are_the_runs_of_minutes_that_some_row_covers(rows):
    """By brute force, on a grid of 2 minutes, so that rows either touch or lie more than a tick apart."""
    lines = [f"{name},{at(2 * start)},{at(2 * (start + length))}" for name, start, length in rows]
    proposal = propose(source_from_text("\n".join(["Machine,Stop start,Stop end", *lines])))
    expected = []
    for machine in sorted({row[0] for row in rows}):
        is_down = np.zeros(400, int)
        for _, start, length in (row for row in rows if row[0] == machine):
            is_down[start : start + length] = 1
        edges = np.flatnonzero(np.diff(is_down, prepend=0))
        expected += (2 * (edges[1::2] - edges[::2])).tolist()
    fleet = apply(proposal).fleet
    assert minutes_down(fleet) == expected
    assert fleet.provenance.rows_joined == len(rows) - len(expected)


def test_orders_and_the_nodes_of_a_cluster_stay_apart(read):
    rows = [f"{at(start)},{at(start + 90)}" for start in (0, 30, 500, 530)]
    plain = "System,Start,End\n" + "".join(f"S1,{row}\n" for row in rows)
    assert (read(plain).failure_count, read(plain, stops="apart").failure_count) == (2, 4)
    for header in ("Work order", "Node"):
        lines = "".join(f"S1,{row},{70 + number}\n" for number, row in enumerate(rows))
        assert read(f"System,Start,End,{header}\n{lines}", roles={"System": "system"}).failure_count == 4


@pytest.mark.parametrize(("down", "up"), [("DOWN", "UP"), ("fault_start", "fault_end"), ("Fault", "Running")])
def test_a_state_lasts_until_the_row_that_ends_it_however_often_it_is_logged(read, down, up):
    states = [
        (0, up),
        (100, down),
        (110, down),
        (145, up),
        (150, up),
        (900, down),
        (920, up),
        (2000, down),
        (2005, up),
    ]
    fleet = read("Machine,Timestamp,State\n" + "".join(f"M1,{at(when)},{state}\n" for when, state in states))
    assert minutes_down(fleet) == [45, 20, 5]


def test_an_alarm_that_is_left_on_swallows_no_stops(read):
    rows = [(0, 60 * 1440), *((1440 * day, 5) for day in range(2, 40))]
    fleet = read("Turbine,Time on,Time off\n" + "".join(f"T1,{at(a)},{at(a + b)}\n" for a, b in rows))
    assert (fleet.failure_count, np.nansum(minutes_down(fleet))) == (39, 38 * 5)


@pytest.mark.parametrize(
    ("header", "line"),
    [
        ("End,Duration", "{end},{minutes}"),
        ("End,Duration", "{end},{minutes}00e-2"),
        ("Duration,UOM", "{minutes},minutes"),
        ("Closed,Downtime (min)", "{late},{minutes}"),
    ],
)
def test_minutes_are_read_as_minutes(read, header, line):
    lengths = [30, 45, 120, 15]
    rows = [
        f"M1,{at(9000 * row)}," + line.format(end=at(9000 * row + it), late=at(9000 * row + 4000), minutes=it)
        for row, it in enumerate(lengths)
    ]
    assert minutes_down(read("\n".join([f"Machine,Start,{header}", *rows]))) == lengths


def test_each_row_may_have_its_own_unit_and_the_user_may_state_one(read):
    content = "Machine,Date,Downtime,Unit of measure\nM1,2024-01-05,30,min\nM1,2024-02-15,2,hours\n"
    assert minutes_down(read(content)) == [30, 120]
    assert minutes_down(read(content, downtime_unit="minutes")) == [30, 2]


def test_the_wait_until_an_order_is_closed_is_no_downtime(read):
    rows = [f"M1,{at(50_000 * row)},{at(50_000 * row + 20_000)}" for row in range(5)]
    assert "downtime" not in read("\n".join(["Machine,Created,Closed", *rows])).columns


def test_joined_files_keep_their_own_decimal_marks(read, written):
    other = written("Asset;Date;Cost\nP1;2023-03-15;1.250,5\nP1;2023-04-15;2.000\n", "other.csv")
    fleet = read("Asset,Date,Cost\nP1,2023-01-15,1.25\nP1,2023-02-15,2.000\n", also=other)
    assert fleet.columns["cost"][fleet.failed].tolist() == [1.25, 2, 1250.5, 2000]
