"""Results on the screen. `section` is not gathered here, since it imports the slow plotting library."""

from gui.results.copying import copy_selection
from gui.results.pieces import EmptyState, Fold, JobProgress, Notice, scrolling, stacked
from gui.results.table import TableView

__all__ = [
    "EmptyState",
    "Fold",
    "JobProgress",
    "Notice",
    "TableView",
    "copy_selection",
    "scrolling",
    "stacked",
]
