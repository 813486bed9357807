"""Which conditions drive failures."""

from core.analyses.covariates import ANALYSIS
from core.analyses.covariates.settings import CovariatesSettings
from core.analyses.offers import COX_ASSUMPTIONS, counts_repairs, cox_assumption, cox_conditions, titled
from core.analyses.surveys import levels_of
from core.history.fleet import Fleet
from gui.forms import LEVEL, SAME_TIME, SEED, Choice, Flag, Group, More, OptionalNumber, Several
from gui.pages.analysis_page import AnalysisPage
from gui.pages.model_fields import reference_levels
from gui.pages.practice import time_unit
from gui.workspace import Workspace


def _chosen_conditions(fleet: Fleet, settings: CovariatesSettings) -> list[tuple[str, str]]:
    return titled(settings.covariates or fleet.covariate_names)


def _dividers(fleet: Fleet, _: CovariatesSettings) -> list[tuple[str, str]]:
    return titled(levels_of(fleet))


def _chosen_dividers(fleet: Fleet, settings: CovariatesSettings) -> list[tuple[str, str]]:
    chosen = settings.covariates or fleet.covariate_names
    return [option for option in _dividers(fleet, settings) if option[0] in chosen]


def _why_common_effects(_: Fleet, settings: CovariatesSettings) -> str:
    usable = settings.strata or settings.by_stratum or counts_repairs(settings.model)
    return "" if usable else "Needs separate baselines, or an assumption that counts repairs."


FIELDS = (
    Several(
        "covariates", "Conditions", cox_conditions, help="With none ticked, every usable column is used."
    ),
    Choice(
        "model",
        "Assumption about repairs",
        COX_ASSUMPTIONS,
        help=lambda _, settings: cox_assumption(settings.model),
    ),
    Flag("side_by_side", "Compare all five assumptions"),
    Flag("eliminate", "Drop unclear conditions", help="One at a time, the weakest first."),
    Choice(
        "eliminate_above",
        "Drop while the p-value is above",
        [(share, f"{share:.0%}") for share in (0.01, 0.025, 0.05, 0.1, 0.15, 0.2, 0.25)],
        visible=lambda _, settings: settings.eliminate,
    ),
    More(
        (
            OptionalNumber(
                "cox_horizon", "Forecast the next", minimum=0, above=True, unit=time_unit, placeholder="None"
            ),
            OptionalNumber("cox_pm_cost", "Cost of an overhaul", minimum=0, above=True, placeholder="None"),
            OptionalNumber(
                "cox_failure_cost", "Cost of a failure", minimum=0, above=True, placeholder="None"
            ),
            OptionalNumber(
                "discount",
                "Discount rate",
                minimum=0,
                maximum=0.99,
                placeholder="None",
                visible=lambda _, settings: bool(settings.cox_pm_cost or settings.discount),
            ),
        ),
        "Forecast and plan",
    ),
    More(
        (
            reference_levels(_chosen_dividers),
            Flag("logarithms", "Logarithms of sizes", help="For a length, say, where that fits better."),
            Several("changing", "Effects that change with time", _chosen_conditions),
            Group(
                "Strata",
                (
                    Several(
                        "strata",
                        "Separate baselines for",
                        _dividers,
                        help="Allows for a column without estimating its effect.",
                    ),
                    Choice(
                        "pool_from",
                        "Pool failure numbers from",
                        [
                            (None, "Do not pool"),
                            *((number, str(number)) for number in (*range(2, 11), 15, 20)),
                        ],
                        help="Late failures are few, and are better taken together.",
                        visible=lambda _, settings: settings.side_by_side or counts_repairs(settings.model),
                    ),
                    Flag("by_stratum", "Effects differ by stratum", disabled=_why_common_effects),
                ),
            ),
            Choice(
                "pm_effect",
                "Preventive work",
                [("none", "Is ignored"), ("renewal", "Makes a system new")],
                visible=lambda fleet, _: fleet.pm_count > 0,
            ),
            Choice("cox_ties", "Tied failures", [("efron", "Efron's rule"), ("breslow", "Breslow's rule")]),
            LEVEL,
            SAME_TIME,
            SEED,
        )
    ),
)


class CovariatesPage(AnalysisPage[CovariatesSettings]):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace, ANALYSIS, FIELDS)
