"""Money spent later counts for less: by exp(-rate t), with the rate for each unit of age."""

import numpy as np
from scipy.special import exprel

from core.history.fleet import Fleet
from core.runtime.arrays import Floats
from core.runtime.errors import InputError

_DAYS = {"days": 1.0, "weeks": 7.0, "months": 365.25 / 12, "years": 365.25}


def days_in_a_unit(fleet: Fleet) -> float | None:
    return fleet.days_per_unit or _DAYS.get(fleet.time_unit)


def rate_per_age(discount: float | None, fleet: Fleet | None) -> float:
    """`discount` is continuous, and for each year; for each unit of age if no data gives that a unit."""
    if not discount:
        return 0.0
    if not 0 < discount < 1:
        raise InputError(f"The discount rate must be from 0 to below 1, not {discount:g}. Write 5% as 0.05.")
    if fleet is None or not (fleet.time_unit or fleet.days_per_unit):
        return discount
    if not (days := days_in_a_unit(fleet)):
        hint = "Give the hours of use in a day" if fleet.time_unit == "hours" else "Measure age by dates"
        raise InputError(
            f"A discount rate is for each year, and the data does not say how many {fleet.unit} make a year. "
            f"{hint}, or leave the discount out."
        )
    return discount * days / _DAYS["years"]


def annuity(ages: Floats, rate: float) -> Floats:
    """The worth of 1 in each unit of time, up to each age. A present value over it is a level rate."""
    worth: Floats = ages * exprel(-rate * ages)
    return worth


def present_value(ages: Floats, totals: Floats, rate: float) -> Floats:
    """The integral of exp(-rate t) against `totals`, from age 0 up to each of the rising `ages`.

    `totals` is what has been spent by each age, along its last axis. It is 0 at age 0, and is taken to grow
    evenly between the ages.
    """
    lengths = np.diff(ages, prepend=0.0)
    weights = np.exp(-rate * (ages - lengths)) * exprel(-rate * lengths)
    worth: Floats = np.cumsum(weights * np.diff(totals, prepend=0.0), axis=-1)
    return worth
