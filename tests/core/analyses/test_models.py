import pytest

import core
from core.runtime import wording
from tests.samples import public_fleet


def shown(file, **settings):
    section = core.analyse(public_fleet(file), "models", intervals="wald", **settings)
    return section.findings, section.values["fit"]


def test_the_findings_quote_the_model_that_was_chosen():
    (first, *_), _ = shown("dump_trucks.csv", model="ari", memory=13, compare=False)
    # Colosimo's ARI with memory 13 has the shape 1.89 and theta 0.67; Kijima II has 1.81 and 0.60.
    assert "The shape is 1.89" in first.detail
    assert "33%" in first.detail
    assert "of the failure rate gathered over the last 13 gaps" in first.detail
    assert not any(text in first.detail for text in ("Kijima", "1.81", "40%"))


@pytest.mark.parametrize("model", ["kijima1", "kijima2"])
def test_the_shape_and_the_effect_of_work_in_the_text_are_those_of_the_table(model):
    (first, second, *_), fit = shown("offroad_engines.csv", model=model, compare=False)
    assert f"The shape is {wording.number(fit['parameters']['shape']['estimate'])} " in first.detail
    assert f"about {wording.percent(fit['derived']['pm_efficiency']['estimate'])} " in second.detail


def test_a_model_without_the_figures_lends_none():
    (first, *_), _ = shown("dump_trucks.csv", model="hpp", compare=False)
    assert "shape" not in first.detail
    assert "%" not in first.detail
