"""The default forecast: a few distinct forecasters, weighed by how well each predicted the history."""

import math

import numpy as np

from core.estimation.calendar.season import find_season
from core.estimation.calendar.timeline import DAY, by_date
from core.estimation.forecasting.cells import Past, SystemPeriods
from core.estimation.forecasting.outlook import Forecaster
from core.estimation.forecasting.rates import SeasonalRate, fit_rate_forecasters
from core.estimation.forecasting.wear import fit_wear_forecasters
from core.estimation.models.stretches import PmEffect
from core.runtime.arrays import Floats

_PRIOR = {"rates": 0.45, "ageing": 0.46, "kijima2": 0.07, "kijima1": 0.02}
_FEWEST_FOR_WEAR = 8
_SEASON_LEVEL = 0.95
_CYCLE_MONTHS = 48
"""With one leap day."""


def blend(past: Past, seed: int = 0, pm_effect: PmEffect | None = None) -> list[tuple[Forecaster, float]]:
    """The forecasters with the logs of their odds, the best first.

    A forecaster's gain is the log of the chance that it gave to each part of the history, knowing only the
    parts before. On a short history the gains are small, and the prior for the plain ones decides.
    """
    rates = fit_rate_forecasters(SystemPeriods.of(past), _season(past))
    gains: list[tuple[Forecaster, float]] = [(item, item.gain) for item in rates]
    if not past.fleet.is_counted and past.fleet.failure_count >= _FEWEST_FOR_WEAR:
        best = max(rates, key=lambda item: item.gain)
        # The repair models know no season, and must beat what it explains within the periods too.
        lead = best.season.gain if best.season else 0.0
        wear = fit_wear_forecasters(past, best.log_risk, best.gain + lead, seed, pm_effect)
        gains += [(item, gain - lead) for item, gain in wear]
    odds = [(item, gain + math.log(_PRIOR[item.key])) for item, gain in gains if math.isfinite(gain)]
    return sorted(odds, key=lambda pair: -pair[1])


def _season(past: Past) -> SeasonalRate | None:
    """The one that the calendar shows, if it does."""
    fleet = past.fleet
    timeline = by_date(fleet)
    if timeline is None or not fleet.days_per_unit:
        return None
    found = find_season(timeline, _SEASON_LEVEL)
    if found.wave is None or not found.evidence.rejects(_SEASON_LEVEL):
        return None
    months = np.arange(_CYCLE_MONTHS + 1).astype("datetime64[M]").astype("datetime64[s]").astype(float)
    reached = np.append(0, np.cumsum(np.diff(months) * np.resize(found.wave, _CYCLE_MONTHS)))
    pace = fleet.days_per_unit * DAY
    now = float(fleet.started[0].astype(float) + past.age_now[0] * pace)

    def mean(clock: Floats) -> Floats:
        cycles, within = np.divmod(now + clock * pace, months[-1])
        means: Floats = np.diff(cycles * reached[-1] + np.interp(within, months, reached)) / np.diff(
            clock * pace
        )
        return means

    # The statistic is twice the gain of each of four terms, and each costs about 1 to learn.
    return SeasonalRate(mean, max(2 * (found.evidence.statistic or 0.0) - 4, 0.0))
