import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from core.estimation.models.process import Process, empty_windows
from gui.pages.models import ModelsPage
from gui.workspace import Workspace

LAW = {"shape": 3.0, "scale": 1.5, "theta": 0.5}


@pytest.fixture(scope="module")
def fleet():
    return Process("kijima2", LAW).draw(empty_windows([8.0] * 5), np.random.default_rng(0))


@pytest.fixture
def page(fleet, show, settle):
    workspace = Workspace()
    workspace.open_fleet(fleet)
    return settle(show(ModelsPage(workspace)))


def pick(page, name, value):
    page.form.editors[name].control.pick(value)


def test_a_row_of_the_ranking_shows_its_model_and_compare_all_goes_back(page, settle):
    ranking = [entry["model"] for entry in page.section.values["ranking"]]
    assert page.section.values["fit"]["model"] == ranking[0]
    page.results.row_clicked.emit("ranking", ranking.index("ari"))
    assert settle(page).section.values["fit"]["model"] == "ari"
    pick(page, "memory", 2)
    assert settle(page).section.values["fit"]["memory"] == 2
    assert [entry["model"] for entry in page.section.values["ranking"]] == ranking
    page.compare_button.click()
    assert (settle(page).settings.model, page.settings.memory) == (None, "best")
    assert page.section.values["fit"]["model"] == ranking[0]


def test_a_slider_redraws_the_curve_on_show(page, settle):
    pick(page, "model", "kijima2")
    settle(page).results.choose_chart("virtual-age")
    page.sliders.sliders["theta"].setValue(1000)
    tried = settle(page).results.charts.current.series[-1]
    assert tried.label == "Your values"
    assert tried.y == pytest.approx(tried.x)  # With theta = 1, the virtual age is the age.
    assert "below that of the estimates" in page.sliders.outcome.text()
    page.results.choose_chart("fit")
    assert settle(page).results.charts.current.series[-1].label == "Your values"
    page.sliders.reset_button.click()
    assert page.results.charts.current.series[-1].label != "Your values"
    page.results.choose_chart("mtbf")
    assert not page.sliders.isVisible()


def test_a_superseded_fit_never_lands(page, settle):
    page.change(model="ara", intervals="bootstrap", replicates=99_999)
    page.change(model="hpp", intervals=None)
    assert settle(page).section.values["fit"]["model"] == "hpp"


def test_what_a_model_cannot_do_is_disabled_with_the_reason(page, settle):
    pick(page, "model", "brown-proschan")
    frailty = settle(page).form.editors["frailty"]
    assert not frailty.control.isEnabled()
    assert "hidden repairs" in frailty.hint.text()
    assert "by chance" in page.form.editors["model"].hint.text()


def test_a_baseline_is_chosen_beside_the_model_and_stays_only_where_it_can(page, settle):
    page.change(model="kijima2", compare=False)
    pick(settle(page), "baseline", "log-linear")
    assert list(settle(page).sliders.sliders) == ["intercept", "trend", "theta"]
    page.results.choose_chart("virtual-age")
    page.sliders.sliders["theta"].setValue(1000)
    tried = settle(page).results.charts.current.series[-1]
    assert tried.y == pytest.approx(tried.x)
    pick(page, "model", "renewal")
    assert settle(page).section.values["fit"]["baseline"] == "log-linear"
    pick(page, "model", "geometric")
    pick(settle(page), "model", "nhpp-wll")
    assert settle(page).section.values["fit"]["baseline"] == "power-law"


def test_the_equation_is_copied_as_latex_and_as_a_picture(page, settle):
    page.change(model="nhpp", compare=False)
    page.change(fix=(("shape", 2.5),))
    card = settle(page).results.equation
    card.latex_button.click()
    assert r"\lambda(t) = \frac{2.500}{" in QApplication.clipboard().text()
    card.picture_button.click()
    picture = QApplication.clipboard().image()
    shades = {picture.pixelColor(x, picture.height() // 3).lightness() for x in range(picture.width())}
    assert min(shades) < 80 < 250 < max(shades)
