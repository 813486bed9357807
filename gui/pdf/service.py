"""The PDF for the command line, where there is no window and perhaps no display."""

import sys
from pathlib import Path

from PySide6.QtWidgets import QApplication

from core.report.composing import Report
from core.runtime.progress import steps
from gui.pdf.agenda import review_page
from gui.pdf.document import lay_out, write_pdf
from gui.pdf.figures import record, sizes_of


def save_pdf(report: Report, path: Path, *, as_review: bool = False) -> str:
    """Returns a warning for the author, or nothing."""
    if QApplication.instance() is None:
        # Windows always has a desktop, and Qt's offscreen platform finds no fonts there.
        QApplication(["rocof", "-platform", "windows" if sys.platform == "win32" else "offscreen"])
    if as_review:
        document = review_page(report)
    else:
        sizes = steps(sizes_of(report).items(), "Drawing the plots")
        document = lay_out(report, {chart: record(chart, size) for chart, size in sizes})
    write_pdf(document, path)
    return document.warning
