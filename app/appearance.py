"""Gives the application its name, icon, language and theme, by the user's preferences."""

from PySide6.QtCore import QLibraryInfo, QLocale, QTranslator
from PySide6.QtGui import QIcon
from PySide6.QtWidgets import QApplication

from factorwise import __version__
from factorwise.app.language import LANGUAGES, load_catalogue, use_catalogue
from factorwise.app.places import RESOURCES
from factorwise.app.preferences import preference
from factorwise.app.theme import apply_theme


def dress(application: QApplication) -> None:
    application.setApplicationName("Factorwise")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("factorwise")
    application.setWindowIcon(QIcon(str(RESOURCES / "icon.svg")))
    locale = QLocale.system()
    code = chosen_language(locale.uiLanguages())
    use_catalogue(load_catalogue(code, "," if locale.decimalPoint() == "," else "."))
    # Qt's own dialogs and menus have a catalogue of their own.
    translator = QTranslator(application)
    if translator.load(f"qtbase_{code}", QLibraryInfo.path(QLibraryInfo.LibraryPath.TranslationsPath)):
        application.installTranslator(translator)
    follow_theme()
    application.styleHints().colorSchemeChanged.connect(follow_theme)


def chosen_language(system_languages: list[str]) -> str:
    """The preferred language, or else the first of the system's that there is a catalogue for."""
    wishes = [preference("language"), *(tag.split("-")[0] for tag in system_languages)]
    return next((code for code in wishes if code in LANGUAGES), "en")


def follow_theme() -> None:
    application = QApplication.instance()
    if isinstance(application, QApplication):
        apply_theme(application, preference("theme", "system"))
