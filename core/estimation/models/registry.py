"""Every intensity model, simplest first. A new model needs its own file and one line here."""

from core.estimation.models import (
    arithmetic_reduction,
    brown_proschan,
    log_linear,
    poisson,
    renewal,
    smoothing,
    superposition,
)
from core.estimation.models.model import Family
from core.runtime import wording
from core.runtime.errors import InputError

FAMILIES = {
    family.name: family
    for family in (
        poisson.HPP,
        poisson.NHPP,
        renewal.RENEWAL,
        arithmetic_reduction.KIJIMA_1,
        arithmetic_reduction.KIJIMA_2,
        renewal.GEOMETRIC,
        log_linear.LOG_LINEAR,
        log_linear.LAWLESS_THIAGARAJAH,
        log_linear.REPAIR_HISTORY,
        poisson.WEIBULL_LOG_LINEAR,
        superposition.BBIP,
        arithmetic_reduction.ARA,
        arithmetic_reduction.ARI,
        smoothing.MAI,
        smoothing.ESI,
        brown_proschan.BROWN_PROSCHAN,
        superposition.WU_SCARF,
    )
}


def family(name: str) -> Family:
    if name not in FAMILIES:
        raise InputError(
            f"There is no intensity model “{name}”. Choose {wording.listed(FAMILIES, most=30, last='or')}."
        )
    return FAMILIES[name]
