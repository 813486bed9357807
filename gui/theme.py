"""The application's look, and the ways to show the user's text without Qt reading it as markup."""

import html
from dataclasses import asdict, dataclass
from functools import cache
from pathlib import Path
from string import Template
from typing import Any, Literal

from PySide6.QtCore import QObject, Qt, Signal, SignalInstance
from PySide6.QtGui import QColor, QIcon, QPainter, QPalette
from PySide6.QtWidgets import QApplication, QLabel, QListView, QWidget

import resources
from core.sections.blocks import NEUTRAL, PALETTE

Mode = Literal["system", "light", "dark"]
Tone = Literal["ink", "muted", "faint", "accent", "on_accent", "warning", "danger", "success"]

_FOLDER = Path(resources.__file__).parent / "theme"


@dataclass(frozen=True)
class Colours:
    window: str
    surface: str
    stripe: str
    hover: str
    border: str
    outline: str
    ink: str
    muted: str
    faint: str
    accent: str
    accent_soft: str
    action: str
    action_hover: str
    on_accent: str
    warning: str
    warning_soft: str
    danger: str
    danger_soft: str
    success: str
    series: tuple[str, ...]

    def of_series(self, position: int) -> QColor:
        return QColor(self.ink if position == NEUTRAL else self.series[position % len(self.series)])


LIGHT = Colours(
    window="#f4f6f9",
    surface="#ffffff",
    stripe="#f8fafc",
    hover="#e9edf3",
    border="#e1e5ec",
    outline="#c5ccd8",
    ink="#1c2430",
    muted="#566173",
    faint="#929bab",
    accent="#0b5fae",
    accent_soft="#e2eefb",
    action="#146ac0",
    action_hover="#0b569f",
    on_accent="#ffffff",
    warning="#946200",
    warning_soft="#fdf3d9",
    danger="#b3261e",
    danger_soft="#fce8e6",
    success="#0a7a55",
    series=PALETTE,
)
DARK = Colours(
    window="#171b21",
    surface="#20252d",
    stripe="#242a33",
    hover="#2d343f",
    border="#313843",
    outline="#485261",
    ink="#e4e8ee",
    muted="#a3adbc",
    faint="#6f7a8a",
    accent="#7db9f5",
    accent_soft="#22384f",
    action="#2872c2",
    action_hover="#1f62ab",
    on_accent="#ffffff",
    warning="#eec05b",
    warning_soft="#3a321d",
    danger="#f59a92",
    danger_soft="#442627",
    success="#55cfa2",
    series=("#4aa8e8", "#f5853a", "#2fc79b", "#e59bc4", "#f0c443", "#a9dcf7", "#a98be0", "#b9b96a"),
)


class _Look(QObject):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.mode: Mode = "system"
        self.colours = LIGHT
        self.application: QApplication | None = None
        # Icons read these as they paint, so changing one in place recolours every icon made with it.
        self.tones: dict[Tone, QColor] = {}

    def refresh(self) -> None:
        system_is_dark = QApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        self.colours = DARK if self.mode == "dark" or (self.mode == "system" and system_is_dark) else LIGHT
        for tone, colour in self.tones.items():
            colour.setRgb(QColor(getattr(self.colours, tone)).rgb())
        if self.application:
            self.application.setPalette(_palette(self.colours))
            self.application.setStyleSheet(_style_sheet(self.colours, QApplication.font().pointSizeF()))
        self.changed.emit()

    def tone(self, tone: Tone) -> QColor:
        return self.tones.setdefault(tone, QColor(getattr(self.colours, tone)))


_look = _Look()


def apply(application: QApplication) -> None:
    if _look.application is not application:
        _look.application = application
        application.setStyle("Fusion")
        application.styleHints().colorSchemeChanged.connect(_look.refresh)
    _look.refresh()


