"""Redraw the manual's screenshots from the built-in examples: `python -m tests.gui.screenshots [FOLDER]`."""

import sys
from pathlib import Path

from core.examples import EXAMPLES
from gui import theme
from tests.benchmark.window import main_window, pauses

SHOTS = (
    ("start", "trucks", "start", None),
    ("overview", "trucks", "overview", None),
    ("models", "trucks", "models", "intensity"),
    ("covariates", "cables", "covariates", None),
    ("maintenance", "turbines", "maintenance", None),
    ("forecast", "trucks", "forecast", None),
    ("report", "trucks", "report", None),
)


def shoot(name, example, page, chart, folder):
    with main_window({each.key: each for each in EXAMPLES}[example].load()) as (window, _):
        theme.set_mode("light")
        pauses(window, lambda: window.show_page(page))
        pauses(window, lambda: chart and window.page(page).results.choose_chart(chart))
        window.grab().save(str(folder / f"{name}.png"))
        window.hide()


if __name__ == "__main__":
    target = Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "docs" / "images"
    target.mkdir(exist_ok=True)
    for shot in SHOTS:
        shoot(*shot, target)
