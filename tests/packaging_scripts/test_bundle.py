import struct

import icons
import pytest
import trimming
from PySide6.QtGui import QImageReader


@pytest.mark.parametrize(
    ("place", "is_kept"),
    [
        ("PySide6/Qt/plugins/platforms/libqxcb.so", True),
        ("PySide6/plugins/platforms/qwindows.dll", True),
        ("PySide6/plugins/styles/qmodernwindowsstyle.dll", True),
        ("PySide6/Qt/plugins/platforms/libqcocoa.dylib", True),
        ("PySide6/Qt/plugins/imageformats/libqsvg.dylib", True),
        ("PySide6/Qt/plugins/platforms/libqvnc.so", False),
        ("PySide6/plugins/tls/qschannelbackend.dll", False),
        ("PySide6/translations/qt_de.qm", False),
        ("resources/help/index.md", True),
    ],
)
def test_each_system_keeps_the_plugins_it_needs(place, is_kept):
    assert bool(trimming.trimmed([], [(place, "", "DATA")])[1]) is is_kept


def test_libraries_that_only_a_dropped_plugin_needed_go_too(monkeypatch):
    links = {"libqxcb.so": ["libxcb-cursor.so.0", "libstdc++.so.6"], "libqvnc.so": ["libQt6Network.so.6"]}
    monkeypatch.setattr("sys.platform", "linux")
    monkeypatch.setattr(trimming, "_linked_names", lambda source: links.get(source, []))
    binaries = [(f"PySide6/Qt/plugins/platforms/{name}", name, "BINARY") for name in links]
    binaries += [(name, name, "BINARY") for names in links.values() for name in names]
    kept, data = trimming.trimmed(binaries, [("libQt6Network.so.6", "elsewhere", "SYMLINK")])
    assert [source for _, source, _ in kept] == ["libqxcb.so", "libxcb-cursor.so.0"]
    assert data == []


def test_qt_can_read_the_icons_back(qapp, tmp_path):
    icons.write_icons(tmp_path)
    for name, sizes in (("rocof.ico", {16, 32, 256}), ("rocof.icns", {128, 512})):
        reader, found = QImageReader(str(tmp_path / name)), set()
        for number in range(reader.imageCount()):
            reader.jumpToImage(number)
            found.add(reader.read().width())
        assert sizes <= found
    content = (tmp_path / "rocof.icns").read_bytes()
    assert struct.unpack(">4sI", content[:8]) == (b"icns", len(content))
