"""Input past the limits is refused before it is unpacked or spread out."""

import gzip
import io
import tracemalloc
import zipfile

import openpyxl
import pytest

from core.importing import limits
from core.importing.containers import cells
from core.importing.source import source_from_bytes
from core.runtime.errors import Cancelled, InputError
from core.runtime.progress import Monitor
from tests.core.importing.histories import FLEET, aged, history

CLEAN = aged("system,time,event", "{s},{t},{e}")


def zipped(*contents):
    with zipfile.ZipFile(packed := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for number, content in enumerate(contents):
            archive.writestr(f"part{number}.csv", content)
    return packed.getvalue()


def workbook_reaching(*places, sheet="Log"):
    book = openpyxl.Workbook()
    book.active.title = "Log"
    for row in CLEAN.splitlines():
        book.active.append(row.split(","))
    reaching = book.active if sheet == "Log" else book.create_sheet(sheet)
    for place in places:
        reaching[place] = 1
    book.save(content := io.BytesIO())
    return content.getvalue()


def far_cells(column):
    return [f"{column}{1_000_000 + row}" for row in range(101)]


def test_the_limits_are_well_above_real_use():
    limits.check_bytes(10**9)
    limits.check_shape(5_000_001, 12)


def test_a_huge_file_is_refused_unread(rocof, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.MOST_BYTES + 1)
    outcome = rocof("events", tmp_path / "huge.csv")
    assert (outcome.code, "limit is 1 GB" in outcome.err) == (2, True)


@pytest.mark.parametrize("pack", [gzip.compress, zipped, lambda data: zipped(data, "<workbook/>")])
def test_a_small_archive_of_too_much_is_not_unpacked(refusal, monkeypatch, pack):
    monkeypatch.setattr(limits, "MOST_BYTES", 2**21)
    content = pack(b"1" * 2**25)
    refusal("")
    tracemalloc.start()
    message = refusal(content)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert ("too large" in message, peak < 2**23) == (True, True)


@pytest.mark.parametrize(
    ("content", "what"),
    [
        (lambda: "1\n" * (limits.MOST_ROWS + 1), "rows"),
        (lambda: "a," * 3000 + "\n" + "1," * 3000, "columns"),
        (lambda: "a," * 1500 + "\n" + "1,2\n" * 100_000, "cells"),
        (lambda: workbook_reaching(*far_cells("ZZ")), "cells"),
        (lambda: '<table><tr><td colspan="999999999">1</td></tr></table>', "columns"),
        (lambda: "Unit,Age,Event,Count\nA,1,F,1\nA,2,F,1\nA,5,F,99999999999\n", "rows"),
    ],
)
def test_a_table_that_is_too_large(refusal, content, what):
    assert f"{what}, and Rocof's limit is" in refusal(content())


@pytest.mark.parametrize("places", [["CM1048576"], ["A1048576"], ["XFD1", "XFD1048576"]])
def test_stray_cells_far_from_the_table_are_passed_over_and_named(read, places):
    fleet = read(workbook_reaching(*places))
    assert (history(fleet), fleet.provenance.rows_read) == (FLEET, len(CLEAN.splitlines()) - 1)
    assert all(place in fleet.notes[0].text for place in places)


def test_a_vast_sheet_that_is_nearly_empty_is_refused(refusal):
    assert "nearly all of that is empty" in refusal(workbook_reaching(*far_cells("CM")))


def test_a_sheet_that_is_too_large_stops_only_itself():
    source = source_from_bytes(workbook_reaching(*far_cells("ZZ"), sheet="Plan"), "book.xlsx")
    assert source.grid("Log").row(0) == ("system", "time", "event")
    with pytest.raises(InputError, match="“Plan” cannot be read"):
        source.grid("Plan")


@pytest.mark.parametrize("pack", [gzip.compress, zipped])
def test_compressed_text_is_read(read, pack):
    assert history(read(pack(CLEAN.encode()))) == FLEET


def test_a_file_of_many_blocks_reads_like_a_small_one(read, monkeypatch):
    monkeypatch.setattr("core.importing.containers.delimited.CELLS_PER_BLOCK", 30)
    monkeypatch.setattr(cells, "_MERGE_FROM", 25)
    rows = [f"{' ' * (age % 2)}S{age % 3} ,{age // 3},failure\n" for age in range(3, 303)]
    fleet = read("system,time,event\n" + "".join(rows))
    assert history(fleet) == dict.fromkeys(("S0", "S1", "S2"), (list(range(1, 101)), 100))


def test_reading_can_be_cancelled(read):
    with Monitor() as monitor, pytest.raises(Cancelled):
        monitor.cancel()
        read(CLEAN)
