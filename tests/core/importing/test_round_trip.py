"""What `rocof events` writes reads back as the same fleet, however odd its names and numbers."""

import io

import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st

from core.history.building import build_fleet
from core.history.fleet import Event
from core.importing.applying import apply
from core.importing.proposal import propose
from core.importing.source import source_from_text
from core.importing.writing import write_events

ODD_TEXTS = [
    *("007", "7", "NA", "nan", "null", "-", "Total", "system", "end", "=1+1", "@x", "'q", "'7", "+5", "-3"),
    *("1,5", "1.234", "2024-01-01", "a;b", "a\tb", "# 1"),
    *('say "hi"', "two\nlines", "x|y", "Pümpe", "泵 1", "a", "A", "*", "<table>", "Sum 1"),
]
AGES = st.one_of(
    st.integers(0, 3000).map(float),
    st.integers(0, 10**6).map(lambda thousandths: thousandths / 1000),
    st.floats(1e-9, 1e12),
)


@st.composite
def fleets(draw):
    def each(strategy, count):
        return draw(st.lists(strategy, min_size=count, max_size=count))

    names = draw(st.lists(st.sampled_from(ODD_TEXTS), min_size=1, max_size=4, unique=True))
    system, time, event, entry = [], [], [], []
    for index in range(len(names)):
        ages = sorted(draw(st.lists(AGES, min_size=2, max_size=6)))
        entry.append(ages[0] * draw(st.booleans()))
        system += [index] * (len(ages) - 1)
        time += ages[1:]
        event += [*each(st.sampled_from([Event.FAILURE, Event.PM, Event.CHANGE]), len(ages) - 2), Event.END]
    columns = {}
    for name in draw(st.lists(st.sampled_from(["cost", "age", "load, kg", "number", "date"]), unique=True)):
        columns[name] = np.array(each(st.one_of(AGES, st.just(np.nan)), len(time)))
    for name in draw(st.lists(st.sampled_from(["mode", "severity", "site", "status"]), unique=True)):
        texts = st.sampled_from([text for text in ODD_TEXTS if text != "-"])
        columns[name] = np.array([draw(texts), *each(texts | st.just(""), len(time) - 1)], dtype=object)
    return build_fleet(
        names,
        system,
        time,
        event,
        entry=entry,
        retired=each(st.booleans(), len(names)),
        started=each(st.sampled_from(["NaT", "2020-02-03", "1975-11-30T08:15:00"]), len(names)),
        columns=columns,
        time_unit=draw(st.sampled_from(["", "days", "hours", "km", "starts"])),
        step=draw(st.sampled_from([None, 1.0, 0.125, 1.234])),
        days_per_unit=draw(st.sampled_from([None, 1.0, 1 / 24])),
    )


@settings(max_examples=100)
@given(fleets())
def test_what_is_written_reads_back_the_same(fleet):
    write_events(fleet, text := io.StringIO())
    again = apply(propose(source_from_text(text.getvalue()))).fleet
    for part in ("names", "time_unit", "step", "days_per_unit"):
        assert getattr(again, part) == getattr(fleet, part)
    for part in ("system", "time", "event", "entry", "retired", "started"):
        np.testing.assert_array_equal(getattr(again, part), getattr(fleet, part))
    assert list(again.columns) == list(fleet.columns)
    for name, values in fleet.columns.items():
        np.testing.assert_array_equal(again.columns[name], values)
