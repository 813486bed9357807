"""Cox's likelihood written the slow and obvious way, to check the fast one against."""

import numpy as np

from core.history.fleet import Event


def stretches(fleet, model, columns, pm_renews=False):
    """(system, stratum, start, stop, failed, x) for each stretch of positive length."""
    found = []
    for system in range(fleet.system_count):
        start, origin, number, paused = fleet.entry[system], 0.0, 1, False
        for row in np.flatnonzero(fleet.system == system):
            stop, failed = fleet.time[row], fleet.event[row] == Event.FAILURE
            stratum = system if model == "cox-within" else number if "pwp" in model else 0
            if stop > start and not paused:
                x = np.array([fleet.columns[name][row] for name in columns])
                found.append((system, stratum, round(start - origin, 9), round(stop - origin, 9), failed, x))
            start, number = stop, number + failed
            paused = {Event.PAUSE: True, Event.RESUME: False}.get(fleet.event[row], paused)
            if failed and model not in ("cox-ag", "cox-pwp-total"):
                origin = stop
            if pm_renews and fleet.event[row] == Event.PM:
                origin, number = stop, 1
    return found


def log_likelihood(rows, coefficients, efron=True, weights=None, drift=None):
    """`weights` are case weights by system. `drift(time)` is added to the coefficients."""
    total = 0.0
    for stratum, time in {(row[1], row[3]) for row in rows if row[4]}:
        now = np.asarray(coefficients) + (drift(time) if drift else 0)
        at_risk = [row for row in rows if row[1] == stratum and row[2] < time <= row[3]]
        weight = np.array([1.0 if weights is None else weights[row[0]] for row in at_risk])
        log_risk = np.array([row[5] @ now for row in at_risk])
        failing = np.array([row[4] and row[3] == time for row in at_risk])
        risk = weight * np.exp(log_risk)
        total += weight[failing] @ log_risk[failing]
        for place in range(failing.sum()):
            left = 1 - failing * efron * place / failing.sum()
            total -= weight[failing].mean() * np.log(risk @ left)
    return total


def gradient(function, at, step=1e-4):
    at = np.asarray(at, dtype=float)
    return np.array([(function(at + h) - function(at - h)) / (2 * step) for h in step * np.eye(at.size)])


def hessian(function, at):
    return gradient(lambda point: gradient(function, point), at)


def system_scores(function, at, systems):
    """Each system's score, as the derivative of the score with respect to its case weight."""
    return gradient(lambda weights: gradient(lambda point: function(point, weights), at), np.ones(systems))