def set_mode(chosen: Mode) -> None:
    if chosen == _look.mode:
        return
    _look.mode = chosen
    # Where the platform allows it, this also turns the title bar and the native dialogs.
    schemes = {"light": Qt.ColorScheme.Light, "dark": Qt.ColorScheme.Dark}
    QApplication.styleHints().setColorScheme(schemes.get(chosen, Qt.ColorScheme.Unknown))
    _look.refresh()


def mode() -> Mode:
    return _look.mode


def colours() -> Colours:
    return _look.colours


def changed() -> SignalInstance:
    """Emitted once the colours have changed."""
    return _look.changed


def icon(name: str, tone: Tone = "muted") -> QIcon:
    """A QtAwesome icon, such as `mdi6.content-copy`, whose colour follows the theme."""
    made: QIcon = _icon_font().icon(name, color=_look.tone(tone), color_disabled=_look.tone("faint"))
    return made


@cache
def _icon_font() -> Any:
    """Unless it is given their folder, QtAwesome installs all its fonts in a Windows user's profile."""
    import qtawesome

    folder = Path(qtawesome.get_fonts_info()[0])
    font, names = (next(folder.glob(f"materialdesignicons6-*.{kind}")).name for kind in ("ttf", "json"))
    return qtawesome.IconicFont(("mdi6", font, names, str(folder)))


def label(text: str = "", role: str = "", *, wrap: bool = True) -> QLabel:
    """A label that shows its text as typed. Roles: title, heading, strong, muted, small, problem."""
    made = QLabel()
    made.setTextFormat(Qt.TextFormat.PlainText)
    made.setText(text)
    made.setWordWrap(wrap)
    made.setProperty("role", role)
    if wrap:
        # One long word, such as a file's name, must not widen the window.
        made.setMinimumWidth(1)
    return made


def tooltip(text: str) -> str:
    """`text` for `setToolTip`, which would otherwise guess whether it is HTML."""
    return f'<p style="white-space: pre-wrap">{html.escape(text)}</p>' if text else ""


def caption(text: str) -> str:
    """`text` for a button, tab or menu, where a single & would mark a shortcut."""
    return text.replace("&", "&&")


def outline_focus(widget: QWidget) -> None:
    """For the `paintEvent` of a widget that the style sheet does not draw."""
    with QPainter(widget) as painter:
        painter.setPen(QColor(colours().accent))
        painter.drawRect(widget.rect().adjusted(0, 0, -1, -1))


def set_role(widget: QWidget, role: str) -> None:
    """Choose among the looks in resources/theme/style.qss."""
    if widget.property("role") != role:
        widget.setProperty("role", role)
        if widget.testAttribute(Qt.WidgetAttribute.WA_WState_Polished):
            widget.style().unpolish(widget)
            widget.style().polish(widget)
        elif isinstance(widget, QListView):
            # A list measures its items once, and must know their padding by then.
            widget.ensurePolished()


def _style_sheet(shades: Colours, point_size: float) -> str:
    return Template((_FOLDER / "style.qss").read_text(encoding="utf-8")).substitute(
        asdict(shades),
        folder=_FOLDER.as_posix(),
        title_size=round(point_size * 1.65, 1),
        heading_size=round(point_size * 1.25, 1),
        small_size=round(point_size * 0.92, 1),
    )


def _palette(shades: Colours) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(shades.surface), QColor(shades.window))
    texts = (role.WindowText, role.Text, role.ButtonText)
    for colour, roles in (
        (shades.ink, (*texts, role.ToolTipText)),
        (shades.surface, (role.Base, role.ToolTipBase)),
        (shades.stripe, (role.AlternateBase,)),
        (shades.action, (role.Highlight, role.Accent)),
        (shades.on_accent, (role.HighlightedText,)),
        (shades.accent, (role.Link, role.LinkVisited)),
        (shades.faint, (role.PlaceholderText,)),
        (shades.outline, (role.Mid, role.Dark)),
    ):
        for each in roles:
            palette.setColor(each, QColor(colour))
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, QColor(shades.faint))
    return palette
