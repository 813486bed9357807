"""JSON records, and cells that keep their markup."""

import json

import pytest

from core.importing.containers.rich_text import as_shown
from core.importing.source import source_from_text
from tests.core.importing.histories import FLEET, ROWS, history

RECORDS = [{"unit": name, "age": age, "event": "Failure" if failed else "End"} for name, age, failed in ROWS]
KEYS = list(RECORDS[0])
LINES = "".join(f"{json.dumps(record)}\n" for record in RECORDS)


def cells(document, sheet=""):
    grid = source_from_text(json.dumps(document)).grid(sheet)
    return [grid.row(index) for index in range(grid.height)]


@pytest.mark.parametrize(
    "document",
    [
        RECORDS,
        {"count": 3, "result": {"items": RECORDS, "next": None}},
        [KEYS, *(list(record.values()) for record in RECORDS)],
        {"columns": KEYS, "data": [list(record.values()) for record in RECORDS]},
        {key: [record[key] for record in RECORDS] for key in KEYS},
        {key: {row: record[key] for row, record in enumerate(RECORDS)} for key in KEYS},
    ],
)
@pytest.mark.parametrize("indent", [None, 2])
def test_the_shapes_that_programs_give_a_table(read, document, indent):
    assert history(read(json.dumps(document, indent=indent))) == FLEET


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_json_lines(read, encoding):
    assert history(read((LINES + "\n").replace("\n", "\r\n").encode(encoding))) == FLEET


def test_nested_objects_are_flattened_and_keys_may_come_late():
    records = [{"asset": {"id": "007", "site": {"name": "N"}}, "tags": ["a", "b"]}, {"cost": 1.5, "tags": []}]
    assert cells(records) == [
        ("asset.id", "asset.site.name", "tags", "cost"),
        ("007", "N", "a, b", ""),
        ("", "", "", "1.5"),
    ]


def test_a_list_inside_the_records_is_a_table_of_its_own():
    links = [{"rel": "self"}]
    document = {
        "assets": [{"id": "A", "links": links, "stops": [{"on": "2024-01-05"}, {"on": "2024-02-01"}]}]
    }
    assert source_from_text(json.dumps(document)).sheets == ("assets", "assets.stops")
    assert cells(document, "assets.stops") == [("id", "stops.on"), ("A", "2024-01-05"), ("A", "2024-02-01")]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LINES + '{"unit": "A", "ag', f"line {len(RECORDS) + 1}"),
        (LINES + "[1]", "no record"),
        ('{"version": 2}', "no list of records"),
        ('{"a":' * 50_000, "too deeply"),
    ],
    ids=range(4),
)
def test_json_that_is_no_table(refusal, text, cause):
    assert cause in refusal(text)


def test_headers_in_brackets_are_no_json(read):
    assert read("[Unit],[Age]\nA,5\nA,9\n").failure_count == 2


@pytest.mark.parametrize(
    ("cell", "shown"),
    [
        ('<a href="/hardware/7"> A-7</a>', "A-7"),
        (
            "<p><b>Fault:</b>&nbsp;Seal<br/>leaks, p < 2 bar</p><!-- RICH TEXT -->",
            "Fault: Seal leaks, p < 2 bar",
        ),
        ("&lt;p&gt;Belt&lt;/p&gt;", "Belt"),
        ("Nuts &amp; bolts", "Nuts & bolts"),
        ("Belt_x000D_\nworn_x000D_out", "Belt\nworn out"),
        *((typed, typed) for typed in ("<b>Pump</b> &amp; co", "R&D; P&ID;", "<spare>", "a<p and p>b")),
    ],
)
def test_markup_is_taken_out_and_typed_text_stays(cell, shown):
    assert as_shown(cell) == shown


def test_a_name_with_and_without_markup_is_one_system(read):
    assert history(read("system,time\n<p>A</p>,5\nA,9\n")) == {"A": ([5, 9], 9)}


def test_ragged_rows_of_numbers_are_split_at_spaces_but_grouped_thousands_are_not():
    assert source_from_text("35\n410 960 1500\n275\n890 1500\n640\n").grid().row(1) == ("410", "960", "1500")
    assert source_from_text("35\n410\n1 275\n1 890\n2 640\n").grid().row(2) == ("1 275",)
