"""What the failures to come will cost. A few failures carry most of it, so recorded costs are resampled."""

from dataclasses import astuple, dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import softmax

from core.estimation.calendar.timeline import YEAR
from core.estimation.forecasting.outlook import Outlook, Prediction, quantiles
from core.estimation.forecasting.service import Service
from core.estimation.prediction.practice import recorded_costs
from core.history.fleet import COST
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import checkpoint

_MOST_LOTS, _WORK, _LONGEST_DRAW = 500, 4_000_000, 20_000
_MANY_KNOWN, _MANY_IN_A_PERIOD, _MOST_DEAR = 20_000, 100, 500
_PERIODS, _DOUBTED = 24, 0.25
_KEEPS = {1.0: 0.8, 0.9: 0.1, 0.75: 0.06, 0.55: 0.04}
"""The share of a cost's weight that outlives one period, with its prior chance."""
_DRIFTS = {0.03: 0.4, 0.15: 0.25, 0.3: 0.23, 0.55: 0.12}
"""The standard deviation of a year's change in the log of the mean cost, with its prior chance."""
_CAPPED_AT, _YEARS_IF_UNKNOWN = 0.97, 4


@dataclass(frozen=True, eq=False)
class Costs:
    each: float
    """The mean cost of a failure to come."""
    overall: float
    """That of all the records."""
    recorded: int
    """How many recorded costs that rests on; 0 if the user gave it."""
    by_period: Floats
    """For each run."""
    total: Prediction
    drift: "Drift | None" = None


def given_costs(each: float, outlook: Outlook, failures: Prediction) -> Costs:
    return Costs(
        each, each, 0, each * outlook.by_period, Prediction(*(each * it for it in astuple(failures)))
    )


class Drift(NamedTuple):
    """The log of the mean cost makes a random walk, so that of the future is not that of the records."""

    variances: Floats
    """For each unit of age, one for each of `_DRIFTS`."""
    chances: Floats
    lag: float
    """Over how long the walk parts the present from the records, as they are weighted."""

    def factors(self, horizon: float, runs: int, random: np.random.Generator) -> Floats:
        """On the mean cost over a horizon. As many lie above 1 as below."""
        variance = random.choice(self.variances, runs, p=self.chances) * (self.lag + horizon / 3)
        factors: Floats = random.lognormal(0, np.sqrt(variance), runs)
        return factors


@dataclass(frozen=True, eq=False)
class RecordedCosts:
    """The recorded costs, and the ways in which the older ones may count for less."""

    known: Floats
    weights: Floats
    """A row for each way, adding up to 1."""
    chances: Floats
    drift: Drift | None

    @property
    def mean(self) -> float:
        return float(self.chances @ self.weights @ self.known)

    def resample(self, random: np.random.Generator) -> Floats:
        """As many costs as the weights of one way are worth."""
        weights = self.weights[random.choice(self.chances.size, p=self.chances)]
        return self.known.repeat(random.multinomial(round(1 / (weights @ weights)), weights))


def prices_of(service: Service) -> RecordedCosts | None:
    """Each way has its chance by how well it predicted each period's costs from the periods before.

    The failures of an interval of counts share its cost.
    """
    fleet = service.fleet
    rows = fleet.failures_by_row > 0
    if not (costs := recorded_costs(fleet, rows)).size or costs.sum() <= 0:
        return None
    rows &= np.isfinite(fleet.columns[COST])
    counts, ago = fleet.failures_by_row[rows], ((fleet.end + service.lag)[fleet.system] - fleet.time)[rows]
    back = np.minimum((ago - ago.min()) / (np.ptp(ago) or 1) * _PERIODS, _PERIODS - 1).astype(np.intp)
    known, back = np.repeat(costs / counts, counts), back.repeat(counts)
    # So that names and the order of rows do not matter.
    order = np.lexsort((known, back))
    known, back, keeps = known[order], back[order], np.array(list(_KEEPS))
    # A drift shows more clearly without the few dearest jobs.
    sizes = np.clip(known, 0, np.quantile(known[known > 0], _CAPPED_AT))
    sizes /= sizes.mean()
    total, seen, gain = np.zeros((3, keeps.size))
    for paid, count in zip(np.bincount(back, sizes)[::-1], np.bincount(back)[::-1], strict=True):
        if total[0]:
            # One failure at the mean so far steadies a short memory.
            mean = (total + total[0] / seen[0]) / (seen + 1)
            gain -= paid / mean + count * np.log(mean)
        total, seen = keeps * total + paid, keeps * seen + count
    # The likelihood is a gamma's with the costs' own scatter, so a few dear failures sway it little.
    chances = softmax(gain / max(float(sizes.var()), 1e-9) + np.log(list(_KEEPS.values())))
    weights = keeps[:, None] ** back
    weights /= weights.sum(axis=1, keepdims=True)
    if chances[0] >= _DOUBTED or chances @ weights @ known <= 0:
        weights, chances = weights[:1], np.ones(1)
    length = float(np.ptp(ago)) or 1.0
    year = YEAR / service.pace if service.pace else length / _YEARS_IF_UNKNOWN
    drift = _drift(sizes, back, chances @ weights, length / _PERIODS, year)
    return RecordedCosts(known, weights, chances, drift)


