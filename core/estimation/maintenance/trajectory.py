"""What the model believes about one mechanism along one system's history."""

from dataclasses import astuple, dataclass

import numpy as np
from scipy.special import expit

from core.estimation.maintenance.likelihood import MechanismLikelihood, log_odds_caught
from core.estimation.maintenance.mechanism import Mechanism
from core.runtime.arrays import Floats

_POINTS = 1200


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Each value is a mean over the unseen outcomes of earlier work, given the events up to its time."""

    time: Floats
    effective_age: Floats
    critical_rate: Floats
    degraded_rate: Floats


def trajectory(likelihood: MechanismLikelihood, mechanism: Mechanism) -> Trajectory:
    """`likelihood` holds one system. Points avoid the moment after work, when the rate can be infinite."""
    stretches, (shape, scale, q, _, _) = likelihood.stretches, astuple(mechanism)
    pieces = []
    with np.errstate(all="ignore"):
        beliefs = likelihood.beliefs(np.array([astuple(mechanism)]))
        for start, length, (origins, chances) in zip(stretches.start, stretches.length, beliefs, strict=True):
            if not length:
                continue
            count = 2 + int(_POINTS * length / stretches.length.sum())
            time = start + length * np.linspace(0.25 / count, 1, count)
            age = np.insert(time, 0, start) - origins[:, None]
            log_wear = shape * np.log(age / scale)
            log_odds = log_odds_caught(log_wear)
            open_ = 1 - q + q * expit(-log_odds)
            log_survival = np.log(open_) - np.exp(log_wear)
            log_weights = np.log(chances)[:, None] + log_survival[:, 1:] - log_survival[:, :1]
            weights = np.exp(log_weights - log_weights.max(axis=0))
            weights /= weights.sum(axis=0)
            critical = (1 - q) * np.exp(log_wear) * shape / age / open_
            degraded = q * expit(log_odds) * shape / age / open_
            pieces.append(
                [time, *((weights * each[:, 1:]).sum(axis=0) for each in (age, critical, degraded))]
            )
    return Trajectory(*np.concatenate(pieces, axis=1))
