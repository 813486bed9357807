"""How often the limits of a named model's forecast hold on small fleets."""

import random

import numpy as np

from core.estimation.forecasting.modelled import Modelled
from core.estimation.forecasting.outlook import look_ahead, mixed
from core.estimation.forecasting.schedule import Schedule
from core.estimation.inference.fitted import fit_intensity
from core.estimation.inference.options import FitOptions
from tests.core.estimation.prediction.reference_simulator import history
from tests.samples import fleet_of

SYSTEMS, END, HORIZON, FUTURES = 4, 100.0, 200.0, 40
CASES = {  # The title, and the true shape, scale and theta: about 35 failures in all.
    "kijima2": ("Kijima II, shape 2, theta 0.5", 2.0, 20.0, 0.5),
    "renewal": ("Weibull renewal, shape 2", 2.0, 12.4, 0.0),
    "hpp": ("Constant rate", 1.0, 11.4, 1.0),
    "nhpp": ("Power law, shape 1.5", 1.5, 23.5, 1.0),
}


def measure(model, fleets, most_runs=1000):
    """The coverage at 80% and 95%, and the expected count over the true mean.

    Each forecast is judged against several futures of its own fleet. A count on a limit is inside by half,
    since limits in whole numbers otherwise cover more than they claim.
    """
    _, *truth = CASES[model]
    covered, means, true_means = [], [], []
    for seed in range(fleets):
        dice = random.Random(seed)
        pasts = [history(dice, *truth, END) for _ in range(SYSTEMS)]
        futures = np.array(
            [
                sum(len(history(dice, *truth, END + HORIZON, END, age)[0]) for _, age in pasts)
                for _ in range(FUTURES)
            ]
        )
        fleet = fleet_of({str(index): (times, END) for index, (times, _) in enumerate(pasts)})
        fit = fit_intensity(fleet, model, FitOptions(intervals="wald"))
        schedule = Schedule.periodic(fleet, np.arange(SYSTEMS), HORIZON, None)
        outlook = mixed(
            look_ahead([(Modelled.of(fit), 1.0)], schedule, np.array([0.0, 1.0]), seed, most_runs=most_runs)
        )
        limits = [(outlook.quantile(tail), outlook.quantile(1 - tail)) for tail in (0.1, 0.025)]
        covered.append(
            [np.mean(np.sign(futures - low) + np.sign(high - futures)) / 2 for low, high in limits]
        )
        means.append(outlook.expected_by_system.sum())
        true_means.append(futures.mean())
    at_80, at_95 = np.mean(covered, axis=0)
    return at_80, at_95, sum(means) / sum(true_means)
