from functools import partial

import numpy as np
import pytest
from PySide6.QtGui import QFont

from core.analyses.overhaul.settings import OverhaulSettings
from core.sections.blocks import Chart, Mark, Question, Series
from gui.pages.summary import DigestView, SummaryPage
from gui.plots.canvas import Canvas
from gui.workspace import Workspace
from tests.fleets import poisson_fleet


@pytest.fixture
def page(show, settle):
    workspace = Workspace()
    workspace.open_fleet(poisson_fleet(np.random.default_rng(0), [3.0] * 4, shape=2.5))
    return settle(show(SummaryPage(workspace)))


def overhaul_verdict(page):
    return next(item.verdict for item in page.section.findings if item.question is Question.OVERHAUL)


def test_it_follows_the_costs_that_are_given_on_the_overhaul_page(page, settle):
    assert overhaul_verdict(page) == "unknown"
    page.workspace.set_settings("overhaul", OverhaulSettings(pm_cost=1.0, failure_cost=1.0))
    assert overhaul_verdict(settle(page)) == "pays"
    page.workspace.undo_stack.undo()
    assert overhaul_verdict(settle(page)) == "unknown"
    page.workspace.set_settings("overhaul", OverhaulSettings(model="nhpp"))
    assert page.workspace.is_current("summary"), "a setting that it does not follow leaves it as it is"


@pytest.mark.parametrize("points", [8, 11, 14])
def test_every_bar_keeps_its_name_in_a_taller_font(qapp, show, request, points):
    request.addfinalizer(partial(qapp.setFont, font := qapp.font()))
    qapp.setFont(QFont(font.family(), points))
    names, rows = tuple("ABCDEF"), np.arange(6.0)
    bars = Series(Mark.POINTS, "", rows + 1, rows)
    view = DigestView()
    view.decks[0].show_blocks([Chart("parts", "Parts", "Share", "", (bars,), y_categories=names)], ())
    canvas = show(view).decks[0].findChild(Canvas)
    qapp.processEvents()
    assert tuple(name for _, name in canvas.y_ticks) == names
