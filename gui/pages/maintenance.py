"""How alert and how thorough the crew is."""

from core.analyses.maintenance import ANALYSIS
from core.analyses.maintenance.settings import MaintenanceSettings
from core.analyses.offers import Options, busiest_systems
from core.history.fleet import MODE, SEVERITY, Fleet
from gui.forms import LEVEL, SAME_TIME, SEED, Choice, Flag, Group, More, Several
from gui.pages.analysis_page import AnalysisPage
from gui.workspace import Workspace

_MOST_LISTED = 200


def _has_mechanisms(fleet: Fleet, settings: MaintenanceSettings) -> bool:
    return MODE in fleet.columns and not settings.one_mechanism


def _systems(fleet: Fleet, _: MaintenanceSettings) -> Options:
    return [("", "The one with most failures"), *busiest_systems(fleet, _MOST_LISTED)]


def _parameters(fleet: Fleet, settings: MaintenanceSettings) -> Options:
    """A plain name is that of the mechanism with most failures."""
    unused = {"shape": settings.baseline == "constant", "q": SEVERITY not in fleet.columns}
    unused |= {"pi": settings.kappa, "kappa": not settings.kappa}
    return [name for name in ("shape", "scale", "q", "p", "pi", "kappa") if not unused.get(name)]


FIELDS = (
    Flag(
        "one_mechanism",
        "Treat all modes as one",
        help="Otherwise each failure mode is a mechanism with figures of its own.",
        visible=lambda fleet, _: MODE in fleet.columns,
    ),
    Choice(
        "unclassified",
        "Failures with no mode or severity",
        [
            ("external", "Count as preventive work"),
            ("drop", "Leave out"),
            ("keep", "Keep as unknown, critical"),
        ],
        visible=lambda fleet, _: MODE in fleet.columns or SEVERITY in fleet.columns,
    ),
    Several(
        "covariates",
        "Conditions that raise or lower the rate",
        lambda fleet, _: fleet.covariate_names,
        visible=lambda fleet, settings: bool(fleet.covariate_names or settings.covariates),
    ),
    Choice("plotted_system", "System to draw", _systems, visible=lambda fleet, _: fleet.system_count > 1),
    Group(
        "With few failures, assume more",
        (
            Choice(
                "baseline",
                "Failure rate without maintenance",
                [("power-law", "Can change with age"), ("constant", "Constant")],
            ),
            Flag(
                "shared_q",
                "One alertness for all modes",
                visible=lambda fleet, settings: (
                    _has_mechanisms(fleet, settings) and SEVERITY in fleet.columns
                ),
            ),
            Flag(
                "kappa",
                "Tie corrective to preventive work",
                help="One number (kappa) links their thoroughness in every mode.",
                visible=lambda fleet, settings: settings.kappa or _has_mechanisms(fleet, settings),
            ),
        ),
    ),
    More(
        (
            Choice(
                "likelihood",
                "Likelihood",
                [("exact", "Exact"), ("published", "As published")],
                help="The published form is an approximation, for comparing with the paper.",
            ),
            Choice(
                "intervals",
                "Limits",
                [(None, "Automatic"), ("profile", "Profile (more reliable)"), ("wald", "Wald (quicker)")],
            ),
            Several("profiles", "Draw the joint profile of two", _parameters),
            LEVEL,
            SAME_TIME,
            SEED,
        )
    ),
)


class MaintenancePage(AnalysisPage[MaintenanceSettings]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, ANALYSIS, FIELDS)
