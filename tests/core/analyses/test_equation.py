"""The typeset equation is read back as arithmetic, and must give the intensity of the definition."""

import math
import re

import numpy as np
import pytest

import core
from core.analyses.models.equation import fitted_equation
from core.estimation.models.model import Variant
from core.estimation.models.notation import words
from core.estimation.models.registry import FAMILIES
from core.sections import equations
from tests.core.estimation.models import brute_force
from tests.core.estimation.models.test_conformance import COMBINATIONS, example, memories
from tests.fleets import serviced_and_overhauled
from tests.samples import fleet_of_rows

FAILURES, AGE = [0.7, 1.9, 2.4, 3.3], 4.1


def as_python(latex):
    code = latex.replace(r"\left", "").replace(r"\right", "").replace(r"\,", " ").replace(r"\lambda", "rate")
    code = re.sub(r"T_\{([^{}]*)\}", r"T(\1)", code)
    code = re.sub(r"\\sum_\{(\w)=0\}\^\{([^{}]*)\} (.*?)(?= \+ |$)", r"total(lambda \1:\3,\2)", code)
    code = re.sub(r"\\frac\{([^{}]*)\}\{([^{}]*)\}", r"((\1)/(\2))", code)
    code = re.sub(r"\^\{([^{}]*)\}", r"**(\1)", code).replace("\\", "")
    return re.sub(r"(?<=[\d)])\s*(?=[(a-zA-Z])", "*", code)


@pytest.mark.parametrize(("name", "baseline"), [it for it in COMBINATIONS if it[0] != "brown-proschan"])
def test_the_equation_is_the_intensity(name, baseline):
    values, memory = example(name, baseline=baseline), memories(name)[0]
    rows = [*(("a", age + 1e-7, "failure") for age in FAILURES), ("a", AGE, "end")]
    fit = core.fit(fleet_of_rows(rows), name, fix=values, memory=memory, baseline=baseline)
    known = {"N": len(FAILURES), "T": [0, *FAILURES].__getitem__, "exp": math.exp}
    known["total"] = lambda term, last: sum(map(term, range(last + 1)))
    for line in fitted_equation(fit):
        if defined := re.fullmatch(r"(\w+)\((\w)\) = (.*)", as_python(line)):
            known[defined[1]] = eval(f"lambda {defined[2]}: {defined[3]}", known)
    actions = [(age, "failure") for age in FAILURES]
    assert known["rate"](AGE) == pytest.approx(brute_force.intensity(name, values, memory, actions, AGE))


def test_work_conditions_and_frailty_are_all_there():
    windows = serviced_and_overhauled(2)
    rows = [(windows.names[it], age, "pm") for it, age in zip(windows.system, windows.time, strict=True)]
    rows.append(("S0", 21, "failure"))
    codes = [code or "service" for code in windows.columns["work_kind"]] + [""]
    site = ["a&b" if row[0] == "S0" else "a" for row in rows]
    fleet = fleet_of_rows(rows, columns={"work_kind": np.array(codes), "site": site})
    values = {"initial_rate": 0.5, "slope": 2e-7, "theta": 0.9, "site=a&b": -0.25, "frailty_variance": 0.3}
    values |= {"theta_pm[overhaul]": 0.125, "theta_pm[service]": 0.75}
    options = {"baseline": "linear", "pm_effect": "by-kind", "covariates": ["site"], "frailty": True}
    lines = fitted_equation(core.fit(fleet, "kijima1", fix=values, **options))
    text = equations.as_text(lines)
    assert text.startswith("λ(t) = Z exp(c) (0.5000 + 2.000 × 10^(−7) v(t))")
    assert "a repair multiplies the last D_i by 0.9000" in text
    assert "overhaul multiplies every D_i by 0.1250\nservice multiplies every D_i by 0.7500" in text
    assert "c = −0.2500 [site=a&b]" in text
    assert "variance 0.3000" in text
    assert r"\text{[site=a\&b]}" in equations.as_latex(lines)


def test_hidden_repairs_state_their_chance():
    family = FAMILIES["brown-proschan"]
    assert equations.as_text(family.build(Variant()).equation(family.example)).endswith("chance 0.4000")


def test_a_users_text_stays_text():
    name = r"50% of $x_{1}^2$ \frac{a} ~#}"
    assert equations.as_text([words(name)]) == name
    assert equations.as_text([r"\frac{" * 500, "^_}"]).startswith("(")
