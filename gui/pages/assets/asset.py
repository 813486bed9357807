"""One asset's timeline and orders."""

from PySide6.QtWidgets import QHBoxLayout, QPushButton

from core.analyses.assets.charts import timeline_chart
from core.analyses.assets.tables import orders_table
from core.history.fleet import Fleet
from core.history.labels import called
from core.runtime import wording
from gui import theme
from gui.pages.assets.table import RegisterTable
from gui.plots import ChartView
from gui.results.cards import Card


class AssetCard(Card):
    def __init__(self) -> None:
        super().__init__()
        self.system = ""
        self.title, self.orders = theme.label(role="strong"), RegisterTable()
        self.timeline: ChartView | None = None
        self.only_button, self.close_button = QPushButton("Analyse only this asset"), QPushButton("Close")
        head, self._body = QHBoxLayout(), QHBoxLayout()
        head.addWidget(self.title, 1)
        for button in (self.only_button, self.close_button):
            theme.set_role(button, "flat")
            head.addWidget(button)
        self._body.addWidget(self.orders, 3)
        self.column.setSpacing(2)
        self.column.addLayout(head)
        self.column.addLayout(self._body, 1)
        self.close_button.clicked.connect(self.put_away)
        self.hide()

    def show_asset(self, fleet: Fleet, system: str, usual: float | None) -> None:
        self.system, asset = system, fleet.with_names([system])
        if self.timeline is None:
            self.timeline = ChartView()
            self._body.insertWidget(0, self.timeline, 2)
        jobs = [wording.counted(asset.failure_count, "failure")]
        jobs += [wording.counted(asset.pm_count, "preventive job")] * bool(asset.pm_count)
        self.title.setText(wording.capital(f"{called(fleet, system)}: {wording.listed(jobs)}"))
        self.only_button.setVisible(fleet.system_count > 1)
        self.show()
        self.timeline.show_chart(timeline_chart(asset, usual))
        self.orders.show_table(orders_table(asset))

    def put_away(self) -> None:
        self.system = ""
        self.hide()