def _drift(sizes: Floats, back: Integers, weights: Floats, period: float, year: float) -> Drift:
    """Each size of drift has its chance by a Kalman filter of the logs of the periods' mean costs."""
    variances, noise = np.array(list(_DRIFTS)) ** 2 / year, max(float(sizes.var()), 1e-9)
    level, doubt, gain = (
        np.zeros(variances.size),
        np.full(variances.size, 4.0),
        np.log(list(_DRIFTS.values())),
    )
    for paid, count in zip(np.bincount(back, sizes)[::-1], np.bincount(back)[::-1], strict=True):
        doubt = doubt + variances * period
        if paid > 0:
            error, spread = np.log(paid / count) - level, doubt + noise / count
            gain = gain - (error**2 / spread + np.log(spread)) / 2
            level, doubt = level + error * doubt / spread, doubt * (1 - doubt / spread)
    older = 1 - np.cumsum(np.bincount(back, weights))
    # Costs that never vary are a tariff.
    return Drift(variances * (np.ptp(sizes) > 0), softmax(gain), period * float(older @ older + 1 / 3))


def resampled_costs(
    prices: RecordedCosts, outlook: Outlook, failures: Prediction, level: float, seed: int, horizon: float
) -> Costs:
    known, random = prices.known, np.random.default_rng((seed, 1))
    finite = np.isfinite(outlook.by_period)
    counts = np.where(finite, outlook.by_period, 0)
    are_many = known.size > _MANY_KNOWN and counts.mean() > _MANY_IN_A_PERIOD
    by_period = (_paid_in_bulk if are_many else _paid_one_by_one)(prices, counts, random)
    if prices.drift:
        by_period *= prices.drift.factors(horizon, outlook.runs, random)[:, None]
    by_period[~finite], each, tail = np.inf, prices.mean, (1 - level) / 2
    limits = quantiles(by_period.sum(axis=1), (0.5, tail, 1 - tail)).tolist()
    return Costs(
        each,
        float(known.mean()),
        known.size,
        by_period,
        Prediction(each * failures.expected, *limits),
        prices.drift,
    )


def _paid_one_by_one(prices: RecordedCosts, counts: Floats, random: np.random.Generator) -> Floats:
    """Each lot of runs draws from its own resample of the records, as their mean is uncertain too."""
    known, by_period = prices.known, np.empty(counts.shape)
    reached = np.pad(counts.cumsum(axis=1), ((0, 0), (1, 0)))
    lots = np.clip(_WORK // max(known.size, min(reached[:, -1].mean() * 10, _LONGEST_DRAW)), 50, _MOST_LOTS)
    for runs in np.array_split(random.permutation(len(counts)), min(int(lots), len(counts))):
        checkpoint()
        # Each run pays for a stretch of one long ring of costs.
        size = int(np.clip(reached[runs, -1].sum(), 1, max(_LONGEST_DRAW, 4 * known.size)))
        ring = np.append(0, random.choice(prices.resample(random), size).cumsum())
        starts = np.cumsum(reached[runs, -1]) - reached[runs, -1]
        laps, place = np.divmod(starts[:, None] + reached[runs], size)
        by_period[runs] = np.diff(laps * ring[-1] + ring[place.astype(np.intp)])
    return by_period


def _paid_in_bulk(prices: RecordedCosts, counts: Floats, random: np.random.Generator) -> Floats:
    """Only the dearest jobs are drawn. The sum of so many others is normal, and so is the mean's error."""
    known, weights = prices.known, prices.chances @ prices.weights
    size = int(np.clip(_WORK / 4 * known.size / counts.sum(), 1, _MOST_DEAR))
    dear, rest = np.split(np.argsort(-np.abs(known), kind="stable"), [size])
    share = weights[dear].sum()
    drawn = random.binomial(counts.astype(np.int64), share)
    paid = random.choice(known[dear], drawn.sum(), p=weights[dear] / share)
    by_period = np.bincount(np.arange(drawn.size).repeat(drawn.ravel()), paid, drawn.size)
    usual = np.average(known[rest], weights=weights[rest])
    spread = np.average((known[rest] - usual) ** 2, weights=weights[rest])
    others = random.normal((counts - drawn) * usual, np.sqrt((counts - drawn) * spread))

    means = prices.weights @ known
    variances = np.vecdot(prices.weights, (known - means[:, None]) ** 2) * np.sum(prices.weights**2, axis=1)
    way = random.choice(means.size, (len(counts), 1), p=prices.chances)
    error = random.normal(means[way] - prices.mean, np.sqrt(variances[way]))
    total: Floats = by_period.reshape(counts.shape) + others + counts * error
    return total
