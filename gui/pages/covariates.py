"""Which conditions drive failures."""

from core.analyses.covariates import ANALYSIS
from core.analyses.covariates.settings import CovariatesSettings
from core.analyses.offers import COX_MODELS, HISTORY_COVARIATES, covariate_title
from core.history.fleet import Fleet
from gui.forms import LEVEL, SAME_TIME, SEED, Choice, Flag, Group, More, OptionalNumber, Several
from gui.pages.analysis_page import AnalysisPage
from gui.pages.model_fields import reference_levels
from gui.pages.practice import time_unit
from gui.pages.surveys import levels_of
from gui.workspace import Workspace


def _conditions(fleet: Fleet, _: CovariatesSettings) -> list[tuple[str, str]]:
    names = dict.fromkeys((*fleet.covariate_names, *HISTORY_COVARIATES, *fleet.explaining_names))
    return [(name, covariate_title(name)) for name in names]


def _chosen_conditions(fleet: Fleet, settings: CovariatesSettings) -> list[tuple[str, str]]:
    return [(name, covariate_title(name)) for name in settings.covariates or fleet.covariate_names]


def _dividers(fleet: Fleet, _: CovariatesSettings) -> list[tuple[str, str]]:
    return [(name, covariate_title(name)) for name in levels_of(fleet)]


def _chosen_dividers(fleet: Fleet, settings: CovariatesSettings) -> list[tuple[str, str]]:
    chosen = settings.covariates or fleet.covariate_names
    return [option for option in _dividers(fleet, settings) if option[0] in chosen]


def _counts_repairs(settings: CovariatesSettings) -> bool:
    return settings.model in COX_MODELS and COX_MODELS[settings.model].strata == "failure number"


def _why_common_effects(_: Fleet, settings: CovariatesSettings) -> str:
    usable = settings.strata or settings.by_stratum or _counts_repairs(settings)
    return "" if usable else "Needs separate baselines, or an assumption that counts repairs."


FIELDS = (
    Several("covariates", "Conditions", _conditions, help="With none ticked, every usable column is used."),
    Choice(
        "model",
        "Assumption about repairs",
        [(model.name, model.title) for model in COX_MODELS.values()],
        help=lambda _, settings: (
            f"Assumes that {COX_MODELS[settings.model].assumption}." if settings.model in COX_MODELS else ""
        ),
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
                        visible=lambda _, settings: settings.side_by_side or _counts_repairs(settings),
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
