import numpy as np

from core.history.provenance import LeftOut, Month, Provenance, SourceRead
from core.report.account import account_sentence, account_tables, months_charts

ORIGIN = Provenance(
    rows_read=10,
    left_out=(LeftOut("no date", (7,), "a.csv"), LeftOut("the status “CAN”", (2, 3), "b.csv")),
    joined=(LeftOut("the same order", (4,), "a.csv"),),
    sources=(SourceRead("a.csv", "aa", 6), SourceRead("b.csv", "bb", 4)),
    months=(Month("2023-12", 2, 0), Month("2024-04", 4, 3)),
)


def test_every_row_is_told_by_its_source():
    assert account_sentence(ORIGIN) == "10 rows read, 6 used, 1 joined into other rows and 3 left out."
    tables = {table.key: table.rows for table in account_tables(ORIGIN)}
    assert tables["joined"] == (("the same order, in a.csv", 1, "4"),)
    assert tables["left-out"] == (("the status “CAN”, in b.csv", 2, "2–3"), ("no date, in a.csv", 1, "7"))
    assert [row for row, _ in tables["left-out-rows"]] == [7, 2, 3]
    assert tables["sources"][1] == ("b.csv", 4, "bb")


def test_months_with_no_rows_are_drawn_as_empty():
    (chart,) = months_charts(ORIGIN)
    every, *_, used = chart.series
    days = np.datetime_as_string(used.x.astype("datetime64[s]"), "D").tolist()
    assert days == ["2023-12-01", "2024-01-01", "2024-04-01", "2024-05-01"]
    assert (used.y.tolist(), every.y.tolist()) == ([2, 0, 4, 0], [2, 0, 7, 0])
    assert months_charts(Provenance()) == ()
