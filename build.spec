# The standalone folder, for PyInstaller: python tools/dev.py standalone
# PyInstaller provides Analysis, EXE and the other undefined names.
# ruff: noqa: F821, SIM905
import shutil
import struct
import subprocess
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_submodules
from PySide6.QtCore import QBuffer, Qt
from PySide6.QtGui import QImage, QPainter
from PySide6.QtSvg import QSvgRenderer

from factorwise import __version__
from factorwise.app.language import LANGUAGES

ROOT = Path(SPECPATH)
DATA = {
    "resources": ("*.svg", "*/*.*"),
    "translations": ("*.po",),
    "docs": ("*.md", "images/*"),
}
# Libraries import these on paths that the program never takes. pandas serves only the Python functions.
UNUSED_MODULES = """
    factorwise.core.api pandas statsmodels matplotlib tkinter sqlite3 readline setuptools
    pytest hypothesis mypy pygments rich
    scipy.stats scipy.signal scipy.ndimage scipy.integrate scipy.interpolate
    PySide6.QtQml PySide6.QtQuick PySide6.QtDesigner PySide6.QtSql PySide6.QtNetwork PySide6.QtUiTools
""".split()
# Qt's hooks bring these along for features that the program does not have, such as a GTK theme.
UNUSED_FILES = """
    Qt6Qml Qt6Quick Qt6Pdf VirtualKeyboard EglFS EglFs eglfs egldeviceintegrations libqvnc
    libqgtk3 libgtk libgdk libatk libatspi libcairo libpango libepoxy libpixman libharfbuzz libgio
""".split()


def icon_png():
    image = QImage(256, 256, QImage.Format.Format_ARGB32)
    image.fill(Qt.GlobalColor.transparent)
    with QPainter(image) as painter:
        QSvgRenderer(str(ROOT / "resources" / "icon.svg")).render(painter)
    buffer = QBuffer()
    image.save(buffer, "PNG")
    return bytes(buffer.data().data())


def icon_file():
    """The icon in the system's own container. Both containers hold a PNG as it is."""
    if sys.platform not in ("win32", "darwin"):
        return None
    png = icon_png()
    if sys.platform == "win32":
        name, head = "icon.ico", struct.pack("<3H4B2H2I", 0, 1, 1, 0, 0, 0, 0, 1, 32, len(png), 22)
    else:
        name, head = "icon.icns", struct.pack(">4sI4sI", b"icns", len(png) + 16, b"ic08", len(png) + 8)
    path = Path(workpath, name)
    path.write_bytes(head + png)
    return str(path)


def is_used(entry):
    name = Path(entry[0]).name
    if name.endswith(".qm"):
        return name in [f"qtbase_{code}.qm" for code in LANGUAGES]
    return not any(part in entry[0] for part in UNUSED_FILES)


# A script in the root would put `app` and `core` on the path as top-level packages.
script = Path(workpath, "start.py")
shutil.copy(ROOT / "__main__.py", script)
analysis = Analysis(
    [str(script)],
    # Commands and views are imported by name.
    hiddenimports=collect_submodules("factorwise", lambda name: name not in UNUSED_MODULES),
    datas=[
        (str(path), str("factorwise" / path.parent.relative_to(ROOT)))
        for folder, patterns in DATA.items()
        for pattern in patterns
        for path in (ROOT / folder).glob(pattern)
        if path.suffix != ".pyc"
    ],
    excludes=UNUSED_MODULES,
)
archive, icon = PYZ(analysis.pure), icon_file()


def executable(name, console):
    return EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon)


# On Windows and macOS a program has a console or not, so the window gets a launcher of its own.
programs = [executable("factorwise", console=True)]
if sys.platform != "linux":
    programs.append(executable("factorwise-window", console=False))
files = [entry for entry in (*analysis.binaries, *analysis.datas) if is_used(entry)]
folder = COLLECT(*programs, files, name="factorwise")
shutil.copy(ROOT / "LICENSE", Path(DISTPATH, "factorwise"))

if sys.platform == "linux":
    # Only Python's own files: stripping the wheels' libraries can break them.
    inside = Path(DISTPATH, "factorwise", "_internal")
    pythons = [*inside.glob("libpython*"), *inside.glob("python3*/lib-dynload/*.so")]
    if pythons:
        subprocess.run(["strip", "--strip-debug", *pythons], check=True)
    shutil.copy(ROOT / "resources" / "linux" / "add-to-desktop.sh", Path(DISTPATH, "factorwise"))
elif sys.platform == "darwin":
    BUNDLE(
        folder,
        name="Factorwise.app",
        icon=icon,
        version=__version__,
        info_plist={
            "CFBundleExecutable": "factorwise-window",
            "LSBackgroundOnly": False,
            "NSHighResolutionCapable": True,
        },
    )
