"""The plan's tab of assets to renew."""

from core.analyses.renewals import ANALYSIS
from core.analyses.renewals.settings import COLUMNS, RenewalSettings
from gui.forms.derived import fields_of
from gui.pages.plan.tab import PlanTab
from gui.workspace import Workspace


def renewals_tab(workspace: Workspace) -> PlanTab:
    return PlanTab(workspace, ANALYSIS, fields_of(RenewalSettings), COLUMNS)
