"""The Assets page: the register, and one asset's timeline and orders."""

from gui.pages.assets.page import AssetsPage

__all__ = ["AssetsPage"]
