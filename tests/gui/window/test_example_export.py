from pathlib import Path

from core.examples import EXAMPLES
from gui import preferences


def test_the_example_export_opens_through_the_wizard(window, importing):
    (example,) = [it for it in EXAMPLES if it.key == "loaders"]
    window.workspace.opened.disconnect()
    window.documents.open_example(example)
    project = window.workspace.project
    assert project.recipe and project.fleet.failure_count == example.load().failure_count
    assert preferences.folder_beside(Path(project.source)) == Path.home()
    assert window.close()
