"""The Study page: simulate a fleet, or many, to see what this much data can answer."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtWidgets import QFileDialog, QHBoxLayout, QPushButton, QWidget

from core.analyses.offers import MODELS, remembers
from core.analyses.study import ANALYSIS
from core.analyses.study.drawing import drawn_fleet, save_fleet
from core.analyses.study.papers import USUAL_RUNS
from core.analyses.study.settings import (
    CREW_MODEL,
    KINDS,
    SERIES_FAILURES,
    TYPED_LENGTH,
    TYPED_MEMORY,
    TYPED_MODEL,
    TYPED_SYSTEMS,
    StudySettings,
    typed_parameters,
)
from core.history.fleet import Fleet
from core.runtime import wording
from gui.forms import (
    LEVEL,
    SEED,
    Choice,
    Field,
    Flag,
    Group,
    Item,
    More,
    Number,
    OptionalNumber,
    Pairs,
    Several,
    Whole,
)
from gui.forms.fields import Context, Options
from gui.jobs import JobRunner
from gui.pages.analysis_page import AnalysisPage
from gui.pages.model_fields import MAIN_FIELDS
from gui.results import JobProgress, Notice
from gui.workspace import Workspace

_INTRODUCTION = (
    "A study draws many fleets from a known truth and analyses each. It shows how close the estimates come, "
    "whether their limits hold, and how often the tests and the ranking find the truth."
)
_PAPERS = {
    "ehsani": "Ehsani: Wald limits",
    "ehsani-bootstrap": "Ehsani: bootstrap limits",
    "colosimo": "Colosimo: a test's size",
    "wu": "Wu: series systems",
}
_SIZES = (1, 2, 3, 4, 5, 8, 10, 15, 20, 30, 45, 50, 80, 100, 150, 200, 500, 1000)


def _for(*sources: str) -> Callable[[Fleet, StudySettings], bool]:
    return lambda _, settings: settings.source in sources


_DRAWN_HERE = _for("fitted", "typed", "series")


def _borrowed(item: Item) -> Item:
    """A field of the model. Typed values need only the choice of model, memory and preventive work."""
    assert isinstance(item, Field)

    def visible(fleet: Fleet, settings: StudySettings) -> bool:
        if settings.model == CREW_MODEL and item.name not in ("model", "covariates"):
            return False
        if settings.source == "fitted":
            return Context(fleet, settings).resolve(item.visible, True)
        if settings.source == "typed" and item.name == "memory":
            return remembers(settings.model or TYPED_MODEL)
        typed = {"model": True, "baseline": True, "pm_effect": bool(settings.pm_interval)}
        return settings.source == "typed" and typed.get(item.name, False)

    if not isinstance(item, Choice) or item.name not in ("model", "memory"):
        return replace(item, visible=visible)

    def options(fleet: Fleet, settings: StudySettings) -> Options:
        """With typed values there is no data to choose the best."""
        offered = Context(fleet, settings).options(item.options)[settings.source == "typed" :]
        return offered + [(CREW_MODEL, "Quality of maintenance")] * (item.name == "model")

    return replace(item, visible=visible, options=options)


def _value_names(_: Fleet, settings: StudySettings) -> Options:
    return list(typed_parameters(settings)) if settings.source == "typed" else []


def _sizes(usual: Callable[[StudySettings], str], name: str) -> Callable[[Fleet, StudySettings], Options]:
    def options(_: Fleet, settings: StudySettings) -> Options:
        sizes = sorted({*_SIZES, getattr(settings, name) or 1})
        return [(None, usual(settings)), *((size, f"{size:,}") for size in sizes)]

    return options


FIELDS: tuple[Item, ...] = (
    Choice(
        "source",
        "Draw fleets from",
        [
            ("fitted", "A model fitted to this data"),
            ("typed", "A model with typed values"),
            ("series", "A series system of components"),
            ("paper", "A published study"),
        ],
    ),
    Choice("paper", "Study", list(_PAPERS.items()), visible=_for("paper")),
    *map(_borrowed, MAIN_FIELDS),
    Pairs("values", "True values", _value_names, placeholder="Example", visible=_for("typed")),
    Whole("components", "Components", minimum=1, maximum=1000, visible=_for("series")),
    *(
        Number(
            f"{end}_{what}",
            f"{end.capitalize()} Weibull {what}",
            minimum=0,
            above=True,
            visible=_for("series"),
        )
        for what in ("shape", "scale")
        for end in ("lowest", "highest")
    ),
    Group(
        "How much data",
        (
            Choice(
                "systems",
                "Systems",
                _sizes(
                    lambda it: {"fitted": "As in this data", "typed": f"Usual: {TYPED_SYSTEMS}"}.get(
                        it.source, "Usual: 1"
                    ),
                    "systems",
                ),
                visible=_DRAWN_HERE,
            ),
            OptionalNumber(
                "length",
                "Each observed up to the age",
                minimum=0,
                above=True,
                unit=lambda fleet, it: fleet.time_unit * (it.source == "fitted"),
                placeholder=lambda _, it: (
                    "Not fixed"
                    if it.failures or it.source == "series"
                    else "As in this data"
                    if it.source == "fitted"
                    else wording.number(TYPED_LENGTH)
                ),
                visible=_DRAWN_HERE,
            ),
            Choice(
                "failures",
                "Or up to its failure number",
                _sizes(
                    lambda it: (
                        f"Usual: {SERIES_FAILURES}"
                        if it.source == "series" and not it.length
                        else "Not fixed"
                    ),
                    "failures",
                ),
                visible=lambda _, it: it.source != "paper" and it.model != CREW_MODEL,
            ),
            OptionalNumber(
                "pm_interval",
                "Preventive work every",
                minimum=0,
                placeholder=lambda _, it: "As in this data" if it.source == "fitted" else "None",
                visible=lambda fleet, it: (
                    not it.failures
                    and (it.source == "typed" or (it.source == "fitted" and fleet.pm_count > 0))
                ),
            ),
        ),
    ),
    Group(
        "What to measure",
        (
            Whole("runs", "Fleets to draw", minimum=2, maximum=100_000, step=100),
            Several("intervals", "Limits", list(KINDS.items()), visible=_for("fitted", "typed")),
            Flag("tests", "Tests of trend and of minimal repair", visible=_DRAWN_HERE),
        ),
    ),
    More(
        (
            Several(
                "rivals",
                "Models to rank",
                MODELS,
                visible=_DRAWN_HERE,
            ),
            OptionalNumber(
                "covariate_effect",
                "Effect of a standard normal covariate x",
                placeholder="No covariate",
                visible=_for("typed"),
            ),
            Whole(
                "replicates",
                "Refits in each bootstrap",
                minimum=39,
                maximum=9_999,
                step=100,
                visible=lambda _, it: "bootstrap" in it.intervals,
            ),
            replace(LEVEL, visible=_DRAWN_HERE),
            SEED,
        )
    ),
)


class StudyPage(AnalysisPage[StudySettings]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, ANALYSIS, FIELDS, run_label="Run the study", introduction=_INTRODUCTION)
        self.open_button, self.save_button = QPushButton("Open one fleet"), QPushButton("Save one…")
        self.blank_button = QPushButton("Start from a simulated fleet")
        self.drawing, self.refusal = JobRunner(self), Notice()
        self._lay_out_drawing()
        self.empty.add_button(self.blank_button)
        self._then: Callable[[Any], object] = lambda _: None

        self.open_button.clicked.connect(self.open_fleet)
        self.save_button.clicked.connect(self._ask_to_save)
        self.blank_button.clicked.connect(self._start_blank)
        self.drawing.finished.connect(lambda outcome: self._then(outcome))
        self.drawing.refused.connect(lambda message: self.refusal.say(message, "error"))
        workspace.fleet_changed.connect(self._follow_fleet)
        self._follow_fleet()

    def open_fleet(self) -> None:
        if self.form.commit():
            self._draw(
                partial(drawn_fleet, self.workspace.investigation, self.settings),
                partial(self._open, self.settings),
            )

    def save_fleet(self, path: Path) -> None:
        investigation, settings = self.workspace.investigation, self.settings
        self._draw(
            lambda: save_fleet(drawn_fleet(investigation, settings), path),
            lambda _: self.workspace.announced.emit(f"Saved a simulated fleet to {path.name}."),
        )

    def adjusted(self, settings: StudySettings) -> StudySettings:
        before = self.settings
        if settings.source != before.source:
            # Times and models of one source mean nothing for another.
            kept = {
                name: getattr(settings, name)
                for name in ("runs", "intervals", "tests", "rivals", "level", "seed")
            }
            model = (before.model or TYPED_MODEL) if settings.source == "typed" else None
            settings = StudySettings(source=settings.source, model=model, **kept)
        if settings.source == "paper" and (settings.source, settings.paper) != (before.source, before.paper):
            settings = replace(settings, runs=USUAL_RUNS[settings.paper])
        if settings.model == CREW_MODEL:
            settings = replace(settings, failures=None, pm_effect=None, frailty=False, baseline=None)
        if settings.failures and settings.failures != before.failures:
            settings = replace(settings, length=None, pm_interval=None)
        elif settings.length:
            settings = replace(settings, failures=None)
        return _with_values(settings, before) if settings.source == "typed" else settings

    def _lay_out_drawing(self) -> None:
        """Beside the button that runs the study, where a long form cannot push them out of sight."""
        buttons = QWidget()
        row = QHBoxLayout(buttons)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(self.open_button)
        row.addWidget(self.save_button)
        for widget in (buttons, JobProgress(self.drawing), self.refusal):
            self.add_action(widget)

    def _draw(self, work: Callable[[], object], then: Callable[[Any], object]) -> None:
        self._then = then
        self.refusal.say("")
        self.drawing.start(work)

    def _open(self, settings: StudySettings, fleet: Fleet, page: str = "summary") -> None:
        if self.workspace.open_fleet(fleet):
            if settings.source != "fitted":
                self.workspace.set_settings(ANALYSIS.key, settings)
            self.workspace.page_requested.emit(page)

    def _start_blank(self) -> None:
        settings = _with_values(StudySettings(source="typed", model=TYPED_MODEL), StudySettings())
        self._draw(partial(drawn_fleet, None, settings), partial(self._open, settings, page=ANALYSIS.key))

    def _ask_to_save(self) -> None:
        if not self.form.commit():
            return
        dialog = QFileDialog(self, "Save a simulated fleet", "simulated fleet.csv", "CSV (*.csv)")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix("csv")
        if dialog.exec():
            self.save_fleet(Path(dialog.selectedFiles()[0]))
        dialog.deleteLater()

    def _follow_fleet(self) -> None:
        self.drawing.cancel()
        self.refusal.say("")
        self.blank_button.setVisible(self.workspace.fleet is None)


def _with_values(settings: StudySettings, before: StudySettings) -> StudySettings:
    """Write out the values of a typed model, so that the form shows what will be simulated."""
    typed = dict(settings.values) if settings.model == before.model else {}
    values = tuple(
        (name, typed.get(name, example)) for name, (_, example) in typed_parameters(settings).items()
    )
    has_memory = remembers(settings.model or TYPED_MODEL)
    chosen = settings.model == before.model and settings.memory != "best"
    memory = "best" if not has_memory else settings.memory if chosen else TYPED_MEMORY
    return replace(settings, values=values, memory=memory)
