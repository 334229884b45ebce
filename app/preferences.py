"""What the program remembers between runs, apart from projects."""

import os
from pathlib import Path

from PySide6.QtCore import QSettings, QStandardPaths


def data_folder() -> Path:
    """Where preferences, logs and recovery files live. FACTORWISE_HOME moves it."""
    standard = QStandardPaths.writableLocation(QStandardPaths.StandardLocation.GenericDataLocation)
    return Path(os.environ.get("FACTORWISE_HOME") or Path(standard, "Factorwise"))


def preferences() -> QSettings:
    return QSettings(str(data_folder() / "preferences.ini"), QSettings.Format.IniFormat)


def preference(key: str, default: str = "") -> str:
    return str(preferences().value(key, default))
