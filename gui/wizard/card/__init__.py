"""The reading card, on which every new import opens."""

from gui.wizard.card.panel import ReadingCard

__all__ = ["ReadingCard"]
