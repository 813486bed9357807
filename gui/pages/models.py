"""The Models page: the ranking of the intensity models, and one of them in detail."""

from dataclasses import replace

from PySide6.QtWidgets import QPushButton

from core.analyses.models import ANALYSIS, tables, trial
from core.analyses.models.settings import ModelsSettings
from core.analyses.offers import busiest_systems, parameter_names, suited, unusual_pm_effect
from core.history.fleet import Fleet
from core.sections.blocks import Section
from gui import theme
from gui.forms import LEVEL, SAME_TIME, SEED, Choice, Flag, Group, Item, More, Several, Whole
from gui.forms.fields import Options
from gui.pages.analysis_page import AnalysisPage
from gui.pages.model_fields import FURTHER_FIELDS, MAIN_FIELDS
from gui.pages.sliders import ParameterSliders
from gui.workspace import Workspace

_MOST_SYSTEMS = 300
_FRESH_FOR_A_MODEL = {
    name: getattr(ModelsSettings(), name) for name in ("memory", "pm_effect", "fix", "likelihood", "profiles")
}


def _systems(fleet: Fleet, settings: ModelsSettings) -> Options:
    return [(None, "The one with most failures"), *busiest_systems(fleet, _MOST_SYSTEMS, settings)]


def _bootstraps(_: Fleet, settings: ModelsSettings) -> bool:
    return settings.intervals == "bootstrap" or settings.bootstrap_tests or settings.goodness_of_fit


FIELDS: tuple[Item, ...] = (
    *MAIN_FIELDS,
    Choice("system", "Draw the intensity of", _systems, visible=lambda fleet, _: fleet.system_count > 1),
    Group(
        "How sure",
        (
            Choice(
                "intervals",
                "Limits",
                [
                    (None, "Automatic"),
                    ("wald", "Wald (quick, rough)"),
                    ("profile", "Profile likelihood"),
                    ("bootstrap", "Bootstrap (slow)"),
                ],
            ),
            Flag("goodness_of_fit", "Test the fit by simulation"),
            Flag("bootstrap_tests", "Bootstrap the doubtful tests"),
            Whole(
                "replicates", "Simulated fleets", minimum=39, maximum=99_999, step=100, visible=_bootstraps
            ),
        ),
    ),
    More(
        (
            Flag("compare", "Keep the ranking beside it", visible=lambda _, settings: bool(settings.model)),
            Flag(
                "each_system", "Rank each system alone too", visible=lambda fleet, _: fleet.system_count > 1
            ),
            Several(
                "profiles",
                "Draw profiles of",
                parameter_names,
                help="Tick two for their joint profile.",
                visible=lambda _, s: bool(s.model),
            ),
            *FURTHER_FIELDS,
            LEVEL,
            SAME_TIME,
            SEED,
        )
    ),
)


class ModelsPage(AnalysisPage[ModelsSettings]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, ANALYSIS, FIELDS, introduction="Fitting every model that suits the data.")
        self.compare_button, self.sliders = QPushButton("Compare all"), ParameterSliders()
        theme.set_role(self.compare_button, "primary")
        self.compare_button.setToolTip("Fit and rank every model, and show the best")
        self.add_action(self.compare_button)
        self.results.add_chart_control(self.sliders)
        self.compare_button.clicked.connect(self._compare_all)
        self.results.row_clicked.connect(self._show_ranked)
        self.results.row_activated.connect(self._show_ranked)
        self.results.chart_chosen.connect(self._follow_chart)
        self.sliders.redrawn.connect(self.results.replace_chart)
        self.sliders.cleared.connect(self.results.restore_charts)
        self.runner.busy_changed.connect(self._offer_sliders)
        workspace.fleet_changed.connect(self._offer_sliders)

    def section_shown(self, section: Section) -> None:
        self._offer_sliders()

    def adjusted(self, settings: ModelsSettings) -> ModelsSettings:
        """A memory or a fixed value that suited one model should not follow the user to the next."""
        before, fleet = self.settings, self.workspace.fleet
        if settings.model != before.model and settings.pm_effect == before.pm_effect:
            settings = replace(settings, **_FRESH_FOR_A_MODEL)
        return suited(fleet, settings) if fleet else settings

    def _compare_all(self) -> None:
        self.results.choose_table(tables.RANKING)
        self.change(model=None, compare=True, **_FRESH_FOR_A_MODEL)
        if not (self.runner.busy or self.workspace.is_current(ANALYSIS.key)):
            self.run()

    def _show_ranked(self, key: str, row: int) -> None:
        if key != tables.RANKING or self.section is None or (fleet := self.workspace.fleet) is None:
            return
        entry = self.section.values["ranking"][row]
        chosen = {
            "model": entry["model"],
            "pm_effect": unusual_pm_effect(fleet, entry["model"], entry["pm_effect"]),
        }
        settings = replace(self.settings, **_FRESH_FOR_A_MODEL | chosen)
        self.workspace.set_settings(ANALYSIS.key, suited(fleet, settings))

    def _offer_sliders(self) -> None:
        """Only for a finished result that matches the data, since the curves are drawn from both."""
        investigation, settings = self.workspace.investigation, self.settings
        fit = self.section.values.get("fit") if self.section else None
        if investigation and fit and self.workspace.is_current(ANALYSIS.key):
            self.sliders.offer(
                trial.Trial(investigation.where(settings.keep_only), settings, fit, settings.system),
                trial.dials(fit),
                fit["log_likelihood"],
            )
            self.sliders.setEnabled(True)
        else:
            self.sliders.reset()
            self.sliders.setEnabled(False)
        self._follow_chart()

    def _follow_chart(self) -> None:
        shown = self.results.charts.current
        follows = self.section and shown and shown.key in trial.CHARTS
        self.sliders.follow(self.section.chart(shown.key) if self.section and shown and follows else None)
