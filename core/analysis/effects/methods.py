"""The tests that need no estimate of the error, by their names in results."""

from factorwise.core.analysis.effects.box_meyer import BOX_MEYER
from factorwise.core.analysis.effects.daniel import DANIEL
from factorwise.core.analysis.effects.dong import DONG
from factorwise.core.analysis.effects.lenth import LENTH
from factorwise.core.analysis.effects.loughin_noble import LOUGHIN_NOBLE
from factorwise.core.analysis.effects.method import Method

METHODS: dict[str, Method] = {
    "daniel": DANIEL,
    "lenth": LENTH,
    "dong": DONG,
    "loughin-noble": LOUGHIN_NOBLE,
    "box-meyer": BOX_MEYER,
}
