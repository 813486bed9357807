"""Forecasts made at earlier times from what was known then, beside what happened."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import gammaincinv

from core.estimation.forecasting.basis import Basis, weighted
from core.estimation.forecasting.cells import Past
from core.estimation.forecasting.outlook import MOST_RUNS, Outlook, look_ahead, mixed
from core.estimation.forecasting.schedule import Schedule
from core.estimation.investigation import Investigation, once
from core.history.fleet import Fleet
from core.history.watching import tally
from core.runtime.arrays import Floats
from core.runtime.errors import InputError
from core.runtime.progress import steps

MOST_ROUNDS = 4
_FEWEST_FAILURES, _WANTED_FAILURES = 5, 5
_FIRST_SHARE, _FEWEST_ROUNDS = 0.4, 3
_THIN = 0.1
_GRID = 400
_TOP = 0.1


@dataclass(frozen=True, eq=False)
class Round:
    """On the systems that were being watched at its start, for as long as each went on being watched."""

    start: float
    stop: float
    """On the clock, which reads 0 now."""
    systems: int
    happened: int
    forecast: Outlook
    constant: Outlook
    """Of one rate for the fleet, from all its history until then."""
    top: int
    """A tenth of the systems, rounded up."""
    caught: float
    """The failures on the `top` systems with the highest forecast rates."""


@dataclass(frozen=True, eq=False)
class Backtest:
    rounds: tuple[Round, ...]
    """The earliest first."""
    refusal: str = ""
    """Why there is none."""

    def held(self, level: float) -> int:
        return sum(item.forecast.prediction(level).holds(item.happened) for item in self.rounds)

    @property
    def caught(self) -> float | None:
        """The share of all the failures that fell on the top systems."""
        happened = sum(item.happened for item in self.rounds if item.systems > 1)
        return sum(item.caught for item in self.rounds if item.systems > 1) / happened if happened else None

    @property
    def top_share(self) -> float:
        return sum(item.top for item in self.rounds) / sum(item.systems for item in self.rounds)


@once
def run_backtest(_: Investigation, basis: Basis, horizon: float, seed: int) -> Backtest:
    rounds = []
    refusal = f"The earlier part of the history has fewer than {_FEWEST_FAILURES} failures."
    for start, stop in steps(_windows(basis.past, horizon), "Testing the forecast on the past"):
        try:
            rounds += _round(basis, start, stop, seed)
        except InputError as error:
            refusal = str(error)
    return Backtest(tuple(rounds), "" if rounds else refusal)


def _windows(past: Past, horizon: float) -> list[tuple[float, float]]:
    """As long as the horizon, if a few fit into the later part of the history and each holds some failures.

    A tail in which few of the systems were left is not worth a round.
    """
    fleet, clock = past.fleet, np.linspace(-past.length, 0, _GRID + 1)
    system, start, stop = fleet.windows
    opened, closed = (np.sort(ages - past.age_now[system]) for ages in (start, stop))
    middles = (clock[1:] + clock[:-1]) / 2
    watched = np.searchsorted(opened, middles) - np.searchsorted(closed, middles)
    last = clock[np.flatnonzero(watched >= _THIN * watched.max())[-1] + 1]
    first = clock[np.searchsorted(np.cumsum(watched), _FIRST_SHARE * watched.sum())]
    worthwhile = _WANTED_FAILURES / fleet.failure_count * past.length
    length = min(max(horizon, worthwhile), (last - first) / _FEWEST_ROUNDS)
    if usual := past.interval:
        length = usual * max(round(length / usual), 1)
    count = min(MOST_ROUNDS, math.floor((last - first) / length + 0.05)) if length > 0 else 0
    return [(last - back * length, last - (back - 1) * length) for back in range(count, 0, -1)]


def _round(basis: Basis, start: float, stop: float, seed: int) -> list[Round]:
    """Empty if too little was known at the start, or no system went on."""
    past, fleet = basis.past, basis.past.fleet
    if not np.any(past.age_now + start > fleet.entry):
        return []
    earlier, kept = past.as_of(-start)
    if earlier.fleet.failure_count < _FEWEST_FAILURES:
        return []
    # A system goes on from where its earlier records stop, to the end of the round or of its window.
    begin, finish = np.full((2, fleet.system_count), -1.0)
    begin[kept] = earlier.fleet.end
    system, opens, closes = fleet.windows
    running = (opens <= begin[system]) & (closes > np.maximum(begin, past.age_now + start)[system])
    finish[system[running]] = np.minimum(closes, past.age_now[system] + stop)[running]
    # The nudge keeps a failure at the start itself, which was known, out of the round.
    edges = np.column_stack((np.nextafter(begin, np.inf), np.maximum(finish, np.nextafter(begin, np.inf))))
    exposure, happened = (column[kept, 0] for column in tally(fleet, edges))
    systems = np.flatnonzero(exposure > 1e-9 * past.length)
    if not systems.size:
        return []
    span, happened, own = exposure[systems], happened[systems], kept[systems]
    jobs = fleet.maintained & (fleet.time > begin[fleet.system]) & (fleet.time < finish[fleet.system])
    jobs &= np.isin(fleet.system, own)
    schedule = Schedule.of(
        earlier.fleet, systems, span, np.searchsorted(own, fleet.system[jobs]), fleet.time[jobs]
    )
    mixture = weighted(basis.refit(earlier))
    outlook = mixed(
        look_ahead(mixture, schedule, np.array([0.0, 1.0]), seed, most_runs=MOST_RUNS // 4, by_system=False)
    )
    top = math.ceil(_TOP * systems.size - 1e-9)
    caught = _caught(outlook.expected_by_system / span, happened.astype(float), top)
    constant = _constant_rate(earlier.fleet, span)
    return [Round(start, stop, systems.size, int(happened.sum()), outlook, constant, top, caught)]


def _caught(rates: Floats, happened: Floats, top: int) -> float:
    """Systems that tie for the last places share them."""
    rates = rates.astype(np.float32).astype(float)
    least = np.sort(rates)[-top]
    above, tied = rates > least, rates == least
    return float(happened[above].sum() + happened[tied].mean() * (top - above.sum())) if tied.any() else 0.0


def _constant_rate(fleet: Fleet, span: Floats) -> Outlook:
    """Evenly spread in its log, the rate is gamma with the failures as its shape."""
    rates = gammaincinv(fleet.failure_count, (np.arange(_GRID) + 0.5) / _GRID) / fleet.exposure
    means, expected = rates[:, None] * span.sum(), span * fleet.failure_count / fleet.exposure
    return Outlook(np.rint(means), means, np.empty((0, span.size)), expected, expected.sum(keepdims=True))
