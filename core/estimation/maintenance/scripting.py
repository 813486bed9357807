"""The maintenance-quality model as `core.fit` and `rocof fit` see it."""

from collections import deque
from dataclasses import fields, replace
from typing import Any

from core.estimation.maintenance.fitting import fit_in_stages
from core.estimation.maintenance.options import MaintenanceOptions
from core.estimation.maintenance.result import MaintenanceFit
from core.history.fleet import Fleet
from core.runtime.errors import InputError


def fit(fleet: Fleet, model: str, **keywords: Any) -> MaintenanceFit:
    """The keywords are the fields of `MaintenanceOptions`."""
    if keywords.get("pm_effect") == "estimated":
        del keywords["pm_effect"]
    if unknown := sorted(keywords.keys() - {field.name for field in fields(MaintenanceOptions)}):
        raise InputError(f"“{unknown[0]}” does not apply to {model}.")
    options = MaintenanceOptions(**{name: value for name, value in keywords.items() if value is not None})
    named = options.covariates
    options = replace(options, covariates=(named,) if isinstance(named, str) else tuple(named))
    options = replace(options, kappa=options.kappa or "kappa" in options.fix)
    return deque(fit_in_stages(fleet, options), maxlen=1).pop()
