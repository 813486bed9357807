"""Other baselines, and two kinds of preventive work, on 100,000 events."""

import math
from functools import partial

import numpy as np

import core
from core.estimation.models.model import ModelForm
from core.estimation.models.process import Process
from core.history.building import build_fleet
from tests.benchmark import peers
from tests.benchmark.measuring import drawn, peak_memory, seconds, timed
from tests.fleets import serviced_and_overhauled

HEADINGS = peers.HEADINGS
KINDS = {"shape": 2.0, "scale": 1.0, "theta": 0.8, "theta_pm[overhaul]": 0.1, "theta_pm[service]": 0.7}


def log_linear(name, memory, theta):
    """surpyval calls this baseline Gompertz for age, and Cox-Lewis for intensity."""
    values = {"intercept": -1.0, "trend": 0.8 if name == "ara" else 0.02, "theta": theta}
    rows = drawn(name, values, memory, 1000, form=ModelForm("log-linear"))
    options = {"memory": memory, "baseline": "log-linear", "intervals": "wald"}

    def theirs(peer):
        import surpyval

        law = {"dist": surpyval.Gompertz} if name == "ara" else {"baseline": peer.CoxLewis}
        return getattr(peer, name.upper()).fit(*rows, m=memory, **law).log_likelihood

    return peers.side_by_side(
        lambda: core.fit(rows.fleet(), name, **options).log_likelihood, theirs, peers.same_heights
    )


def alone(fit, values):
    """For work that surpyval does not do. The answer must hold the values that the fleet was drawn from."""
    spent, found = timed(fit)
    errors = [abs(found.values[name] - value) / found.parameters[name].se for name, value in values.items()]
    return seconds(spent), "", "", peak_memory(), "near the truth" if max(errors) < 4 else peers.DISAGREES


def linear_age():
    values = {"initial_rate": 0.4, "slope": 0.8, "theta": 0.5}
    rows = drawn("kijima2", values, None, 1000, form=ModelForm("linear"))
    return alone(lambda: core.fit(rows.fleet(), "kijima2", baseline="linear", intervals="wald"), values)


def two_kinds(name, end):
    values = {key: value for key, value in KINDS.items() if name != "nhpp" or key != "theta"}
    fleet = Process(name, values, None, "by-kind").draw(
        serviced_and_overhauled(1000, end), np.random.default_rng(1)
    )
    assert 100_000 <= fleet.failure_count + fleet.pm_count < 105_000, fleet.failure_count + fleet.pm_count

    def fit():
        fresh = build_fleet(fleet.names, fleet.system, fleet.time, fleet.event, columns=fleet.columns)
        return core.fit(fresh, name, pm_effect="by-kind", intervals="wald")

    return alone(fit, values)


CASES = {
    "Log-linear ARA, memory 1, 1,000 systems × 100 failures": partial(log_linear, "ara", 1, 0.03),
    "Log-linear ARA, infinite memory, the same size": partial(log_linear, "ara", math.inf, 0.5),
    "Log-linear ARI, memory 1, the same size": partial(log_linear, "ari", 1, 0.5),
    "Linear Kijima II, the same size": linear_age,
    "Two kinds of PM, minimal repair, 100,000 events": partial(two_kinds, "nhpp", 23.3),
    "Two kinds of PM, Kijima II, 100,000 events": partial(two_kinds, "kijima2", 33.5),
}
