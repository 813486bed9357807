"""How often should the systems be overhauled?"""

from collections.abc import Iterator

from core.analyses.overhaul.section import KEY, TITLE, plan_section
from core.analyses.registry import Analysis
from core.estimation.overhaul.plan import OverhaulSettings, make_plan
from core.history.fleet import Fleet
from core.sections.blocks import Section


def _stages(fleet: Fleet, settings: OverhaulSettings) -> Iterator[Section]:
    yield plan_section(make_plan(fleet, settings))


ANALYSIS = Analysis(KEY, TITLE, OverhaulSettings, _stages)
