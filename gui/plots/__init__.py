"""Charts on the screen, in image files and in the PDF."""

from gui.plots.recording import record_chart
from gui.plots.view import ChartView

__all__ = ["ChartView", "record_chart"]
