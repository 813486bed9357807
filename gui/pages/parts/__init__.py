"""The Parts page: what breaks, the orders behind each part, and the user's rules for naming them."""

from gui.pages.parts.page import PartsPage

__all__ = ["PartsPage"]
