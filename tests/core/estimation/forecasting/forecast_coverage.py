"""How often forecast limits hold on small fleets.

`python -m tests.core.estimation.forecasting.forecast_coverage 500`
"""

import random
import sys

import numpy as np

from core.estimation.forecasting.modelled import Modelled
from core.estimation.forecasting.outlook import look_ahead, mixed
from core.estimation.forecasting.schedule import Schedule
from core.estimation.inference.fitted import fit_intensity
from core.estimation.inference.options import FitOptions
from tests.core.estimation.prediction.reference_simulator import history
from tests.samples import fleet_of

SYSTEMS, END, HORIZON, FUTURES = 4, 100.0, 200.0, 40
CASES = {  # The model that is fitted, and the true shape, scale and theta: about 35 failures in all.
    "kijima2": ("kijima2", 2.0, 20.0, 0.5),
    "renewal": ("renewal", 2.0, 12.4, 0.0),
    "hpp": ("hpp", 1.0, 11.4, 1.0),
    "nhpp": ("nhpp", 1.5, 23.5, 1.0),
}


def measure(case, fleets, most_runs=1000):
    """The mean number of failures seen, the coverage at 80% and 95%, and the forecasts over the true mean.

    Each forecast is judged against several futures of its own fleet. A count on a limit is inside by half,
    since limits in whole numbers otherwise cover more than they claim.
    """
    model, *truth = CASES[case]
    seen, covered, means, medians, true_means = [], [], [], [], []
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
        seen.append(fleet.failure_count)
        means.append(outlook.expected_by_system.sum())
        medians.append(outlook.quantile(0.5))
        true_means.append(futures.mean())
    at_80, at_95 = np.mean(covered, axis=0)
    return np.mean(seen), at_80, at_95, sum(means) / sum(true_means), sum(medians) / sum(true_means)


if __name__ == "__main__":
    print("model    failures  80% limits  95% limits  mean/true  median/true")
    for name in sys.argv[2:] or CASES:
        figures = measure(name, int(sys.argv[1]))
        print("{:<9}{:8.1f}{:12.1%}{:12.1%}{:11.3f}{:13.3f}".format(name, *figures), flush=True)
