"""The choice as it would have been made at earlier times, beside simpler rules and what then happened."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.estimation.investigation import Investigation, once
from core.estimation.renewals.choosing import ranked, within
from core.estimation.renewals.prospects import FEWEST_FAILURES, Estate, fit_prospects
from core.history.watching import tally
from core.runtime.arrays import Floats, Integers
from core.runtime.progress import steps

PLAN, OLDEST, MOST_FAILURES, MOST_FOR_ITS_SIZE = "plan", "oldest", "most_failures", "most_for_its_size"
_ROUNDS, _LONGEST = 2, 0.25
"""A round takes no more than this share of the history."""


@dataclass(frozen=True, eq=False)
class Cut:
    """Each array has an entry for each of `systems`, those that were in service at the cut and went on."""

    back: float
    length: float
    systems: Integers
    ages: Floats
    failures: Floats
    """Until the cut."""
    kept: Floats
    new: Floats
    foretold: Floats
    """`kept`, for as long as the system went on being watched."""
    happened: Floats


class Outcome(NamedTuple):
    back: float
    length: float
    assets: int
    foretold: float
    """For the assets that the plan chose."""
    caught: dict[str, int]
    """By rule, the failures that fell on the assets that it chose."""
    happened: int
    """On all the assets."""


@once
def cuts_of(_: Investigation, estate: Estate, horizon: float) -> tuple[Cut, ...]:
    """The latest first."""
    length = min(horizon, _LONGEST * estate.past.length)
    if usual := estate.past.interval:
        length = usual * max(round(length / usual), 1)
    backs = [length * (count + 1) for count in range(_ROUNDS)]
    found = (cut_at(estate, back, length) for back in steps(backs, "Testing the choice on the past"))
    return tuple(cut for cut in found if cut)


def cut_at(estate: Estate, back: float, length: float) -> Cut | None:
    """None if too little was known by then, or nothing happened afterwards."""
    fleet, ages = estate.past.fleet, estate.past.age_now - back
    if tally(fleet, np.column_stack((np.full(ages.size, -np.inf), ages))).failures.sum() < FEWEST_FAILURES:
        return None
    earlier, known = estate.past.as_of(back)
    # The nudge keeps a failure at the cut itself, which was known, out of what happened.
    edges = np.column_stack((np.nextafter(ages, np.inf), ages + length * (1 + 1e-12)))
    watched, happened = (column[known, 0] for column in tally(fleet, edges))
    going = np.flatnonzero(watched > 1e-9 * length)
    if going.size < 2 or not happened[going].any() or earlier.fleet.failure_count < FEWEST_FAILURES:
        return None
    prospects = fit_prospects(earlier, estate.traits, known, estate.lead)
    kept, new = (it.sum(axis=1) for it in prospects.courses(going, np.linspace(0, length, 11)))
    failures = earlier.fleet.failures_by_system[going].astype(float)
    foretold = kept * watched[going] / length
    return Cut(
        back, length, known[going], ages[known[going]], failures, kept, new, foretold, happened[going] * 1.0
    )


def outcome_of(cut: Cut, spend: Floats, weight: Floats, share: float, *, has_ages: bool) -> Outcome | None:
    """Each rule gets `share` of all the `spend`. It and `weight` are by system, and NaN leaves one out."""
    spend, weight = spend[cut.systems], weight[cut.systems]
    # Shuffled, so that the order of the names breaks no ties.
    able = np.random.default_rng(0).permutation(np.flatnonzero(np.isfinite(spend * weight)))
    if not cut.happened[able].any():
        return None
    merits = {OLDEST: cut.ages} if has_ages and np.ptp(cut.ages[able]) > 0 else {}
    merits[MOST_FAILURES] = cut.failures
    if np.ptp(spend[able]) > 0:
        merits[MOST_FOR_ITS_SIZE] = cut.failures / spend
    orders = {PLAN: ranked(cut.kept[able], cut.new[able], weight[able])}
    orders |= {rule: np.argsort(-merit[able], kind="stable") for rule, merit in merits.items()}
    limit = max(share * spend[able].sum(), spend[able].min())
    chosen = {rule: within(able[order], spend, limit) for rule, order in orders.items()}
    caught = {rule: int(cut.happened[systems].sum()) for rule, systems in chosen.items()}
    foretold = float(cut.foretold[chosen[PLAN]].sum())
    return Outcome(cut.back, cut.length, chosen[PLAN].size, foretold, caught, int(cut.happened[able].sum()))
