"""Small typed projects that use every part of the format."""

import math
from dataclasses import dataclass, fields, is_dataclass, replace

import numpy as np

from core.estimation.forecasting.stored import Expectation, PeriodForecast, StoredForecast
from core.history.attributes import Attribute, Attributes
from core.history.fleet import DATE, DESCRIPTION, DOWNTIME, ORDER, PART, RECORD, Event
from core.history.provenance import LeftOut, Month, Provenance, RecordingDoubt, SourceRead
from core.importing.table import SourceColumn
from core.parts.rules import PartRule
from core.project.dataset import Dataset, Revision
from core.project.edits import AddEvent, ChangeEvent, ChangeSystem, Exclude, SetCurrency, SetKind, SetValue
from core.project.export import Export
from core.project.project import Project
from core.runtime.notes import Note
from core.sections.blocks import (
    Chart,
    Column,
    Finding,
    Guide,
    Mark,
    Question,
    Section,
    Series,
    Style,
    Table,
)
from core.selection.selection import Condition, Selection
from tests.samples import fleet_of_counts, fleet_of_rows

ROWS = [
    # system, age, event, site, load, mode, cost
    ("=1+1", 10, "failure", "north", 1, "seal", 100),
    ("=1+1", 20, "pm", "north", 2, "", math.nan),
    ("=1+1", 30, "failure", "north", 3, "motor", 250.5),
    ("=1+1", 50, "end", "north", 3, "", math.nan),
    ("P-2", 15, "failure", "south", 5, "seal", 80),
    ("P-2", 15, "failure", "south", 5, "motor", 90),
    ("P-2", 40, "end", "south", 5, "", math.nan),
    ("泵3", 60, "end", "south", 7, "", math.nan),
]


def pumps(rows=ROWS):
    """Rows 0 to 3 are “=1+1”, 4 to 6 “P-2” (the motor first), and 7 is “泵3”."""
    names = dict.fromkeys(row[0] for row in rows)
    return fleet_of_rows(
        [row[:3] for row in rows],
        entry={"泵3": 5},
        columns={
            name: [row[3 + at] for row in rows] for at, name in enumerate(["site", "load", "mode", "cost"])
        },
        started=["2024-01-01", "2024-01-11", "2023-12-01"][: len(names)],
        retired=[name == "P-2" for name in names],
        time_unit="days",
        days_per_unit=1.0,
        step=1.0,
        notes=[Note("windows", "A note from <b>import</b>.", "site")],
        provenance=Provenance("pumps.csv", "ab" * 32, 11, (LeftOut("Inspection", (3, 7, 9)),), "Typed."),
    )


@dataclass(frozen=True)
class Settings:
    seed: int = 0
    memory: float = math.inf
    names: tuple[str, ...] = ()


def section(rows=2):
    x = np.array([0.0, 1.5, math.nan])
    columns = (
        Column("System", Style.TEXT),
        Column("N", Style.COUNT),
        Column("Rate"),
        Column("p", Style.P_VALUE),
    )
    cells = tuple((f"<b>{row}</b>", row, row / 3, (None, math.inf, 2, "–")[row % 4]) for row in range(rows))
    series = (Series(Mark.BAND, "Band", x, None, x - 1, x + 1, -1, True), Series(Mark.STEP, "", x, x * 2))
    return Section(
        "overview",
        "Overview",
        (Finding("Failures are steady.", "p = 0.5", Question.TREND), Finding("No more.")),
        (
            Chart(
                "mcf",
                "MCF",
                "Age",
                "Count",
                series,
                "Caption",
                (Guide("End", x=2.0),),
                True,
                False,
                True,
                ("a",),
            ),
        ),
        (Table("rates", "Rates", columns, cells, "Caption", export_only=True),),
        (Note("few", "Few failures.", "rates"),),
        ("A method.",),
        ("A reference.",),
        {"mean": 1.5, "limits": [-math.inf, None], "best": {"name": "hpp"}},
    )


def full_project():
    edits = (
        AddEvent("P-2", 35.0, Event.FAILURE, {"site": "south", "load": 5.0}),
        ChangeEvent(0, "=1+1", 12.5, Event.FAILURE),
        SetValue((8,), "mode", "seal"),
        SetValue((0,), "cost", None),
        Exclude((1, 4)),
        Exclude((1,), excluded=False),
        ChangeSystem("泵3", 8.0, True),
    )
    chosen = Selection(
        ("=1+1", "P-2"),
        ("seal",),
        (),
        (Condition("site", "=", ("north", "south")),),
        1.0,
        45.0,
        "2023-01-01",
        "2025-01-01",
    )
    project = Project.of(pumps(), {"version": 1}, "exports/pumps.csv").with_result(
        "models", section(), Settings()
    )
    project = replace(
        project, data=Dataset(Revision(project.fleet, edits, chosen)), remarks="Für Müller\n=1+1"
    )
    project = project.with_settings("overview", {"seed": 7, "memory": math.inf, "names": ["a"]})
    return project.with_result("overview", section(1001), Settings(7, math.inf, ("a",)))


