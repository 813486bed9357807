"""The Review page: what changed in a month or a quarter, line by line."""

from gui.pages.review.page import ReviewPage

__all__ = ["ReviewPage"]
