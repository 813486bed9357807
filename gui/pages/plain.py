"""The page of an analysis that has none of its own: a field for each of its settings."""

from typing import Any

from core.analyses.analysis import Analysis
from gui.forms.derived import fields_of
from gui.pages.analysis_page import AnalysisPage
from gui.workspace import Workspace


class PlainPage(AnalysisPage[Any]):
    def __init__(self, analysis: Analysis[Any], workspace: Workspace) -> None:
        super().__init__(workspace, analysis, fields_of(analysis.settings))
