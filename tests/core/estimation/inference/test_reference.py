"""The published and independently recomputed fits of ../shared/reference.json."""

import pytest

import core
from tests.samples import public_fleet, reference, reference_cases


@pytest.mark.parametrize("case", reference_cases("fits"), ids=lambda case: case and case["model"])
def test_fit(case):
    options = {name.replace("-", "_"): value for name, value in case.get("options", {}).items()}
    fit = core.fit(public_fleet(case["data"]), case["model"], intervals="wald", **options)
    assert fit.log_likelihood == pytest.approx(case["log_likelihood"], abs=1e-3)
    for name, value in case.get("parameters", {}).items():
        assert fit.parameters[name].estimate == pytest.approx(value, rel=2e-3, abs=2e-4), name
    for name, limits in case.get("wald_95", {}).items():
        assert (fit.parameters[name].lower, fit.parameters[name].upper) == pytest.approx(limits, abs=0.02)


@pytest.mark.parametrize("system", reference_cases("wu_table5", "sets"))
def test_wu_table_5(system):
    cells = reference()["wu_table5"]["sets"][system]
    fleet = public_fleet("wu_table5.csv").with_names([system])
    fits = {fit.model: fit for fit in core.compare(fleet, list(cells))}
    for name, cell in cells.items():
        if "recomputed" in cell:
            assert -fits[name].log_likelihood < cell["recomputed"] + 0.02, name
    both = fits["wu-scarf"]
    assert both.log_likelihood > max(fits["mai"].log_likelihood, fits["nhpp"].log_likelihood) - 1e-6
    assert not any(both.parameters[name].estimate > 9.99 for name in ("shape", "system_shape"))
