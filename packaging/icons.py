"""The one SVG icon, in the formats that installers need."""

import struct
from pathlib import Path

from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QImageWriter, QPainter
from PySide6.QtSvg import QSvgRenderer
from shell import ROOT

SVG = ROOT / "resources" / "icon.svg"

_WINDOWS_SIZES = (16, 24, 32, 48, 64, 256)
_MACOS_KINDS = {32: b"ic11", 64: b"ic12", 128: b"ic07", 256: b"ic08", 512: b"ic09", 1024: b"ic10"}


def write_icons(folder: Path) -> None:
    """Both containers are lists of PNG images. Qt's own writers would give each a single size."""
    folder.mkdir(parents=True, exist_ok=True)
    (folder / "rocof.png").write_bytes(_png(256))
    (folder / "rocof.ico").write_bytes(_windows_icon())
    images = b"".join(_macos_chunk(kind, _png(size)) for size, kind in _MACOS_KINDS.items())
    (folder / "rocof.icns").write_bytes(_macos_chunk(b"icns", images))


def _png(size: int) -> bytes:
    image = QImage(size, size, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(SVG)).render(painter)
    buffer = QBuffer()
    QImageWriter(buffer, b"png").write(image)
    return bytes(buffer.data().data())


def _windows_icon() -> bytes:
    directory, images = struct.pack("<3H", 0, 1, len(_WINDOWS_SIZES)), b""
    for size in _WINDOWS_SIZES:
        image, offset = _png(size), 6 + 16 * len(_WINDOWS_SIZES) + len(images)
        directory += struct.pack("<4B2H2I", size % 256, size % 256, 0, 0, 1, 32, len(image), offset)
        images += image
    return directory + images


def _macos_chunk(kind: bytes, content: bytes) -> bytes:
    return kind + struct.pack(">I", 8 + len(content)) + content
