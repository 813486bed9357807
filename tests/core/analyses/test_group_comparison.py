import numpy as np
import pytest

from core import analyse
from tests.fleets import poisson_fleet
from tests.samples import public_fleet


def test_the_braking_grids_differ_early_in_life():
    section = analyse(public_fleet("braking_grids.csv"), "overview", group="batch")
    tests = section.values["comparison"]["tests"]
    # As the packages reda and surpyval give them.
    assert tests["constant_weight"]["p_value"] == pytest.approx(0.0852657, abs=1e-6)
    assert tests["linear_weight"]["p_value"] == pytest.approx(0.00020275, abs=1e-7)
    assert (
        section.findings[-1].headline
        == "Assets with batch 2 fail more than those with 1 at first, but not later."
    )
    assert section.table("group-tests").rows[0][-1] == section.values["comparison"]["p_value"] < 0.05


def test_rates_in_proportion_are_not_said_to_cross():
    sites = ["north", "south"] * 30
    fleet = poisson_fleet(
        np.random.default_rng(0), [10] * 60, np.array([0.5, 1.5] * 30), columns={"site": sites}
    )
    finding = analyse(fleet, "overview", group="site").findings[-1]
    assert finding.headline == "Assets with site south fail more than those with north."
    assert finding.detail.startswith("At equal ages, site south has")