def version_2_project():
    """What version 2 added: pauses, the details of events, a fuller account, rules for parts, new charts."""
    rows = [
        ("A", 5, "failure"),
        ("A", 10, "pause"),
        ("A", 30, "resume"),
        ("A", 35, "failure"),
        ("A", 40, "end"),
    ]
    origin = Provenance(
        "orders.xlsx",
        "cd" * 32,
        6,
        (LeftOut("a total", (7,), "2023"),),
        joined=(LeftOut("the same order", (3, 4), "2024"),),
        sources=(SourceRead("2023", "cd" * 32, 2), SourceRead("2024", "cd" * 32, 4)),
        months=(Month("2024-01", 2, 3),),
    )
    columns = {
        DESCRIPTION: ["Seal leaks", "", "", "Hose burst", ""],
        PART: ["seal", "", "", "hose", ""],
        ORDER: ["007", "", "", "008", ""],
        DOWNTIME: [0.5, math.nan, math.nan, 2, math.nan],
        DATE: [1.7e9, math.nan, math.nan, 1.703e9, 1.704e9],
    }
    fleet = fleet_of_rows(rows, columns=columns, step=0.0, provenance=origin)
    rules = (PartRule("gland", "seal"), PartRule("pipe", None, "burst"), PartRule("", description="Other"))
    edits = (ChangeEvent(2, "A", 25.0, Event.RESUME),)
    tiles = Series(Mark.CELLS, "Failures", np.zeros(1), np.zeros(1), texts=("2",), shades=np.ones(1))
    chart = Chart("tiles", "Tiles", "", "", (tiles,), x_categories=("a",), weibull_y=True)
    finding = Finding("Steady.", "", Question.TREND, "steady", "overview")
    project = replace(
        Project.of(fleet), data=Dataset(Revision(fleet, edits, Selection(parts=("gland",)), rules))
    )
    return project.with_result("summary", Section("summary", "Summary", (finding,), (chart,)), Settings())


def version_3_project():
    """What version 3 added: the file's further columns, and the doubts about its records."""
    attributes = Attributes(
        assets=("Z", "A"),
        of_assets={"Kind": Attribute(np.array(["Fan", "Pump"], dtype=object), np.array([0, 1]))},
        of_orders={"Crew": Attribute(np.array(["Day", "Night"], dtype=object), np.array([0, 0, 1]), True)},
        held_as={"Tag": "system"},
        class_header="Kind",
        currency="€",
        cost_is_lost_output=True,
    )
    rows = [("A", 5, "failure"), ("A", 35, "failure"), ("A", 40, "end")]
    doubt = RecordingDoubt("thin-start", "2020-01-01", "2020-02-29", "the first months hold few records")
    origin = Provenance(doubts=(doubt,), silent=("A",))
    columns = {RECORD: [2, 0, math.nan]}
    fleet = fleet_of_rows(rows, columns=columns, attributes=attributes, provenance=origin)
    costs = SourceColumn(
        np.array(["5", "n/a"], dtype=object),
        np.array([0, 1]),
        np.array([5, math.nan]),
        np.array([False, True]),
    )
    export = Export({"Tag": SourceColumn.of(["A", "泵\0"]), "Cost": costs}, ("Tag",), is_extended=True)
    march = PeriodForecast(
        "2020-03-01", "2020-03-31", Expectation(1.5, 0.0, 3.0), Expectation(150.0, 0.0, 400.0)
    )
    stored = StoredForecast("2020-02-10", 2, "system A", (march,), made_by="1.2.0")
    project = replace(Project.of(fleet, export=export), forecasts=(stored,))
    project = project.with_settings("service", {"edits": [["belt", "planned_cost", 40.0]]})
    edits = SetKind(("A",), "Pump"), SetCurrency("€")
    return project.with_data(Dataset(replace(project.data.revision, edits=edits)))


def counted_project():
    return Project.of(fleet_of_counts([("A", 0, 31, 2), ("A", 59, 90, 0), ("B", 10, 41, 5)]))


def history(fleet):
    return [
        (fleet.names[system], time, Event(event).name.lower())
        for system, time, event in zip(fleet.system, fleet.time.tolist(), fleet.event, strict=True)
    ]


def contents(value):
    """Everything in a tree of dataclasses and arrays, in a form that compares with ==, NaN included."""
    if is_dataclass(value):
        return {field.name: contents(getattr(value, field.name)) for field in fields(value) if field.compare}
    if isinstance(value, Dataset):
        return contents(value.revision), contents(value.fleet)
    if isinstance(value, np.ndarray):
        return str(value.dtype), repr(value.tolist())
    if isinstance(value, dict):
        return {key: contents(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return type(value)(map(contents, value))
    return repr(value)
