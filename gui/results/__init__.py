"""Results on the screen. Importing this is quick: the plotting library loads with the first chart."""

from gui.results.copying import copy_selection
from gui.results.pieces import EmptyState, Fold, JobProgress, Notice, scrolling, stacked
from gui.results.section import SectionView
from gui.results.table import TableView

__all__ = [
    "EmptyState",
    "Fold",
    "JobProgress",
    "Notice",
    "SectionView",
    "TableView",
    "copy_selection",
    "scrolling",
    "stacked",
]
