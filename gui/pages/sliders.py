"""Sliders for a model's parameters, whose curves are redrawn as they move."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QPushButton, QSlider, QWidget

from core.analyses.models.trial import Dial, Trial, Tried
from core.runtime import wording
from core.sections.blocks import Chart
from gui import theme
from gui.jobs import JobRunner
from gui.results import stacked
from gui.results.pieces import refill

_STEPS = 1000
_PER_ROW = 3
_LONGEST_NAME = 150


class ParameterSliders(QWidget):
    redrawn = Signal(object)
    """A chart with the curve for the values tried."""
    cleared = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.sliders: dict[str, QSlider] = {}
        self.outcome, self.reset_button = theme.label(role="muted"), QPushButton("Back to the estimates")
        self._readings: dict[str, QLabel] = {}
        self._dials: Sequence[Dial] = ()
        self._changes: dict[str, float] = {}
        self._trial: Trial | None = None
        self._chart: Chart | None = None
        self._best = 0.0
        self._is_behind = False
        self._runner = JobRunner(self)
        rows, foot = QWidget(), QWidget()
        self._rows = stacked(rows)
        line = QHBoxLayout(foot)
        line.setContentsMargins(0, 0, 0, 0)
        line.addWidget(self.outcome, 1)
        line.addWidget(self.reset_button)
        stacked(self, rows, foot, spacing=2)
        self.reset_button.clicked.connect(self.reset)
        self._runner.finished.connect(self._land)
        self.hide()

    def offer(self, trial: Trial | None, dials: Sequence[Dial] = (), log_likelihood: float = 0.0) -> None:
        self._trial, self._best = trial, log_likelihood
        if dials != self._dials:
            self._dials = dials
            self._build()
            self.reset()

    def follow(self, chart: Chart | None) -> None:
        """Draw on this chart from now on; with None, the sliders are hidden."""
        self._chart = chart
        self._runner.cancel()
        self.setVisible(bool(chart and self._dials))
        self._redraw()

    def reset(self) -> None:
        self._changes = {}
        self._runner.cancel()
        for dial in self._dials:
            slider = self.sliders[dial.name]
            slider.blockSignals(True)
            slider.setValue(round(dial.share * _STEPS))
            slider.blockSignals(False)
            self._readings[dial.name].setText(wording.number(dial.estimate))
        self.outcome.setText("Move a slider to see what other values would mean.")
        self.reset_button.setEnabled(False)
        self.cleared.emit()

    def _build(self) -> None:
        self.sliders, self._readings = {}, {}
        holder = QWidget()
        grid = QGridLayout(holder)
        grid.setContentsMargins(0, 0, 0, 0)
        for place, dial in enumerate(self._dials):
            slider = self.sliders[dial.name] = QSlider(Qt.Orientation.Horizontal)
            slider.setRange(0, _STEPS)
            slider.setSingleStep(_STEPS // 100)
            slider.setPageStep(_STEPS // 10)
            slider.setAccessibleName(dial.name)
            slider.setToolTip(theme.tooltip(f"{dial.name}: {dial.meaning}"))
            slider.valueChanged.connect(partial(self._move, dial))
            reading = self._readings[dial.name] = theme.label(wrap=False)
            reading.setMinimumWidth(self.fontMetrics().horizontalAdvance("−0.000000"))
            row, column = divmod(place, _PER_ROW)
            # A kind of work can have a long name, and the tooltip holds all of it.
            name = self.fontMetrics().elidedText(dial.name, Qt.TextElideMode.ElideMiddle, _LONGEST_NAME)
            for offset, widget in enumerate((theme.label(name, "strong", wrap=False), slider, reading)):
                grid.addWidget(widget, row, 3 * column + offset)
        refill(self._rows, [holder])

    def _move(self, dial: Dial, position: int) -> None:
        self._changes[dial.name] = dial.value(position / _STEPS)
        self._readings[dial.name].setText(wording.number(self._changes[dial.name]))
        self.reset_button.setEnabled(True)
        self._redraw()

    def _redraw(self) -> None:
        # Cancelling at every move would let nothing land while a slider is dragged.
        self._is_behind = self._runner.busy
        if self._changes and self._trial and self._chart and not self._is_behind:
            self._runner.start(partial(self._trial.draw, self._chart, dict(self._changes)))

    def _land(self, tried: Tried) -> None:
        loss = self._best - tried.log_likelihood
        self.outcome.setText(
            "These values cannot have produced the data."
            if loss == float("inf")
            else f"The log-likelihood is {abs(loss):,.2f} {'below' if loss > -0.005 else 'above'} that of "
            "the estimates. Within about 2, the data cannot tell them apart."
        )
        self.redrawn.emit(tried.chart)
        if self._is_behind:
            self._redraw()
