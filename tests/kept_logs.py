"""Dated logs without in-service dates, in which either the machines change or only the records do."""

from dataclasses import replace

import numpy as np

from core.runtime.notes import Note
from tests.dated_fleets import dated_fleet

DAYS = 1460


def log_of(system, days, systems, length=DAYS):
    fleet = dated_fleet(system, np.floor(days), np.full(systems, float(length)))
    return replace(fleet, step=1.0, notes=(Note("assumed-start", "Age counts from the first date."),))


def drawn(random, kept=lambda system, share: 1.0, systems=40, each=20, length=DAYS):
    """Unequal systems fail at constant rates. A failure is kept with a chance, by its share of the period."""
    system = np.repeat(np.arange(systems), random.poisson(each * random.gamma(4, 1 / 4, systems)))
    share = random.random(system.size)
    chosen = random.random(system.size) < kept(system, share)
    return log_of(system[chosen], share[chosen] * length, systems, length)


def joining_late(random):
    joins = np.maximum(random.uniform(-0.7, 0.8, 40), 0)
    return drawn(random, lambda system, share: share > joins[system])


def leaving_early(random):
    leaves = random.uniform(0.2, 1.7, 40)
    return drawn(random, lambda system, share: share < leaves[system])


def thin_start(random):
    return drawn(random, lambda _, share: np.where(share < 0.12, 0.2, 1))


def thin_end(random):
    return drawn(random, lambda _, share: np.where(share > 0.88, 0.2, 1))


def split_orders(random):
    """From half way, each fault is logged as three orders within two days."""
    system, days = random.integers(0, 40, 500), random.uniform(0, DAYS - 2, 500)
    copies = np.where(days > DAYS / 2, 3, 1)
    return log_of(system.repeat(copies), days.repeat(copies) + random.uniform(0, 2, copies.sum()), 40)


def busy_months(random):
    level = np.minimum(random.gamma(3, 1 / 3, 24) / 3, 1)
    return drawn(random, lambda _, share: level[(share * 24).astype(int)], each=150)


def rising(random, times=2.0, **sizes):
    return drawn(random, lambda _, share: times ** (share - 1), **sizes)


def falling(random):
    return drawn(random, lambda _, share: 0.5**share)


def stepping_up(random):
    return drawn(random, lambda _, share: np.where(share < 0.6, 0.4, 1))


def wearing(random, systems=10, each=30):
    """A power law of shape 2."""
    return drawn(random, lambda _, share: share, systems, each)
