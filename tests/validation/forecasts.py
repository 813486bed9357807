"""The default forecast on real fleets beside plain rules, and on simulated ones beside the true model."""

import random
from dataclasses import replace

import numpy as np
from scipy import optimize, special

import core
from core.estimation.forecasting.forecast import make_forecast
from core.estimation.forecasting.service import service_of
from core.estimation.forecasting.settings import ForecastSettings
from core.estimation.investigation import Investigation
from core.history.watching import tally
from core.runtime import parallel
from tests.core.estimation.forecasting import forecast_coverage
from tests.core.estimation.prediction.reference_simulator import history
from tests.samples import fleet_of, public_fleet, shared_path

LEVEL, SHARES = 0.8, (0.1, 0.5, 0.9)
CUTS, AHEAD = (0.3, 0.4, 0.5, 0.6, 0.7, 0.8), 0.18
# The off-road engines' and the bladder records stop because of failures, so those that last are the lucky.
REAL = {
    "Dump trucks": "dump_trucks",
    "Valve seats": "valve_seats",
    "Transformers": "transformers_split",
    "Air conditioners": "proschan_aircon",
    "Halfbeak": "halfbeak",
    "Compressor": "offshore_compressor",
    "CGD": "cgd",
    "Braking grids": "braking_grids",
    "Loader": "lhd_machine_kvaloy",
    "Machine H": "machine_h",
    "Excavators": "excavator_work_orders",
    "Water mains": "kitchener_water_mains",
}
SIMULATED = {  # The true model, its shape and theta, and the age by which a system has about 15 failures.
    "Power law, shape 2": ("nhpp", 2.0, 1.0, 3.87),
    "Power law, shape 0.7": ("nhpp", 0.7, 1.0, 47.9),
    "Constant rate": ("hpp", 1.0, 1.0, 15.0),
    "Kijima II, shape 2, theta 0.5": ("kijima2", 2.0, 0.5, 8.7),
    "Kijima II, shape 1.5, theta 0.8": ("kijima2", 1.5, 0.8, 7.4),
}
_FLEETS, _SYSTEMS, _FUTURES = 100, 5, 40


def score(quantiles, happened):
    """The weighted interval score of log(1 + count): twice the mean pinball loss of its quantiles."""
    errors = np.log1p(np.reshape(happened, (-1, 1))) - np.log1p(quantiles)
    return 2 * np.mean(errors * (np.array(SHARES) - (errors < 0)))


def held(quantiles, happened):
    return np.mean((quantiles[0] <= happened) & (happened <= quantiles[-1]))


def deviance(expected, happened):
    expected = np.maximum(expected, 1e-3)
    return 2 * np.mean(special.xlogy(happened, happened / expected) - happened + expected)


def by_rocof(fleet, horizon, model=None):
    settings = ForecastSettings(model=model, horizon=horizon, level=LEVEL, backtest=False, keep_silent=True)
    forecast = make_forecast(Investigation(fleet), settings)
    total = forecast.failures
    return (total.lower, total.median, total.upper), forecast.outlook.expected_by_system


def by_constant_rate(fleet, horizon):
    dice, count = np.random.default_rng(0), np.count_nonzero(~fleet.retired)
    means = dice.gamma(fleet.failure_count + 0.5, horizon / fleet.exposure, 20_000)
    return np.quantile(dice.poisson(count * means), SHARES, method="inverted_cdf"), np.full(
        count, means.mean()
    )


def by_recent_rates(fleet, horizon):
    """Each system's rate in the last quarter of its records, shrunk to the fleet's by a fitted gamma."""
    edges = np.column_stack((fleet.end - (fleet.end - fleet.entry) / 4, fleet.end))
    exposure, counts = (cells[:, 0] for cells in tally(fleet, edges))
    due = exposure * (counts.sum() + 0.5) / exposure.sum()

    def loss(log_shape):
        shape = np.exp(log_shape)
        rising = special.gammaln(shape + counts) - special.gammaln(shape) - counts * log_shape
        return np.sum((shape + counts) * np.log1p(due / shape) - rising)

    shape, running = np.exp(optimize.minimize_scalar(loss, bounds=(-5, 8)).x), ~fleet.retired
    dice = np.random.default_rng(0)
    rate = dice.gamma(counts.sum() + 0.5, 1 / exposure.sum(), (500, 1))
    scale = horizon / (shape / rate + exposure[running])
    totals = dice.poisson(dice.gamma(shape + counts[running], scale).sum(axis=1).repeat(20))
    return np.quantile(totals, SHARES, method="inverted_cdf"), (shape + counts[running]) * scale.mean(axis=0)


