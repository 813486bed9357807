import itertools
import re
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import core
from core.notebook.svg import chart_svg
from core.runtime.notes import Note
from core.sections.blocks import Chart, Column, Finding, Guide, Mark, Section, Series, Style, Table
from tests.promises.surface import FILES

SVG = "{http://www.w3.org/2000/svg}"
MARKUP = '<b>x & "y"</b>'
ROWS = [("A", 2, "failure"), ("A", 5, "failure"), ("A", 10, "end"), ("B", 1, "entry"), ("B", 5, "failure"),
        ("B", 8, "end")]  # fmt: skip
RESULTS = {
    "fleet": lambda fleet: fleet,
    "mcf": core.mcf,
    "repair": lambda fleet: core.fit(fleet, "nhpp", intervals="wald"),
    "cox": lambda fleet: core.fit(fleet, "cox-ag", covariates="duty"),
    "maintenance": lambda fleet: core.fit(
        fleet, "maintenance-quality", baseline="constant", intervals="wald"
    ),
    "ranking": lambda fleet: core.compare(fleet, ["hpp", "nhpp"], pm_effect="none"),
    "section": lambda fleet: core.analyse(fleet, "overview"),
    "chart": lambda fleet: core.analyse(fleet, "overview").chart("mcf"),
}


@pytest.fixture(scope="module")
def pumps():
    return core.read(pd.read_csv(FILES["pumps"]).replace({"Pump 1": MARKUP, "slurry": MARKUP}))


@pytest.fixture(scope="module")
def small():
    return core.read(pd.DataFrame(ROWS, columns=["system", "time", "event"]), step=0)


@pytest.mark.parametrize("kind", RESULTS)
def test_every_result_prints_briefly_and_has_a_chart_and_a_frame(kind, pumps):
    result = RESULTS[kind](pumps)
    assert len(repr(result)) < 600
    page = ElementTree.fromstring(result._repr_html_())
    assert page.findall(f".//{SVG}path") and len(result._repr_html_()) < 100_000
    assert "x & " not in [bold.text[:4] for bold in page.iter("b")]
    assert len(result.to_frame())


def test_every_text_of_a_section_stays_text():
    one = np.zeros(1)
    series = [Series(Mark.POINTS, MARKUP + end, one, one, texts=(MARKUP,)) for end in "12"]
    chart = Chart(
        MARKUP, MARKUP, MARKUP, "", tuple(series), MARKUP, (Guide(MARKUP, x=0.0),), y_categories=(MARKUP,)
    )
    table = Table(MARKUP, MARKUP, (Column(MARKUP, Style.TEXT),), ((MARKUP,),), MARKUP)
    notes = (Note("a", MARKUP),) * 5
    section = Section("key", MARKUP, (Finding("Head", MARKUP),), (chart,), (table, table), notes, (MARKUP,))
    page = ElementTree.fromstring(section._repr_html_())
    assert [bold.text for bold in page.iter() if bold.tag in ("b", f"{SVG}b")] == ["Head"]
    assert {MARKUP, f"{MARKUP}1"} <= {text.text for text in page.iter(f"{SVG}text")}


def test_frames_hold_the_numbers_worked_by_hand(small):
    assert list(small.to_frame().itertuples(index=False, name=None)) == ROWS
    assert repr(small) == "<Fleet: 2 assets, 3 failures, 17 time units observed>"
    curve = core.mcf(small).to_frame()
    assert curve[["time", "mcf", "at_risk"]].to_numpy().tolist() == [[2, 0.5, 2], [5, 1.5, 2]]
    assert core.fit(small, "hpp").to_frame().loc["scale", "estimate"] == pytest.approx(17 / 3)
    ranking = core.compare(small, ["hpp"])
    assert isinstance(ranking, list)
    assert ranking.to_frame().loc[0, "log_likelihood"] == pytest.approx(3 * np.log(3 / 17) - 3)


def test_a_fleets_frame_has_the_dates_and_the_other_columns_of_its_file():
    row = core.read(FILES["orders"]).to_frame().set_index("order").loc["WO412199"]
    assert (row["system"], row["cost"], row["Status"]) == ("LD-03", 1885.32, "CLOSED")
    assert row["calendar_date"] == pd.Timestamp("2021-02-08 16:13")


def test_a_section_gives_any_table_whole_and_shows_only_its_top():
    long = Table("long", "Long", (Column("n"), Column("none")), tuple((n / 3, None) for n in range(500)))
    section = Section("key", "Title", tables=(Table("empty", "", (Column("a"),), ()), long))
    assert section.to_frame().shape == (0, 1)
    assert section.to_frame("long")["n"].tolist() == [n / 3 for n in range(500)]
    assert section.to_frame("long")["none"].dtype == float
    assert long._repr_html_().count("<tr>") == 21 and "of 500 rows" in long._repr_html_()
    with pytest.raises(core.InputError, match="no table “short”"):
        section.to_frame("short")


def test_points_lie_where_the_axes_say():
    series = Series(Mark.POINTS, "", np.array([10.0, 1000.0]), np.array([20.0, 80.0]))
    drawing = ElementTree.fromstring(chart_svg(Chart("key", "", "", "", (series,), log_x=True)))
    ticks = {text.text: text for text in drawing.iter(f"{SVG}text") if text.get("text-anchor") == "middle"}
    sides = {text.text: text for text in drawing.iter(f"{SVG}text") if text.get("text-anchor") == "end"}
    [path] = [each.get("d") for each in drawing.iter(f"{SVG}path") if each.get("stroke-linecap")]
    places = [(ticks[x].get("x"), int(sides[y].get("y")) - 4) for x, y in (("10", "20"), ("1,000", "80"))]
    assert path == "".join(f"M{x} {y}h0" for x, y in places)


@pytest.mark.parametrize("mark", [Mark.STEP, Mark.BAND, Mark.POINTS, Mark.TICKS])
def test_a_long_series_stays_small(mark):
    y = np.random.default_rng(0).normal(size=30_000)
    series = Series(mark, "", np.arange(y.size, dtype=float), y, y - 1, y + 1)
    assert len(chart_svg(Chart("key", "", "", "", (series,)))) < 50_000


@pytest.mark.parametrize("mark", Mark)
def test_any_series_gives_a_drawing_of_finite_numbers(mark):
    random = np.random.default_rng(0)
    for size, log in itertools.product((0, 1, 2, 3, 5, 8), (False, True)):
        points = random.choice([np.nan, np.inf, -3.0, 0.0, 1.0, 2e9], (4, size))
        series = Series(mark, "a", *points, texts=("text",) * size)
        drawing = chart_svg(Chart("key", "", "", "", (series,), log_x=log, log_y=log))
        assert ElementTree.fromstring(drawing).tag == f"{SVG}svg" and not re.search("nan|inf", drawing)


@pytest.mark.parametrize(("rows", "written"), [(5, 5), (300, 0)])
def test_a_heat_map_has_figures_only_where_each_row_has_room(rows, written):
    series = Series(Mark.CELLS, "", np.zeros(rows), np.arange(float(rows)), texts=("7",) * rows)
    chart = Chart("key", "", "", "", (series,), y_categories=("row",) * rows, x_categories=("column",))
    assert chart_svg(chart).count(">7<") == written
