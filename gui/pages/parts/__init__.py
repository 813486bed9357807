"""The Parts page: what breaks, the orders behind each part, and the user's rules for naming them."""

from gui.pages.parts.tabs import PartsPage

__all__ = ["PartsPage"]