def _real_fleet(name):
    """With the moment of each system's age 0: by date if there are dates, and otherwise the same for all."""
    if name == "excavator_work_orders":
        fleet = service_of(core.read(shared_path(f"data/{name}.csv"), failure="PM01", pm="PM02")).fleet
        return fleet, fleet.started.astype(float) / 86_400
    fleet = public_fleet(f"{name}.csv")
    # The mains' records all stop on one day.
    return fleet, -fleet.end if name == "kitchener_water_mains" else np.zeros(fleet.system_count)


def _real_figures(name):
    """For each cut and method: whether the limits held, the score, and the systems' deviance."""
    fleet, born = _real_fleet(name)
    first, last = born + fleet.entry, born + fleet.end

    def moment(share):
        wanted = share * fleet.exposure
        return optimize.brentq(
            lambda at: np.sum(np.clip(at, first, last) - first) - wanted, first.min(), last.max()
        )

    figures = []
    for cut in CUTS:
        now, then = moment(cut), moment(cut + AHEAD)
        seen, lasts = first < now, last >= then
        past = replace(fleet.until(now - born), retired=~lasts[seen])
        if past.failure_count:
            happened = tally(fleet, np.column_stack((now - born, then - born))).failures[seen & lasts, 0]
            answers = (method(past, then - now) for method in (by_rocof, by_constant_rate, by_recent_rates))
            total = happened.sum()
            figures.append(
                [(held(it, total), score(it, total), deviance(each, happened)) for it, each in answers]
            )
    return np.array(figures)


def real_table():
    yield "Fleet", "Cuts", "80% limits held", "Score", "Systems' deviance ÷ constant rate's"
    found = list(parallel.map_tasks(_real_figures, list(REAL.values()), "Backtesting"))
    for title, figures in zip((*REAL, "**All**"), (*found, np.concatenate(found)), strict=True):
        # The 0.1 keeps a single system's lucky hit from deciding a ratio.
        logs = np.log(figures[..., 2] + 0.1).mean(axis=0)
        yield (
            title,
            str(len(figures)),
            " / ".join(f"{count:.0f}" for count in figures[..., 0].sum(axis=0)),
            " / ".join(f"{mean:.2f}" for mean in figures[..., 1].mean(axis=0)),
            " / ".join(f"{ratio:.2f}" for ratio in np.exp(logs - logs[1])),
        )


def _simulated_figures(task):
    (model, shape, theta, end), seed = task
    dice = random.Random(seed)
    pasts = [history(dice, shape, 1.0, theta, end) for _ in range(_SYSTEMS)]
    futures = np.array(
        [
            sum(len(history(dice, shape, 1.0, theta, 1.5 * end, end, age)[0]) for _, age in pasts)
            for _ in range(_FUTURES)
        ]
    )
    fleet = fleet_of({str(index): (times, end) for index, (times, _) in enumerate(pasts)})
    (own, expected), (true, _) = (by_rocof(fleet, end / 2, name) for name in (None, model))
    return held(own, futures), score(own, futures), score(true, futures), expected.sum(), futures.mean()


def simulated_table():
    yield "True model", "80% limits hold", "Score", "Score ÷ true model's", "Mean ÷ true mean"
    for title, truth in SIMULATED.items():
        tasks = [(truth, seed) for seed in range(_FLEETS)]
        covered, own, true, expected, mean = np.mean(
            list(parallel.map_tasks(_simulated_figures, tasks, "Simulating")), axis=0
        )
        yield title, f"{covered:.0%}", f"{own:.3f}", f"{own / true:.2f}", f"{expected / mean:.2f}"


def named_table():
    yield "True and named model", "80% limits cover", "95% limits cover", "Mean ÷ true mean"
    for case, (title, *_) in forecast_coverage.CASES.items():
        at_80, at_95, ratio = forecast_coverage.measure(case, 400)
        yield title, f"{at_80:.1%}", f"{at_95:.1%}", f"{ratio:.2f}"


TABLES = {"backtest": real_table, "forecasts": simulated_table, "named-forecasts": named_table}
