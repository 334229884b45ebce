"""The colours of the window and the plots, light and dark."""

from dataclasses import dataclass

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from factorwise.app.places import RESOURCES


@dataclass(frozen=True)
class Theme:
    """`main`, `accent` and `series` follow Okabe and Ito's colour-blind-safe set."""

    window: str
    paper: str
    stripe: str
    border: str
    grid: str
    text: str
    muted: str
    faint: str
    main: str
    accent: str
    good: str
    warning: str
    bad: str
    main_tint: str
    good_tint: str
    warning_tint: str
    bad_tint: str
    series: tuple[str, ...]

    def colour(self, ink: str | int) -> QColor:
        """By the name of a field above, by number in the series, or as `#rrggbb`."""
        if isinstance(ink, int):
            return QColor(self.series[ink % len(self.series)])
        return QColor(ink if ink.startswith("#") else getattr(self, ink))


LIGHT = Theme(
    window="#f4f6f8",
    paper="#ffffff",
    stripe="#f7f9fb",
    border="#cfd6dd",
    grid="#e8ecf0",
    text="#1c2530",
    muted="#5a6673",
    faint="#9aa6b2",
    main="#0072b2",
    accent="#d55e00",
    good="#00805d",
    warning="#946200",
    bad="#b3261e",
    main_tint="#e1eff8",
    good_tint="#e0f3ec",
    warning_tint="#fdf3d8",
    bad_tint="#fce8e6",
    series=("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#444444"),
)
DARK = Theme(
    window="#20252b",
    paper="#16191d",
    stripe="#1b1f24",
    border="#3d4650",
    grid="#2a3037",
    text="#e6eaee",
    muted="#a3aeb9",
    faint="#6c7783",
    main="#56b4e9",
    accent="#f58b3c",
    good="#4cc9a0",
    warning="#f0c04a",
    bad="#f28b82",
    main_tint="#1b3548",
    good_tint="#16382e",
    warning_tint="#3b3215",
    bad_tint="#432321",
    series=("#56b4e9", "#f58b3c", "#4cc9a0", "#e29ac2", "#f0e442", "#3b8fd0", "#cccccc"),
)

