from dataclasses import asdict, replace

from core.report.abridging import bodies
from core.report.settings import ReportSettings
from core.runtime.notes import Note
from core.sections.blocks import Column, Section, Table
from tests.reports import report_of


def test_a_short_report_keeps_a_whole_budget_and_no_hash_or_row_number():
    budget = Table("periods", "Period by period", (Column("Month"),), tuple((it,) for it in range(14)))
    full = report_of(Section("forecast", "Forecast", tables=(budget,)))
    note = Note("negative", "“Hours” is negative in 2 rows, first in row 17. It counts as missing there.")
    full = replace(full, reproduction=replace(full.reproduction, notes=(note,)))
    marks = ("ab12" * 16, "3–5, 9", "row 17")
    assert all(mark in repr(asdict(next(bodies(full))[-1])) for mark in marks)
    for forecast, data in bodies(replace(full, settings=ReportSettings())):
        assert forecast.tables == (budget,)
        assert not any(mark in repr(asdict(data)) for mark in marks)
        assert data.notes[0].text == "“Hours” is negative in 2 rows. It counts as missing there."
