"""The events as read: to check, correct and filter."""

from gui.pages.data.page import DataPage

__all__ = ["DataPage"]
