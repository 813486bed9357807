"""The Plan page: what to service, to stock and to renew."""

from gui.pages.plan.page import PlanPage

__all__ = ["PlanPage"]
