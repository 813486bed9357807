"""`core.read`, `core.fit` and `core.compare`, with every keyword spelt out for help() and for completion.

Each hands on what it was given. A keyword that it does not list goes along too, to be refused in plain words.
"""

import datetime
from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from typing import TYPE_CHECKING, Any, Literal, Never

from core.history.fleet import Fleet
from core.history.same_time import SameTime
from core.runtime import wording
from core.runtime.display import Displayed

if TYPE_CHECKING:
    from pandas import DataFrame

    from core.estimation.inference.fitted import IntensityFit
    from core.estimation.inference.result import FitResult
    from core.importing.recipe import Recipe

_File = str | PathLike[str]
_Names = str | Sequence[str]
_Codes = str | int | Sequence[str | int]
_REQUIRED = ("source", "fleet", "model")


class RankedFits(list["IntensityFit"], Displayed):
    """A list of fits, best first."""

    def __repr__(self) -> str:
        lines = (f"\n  {wording.percent(fit.weight):>7}  {fit.model}: {fit.label}" for fit in self)
        return f"<RankedFits, with their weights{''.join(lines)}>"


def read(
    source: "_File | DataFrame",
    *,
    recipe: "_File | Recipe | None" = None,
    failure: _Codes | None = None,
    pm: _Codes | None = None,
    end: _Codes | None = None,
    codes: Mapping[str, str] | None = None,
    only_named_codes: bool | None = None,
    rest: Literal["failure", "pm", "ignore"] | None = None,
    statuses: _Codes | None = None,
    roles: Mapping[str, str] | None = None,
    without: _Names | None = None,
    layout: str | None = None,
    sheet: _Names | None = None,
    also: _File | Sequence[_File] | None = None,
    pm_files: _File | Sequence[_File] | None = None,
    meters: _File | None = None,
    assets: _File | None = None,
    asset_sheet: str | None = None,
    asset_roles: Mapping[str, str] | None = None,
    unlisted: Literal["skip", "keep"] | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    header_row: int | None = None,
    decimal: Literal["point", "comma"] | None = None,
    date_order: Literal["dmy", "mdy", "ymd"] | None = None,
    swapped_dates: Literal["mend", "keep"] | None = None,
    blank_system: Literal["above", "skip"] | None = None,
    skip_unreadable: bool | None = None,
    unit: str | None = None,
    step: float | None = None,
    end_age: float | None = None,
    since: str | datetime.date | None = None,
    until: str | datetime.date | None = None,
    windows: Literal["auto", "common", "own"] | None = None,
    clock: Literal["calendar", "meter"] | None = None,
    hours_per_day: float | None = None,
    unobserved: str | Sequence[object] | None = None,
    stops: Literal["join", "apart"] | None = None,
    downtime: Literal["keep", "remove", "unobserved"] | None = None,
    downtime_unit: Literal["seconds", "minutes", "hours", "days"] | None = None,
    cost_kind: Literal["repairs", "lost-output"] | None = None,
    accept_part: _Names | None = None,
    system: _Codes | None = None,
    part: _Names | None = None,
    where: Iterable[str] | Mapping[str, Any] | None = None,
    view: str | None = None,
    same_time: SameTime = "spread",
    **options: Never,
) -> Fleet:
    """The fleet in a data file, a data frame or a project.

    Keywords mirror the command line: `failure=["PM01"]`, `assets="assets.csv"`, `until="2024-12-31"`,
    `also=["2023.csv"]`, `roles={"Km": "time"}`, `recipe="monthly.json"`. Whatever is None is worked out from
    the file. `system=["A", "B"]`, `part="hose"` and `where=["Site=North", "Cost>500"]` select.
    What was assumed or left out is in the fleet's `notes`.
    Raises `InputError` where the file can be read two ways.
    """
    given = _given(locals())
    from core.project import opening

    return opening.read(**given)


def fit(
    fleet: Fleet,
    model: str,
    *,
    mode: str | None = None,
    group: Mapping[str, str] | None = None,
    covariates: _Names | None = None,
    reference: Mapping[str, str] | None = None,
    fix: Mapping[str, float] | None = None,
    pm_effect: Literal["none", "renewal", "estimated", "by-kind"] | None = None,
    intervals: Literal["wald", "profile", "bootstrap"] | None = None,
    baseline: Literal["power-law", "log-linear", "linear", "constant"] | None = None,
    likelihood: Literal["exact", "published"] | None = None,
    memory: float | Literal["best", "inf"] | None = None,
    pm_memory: float | Literal["inf"] | None = None,
    harmful: bool | None = None,
    frailty: bool | None = None,
    replicates: int | None = None,
    cox_ties: Literal["efron", "breslow"] | None = None,
    strata: _Names | None = None,
    pool_from: int | None = None,
    by_stratum: bool | None = None,
    changing: _Names | None = None,
    logarithms: bool | None = None,
    eliminate: float | bool | None = None,
    proportionality: bool | None = None,
    side_by_side: bool | None = None,
    shared_q: bool | None = None,
    kappa: bool | None = None,
    one_mechanism: bool | None = None,
    unclassified: Literal["external", "drop", "keep"] | None = None,
    level: float = 0.95,
    seed: int = 0,
    same_time: SameTime = "spread",
    **options: Never,
) -> "FitResult":
    """Fit one model. Keywords mirror the options of `rocof fit`, and None leaves the choice to the model.

    `mode` counts only the failures of one mode, and `group` keeps the systems with a label in a column.
    Those from `memory` to `replicates` are for repair models, from `cox_ties` to `side_by_side` for Cox
    models, and from `shared_q` to `unclassified` for "maintenance-quality".
    """
    given = _given(locals())
    from core.estimation import fitting

    return fitting.fit(**given)


def compare(
    fleet: Fleet,
    models: Sequence[str] | None = None,
    *,
    mode: str | None = None,
    group: Mapping[str, str] | None = None,
    covariates: _Names | None = None,
    reference: Mapping[str, str] | None = None,
    fix: Mapping[str, float] | None = None,
    pm_effect: Literal["none", "renewal", "estimated", "by-kind"] | None = None,
    intervals: Literal["wald", "profile", "bootstrap"] | None = None,
    baseline: Literal["power-law", "log-linear", "linear"] | None = None,
    likelihood: Literal["exact", "published"] | None = None,
    memory: float | Literal["best", "inf"] | None = None,
    pm_memory: float | Literal["inf"] | None = None,
    harmful: bool | None = None,
    frailty: bool | None = None,
    replicates: int | None = None,
    level: float = 0.95,
    seed: int = 0,
    same_time: SameTime = "spread",
    **options: Never,
) -> RankedFits:
    """Every repair model that suits the data, or those named, best first and each with its `weight`.

    The keywords are those of `fit`.
    """
    given = _given(locals())
    from core.estimation import fitting

    return RankedFits(fitting.compare(**given))


def _given(arguments: Mapping[str, Any]) -> dict[str, Any]:
    keywords = {name: value for name, value in arguments.items() if value is not None or name in _REQUIRED}
    return keywords.pop("options") | keywords  # type: ignore[no-any-return]
