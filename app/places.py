"""Where the files that come with the program lie: in a checkout, a wheel or the standalone folder."""

from pathlib import Path

import factorwise

_ROOT = Path(factorwise.__file__).parent
RESOURCES = _ROOT / "resources"
TRANSLATIONS = _ROOT / "translations"
MANUAL = _ROOT / "docs"
