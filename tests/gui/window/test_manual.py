"""Every link and picture of the manual and the README leads somewhere."""

import re
from pathlib import Path

import pytest
from PySide6.QtCore import QUrl

from gui.window import help

ROOT = Path(__file__).parents[3]
MANUAL = sorted((ROOT / "docs").rglob("*.md"))
PAGES = [*MANUAL, ROOT / "README.md", ROOT / "CHANGELOG.md"]


def links(page):
    """Each one's file, and the heading in it."""
    for link in re.findall(r"\]\((?!https?:)([^)]+)\)", page.read_text(encoding="utf-8")):
        name, _, heading = link.partition("#")
        yield (page.parent / name if name else page).resolve(), heading


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.stem)
def test_every_link_and_picture_resolves(page):
    for target, heading in links(page):
        assert target.is_file()
        if heading:
            titles = re.findall(r"^#+ (.+)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert heading in map(help.anchor_of, titles), target.name


def test_the_contents_list_every_page_and_every_picture_is_shown():
    index = ROOT / "docs" / "index.md"
    assert {target for target, _ in links(index)} == {page.resolve() for page in MANUAL if page != index}
    shown = {target.name for page in PAGES for target, _ in links(page) if target.suffix == ".png"}
    assert shown == {picture.name for picture in (ROOT / "docs" / "images").iterdir()}


def test_no_page_hides_another_of_its_name_in_the_help():
    assert sorted(help.manual_pages().values()) == MANUAL


def test_links_lead_into_the_reference_and_back_out(window):
    manual = window.show_help("guide")
    for link, title in (("reference/data.md", "data"), ("../installing.md", "installing")):
        manual.browser.anchorClicked.emit(QUrl(link))
        assert Path(manual.browser.source().toLocalFile()) == help.manual_pages()[title]
        assert manual.browser.toPlainText().startswith(manual.topics.currentItem().text())
