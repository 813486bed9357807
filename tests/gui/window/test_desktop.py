import sys

import pytest

from gui.dialogs.desktop import open_outside

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="Only the Linux bundle sets a library path.")


@pytest.fixture(autouse=True)
def frozen(monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "frozen", True, raising=False)
    monkeypatch.setenv("PATH", str(tmp_path))
    for name in ("LD_LIBRARY_PATH", "QT_PLUGIN_PATH"):
        monkeypatch.setenv(name, "/bundle")


@pytest.mark.parametrize("own", ["", "/own"])
def test_a_viewer_does_not_inherit_the_bundles_libraries(window, qtbot, tmp_path, monkeypatch, own):
    monkeypatch.setenv("LD_LIBRARY_PATH_ORIG", own)
    (viewer := tmp_path / "xdg-open").write_text(
        '#!/bin/sh\necho "$LD_LIBRARY_PATH|$QT_PLUGIN_PATH" > "$1"\n'
    )
    viewer.chmod(0o755)
    open_outside(window, seen := tmp_path / "my report.pdf")
    qtbot.waitUntil(lambda: seen.exists() and seen.read_text() != "")
    assert seen.read_text() == f"{own}|\n"


def test_with_no_viewer_the_user_is_told_where_the_file_is(window, user, tmp_path):
    user.answers.append("OK")
    open_outside(window, tmp_path / "report.pdf")
    assert str(tmp_path / "report.pdf") in user.read[0]
