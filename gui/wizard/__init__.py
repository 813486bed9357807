"""The import wizard. It shows what `core.importing` proposes, and collects the user's corrections."""

from gui.wizard.dialog import ImportWizard

__all__ = ["ImportWizard"]
