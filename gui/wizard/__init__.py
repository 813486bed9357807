"""The import wizard. It shows what `core.importing` proposes, and collects the user's corrections."""

from gui.wizard.dialog import ImportWizard
from gui.wizard.other_files import main_and_others

__all__ = ["ImportWizard", "main_and_others"]
