import openpyxl
import pytest

from gui.pages.plan import PlanPage
from gui.workspace import Workspace
from tests.networks import Network

PRICE = 3


@pytest.fixture
def tab(show, settle):
    workspace = Workspace()
    workspace.open_fleet(Network(60, 200, variance=1).draw()[0])
    page = show(PlanPage(workspace))
    page.bring_forward("renewals")
    page.renewals.change(size="length", unit_cost=10.0, count=5)
    yield settle(page.renewals)


def chosen(tab):
    return [row["system"] for row in tab.section.values["renewals"]]


def test_a_typed_price_takes_an_asset_out_of_the_plan_and_reaches_the_spreadsheet(tab, settle, tmp_path):
    first, *others = chosen(tab)
    tab.sheet.enter([(tab.sheet.index_of(first, PRICE), "1000000")])
    assert chosen(settle(tab))[:4] == others
    tab.export(path := tmp_path / "plan.xlsx")
    rows = [row for sheet in openpyxl.load_workbook(path) for row in sheet.values]
    assert any(row[0] == first and 1_000_000 in row for row in rows)


def test_a_negative_price_is_named_and_changes_nothing(tab):
    first = chosen(tab)[0]
    tab.sheet.enter([(tab.sheet.index_of(first, PRICE), "-5")])
    assert tab.problem.text().startswith(f"“Price” of “{first}”")
    assert tab.settings.edits == ()
