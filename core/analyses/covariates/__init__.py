"""Which conditions drive failures: Cox models under each assumption about a repair."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from core.analyses.covariates.section import KEY, TITLE, cox_section
from core.analyses.registry import Analysis
from core.estimation.cox.diagnostics import with_proportionality
from core.estimation.cox.effects import usable_covariates
from core.estimation.cox.fitting import fit_cox, with_alternatives
from core.estimation.cox.models import CoxOptions
from core.history.building import require_failures
from core.history.fleet import Fleet
from core.history.same_time import SameTime
from core.runtime.errors import InputError
from core.runtime.notes import Note
from core.sections.blocks import Section


@dataclass(frozen=True)
class CovariatesSettings:
    covariates: tuple[str, ...] = ()
    """Empty means every column that can be used."""
    reference: tuple[tuple[str, str], ...] = ()
    model: str = "cox-ag"
    side_by_side: bool = True
    eliminate: bool = False
    eliminate_above: float = 0.1
    strata: tuple[str, ...] = ()
    pool_from: int | None = None
    by_stratum: bool = False
    cox_ties: str = "efron"
    pm_effect: str = "none"
    level: float = 0.95
    same_time: SameTime = "spread"


def stages(fleet: Fleet, settings: CovariatesSettings) -> Iterator[Section]:
    require_failures(fleet)
    covariates, left_out = (settings.covariates, ()) if settings.covariates else _chosen(fleet, settings)
    options = CoxOptions(
        model=settings.model,
        covariates=covariates,
        reference={name: level for name, level in settings.reference if name in covariates},
        ties=settings.cox_ties,
        strata=settings.strata,
        pool_from=settings.pool_from,
        by_stratum=settings.by_stratum,
        eliminate=settings.eliminate_above if settings.eliminate else None,
        pm_effect=settings.pm_effect,
        level=settings.level,
        same_time=settings.same_time,
    )
    fit = with_proportionality(fit_cox(fleet, options))
    fit = replace(fit, notes=(*fit.notes, *left_out))
    yield cox_section(fleet, fit)
    if settings.side_by_side:
        yield cox_section(fleet, with_alternatives(fleet, fit))


def _chosen(fleet: Fleet, settings: CovariatesSettings) -> tuple[tuple[str, ...], tuple[Note, ...]]:
    covariates, left_out = usable_covariates(fleet, settings.strata)
    if not covariates:
        reasons = "".join(f" {note.text}" for note in left_out[:3])
        raise InputError(
            "The data has no usable column of conditions to compare. Add columns such as site, make, load or "
            "temperature to the file or its asset list, or choose the failure number or the previous gap "
            f"as a condition.{reasons}"
        )
    return covariates, left_out


ANALYSIS = Analysis(KEY, TITLE, CovariatesSettings, stages)
