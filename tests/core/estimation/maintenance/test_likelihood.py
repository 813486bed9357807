import math
from itertools import product

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import quad
from scipy.special import exp1, expn

from core.estimation.maintenance.likelihood import log_odds_caught
from core.estimation.maintenance.mechanism import Mechanism
from core.estimation.maintenance.options import MODEL
from core.estimation.maintenance.parameters import layout_of
from core.estimation.maintenance.scripting import fit
from core.estimation.maintenance.simulation import simulate
from core.estimation.maintenance.trajectory import trajectory
from core.history.fleet import Event
from tests.samples import fleet_of_rows

# The fictitious component of Langseth and Lindqvist's table 1.
ROWS = [
    ("a", 314, "failure"),
    ("a", 8760, "pm"),
    ("a", 17520, "pm"),
    ("a", 18314, "failure"),
    ("a", 20123, "end"),
]
COMPONENT = fleet_of_rows(
    ROWS,
    columns={
        "mode": ["Vibration", "", "", "Corrosion", ""],
        "severity": ["Critical", "", "", "Degraded", ""],
    },
)
VALUES = {"shape": 1.5, "scale": 12000, "q": 0.4, "p": 0.6, "pi": 0.9}


@pytest.mark.parametrize(
    ("one_mechanism", "likelihood", "expected"),
    [
        (True, "exact", -23.360822),
        (True, "published", -23.372318),
        (False, "exact", -25.393088),
        (False, "published", -25.407166),
    ],
)
def test_values_worked_out_independently(one_mechanism, likelihood, expected):
    result = fit(COMPONENT, MODEL, fix=VALUES, likelihood=likelihood, one_mechanism=one_mechanism)
    assert result.log_likelihood == pytest.approx(expected, abs=1e-6)
    assert result.parameter_count == 0


def summed_over_outcomes(entry, events, shape, scale, q, p, pi):
    """`events` are (time, kind) for one system. Equation 8 of the paper, for every run of repair outcomes."""

    def survival(age):
        wear = (age / scale) ** shape
        return math.exp(-wear) - (q * wear * exp1(wear) if wear else 0)

    total = 0.0
    for outcomes in product((True, False), repeat=len(events)):
        density, age, before = 1.0, entry, entry
        for (time, kind), renewed in zip(events, outcomes, strict=True):
            reached = age + time - before
            if kind == "resume":
                density, age, before = density / 2, reached, time  # Both outcomes are alike.
                continue
            wear = (reached / scale) ** shape
            rate = shape * wear / reached
            ending = {
                "C": (1 - q) * rate * math.exp(-wear),
                "D": q * rate * exp1(wear),
                "": survival(reached),
                "pause": survival(reached),
            }
            renewal = {"C": pi, "pause": 0}.get(kind, p)
            density *= ending[kind] / survival(age) * (renewal if renewed else 1 - renewal)
            age, before = 0 if renewed else reached, time
        total += density
    return math.log(total)


chances = st.sampled_from([0, 0.01, 0.3, 0.8, 1])


@given(st.integers(0, 999), st.floats(0.4, 2.5), st.floats(0.05, 0.95), chances, chances)
def test_the_filter_equals_a_sum_over_all_repair_outcomes(seed, shape, q, p, pi):
    random = np.random.default_rng(seed)
    values = {"shape": shape, "scale": 2.0, "q": q, "p": p, "pi": pi}
    rows, severities, entries, expected = [], [], {"a": 0, "b": 0.7, "c": 0}, 0.0
    for (system, entry), size in zip(entries.items(), (7, 4, 1), strict=True):
        times = entry + np.cumsum(random.uniform(0.1, 1.5, size))
        kinds = [*random.choice(["C", "D", ""], size - 1), ""]
        kinds[0] = "D" if size > 1 else ""
        if size == 7 and seed % 2:
            kinds[3:5] = "pause", "resume"
        events = [{"C": "failure", "D": "failure", "": "pm"}.get(kind, kind) for kind in kinds[:-1]] + ["end"]
        rows += [(system, time, event) for time, event in zip(times, events, strict=True)]
        severities += kinds
        expected += summed_over_outcomes(entry, list(zip(times, kinds, strict=True)), **values)
    fleet = fleet_of_rows(rows, entry=entries, columns={"severity": severities})
    assert fit(fleet, MODEL, fix=values).log_likelihood == pytest.approx(expected, abs=1e-8)


def test_the_table_of_exponential_integrals_is_accurate_and_never_underflows():
    wear = np.geomspace(1e-20, 650, 5001)
    assert log_odds_caught(np.log(wear)) == pytest.approx(np.log(wear * exp1(wear) / expn(2, wear)), abs=1e-9)
    # For large H the odds are H + 1 - 2/H + ...
    assert log_odds_caught(np.log([1e4, 1e9])) == pytest.approx(np.log([1e4 + 1 - 2e-4, 1e9 + 1]), abs=1e-9)


def test_kappa_ties_corrective_to_preventive_work():
    tied = {name: value for name, value in VALUES.items() if name != "pi"} | {"kappa": math.log(0.9, 0.6)}
    assert fit(COMPONENT, MODEL, fix=tied).log_likelihood == pytest.approx(-25.393088, abs=1e-6)


def test_simulated_first_events_follow_the_papers_densities():
    fleet = simulate({"a": Mechanism(2, 1, 0.6, 0.5, 0.5)}, np.full(20_000, 0.8))
    first = fleet.columns["severity"][fleet.first_row]
    assert np.mean(first == "critical") == pytest.approx(0.4 * (1 - math.exp(-0.64)), abs=0.01)
    assert np.mean(first == "degraded") == pytest.approx(0.6 * quad(exp1, 0, 0.64)[0], abs=0.01)


def test_simulated_pm_keeps_to_its_calendar():
    fleet = simulate({"a": Mechanism(2, 1, 0.6, 0.5, 0.5)}, [3.5, 2.0], [1.0, 0.9])
    assert fleet.time[fleet.event == Event.PM] == pytest.approx([1, 2, 3, 0.9, 1.8])


def path_of(values):
    result = fit(COMPONENT, MODEL, fix=values, one_mechanism=True)
    (member,) = layout_of(result.records, result.options).members
    return trajectory(member.likelihood, result.mechanisms[0].values)


def test_effective_age_under_the_simpler_models():
    minimal, perfect = path_of(VALUES | {"p": 0, "pi": 0}), path_of(VALUES | {"p": 1, "pi": 1})
    assert minimal.effective_age == pytest.approx(minimal.time)
    assert perfect.effective_age[-1] == pytest.approx(20123 - 18314)


def test_the_drawn_intensities_give_back_the_likelihood():
    path = path_of(VALUES)
    at_failures = np.interp(314, path.time, path.critical_rate) * np.interp(
        18314, path.time, path.degraded_rate
    )
    expected_failures = np.trapezoid(path.critical_rate + path.degraded_rate, path.time)
    assert math.log(at_failures) - expected_failures == pytest.approx(-23.360822, abs=0.005)
