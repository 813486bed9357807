from dataclasses import replace

import numpy as np
import pytest

from core.estimation.overhaul.discounting import present_value, rate_per_age
from core.runtime.errors import InputError
from tests.samples import fleet_of

FLEET = fleet_of({"a": ([2.013], 10.003)})


def test_the_present_value_of_a_rising_cost_by_hand():
    # The integral of 2 t exp(-t/2) from 0 to 4 is 8 - 24 exp(-2).
    ages = np.linspace(0.002, 4, 2000)
    assert present_value(ages, ages**2, 0.5)[-1] == pytest.approx(8 - 24 * np.exp(-2), rel=1e-6)
    assert present_value(ages, ages**2, 0.0) == pytest.approx(ages**2)


def test_the_rate_is_for_a_year_where_the_data_has_a_unit():
    assert rate_per_age(0.05, None) == rate_per_age(0.05, FLEET) == 0.05
    assert rate_per_age(0.06, replace(FLEET, time_unit="months")) == pytest.approx(0.005)
    eight_hour_days = replace(FLEET, time_unit="hours", days_per_unit=1 / 8)
    assert rate_per_age(0.05, eight_hour_days) == pytest.approx(0.05 / 2922)
    with pytest.raises(InputError, match="how many km make a year"):
        rate_per_age(0.05, replace(FLEET, time_unit="km"))
    with pytest.raises(InputError, match=r"5% as 0\.05"):
        rate_per_age(5, FLEET)