# Widgets choose a look with the dynamic property `role`.
_STYLE = """
QLabel[role="title"] {{ font-size: 20px; font-weight: 600; }}
QLabel[role="heading"] {{ font-weight: 600; }}
QLabel[role="finding"] {{ font-size: 15px; }}
QLabel[role="hint"] {{ color: {t.muted}; }}
QLabel[role="info"], QLabel[role="good"], QLabel[role="warning"], QLabel[role="error"] {{
    padding: 6px 10px; border-radius: 4px; }}
QLabel[role="info"] {{ background: {t.main_tint}; }}
QLabel[role="good"] {{ background: {t.good_tint}; }}
QLabel[role="warning"] {{ background: {t.warning_tint}; }}
QLabel[role="error"] {{ background: {t.bad_tint}; }}
QPushButton {{ padding: 5px 14px; border: 1px solid {t.border}; border-radius: 4px; background: {t.paper}; }}
QPushButton:hover, QPushButton:checked {{ background: {t.main_tint}; }}
QPushButton:focus {{ border-color: {t.main}; }}
QPushButton[role="primary"] {{ background: {t.main}; border-color: {t.main};
    color: {t.paper}; font-weight: 600; }}
QPushButton[role="primary"]:focus, QPushButton[role="primary"]:hover {{ border-color: {t.text}; }}
QPushButton:disabled {{ background: {t.window}; border-color: {t.grid}; color: {t.faint}; }}
QPushButton[role="card"] {{ text-align: left; padding: 0; }}
QPushButton[leading="true"] {{ background: {t.main_tint}; border: 2px solid {t.main}; }}
QLineEdit {{ padding: 3px; border: 1px solid {t.border}; border-radius: 3px; background: {t.paper}; }}
QLineEdit:focus {{ border-color: {t.main}; }}
QLineEdit:disabled {{ background: {t.window}; }}
QAbstractItemView QLineEdit {{ padding: 0; border-radius: 0; }}
QLineEdit[role="invalid"] {{ background: {t.bad_tint}; }}
QFrame[role="card"] {{ background: {t.paper}; border: 1px solid {t.border}; border-radius: 4px; }}
QTableView {{ gridline-color: {t.grid}; border: 1px solid {t.border}; }}
ResultTable::item {{ padding: 0 5px; }}
ResultTable::item:selected {{ background: {t.main_tint}; color: {t.text}; }}
ResultTable QHeaderView::down-arrow, ResultTable QHeaderView::up-arrow {{
    subcontrol-position: top center; width: 7px; height: 5px; }}
QHeaderView::section {{ background: {t.window}; padding: 4px 8px; border: 0;
    border-right: 1px solid {t.grid}; border-bottom: 1px solid {t.border}; }}
QListWidget[role="rail"] {{ background: {t.paper}; border: 0; border-right: 1px solid {t.border};
    padding: 8px 0; outline: 0; }}
QListWidget[role="rail"]::item {{ padding: 9px 14px; border-left: 3px solid transparent; }}
QListWidget[role="rail"]::item:selected {{ background: {t.main_tint}; color: {t.text};
    border-left-color: {t.main}; }}
QListWidget[role="rail"]::item:selected:focus {{ border-left-color: {t.accent}; }}
QTabWidget::pane {{ border: 0; border-top: 1px solid {t.border}; }}
QTabBar::tab {{ padding: 6px 12px; border: 0; border-bottom: 2px solid transparent; color: {t.muted}; }}
QTabBar::tab:selected {{ border-bottom-color: {t.main}; color: {t.text}; }}
QTabBar::tab:selected:focus, QTabBar::tab:hover {{ background: {t.main_tint}; }}
QCheckBox::indicator, QAbstractItemView::indicator, QRadioButton::indicator {{
    width: 13px; height: 13px; border: 1px solid {t.faint}; border-radius: 2px; background: {t.paper}; }}
QCheckBox::indicator:checked, QAbstractItemView::indicator:checked, QRadioButton::indicator:checked {{
    border-color: {ticked}; background: {ticked}; image: url("{tick}"); }}
QRadioButton::indicator {{ border-radius: 7px; }}
QCheckBox:focus, QRadioButton:focus {{ background: {t.main_tint}; }}
QCheckBox::indicator:disabled {{ border-color: {t.border}; background: {t.border}; }}
QProgressBar {{ border: 0; border-radius: 3px; background: {t.grid}; max-height: 8px; }}
QProgressBar::chunk {{ border-radius: 3px; background: {t.main}; }}
"""


def current_theme() -> Theme:
    """Widgets that paint themselves ask at every paint, and repaint on a palette change."""
    return DARK if QGuiApplication.palette().window().color().lightness() < 128 else LIGHT


def apply_theme(application: QApplication, choice: str = "system") -> None:
    """`choice` is "system", "light" or "dark"."""
    system_is_dark = application.styleHints().colorScheme() == Qt.ColorScheme.Dark
    theme = DARK if choice == "dark" or (choice == "system" and system_is_dark) else LIGHT
    role = QPalette.ColorRole
    palette = QPalette(theme.colour("window"), theme.colour("window"))
    for ink, roles in {
        "text": (role.WindowText, role.Text, role.ButtonText, role.ToolTipText),
        "paper": (role.Base, role.Button, role.ToolTipBase, role.HighlightedText),
        "stripe": (role.AlternateBase,),
        "main": (role.Highlight, role.Link, role.Accent),
        "faint": (role.PlaceholderText,),
        "border": (role.Mid,),
    }.items():
        for each in roles:
            palette.setColor(each, theme.colour(ink))
    for each in (role.WindowText, role.Text, role.ButtonText):
        palette.setColor(QPalette.ColorGroup.Disabled, each, theme.colour("faint"))
    if theme is DARK:
        # Fusion draws outlines darker than the window, so only a lighter face shows a drop-down list.
        palette.setColor(role.Button, theme.colour("grid"))
    application.setStyle("Fusion")
    application.setPalette(palette)
    application.setStyleSheet(
        _STYLE.format(t=theme, ticked=LIGHT.main, tick=(RESOURCES / "tick.svg").as_posix())
    )
