"""Finds out whether a window can open, as Qt would abort the program without a useful word."""

import ctypes
import os
import sys

from factorwise.core.messages import InputError, msg

_X11_LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
}


def check_display() -> None:
    platform = os.environ.get("QT_QPA_PLATFORM") or (
        "wayland" if os.environ.get("WAYLAND_DISPLAY") else "xcb"
    )
    if not sys.platform.startswith("linux") or platform != "xcb":
        return
    missing = [package for library, package in _X11_LIBRARIES.items() if not _loads(library)]
    if missing and os.environ.get("DISPLAY"):
        raise InputError(
            msg(
                "The window needs system libraries that are missing. On Debian or Ubuntu, run: {command}",
                command=" ".join(["sudo apt install", *missing]),
            )
        )
    if not os.environ.get("DISPLAY"):
        raise InputError(
            msg("There is no display for the window. Start it from a desktop, or see 'factorwise --help'.")
        )


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
